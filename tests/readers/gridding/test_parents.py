"""Sub-blocks find their parents, and rounded or sparse centres find their grid."""

from itertools import product

import numpy as np
import pytest

from pitviz.model.settings.source import Source
from pitviz.readers.columns.roles import axis_columns, size_columns
from pitviz.readers.columns.sizes import with_sizes
from pitviz.readers.formats.delimited import read_delimited
from pitviz.readers.gridding.fit_grid import locate
from pitviz.readers.text.decoding import Report
from pitviz.support.errors import InputError, MissingSettingError
from pitviz.support.progress import silent

PARENT, SHAPE, CORNER = np.array([12.0, 10.0, 15.0]), (5, 4, 3), np.array([1000.0, 5000.0, 200.0])
WHOLE, HALVES, THIRDS, QUARTERS = [1], [1 / 2] * 2, [1 / 3] * 3, [1 / 4] * 4
SIX = ("X", "Y", "Z", "DX", "DY", "DZ")


def located(tmp_path, columns, form="{:.4f}", **settings):
    rows = (
        ",".join(form.format(cell) if isinstance(cell, float) else str(cell) for cell in row)
        for row in zip(*(np.asarray(cells).tolist() for cells in columns.values()), strict=True)
    )
    (path := tmp_path / "m.csv").write_text("\n".join([",".join(columns), *rows]))
    source, report = Source(str(path), **settings), Report(silent, "")
    table = with_sizes(read_delimited(path, source, report), source)
    return locate(table, axis_columns(table, source.axes), source, report)


def split(choices, seed=0, bearing=0, corner=CORNER):
    """Split each parent in one of the ways given for each axis. Return cells, centres and sizes."""
    rng, rows = np.random.default_rng(seed), []
    for cell, (k, j, i) in enumerate(np.ndindex(SHAPE[::-1])):
        ways = [np.array(options[rng.integers(len(options))]) for options in choices]
        for parts in product(*(zip(way.cumsum() - way / 2, way, strict=True) for way in ways)):
            middle, share = np.transpose(parts)
            rows.append([cell, *np.add((i, j, k), middle) * PARENT, *share * PARENT])
    cells, x, y, z, *sizes = rng.permutation(rows).T
    sin, cos = np.sin(np.radians(bearing)), np.cos(np.radians(bearing))
    centres = np.array([x * cos + y * sin, y * cos - x * sin, z]) + corner[:, None]
    return cells.astype(int), centres, np.array(sizes)


def six(centres, sizes):
    return dict(zip(SIX, (*centres, *sizes), strict=True))


def assert_placed(found, cells, sizes, corner=CORNER, within=0.01):
    grid = found.placement.grid
    assert (grid.shape, grid.block_size) == (SHAPE, pytest.approx(PARENT, abs=0.01))
    assert grid.corner == pytest.approx(corner, abs=within)
    assert found.placement.cells.tolist() == cells.tolist()
    assert found.placement.shares == pytest.approx(sizes.prod(axis=0) / PARENT.prod(), rel=1e-3)
    lengths = [found.table.numbers(name) for name in size_columns(found.table)]
    np.testing.assert_allclose(lengths, sizes, atol=0.01)


@pytest.mark.parametrize("bearing", [0, 0.4, 23, -38])
@pytest.mark.parametrize("seed", range(2))
def test_parents_that_are_all_split_unevenly_are_found(tmp_path, seed, bearing):
    uneven = [HALVES, THIRDS, [0.2, 0.8], [0.6, 0.4]]
    cells, centres, sizes = split([[WHOLE, WHOLE, HALVES]] * 2 + [uneven], seed, bearing)
    found = located(tmp_path, six(centres, sizes))
    assert_placed(found, cells, sizes)
    assert any("12 × 10 × 15" in warning for warning in found.table.warnings)


@pytest.mark.parametrize("bearing", [0, 23])
@pytest.mark.parametrize("ways", [[HALVES], [HALVES, QUARTERS]])
@pytest.mark.parametrize("numbering", ["IJK", "block size"])
def test_parents_that_are_all_halved_come_from_their_numbers(tmp_path, ways, bearing, numbering):
    cells, centres, sizes = split([ways, [HALVES], [HALVES]], 1, bearing)
    if numbering == "IJK":
        found = located(tmp_path, {"IJK": cells, **six(centres, sizes)})
    else:
        found = located(tmp_path, six(centres, sizes), block_size=tuple(PARENT))
    assert_placed(found, cells, sizes)


def test_each_sub_block_is_told_its_place_in_its_parent(tmp_path):
    rows = [(5, 5, 5, 10, 10, 10), (11, 5, 7.5, 2, 10, 5)]
    offsets = located(tmp_path, dict(zip(SIX, np.transpose(rows), strict=True))).placement.offsets
    np.testing.assert_allclose(offsets, [[0, -0.4], [0, 0], [0, 0.25]], atol=1e-12)


def test_three_indices_number_the_parents_too(tmp_path):
    cells, centres, sizes = split([[HALVES, QUARTERS], [HALVES], [THIRDS]])
    indices = dict(zip("kji", np.unravel_index(cells, SHAPE[::-1]), strict=True))
    assert_placed(located(tmp_path, {**indices, **six(centres, sizes)}), cells, sizes)


@pytest.mark.parametrize("bearing", [0, 23])
def test_a_model_split_only_in_z_needs_only_that_size(tmp_path, bearing):
    cells, centres, sizes = split([[WHOLE], [WHOLE], [WHOLE, THIRDS]], 2, bearing)
    columns = dict(zip(("X", "Y", "Z", "DZ"), (*centres, sizes[2]), strict=True))
    assert_placed(located(tmp_path, columns), cells, sizes)


@pytest.mark.parametrize("ways", [[WHOLE, HALVES], [WHOLE, THIRDS], [WHOLE] * 5 + [THIRDS]])
def test_a_missing_size_is_not_guessed_along_an_axis_that_is_split(tmp_path, ways):
    _, centres, sizes = split([ways, [WHOLE], [WHOLE, THIRDS]])
    columns = dict(zip(("X", "Y", "Z", "DZ"), (*centres, sizes[2]), strict=True))
    with pytest.raises(MissingSettingError, match="size along X") as caught:
        located(tmp_path, columns)
    assert caught.value.setting == "sizes"


@pytest.mark.parametrize(
    "names",
    [
        ("EAST", "NORTH", "RL", "_EAST", "_NORTH", "_RL"),
        ("X", "Y", "Z", "_X", "_Y", "_Z"),
        ("X", "Y", "Z", "size(X)", "size(Y)", "size(Z)"),
        ("Este", "Norte", "Cota", "Tamaño X", "Tamano Y", "TAMAÑO_Z"),
        ("X", "Y", "Z", "a", "b", "c"),
    ],
)
def test_sizes_are_found_by_their_usual_names_or_by_those_given(tmp_path, names):
    cells, centres, sizes = split([[WHOLE, HALVES]] * 3)
    columns = dict(zip(names, (*centres, *sizes), strict=True))
    found = located(tmp_path, columns, sizes=names[3:] if "a" in names else None)
    assert_placed(found, cells, sizes)


@pytest.mark.parametrize(
    "kinds",
    [("lower_*", "upper_*"), ("*", "*min", "*max"), ("*min", "d*"), ("*", "d*", "*min", "*max")],
)
def test_faces_stand_for_centres_or_sizes(tmp_path, kinds):
    cells, centres, sizes = split([[WHOLE, HALVES, THIRDS]] * 3)
    low, high = centres - sizes / 2, centres + sizes / 2
    every = {"*": centres, "d*": sizes, "lower_*": low, "*min": low, "upper_*": high, "*max": high}
    columns = {
        kind.replace("*", axis): every[kind][at] for kind in kinds for at, axis in enumerate("xyz")
    }
    assert_placed(located(tmp_path, columns), cells, sizes)


@pytest.mark.parametrize("seed", range(4))
def test_thirds_without_sizes_are_not_taken_for_a_sparse_grid(tmp_path, seed):
    _, centres, _ = split([[WHOLE], [WHOLE], [WHOLE, THIRDS, THIRDS]], seed)
    with pytest.raises(MissingSettingError, match="sub-blocked"):
        located(tmp_path, dict(zip("XYZ", centres, strict=True)))


def test_one_far_row_does_not_stretch_the_blocks(tmp_path):
    _, centres, _ = split([[WHOLE]] * 3)
    centres[1, 7] += 1003
    with pytest.raises(MissingSettingError, match=r"line 9: .* off the grid"):
        located(tmp_path, dict(zip("XYZ", centres, strict=True)))


def test_the_models_own_extent_is_not_taken_for_a_blocks(tmp_path):
    cells, centres, _ = split([[WHOLE]] * 3)
    ends = {"XMIN": np.full(60, 1000), "XMAX": np.full(60, 1060)}
    found = located(tmp_path, {**dict(zip("XYZ", centres, strict=True)), **ends})
    assert found.placement.grid.block_size == tuple(PARENT)
    assert found.placement.cells.tolist() == cells.tolist()


def test_a_repeated_sub_block_is_named_although_its_parent_is_not_overfull(tmp_path):
    rows = [(5, 5, 5, 10, 10, 10), (12.5, 5, 5, 5, 10, 10), (12.5, 5, 5, 5, 10, 10)]
    with pytest.raises(MissingSettingError, match=r"line 4: .* duplicate of line 3"):
        located(tmp_path, dict(zip(SIX, np.transpose(rows), strict=True)))


def test_numbered_sub_blocks_without_sizes_are_never_dropped_as_duplicates(tmp_path):
    columns = {"i": [0, 0, 1, 1], "j": [0] * 4, "k": [0] * 4, "sidx": [1, 2, 1, 2]}
    with pytest.raises(InputError, match="sidx numbers the sub-blocks"):
        located(tmp_path, columns, drop_duplicates=True)


@pytest.mark.parametrize("form", ["{:.7g}", "{:.8g}", "{:.4f}"])
@pytest.mark.parametrize("north", [4_100_000, 7_204_000, 8_807_600])
@pytest.mark.parametrize("size", [2.5, 3.125, 6.25, 12.5])
@pytest.mark.parametrize("is_stated", [True, False])
def test_centres_in_single_precision_go_back_on_their_grid(tmp_path, size, north, form, is_stated):
    j, i = np.divmod(np.arange(60), 2)
    y = (north + (j + 0.5) * size).astype(np.float32).astype(float)
    columns = {"X": i * 10 + 5, "Y": y, "Z": np.full(60, 5)}
    found = located(tmp_path, columns | ({"DY": np.full(60, size)} if is_stated else {}), form)
    assert found.placement.cells.tolist() == list(range(60))
    assert found.placement.grid.block_size[1] == pytest.approx(size, abs=1e-9)
    assert found.placement.grid.corner[1] == pytest.approx(north, abs=0.3)


@pytest.mark.parametrize("has_origin", [True, False])
def test_sub_blocks_in_single_precision_keep_their_parents(tmp_path, has_origin):
    corner = np.array([310_900.0, 8_807_600.0, 3800.0])
    cells, centres, sizes = split([[WHOLE, QUARTERS]] * 2 + [[WHOLE]], corner=corner)
    columns = six(centres.astype(np.float32).astype(float), sizes)
    if has_origin:
        k, j, i = np.unravel_index(cells, SHAPE[::-1])
        names = ("XMORIG", "YMORIG", "ZMORIG", "NX", "NY", "NZ")
        columns |= {n: [v] * len(cells) for n, v in zip(names, (*corner, *SHAPE), strict=True)}
        columns["IJK"] = 12 * i + 3 * j + k
    found = located(tmp_path, columns)
    assert_placed(found, cells, sizes, corner)
    assert any("single precision" in warning for warning in found.table.warnings)


def test_blocks_finer_than_single_precision_are_refused_for_that(tmp_path):
    y = (8_807_600 + (np.arange(40) + 0.5) * 0.75).astype(np.float32).astype(float)
    columns = {"X": np.full(40, 5), "Y": y, "Z": np.full(40, 5), "DY": np.full(40, 0.75)}
    with pytest.raises(InputError, match="too few digits"):
        located(tmp_path, columns)


@pytest.mark.parametrize("seed", range(12))
def test_a_sparse_rotated_model_gets_its_grid_or_is_asked_about(tmp_path, seed):
    rng = np.random.default_rng(seed)
    bearing = int(rng.integers(3, 43))
    k, j, i = np.unravel_index(rng.choice(4 * 12 * 18, 60, replace=False), (4, 12, 18))
    sin, cos = np.sin(np.radians(bearing)), np.cos(np.radians(bearing))
    centres = {"X": 4e5 + 10 * (i * cos + j * sin), "Y": 6e6 + 10 * (j * cos - i * sin)}
    columns = {**centres, "Z": 10 * k + 5}
    try:
        grid = located(tmp_path, columns, "{:.2f}").placement.grid
    except InputError as error:
        assert "--bearing" in str(error)
        grid = located(
            tmp_path, columns, "{:.2f}", bearing=bearing, block_size=(10, 10, 10)
        ).placement.grid
    assert grid.bearing == pytest.approx(bearing, abs=0.02)
    assert grid.block_size == pytest.approx((10, 10, 10), abs=0.01)


@pytest.mark.parametrize(
    ("rows_from", "own", "world", "expected"),
    [
        ((0, 0, 0), (0, 0, 0), (4e5, 6e6, 300), (4e5, 6e6, 300)),
        ((100, 200, 50), (100, 200, 50), (4e5, 6e6, 300), (4e5, 6e6, 300)),
        ((4e5, 6e6, 300), (0, 0, 0), (4e5, 6e6, 300), (4e5, 6e6, 300)),  # already moved
        ((4e5, 6e6, 300), (4e5, 6e6, 300), (0, 0, 0), (4e5, 6e6, 300)),  # the fields are unused
    ],
)
def test_datamines_world_origin_applies_without_a_rotation(
    tmp_path, rows_from, own, world, expected
):
    cells, centres, sizes = split([[WHOLE, HALVES]] * 3, corner=np.array(rows_from, float))
    names = ("XMORIG", "YMORIG", "ZMORIG", "X0", "Y0", "Z0", "ANGLE1", "ROTAXIS1")
    fields = {n: [v] * len(cells) for n, v in zip(names, (*own, *world, 0, 3), strict=True)}
    assert_placed(located(tmp_path, six(centres, sizes) | fields), cells, sizes, expected)

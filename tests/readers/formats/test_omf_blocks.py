"""Block models in OMF 1 and OMF 2."""

import datetime
import itertools
import math

import numpy as np
import omf
import polars as pl
import pytest

from pitviz.model.settings.source import Source
from pitviz.readers.formats.omf.reader import read_omf
from pitviz.readers.text.decoding import Report
from pitviz.support.errors import MissingSettingError
from pitviz.support.progress import silent
from tests import deposit
from tests.readers.formats.omf_files import attribute, category, composite, model, sub_blocks, write
from tests.readers.helpers import read, refusal

PAIR, CUBE = (2, 1, 1), (10, 10, 10)
VALUE = attribute("Value", [7.0, -3.0])


def table_of(path, **settings):
    return read_omf(path, Source(str(path), **settings), Report(silent, ""))


def texts(labels):
    return [labels.names[code] if code >= 0 else None for code in labels.codes]


def turned(bearing):
    sin, cos = math.sin(math.radians(bearing)), math.cos(math.radians(bearing))
    return np.array([(cos, -sin, 0), (sin, cos, 0), (0, 0, 1)])


@pytest.mark.parametrize("bearing", [0, 25, 250])
@pytest.mark.parametrize("is_tensor", [False, True])
def test_a_model_gives_the_pit_of_the_same_model_as_csv(tmp_path, bearing, is_tensor):
    u, v, _ = turned(bearing).tolist()
    grades, densities = deposit.grades(), [deposit.DENSITY] * len(deposit.grades())
    attributes = attribute("Au", grades, units="g/t"), attribute("Density", densities)
    element = model(deposit.SHAPE, deposit.SIZE, *attributes, origin=(2000, 4000, 900), u=u, v=v)
    if is_tensor:
        pairs = zip("uvw", deposit.SHAPE, deposit.SIZE, strict=True)
        widths = {axis: pl.DataFrame({"scalar": [size] * count}) for axis, count, size in pairs}
        element["geometry"]["grid"] = {"type": "Tensor", **widths}
    path = write(tmp_path / "m.omf", element, origin=(510_000, 7_200_000, 100))
    found = read(path, value="")
    expected = np.column_stack([deposit.columns(bearing)[axis] for axis in "XYZ"])
    np.testing.assert_allclose(found.grid.centres(found.cells), expected, rtol=0, atol=1e-6)
    assert (found.units, found.warnings) == ({"Au": "g/t"}, ())
    plain = deposit.solve(deposit.write(tmp_path / "m.csv"))
    assert deposit.solve(path).pit.value == pytest.approx(plain.pit.value)


@pytest.mark.parametrize("seed", range(24))
def test_each_block_lies_where_the_axes_put_it_whichever_way_they_point(tmp_path, seed):
    random = np.random.default_rng(seed)
    axes = (turned(random.uniform(0, 360)) * random.choice([-1, 1], (3, 1)))[random.permutation(3)]
    count, size, origin = (4, 3, 2), np.array((5, 8, 3.5)), (412_345.6, 7_123_456.7, 890.1)
    parents = [(u, v, w) for w in range(2) for v in range(3) for u in range(4)]
    rows, listed = [(*parent, 0, 0, 0, 1, 1, 1) for parent in parents], None
    if seed % 3:  # Each parent is cut in two, across an axis and at a place of its own.
        rows = []
        for parent in parents:
            low, high, axis = [0, 0, 0], [1, 1, 1], random.integers(3)
            low[axis] = high[axis] = random.integers(1, 8) / 8 if seed % 3 == 1 else random.random()
            rows += [(*parent, 0, 0, 0, *high), (*parent, *low, 1, 1, 1)]
        steps = np.multiply(rows, (1, 1, 1, *[8] * 6))
        listed = sub_blocks(steps, (8, 8, 8)) if seed % 3 == 1 else sub_blocks(rows)
    rows = np.array(rows, dtype=float)
    places = origin + ((rows[:, :3] + (rows[:, 3:6] + rows[:, 6:]) / 2) * size) @ axes
    values = random.uniform(1, 9, len(rows))
    orient = dict(zip("uvw", axes.tolist(), strict=True))
    valued = attribute("Value", values, location="Subblocks" if listed else "Primitives")
    element = model(count, size.tolist(), valued, subblocks=listed, origin=origin, **orient)
    table = table_of(path := write(tmp_path / "m.omf", element))
    centres = np.column_stack([table.columns[name] for name in table.axes])
    order = np.argsort(table.columns["Value"])
    np.testing.assert_allclose(centres[order], places[np.argsort(values)], rtol=0, atol=1e-5)

    found, totals = read(path), values.reshape(len(parents), -1).sum(axis=1)
    expected = origin + ((np.array(parents) + 0.5) * size) @ axes
    order = np.argsort(found.values)
    np.testing.assert_allclose(found.values[order], np.sort(totals))
    centres = found.grid.centres(found.cells)[order]
    np.testing.assert_allclose(centres, expected[np.argsort(totals)], rtol=0, atol=1e-3)


def test_each_kind_of_attribute_is_read_or_named_as_left_out(tmp_path):
    densities = [attribute("SG", [2.2, 2.9], location="Categories")]
    element = model(
        (3, 1, 1),
        CUBE,
        attribute("Value", [4, None, -6]),
        category("Rock", [1, 0, None], ["Oxide", "Fresh"], attributes=densities),
        attribute("Note", ["b", None, " a "], "Text"),
        attribute("Mined", [True, False, None], "Boolean"),
        attribute("Logged", [datetime.date(2020, 1, 2)] * 3),
        attribute("Dip", [{"x": 1.0, "y": 2.0}] * 3, "Vector"),
        attribute("Head", [1.0] * 16, location="Vertices"),
    )
    table = table_of(write(tmp_path / "m.omf", element))
    assert texts(table.columns["Rock"]) == ["Fresh", "Oxide", None]
    assert texts(table.columns["Note"]) == ["b", None, "a"]
    numbers = [table.columns[name] for name in ("Value", "Rock: SG", "Mined")]
    np.testing.assert_array_equal(numbers, [[4, np.nan, -6], [2.9, 2.2, np.nan], [1, 0, np.nan]])
    assert table.warnings[0].endswith("were left out: Logged, Dip, Head.")


def test_cells_that_are_null_throughout_are_air(tmp_path):
    element = model((1, 1, 3), CUBE, attribute("Value", [5.0, -2.0, None]))
    found = read(write(tmp_path / "m.omf", element))
    assert found.values.tolist() == [5, -2]
    assert "1 cells have no value" in found.warnings[0]


def test_a_parents_totals_are_shared_among_its_sub_blocks_and_its_rates_are_copied(tmp_path):
    rows = [(0, 0, 0, 0, 0, 0, 1, 1, 1), (0, 0, 0, 1, 0, 0, 4, 1, 1)]
    element = model(
        (3, 1, 1),
        CUBE,
        attribute("Value", [800.0, -50.0, None]),
        attribute("Tonnes", [2400.0, 2700.0, None]),
        attribute("Margin", [120.0, 7.0, None]),
        attribute("Cu", [0.5, 0.1, None]),
        attribute("Ag", [40.0, 6.0, None], units="oz"),
        attribute("Au", [9.0, 1.0], location="Subblocks"),
        subblocks=sub_blocks(rows, (4, 1, 1)),
    )
    table = table_of(path := write(tmp_path / "m.omf", element))
    assert table.columns["Value"].tolist() == [200, 600, -50]
    assert table.columns["Ag"].tolist() == [10, 30, 6]
    assert table.columns["Cu"].tolist() == [0.5, 0.5, 0.1]
    assert table.columns[table.sizes[0]].tolist() == [2.5, 7.5, 10]
    assert "1 parent blocks have no sub-block" in table.warnings[0]
    found = read(path)
    assert (found.values.tolist(), found.tonnes.tolist()) == ([800, -50], [2400, 2700])
    assert found.columns["Au"][0] == pytest.approx((9 * 600 + 1 * 1800) / 2400)
    assert read(path, value="Margin").values.tolist() == [120, 7]
    assert read(path, value="Margin", value_per="t").values.tolist() == [120 * 2400, 7 * 2700]


def test_a_sub_block_that_is_null_throughout_is_left_out(tmp_path):
    rows = [(0, 0, 0, 0, 0, 0, 1, 1, 1), (0, 0, 0, 0, 0, 1, 1, 1, 4), (1, 0, 0, 0, 0, 0, 1, 1, 4)]
    attributes = [
        attribute(name, values, location="Subblocks")
        for name, values in (("Value", [3.0, None, 8.0]), ("Density", [2.0, None, 3.0]))
    ]
    element = model(PAIR, CUBE, *attributes, subblocks=sub_blocks(rows, (1, 1, 4)))
    assert read(write(tmp_path / "m.omf", element)).tonnes.tolist() == [500, 3000]


def test_the_projects_unit_of_length_is_used_or_asked_about(tmp_path):
    def in_unit(unit):
        return write(tmp_path / "m.omf", model(PAIR, CUBE, VALUE), units=unit)

    assert read(in_unit("feet")).grid.unit == "ft"
    assert "in kilometers, and not in metres or feet" in refusal(in_unit("kilometers"))
    assert 'unit of length as "cubits"' in read(in_unit("cubits")).warnings[0]


def test_one_of_several_models_is_chosen_by_name_even_inside_a_composite(tmp_path):
    other = model(PAIR, CUBE, attribute("Value", [1.0, 2.0]))
    path = write(tmp_path / "m.omf", model(PAIR, CUBE, VALUE), composite("2024", other))
    with pytest.raises(MissingSettingError) as caught:
        read(path)
    assert (caught.value.setting, caught.value.choices) == ("part", ("Model", "2024/Model"))
    assert read(path, part="2024/Model").values.tolist() == [1, 2]
    assert 'no block model "Pit"' in refusal(path, part="Pit")


@pytest.mark.parametrize(
    ("element", "cause"),
    [
        (model(PAIR, CUBE, VALUE, v=(0, 0.8, 0.6), w=(0, -0.6, 0.8)), "tilted by 36.87°"),
        (model(PAIR, CUBE, VALUE, v=(0.6, 0.8, 0)), "not at right angles"),
        (model(PAIR, CUBE), "no attributes"),
        (model(PAIR, (10, 0, 10), VALUE), "a block has no size"),
        (model((3, 1, 1), CUBE, VALUE), '"Value" does not have one entry for each block'),
        (model((10**6, 10**6, 9), CUBE, VALUE), "the limit is 250,000,000"),
        (model(PAIR, CUBE, category("Rock", [0, 5], ["Oxide"])), "a category with no name"),
        (
            model(PAIR, CUBE, VALUE, subblocks=sub_blocks([(2, 0, 0, 0, 0, 0, 1, 1, 1)])),
            "sub-block 1 does not lie inside",
        ),
    ],
)
def test_a_model_that_cannot_be_used_is_refused_with_its_cause(tmp_path, element, cause):
    assert cause in refusal(write(tmp_path / "m.omf", element))


def test_omf_1_gives_categories_text_and_the_numbers_of_a_legend(tmp_path):
    legends = [
        omf.Legend(name="SG", values=omf.ScalarArray([2.2, 2.9])),
        omf.Legend(name="Names", values=omf.StringArray(["Oxide", "Fresh"])),
    ]
    data = [
        omf.MappedData(name="Rock", array=np.array([1, -1, 0]), legends=legends, location="cells"),
        omf.StringData(name="Note", array=["b", "a", ""], location="cells"),
        omf.Vector3Data(name="Dip", array=np.ones((3, 3)), location="cells"),
    ]
    widths = {"tensor_u": [10.0] * 3, "tensor_v": [10.0], "tensor_w": [10.0]}
    geometry = omf.VolumeGridGeometry(origin=[1.0, 2.0, 3.0], **widths)
    element = omf.VolumeElement(name="Model", geometry=geometry, data=data)
    project = omf.Project(elements=[element], origin=[100.0, 200.0, 300.0], units="ft")
    omf.OMFWriter(project, str(path := tmp_path / "m.omf"))
    table = table_of(path)
    assert texts(table.columns["Rock"]) == ["Fresh", None, "Oxide"]
    assert texts(table.columns["Note"]) == ["b", "a", None]
    np.testing.assert_array_equal(table.columns["Rock: SG"], [2.9, np.nan, 2.2])
    assert (table.stated.corner, table.stated.length_unit) == ((101, 202, 303), "ft")
    assert table.warnings[0].endswith("left out: Dip.")


def test_the_bunny_has_the_sub_blocks_of_its_csv(data):
    table = table_of(path := data / "exports/bunny_blocks.omf")
    rows = pl.read_csv(csv := data / "exports/rotated-subblocks.csv")
    found = np.column_stack([table.columns[name] for name in (*table.axes, *table.sizes)])
    assert found.shape == (5123, 6)
    np.testing.assert_allclose(found, rows["X", "Y", "Z", "dX", "dY", "dZ"], rtol=0, atol=1e-6)
    # The CSV file leaves 352 of its cells of air unnamed.
    assert texts(table.columns["Bunny"]) == rows["Bunny"].fill_null("Air").to_list()
    ours, theirs = (read(file, value="", density=2.5) for file in (path, csv))
    assert (ours.grid.shape, ours.grid.block_size) == ((8, 6, 8), (400, 400, 400))
    assert ours.grid.bearing == pytest.approx(350)
    assert ours.grid.origin == pytest.approx(theirs.grid.origin)
    assert ours.cells.tolist() == theirs.cells.tolist()
    assert ours.tonnes == pytest.approx(theirs.tonnes)


def test_each_model_in_one_of_everything_is_read_or_refused_with_its_cause(data):
    path = data / "exports/one_of_everything.omf"
    with pytest.raises(MissingSettingError) as caught:
        read(path)
    regular, tensor, *sub_blocked = caught.value.choices
    found = read(path, part=regular, value="Filter")
    corners = [[x, y, z] for z, y, x in itertools.product((-0.5, 0.5), repeat=3)]
    assert found.grid.centres(found.cells).tolist() == corners
    assert "differ in size, from 0.6666 to 1.333" in refusal(path, part=tensor)
    assert ["no attributes" in refusal(path, part=part) for part in sub_blocked] == [True, True]


def test_the_abandoned_draft_is_refused_by_name(data):
    assert "abandoned draft of OMF 2" in refusal(data / "exports/test_file_v2.omf")

"""One deposit gives one pit, however it is saved."""

import math

import numpy as np
import omf
import openpyxl
import polars as pl
import pytest

import pitviz
from pitviz.support.errors import MissingSettingError
from tests import deposit
from tests.deposit import CORNER, DENSITY, SHAPE, SIZE, columns, grades, indices, write
from tests.readers.helpers import read, refusal

FOOT, SHORT_TON = 0.3048, 0.90718474
TONNES = math.prod(SIZE) * DENSITY


def renamed(*names):
    return dict(zip(names, columns().values(), strict=True))


def as_workbook(path, sheets=("Blocks",)):
    book = openpyxl.Workbook()
    book.active.append(["Notes on the model"])
    for name in sheets:
        sheet = book.create_sheet(name)
        for row in [["Gold model"], [], list(columns()), *zip(*columns().values(), strict=True)]:
            sheet.append(row)
    book.save(path := path.with_suffix(".xlsx"))
    return path


def as_parquet(path):
    pl.DataFrame(columns()).write_parquet(path := path.with_suffix(".parquet"))
    return path


def as_gslib(path):
    geometry = " ".join(map(str, [*SHAPE, *(np.add(CORNER, np.divide(SIZE, 2))), *SIZE]))
    rows = (f" {grade}  {DENSITY}" for grade in grades())
    path.write_text("\n".join(["Kriged gold", f"2 {geometry} 1", "Au", "Density", *rows]) + "\n")
    return path


def as_omf(path, order):
    tensors = {f"tensor_{a}": np.full(n, d) for a, n, d in zip("uvw", SHAPE, SIZE, strict=True)}
    by_xyz = grades().reshape(SHAPE[::-1]).T
    arrays = {"Au": by_xyz.ravel(order), "Density": np.full(by_xyz.size, DENSITY)}
    element = omf.VolumeElement(
        name="Blocks",
        geometry=omf.VolumeGridGeometry(origin=list(CORNER), **tensors),
        data=[omf.ScalarData(name=n, array=a, location="cells") for n, a in arrays.items()],
    )
    omf.OMFWriter(omf.Project(name="Gold", elements=[element]), str(path.with_suffix(".omf")))
    return path.with_suffix(".omf")


def as_leapfrog(path, azimuth):
    above = [
        "# Gold.csv",
        "#   exported from Leapfrog Geo",
        f"#   azimuth: {azimuth} degrees (rotate clockwise around the Z axis when looking down)",
        "#   dip: 0 degrees (then rotate around the X' axis down from the horizontal plane)",
        "#   parent block size: 10 12 8",
        "#   size in parent blocks: 13 11 6 = 858",
        "#   minimum corner: 512000 7204000 1000",
    ]
    return write(path, columns(azimuth), "\n".join(above) + "\n")


def as_datamine(path):
    """Write Datamine's CSV, with every third parent split in two and its mean grade kept."""
    rows = []
    for at, ((i, j, k), grade) in enumerate(zip(indices().tolist(), grades(), strict=True)):
        x, y, z = (np.add((i, j, k), 0.5) * SIZE + CORNER).tolist()
        parts = [(x, 10, grade)] if at % 3 else [(x - 2.5, 5, grade / 2), (x + 2.5, 5, grade * 1.5)]
        ijk = SHAPE[2] * SHAPE[1] * i + SHAPE[2] * j + k
        rows += [(ijk, c, y, z, dx, 12, 8, *CORNER, *SHAPE, DENSITY, au) for c, dx, au in parts]
    names = "IJK XC YC ZC XINC YINC ZINC XMORIG YMORIG ZMORIG NX NY NZ DENSITY AU"
    return write(path, dict(zip(names.split(), zip(*rows, strict=True), strict=True)))


def as_rotated_datamine(path):
    """Write rows along the grid's own axes, with the fields that say where the grid lies."""
    along = dict(zip(("XC", "YC", "ZC"), ((indices() + 0.5) * SIZE).T, strict=True))
    fields = {"XMORIG": 0, "YMORIG": 0, "ZMORIG": 0, "ANGLE1": 30, "ROTAXIS1": 3, "SG": DENSITY}
    fields |= zip(("X0", "Y0", "Z0"), CORNER, strict=True)
    constant = {name: [number] * len(grades()) for name, number in fields.items()}
    return write(path, {**along, **constant, "AU": grades()})


def in_feet(path):
    table = columns()
    lengths = {f"{axis} (ft)": np.divide(table[axis], FOOT) for axis in "XYZ"}
    tons = [TONNES / SHORT_TON] * len(grades())
    return write(path, {**lengths, "Au": grades(), "Tons (short tons)": tons})


def depth_down(path):
    table = renamed("X", "Y", "Depth", "Au", "Density", "Rock")
    return write(path, {**table, "Depth": 1048 - np.array(table["Depth"])})


def barren_as(path, mark):
    return write(path, {**columns(), "Au": [grade or mark for grade in grades().tolist()]})


def as_european(path):
    text = write(path).read_text().replace(",", ";").replace(".", ",").replace("Oxide", "Óxido")
    path.write_bytes(f"Modelo de bloques\r\n\r\n{text}".encode("cp1252"))
    return path


WAYS = {
    "plain": write,
    "European": as_european,
    "lower case": lambda p: write(p, renamed("x", "y", "z", "au", "density", "rock")),
    "Vulcan": lambda p: write(
        p, renamed("centroid_x", "centroid_y", "centroid_z", "au", "sg", "lith")
    ),
    "Surpac": lambda p: write(p, renamed("xcentre", "ycentre", "zcentre", "au", "sg", "material")),
    "row of units": lambda p: write(p, below=["m", "m", "m", "g/t", "t/m3", ""]),
    "row of types": lambda p: write(p, below=["float"] * 5 + ["string"]),
    "empty grades": lambda p: barren_as(p, ""),
    "-99": lambda p: barren_as(p, -99),
    "-999": lambda p: barren_as(p, -999),
    "xlsx": as_workbook,
    "Parquet": as_parquet,
    "GSLIB": as_gslib,
    "OMF, z fastest": lambda p: as_omf(p, "C"),
    "OMF, x fastest": lambda p: as_omf(p, "F"),
    "Leapfrog": lambda p: as_leapfrog(p, 0),
    "Leapfrog, rotated": lambda p: as_leapfrog(p, 120),
    "rotated, unsaid": lambda p: write(p, columns(25)),
    "Datamine sub-cells": as_datamine,
    "Datamine, rotated": as_rotated_datamine,
    "feet and short tons": in_feet,
    "depth": depth_down,
}


@pytest.mark.parametrize("way", WAYS)
def test_the_pit_is_that_of_the_values_worked_by_hand(tmp_path, way):
    np.savetxt(tmp_path / "values.dat", deposit.values())
    expected = pitviz.solve(tmp_path / "values.dat", grid=SHAPE, block_size=SIZE).pit
    pit = deposit.solve(WAYS[way](tmp_path / "m.csv")).pit
    assert pit.blocks == expected.blocks > 100
    assert pit.value == pytest.approx(expected.value, rel=1e-6)
    assert pit.tonnes == pytest.approx(expected.blocks * TONNES, rel=1e-6)


@pytest.mark.parametrize(("bearing", "decimals"), [(25, 6), (-10, 2), (33.3, 3), (44, 2)])
def test_a_rotation_is_found_and_said(tmp_path, bearing, decimals):
    table = columns(bearing)
    table |= {axis: np.round(table[axis], decimals) for axis in "XY"}
    model = read(write(tmp_path / "m.csv", table), value="Au")
    assert model.grid.bearing == pytest.approx(bearing % 360, abs=0.01)
    assert (model.grid.shape, model.grid.block_size) == (SHAPE, pytest.approx(SIZE, abs=0.01))
    centres = np.column_stack([table[axis] for axis in "XYZ"])
    np.testing.assert_allclose(model.grid.centres(model.cells), centres, rtol=0, atol=0.02)
    assert "bearing" in model.warnings[0]


def test_datamines_rotation_fields_place_the_blocks_in_mine_coordinates(tmp_path):
    model = read(as_rotated_datamine(tmp_path / "m.csv"), value="")
    expected = deposit.turned((indices() + 0.5) * SIZE, 30)
    np.testing.assert_allclose(model.grid.centres(model.cells), expected, rtol=0, atol=1e-6)


def test_azimuths_are_from_true_north_on_a_rotated_grid(tmp_path):
    square = deposit.solve(write(tmp_path / "a.csv"), slopes={0: 35, 90: 60, 200: 50})
    rotated = deposit.solve(
        as_leapfrog(tmp_path / "b.csv", 120), slopes={120: 35, 210: 60, 320: 50}
    )
    unturned = deposit.solve(tmp_path / "b.csv", slopes={0: 35, 90: 60, 200: 50})
    assert rotated.in_pit.tolist() == square.in_pit.tolist() != unturned.in_pit.tolist()


def test_a_workbook_with_two_models_asks_which(tmp_path):
    path = as_workbook(tmp_path / "m", ("2025", "2026"))
    with pytest.raises(MissingSettingError) as caught:
        read(path, value="Au")
    assert caught.value.setting == "part"
    assert read(path, value="Au", part="2026").grid.shape == SHAPE


def test_tons_in_a_model_in_feet_are_asked_about(tmp_path):
    path = in_feet(tmp_path / "m.csv")
    path.write_text(path.read_text().replace("Tons (short tons)", "Tons"))
    with pytest.raises(pitviz.InputError, match="tonnes or in short tons"):
        deposit.solve(path)
    assert read(path, value="Au", mass_unit="ton").tonnes[0] == pytest.approx(TONNES)


def test_minus_99_is_a_fair_block_value_and_no_grade(tmp_path):
    model = read(tmp_path / "m.csv", "x,y,z,value,Au\n5,5,5,-99,-99\n15,5,5,4,1.5\n")
    assert model.values.tolist() == [-99, 4]
    np.testing.assert_array_equal(model.columns["Au"], [np.nan, 1.5])


@pytest.mark.parametrize(
    ("name", "vendor"),
    [
        ("m.dm", "Datamine"),
        ("m.DMX", "Datamine"),
        ("m.bmf", "Vulcan"),
        ("m.mdl", "Surpac"),
        ("m.dwg", "DWG"),
    ],
)
def test_a_vendors_binary_is_refused_by_name_with_what_to_export(tmp_path, name, vendor):
    message = refusal(tmp_path / name, bytes(range(256)))
    assert vendor in message
    assert "CSV" in message or "DXF" in message


@pytest.mark.parametrize("way", ["xlsx", "Parquet", "OMF, z fastest"])
def test_a_binary_file_that_is_cut_off_gets_one_line(tmp_path, way):
    path = WAYS[way](tmp_path / "m.csv")
    assert refusal(path, path.read_bytes()[:-300], value="Au").startswith(path.name)


def test_strays_and_duplicates_are_named_and_dropped_on_request(tmp_path):
    clean = deposit.solve(write(path := tmp_path / "m.csv"))
    lines = path.read_text().splitlines()
    lines.insert(4, "512008,7204006,1004,9,2.5,Fresh")
    path.write_text("\n".join([*lines, lines[1].replace(",0.0,", ",9,")]))
    assert "line 5: X = 512008 is off the grid" in refusal(path, value="Au")
    assert "line 861" in refusal(path, value="Au", drop_strays=True)
    solution = deposit.solve(path, {"drop_strays": True, "drop_duplicates": True})
    assert solution.pit == clean.pit
    assert np.delete(solution.in_pit, [3, 859]).tolist() == clean.in_pit.tolist()
    assert sum("row was dropped" in warning for warning in solution.warnings) == 2

"""The rows that Vulcan and Micromine put under the header."""

import numpy as np
import openpyxl
import pytest

from tests.readers.helpers import read, refusal

VULCAN = """centroid_x,centroid_y,centroid_z,dim_x,dim_y,dim_z,volume,density,au,value
Variable descriptions:,,,,,,,Bulk density,Gold (g/t),Block value
Variable types:,,,,,,,float,float,double
Variable defaults:,,,,,,,-99,-9,-5
105,210,2.5,10,20,5,1000,2.7,-9,-5
115,210,2.5,10,20,5,1000,3.1,1.5,7.5
"""
CENTRES = [(105, 210, 2.5), (115, 210, 2.5), (105, 230, 7.5)]


def micromine(position="CENTRE", shift=0, rotation=None, extra=0):
    moved = np.add(CENTRES, np.multiply(shift, (10, 20, 5))).tolist()
    x, y, z = moved[0]
    lines = [
        "EAST,NORTH,RL,SG,VALUE" + "".join(f",G{n}" for n in range(extra)),
        "DOUBLE,DOUBLE,DOUBLE,FLOAT,FLOAT" + ",FLOAT" * extra,
        f"{x},10,{y},20,{z},5,{position}",
        *([rotation] if rotation else []),
        *(f"{x},{y},{z},2.5,{n + 1}" + ",0" * extra for n, (x, y, z) in enumerate(moved)),
    ]
    return "\n".join(lines)


@pytest.mark.parametrize("way", ["as written", "semicolons", "workbook"])
def test_vulcans_header_gives_units_and_codes(tmp_path, way):
    path = tmp_path / ("m.xlsx" if way == "workbook" else "m.csv")
    if way == "workbook":
        book = openpyxl.Workbook()
        for line in VULCAN.splitlines():
            book.active.append([float(c) if c[-1:].isdigit() else c for c in line.split(",")])
        book.save(path)
    else:
        path.write_text(VULCAN.replace(",", ";").replace(".", ",") if "semi" in way else VULCAN)
    model = read(path)
    assert (model.values.tolist(), model.tonnes.tolist()) == ([-5, 7.5], [2700, 3100])
    np.testing.assert_array_equal(model.columns["au"], [np.nan, 1.5])
    assert model.units == {"au": "g/t"}
    assert any("value is -5 in 1 of 2 rows" in warning for warning in model.warnings)


def test_a_fault_under_vulcans_header_has_its_own_line(tmp_path):
    assert refusal(tmp_path / "m.csv", VULCAN.replace("7.5", "?")).startswith("m.csv, line 6:")


@pytest.mark.parametrize("extra", range(4))
@pytest.mark.parametrize(
    ("position", "shift", "rotation"),
    [
        ("CENTRE", 0, None),
        ("BOTTOM-LEFT", -0.5, None),
        ("Top-Right", 0.5, None),
        ("CENTRE", 0, "0,0,0,100,200,0"),
    ],
)
def test_micromines_grid_row_is_no_block(tmp_path, position, shift, rotation, extra):
    model = read(tmp_path / "m.csv", micromine(position, shift, rotation, extra))
    assert (model.grid.block_size, model.grid.origin) == ((10, 20, 5), CENTRES[0])
    assert (model.cells.tolist(), model.values.tolist()) == ([0, 1, 6], [1, 2, 3])


def test_micromines_rotation_is_reported(tmp_path):
    path = tmp_path / "m.csv"
    assert "rotation of 30°" in read(path, micromine(rotation="30,0,0,100,200,0")).warnings[0]
    assert "tilted by 12°" in refusal(path, micromine(rotation="30,12,0,100,200,0"))


def test_the_row_of_types_is_not_taken_for_the_header(tmp_path):
    assert "its columns are A, NORTH" in refusal(tmp_path / "m.csv", "A" + micromine()[4:])


def test_a_block_in_a_zone_named_centre_is_a_block(tmp_path):
    text = "x,y,z,sg,au,value,zone\n5,5,5,2,1,3,Centre\n15,15,15,2,1,4,North\n"
    assert read(tmp_path / "m.csv", text).values.tolist() == [3, 4]

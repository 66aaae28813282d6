import codecs
import csv

import pytest

import pitviz
from tests.readers.helpers import read

MODEL = "x;y;z;value;rock;au\n15;7204110,25;5;0,1;{};\n5;7204110,25;5;-2,5;;1,25\n"


@pytest.fixture
def written(tmp_path):
    def write(text, **options):
        (tmp_path / "in.csv").write_text(text, encoding="utf-8")
        pitviz.solve(tmp_path / "in.csv", **options).save(tmp_path / "out.csv")
        with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
            return list(csv.reader(file))

    return write


def test_rows_keep_their_order_digits_and_empty_cells(written):
    rows = written(MODEL.format("hard, wet"), factors=[0, 1])
    assert rows == [
        ["x", "y", "z", "value", "rock", "au", "in_pit", "shell", "destination"],
        ["15", "7204110.25", "5", "0.1", "hard, wet", "", "1", "2", "ore"],
        ["5", "7204110.25", "5", "-2.5", "", "1.25", "0", "0", "waste"],
    ]


def test_an_earlier_result_is_replaced_and_not_doubled(written):
    rows = written("x,y,z,IN_PIT,Shell,value\n5,5,5,1,4,-2\n")
    assert rows[0] == ["x", "y", "z", "value", "in_pit", "shell", "destination"]
    assert rows[1] == ["5", "5", "5", "-2", "0", "0", "waste"]


def test_a_column_of_the_users_own_is_not_overwritten(written):
    header, row = written("x,y,z,destination,value\n5,5,5,stockpile,2\n")
    cells = dict(zip(header, row, strict=True))
    assert (cells["destination"], cells["pitviz_destination"]) == ("stockpile", "ore")


@pytest.mark.parametrize(
    ("cell", "expected"),
    [("=1+1", "'=1+1"), ("@north", "'@north"), ("+ore", "'+ore"), ("-", "-"), ("a=b", "a=b")],
)
def test_text_is_not_left_for_a_spreadsheet_to_run(written, cell, expected):
    assert written(MODEL.format(cell))[1][4] == expected


def test_a_heading_is_not_left_for_a_spreadsheet_to_run(written):
    assert written("x,y,z,value,=A1\n5,5,5,1,2\n")[0][4] == "'=A1"


@pytest.mark.parametrize(("rock", "marked"), [("óxido", True), ("oxide", False)])
def test_only_text_beyond_ascii_gets_a_byte_order_mark(written, tmp_path, rock, marked):
    assert written(MODEL.format(rock))[1][4] == rock
    assert (tmp_path / "out.csv").read_bytes().startswith(codecs.BOM_UTF8) == marked


def test_an_export_reads_back_as_the_same_model(written, tmp_path):
    written(MODEL.format("óxido"))
    model = read(tmp_path / "out.csv")
    assert (model.cells.tolist(), model.values.tolist()) == ([1, 0], [0.1, -2.5])
    assert model.grid.origin == (5, 7204110.25, 5)

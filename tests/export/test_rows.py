import codecs
import csv

import numpy as np
import pytest

from pitviz.export.rows import write_rows
from tests.readers.helpers import read

MODEL = "x;y;z;value;rock;au\n15;7204110,25;5;0,1;{};\n5;7204110,25;5;-2,5;;1,25\n"


@pytest.fixture
def written(tmp_path):
    def write(text, **extra):
        write_rows(read(tmp_path / "in.csv", text), extra, tmp_path / "out.csv")
        with (tmp_path / "out.csv").open(encoding="utf-8-sig", newline="") as file:
            return list(csv.reader(file))

    return write


def test_rows_keep_their_order_digits_and_empty_cells(written):
    rows = written(
        MODEL.format("hard, wet"), in_pit=np.array([True, False]), shell=np.array([3, 0])
    )
    assert rows == [
        ["x", "y", "z", "value", "rock", "au", "in_pit", "shell"],
        ["15", "7204110.25", "5", "0.1", "hard, wet", "", "1", "3"],
        ["5", "7204110.25", "5", "-2.5", "", "1.25", "0", "0"],
    ]


def test_an_earlier_result_is_replaced_and_not_doubled(written):
    rows = written("x,y,z,IN_PIT,value\n5,5,5,1,-2\n", in_pit=np.array([0]))
    assert rows == [["x", "y", "z", "value", "in_pit"], ["5", "5", "5", "-2", "0"]]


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
    written(MODEL.format("óxido"), shell=np.array([1, 0]))
    model = read(tmp_path / "out.csv")
    assert (model.cells.tolist(), model.values.tolist()) == ([1, 0], [0.1, -2.5])
    assert model.grid.origin == (5, 7204110.25, 5)

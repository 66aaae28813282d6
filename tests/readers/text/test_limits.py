"""Tables that are too large, or that a spreadsheet has cut short."""

import gzip
import zipfile

import openpyxl
import polars as pl
import pytest

from pitviz.readers.text import limits
from tests.readers.helpers import read, refusal

ROWS = [("x", "y", "z", "value"), (5, 5, 5, 1), (15, 15, 15, 2)]


def workbook(path, **cells):
    book = openpyxl.Workbook()
    for row in ROWS:
        book.active.append(row)
    for place, cell in cells.items():
        book.active[place] = cell
    book.save(path)
    return path


@pytest.mark.parametrize(
    ("lines", "is_warned"), [(1_048_576, True), (65_536, True), (65_535, False), (65_537, False)]
)
def test_a_file_that_ends_on_a_spreadsheets_last_row_is_pointed_out(tmp_path, lines, is_warned):
    at = pl.int_range(lines - 1)
    frame = pl.select(i=at % 128, j=at // 128 % 128, k=at // 128**2, value=at % 7)
    frame.write_csv(tmp_path / "m.csv")
    warnings = read(tmp_path / "m.csv").warnings
    assert any(f"exactly {lines:,} lines" in warning for warning in warnings) == is_warned


def test_a_full_sheet_is_pointed_out(tmp_path):
    last = dict(zip(("A1048576", "B1048576", "C1048576", "D1048576"), (5, 15, 5, 3), strict=True))
    model = read(workbook(tmp_path / "m.xlsx", **last))
    assert model.values.tolist() == [1, 2, 3]
    assert any("exactly 1,048,576 lines" in warning for warning in model.warnings)


def test_a_gzip_that_expands_too_far_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FREE_EXPANSION", 10**6)
    content = gzip.compress(b"x,y,z,value\n" + b"1,1,1,1\n" * 10**6)
    assert "expands past the limit" in refusal(tmp_path / "m.csv.gz", content)


def test_a_workbook_that_expands_too_far_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "FREE_EXPANSION", 10**6)
    with zipfile.ZipFile(workbook(tmp_path / "m.xlsx"), "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", b" " * 10**7)
    assert "expands past the limit" in refusal(tmp_path / "m.xlsx")


def test_a_sheet_with_a_cell_in_its_far_corner_is_refused(tmp_path):
    message = refusal(workbook(tmp_path / "m.xlsx", XFD1048576=1))
    assert "1,048,576 rows of 16,384 columns" in message


def test_a_parquet_file_of_too_many_cells_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(limits, "MAX_TABLE_CELLS", 7)
    pl.DataFrame(ROWS[1:], ROWS[0], orient="row").write_parquet(tmp_path / "m.parquet")
    assert "2 rows of 4 columns" in refusal(tmp_path / "m.parquet")


def test_too_many_columns_are_refused(tmp_path):
    text = "x,y,z" + ",a" * 20_000 + "\n1,1,1" + ",1" * 20_000
    assert "16,384" in refusal(tmp_path / "m.csv", text)

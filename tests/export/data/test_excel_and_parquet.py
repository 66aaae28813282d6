"""The workbook, Parquet and the picture."""

import numpy as np
import openpyxl
import polars as pl
import pytest
from PIL import Image

from tests import deposit
from tests.readers.formats.test_formats import as_datamine


def test_a_workbook_has_the_figures_as_numbers_and_the_users_text_as_text(tmp_path):
    table = deposit.columns()
    table["Rock"] = [{"Oxide": "=1+1", "Fresh": "https://example.com"}[r] for r in table["Rock"]]
    solution = deposit.solve(deposit.write(tmp_path / "m.csv", table), factors=[0.5, 1])
    solution.save(tmp_path / "pit.xlsx")
    book = openpyxl.load_workbook(tmp_path / "pit.xlsx")
    assert book.sheetnames == [
        *("Summary", "Shells", "Benches", "Rock types", "Destinations", "Cut-off grades"),
        *("Grade-tonnage", "Pit by pit", "Settings"),
    ]
    value = deposit.values()[solution.in_pit].sum()
    assert dict(book["Summary"].values)["Value ($)"] == pytest.approx(value)
    for sheet in ("Benches", "Rock types", "Destinations"):
        assert sum(cell.value for cell in book[sheet]["B"][1:]) == pytest.approx(value)
    rocks = {(c.value, c.data_type, c.hyperlink) for c in book["Rock types"]["A"][1:]}
    assert rocks == {("=1+1", "s", None), ("https://example.com", "s", None)}


def test_parquet_has_each_sub_block_with_its_parents_result(tmp_path):
    path = as_datamine(tmp_path / "m.csv")
    solution = deposit.solve(path, factors=[0.5, 1])
    solution.save(tmp_path / "pit.parquet")
    given, written = pl.read_csv(path), pl.read_parquet(tmp_path / "pit.parquet")
    assert written.columns == [*given.columns, "in_pit", "shell", "destination", "value"]
    np.testing.assert_allclose(written[given.columns].to_numpy(), given.to_numpy())
    assert written.filter(in_pit=1)["value"].sum() == pytest.approx(solution.pit.value)
    assert written.group_by("IJK").agg(pl.col("shell").n_unique())["shell"].max() == 1


def test_the_picture_shows_the_pit(tmp_path):
    path, pictures = deposit.write(tmp_path / "m.csv"), []
    for dip in (35, 60):
        deposit.solve(path, slopes=dip).save(tmp_path / "pit.png")
        with Image.open(tmp_path / "pit.png") as picture:
            pictures.append(np.asarray(picture).astype(int))
    assert (abs(pictures[0] - pictures[1]).max(axis=2) > 30).mean() > 0.03

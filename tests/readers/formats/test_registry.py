"""The table of formats decides how every file is read or refused."""

import inspect

import pytest

from pitviz.readers.formats.registry import FORMATS, START_BYTES, resolve, suffixes_of
from pitviz.support.errors import InputError
from tests import deposit
from tests.readers import made_up_format as made_up
from tests.readers.helpers import read, read_polygons, refusal
from tests.readers.made_up_format import BLOCKS, OUTLINES, SURFACE
from tests.readers.prepare.test_topography import TONNES_UNDER

ARGUMENTS = {"first_lines": 2, "contents": 2, "table": 3, "model": 4, "surface": 3, "outlines": 2}
every_row = pytest.mark.parametrize("row", FORMATS, ids=lambda row: row.name)


@every_row
def test_every_function_that_a_row_names_exists_and_takes_its_arguments(row):
    for field, count in ARGUMENTS.items():
        if function := getattr(row, field):
            assert len(inspect.signature(resolve(function)).parameters) == count


@every_row
def test_a_row_can_be_recognised_and_is_either_read_or_refused(row):
    assert bool(row.refusal) != any(map(row.holds, ("blocks", "surface", "outlines")))
    assert not (row.table and row.model)
    assert row.suffixes or row.any_suffix
    assert all(suffix.startswith(".") and suffix == suffix.lower() for suffix in row.suffixes)
    assert all(row.offset + len(start) <= START_BYTES for start in row.first_bytes)


def test_only_the_last_row_takes_every_file():
    takers = [row for row in FORMATS if row.any_suffix and not (row.first_bytes or row.first_lines)]
    assert takers == [FORMATS[-1]]


def test_a_new_row_is_read_as_blocks_as_a_surface_and_as_outlines(monkeypatch, tmp_path):
    made_up.add(monkeypatch, **BLOCKS, **SURFACE, **OUTLINES)
    path = made_up.write(tmp_path / "m.MADE")
    assert read(path).values.tolist() == deposit.values().tolist()
    summary = deposit.solve(deposit.write(tmp_path / "m.csv"), {"topography": path}).to_dict()
    assert summary["model"]["tonnes"] == pytest.approx(TONNES_UNDER)
    assert read_polygons(path) == [made_up.TRIANGLE]


@pytest.mark.parametrize(
    "test", [{"first_bytes": (b"MADE",)}, {"first_lines": "made_up.is_made_up"}]
)
def test_a_new_row_is_recognised_by_content_and_leaves_other_files(monkeypatch, tmp_path, test):
    made_up.add(monkeypatch, any_suffix=True, **test, **BLOCKS)
    assert read(made_up.write(tmp_path / "m.txt")).grid.shape == deposit.SHAPE
    assert read(tmp_path / "m.made", "x,y,z,value\n5,5,5,1\n15,5,5,2\n").grid.shape == (2, 1, 1)


def test_a_new_row_may_be_a_zip_archive(monkeypatch, tmp_path):
    path = made_up.write(tmp_path / "m.made", b"PK\x03\x04")
    assert "zip archive" in refusal(path)
    made_up.add(monkeypatch, first_bytes=(b"PK\x03\x04",), **BLOCKS)
    assert read(path).grid.shape == deposit.SHAPE


def test_a_new_row_that_is_refused_says_so_and_is_not_offered(monkeypatch, tmp_path):
    made_up.add(monkeypatch, refusal="made up. Export it as CSV.")
    assert refusal(made_up.write(tmp_path / "m.made")) == "m.made is made up. Export it as CSV."
    assert ".made" not in suffixes_of("blocks")


def test_a_surface_is_refused_as_a_model_and_as_outlines(monkeypatch, tmp_path):
    made_up.add(monkeypatch, **SURFACE)
    path = made_up.write(tmp_path / "m.made")
    assert refusal(path) == (
        "m.made (Made-up) is a surface, not a block model. "
        "Open the model, then add this as its topography."
    )
    with pytest.raises(InputError, match="is a surface, not an outline"):
        read_polygons(path)


def test_a_model_is_refused_as_a_topography(monkeypatch, tmp_path):
    made_up.add(monkeypatch, **BLOCKS)
    path = made_up.write(tmp_path / "m.made")
    assert "is a block model, not a surface" in refusal(path, topography=str(path))


def test_corners_are_read_from_a_file_with_another_formats_suffix(tmp_path):
    (tmp_path / "p.blocks").write_text("X,Y\n0,0\n9,0\n9,9\n")
    assert read_polygons(tmp_path / "p.blocks") == [((0, 0), (9, 0), (9, 9))]

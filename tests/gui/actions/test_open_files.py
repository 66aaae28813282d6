"""The file dialogs and dropping follow the table of formats."""

import subprocess
import sys

import pytest

from tests.readers import made_up_format as made_up
from tests.readers.made_up_format import BLOCKS, OUTLINES, SURFACE
from tests.readers.prepare.test_topography import TONNES_UNDER


def offered(user, choose):
    """Return the patterns of the file dialog that ``choose`` opens, and close the dialog."""
    choose()
    dialog = user.dialog()
    patterns = dialog.nameFilters()[0].partition("(")[2].rstrip(")").split()
    dialog.reject()
    return set(patterns)


def test_the_window_starts_without_the_readers_libraries(application):
    code = "import sys, pitviz.gui.window; print(*sys.modules)"
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, check=True)
    loaded = set(done.stdout.split())
    assert "pitviz.readers.formats.registry" in loaded
    assert not loaded & {"polars", "ezdxf", "omf", "trimesh", "fastexcel"}


def test_each_dialog_offers_the_formats_that_hold_what_it_asks_for(user, monkeypatch):
    files = user.window.file_opener
    assert {"*.pitviz", "*.csv", "*.omf", "*.upit"} <= offered(user, files.choose)
    assert not {"*.dxf", "*.dm"} & offered(user, files.choose)
    assert {"*.dxf", "*.stl", "*.xyz"} <= offered(user, files.choose_topography)
    choosers = (files.choose, files.relink_model, files.choose_topography)
    for fields, expected in ((BLOCKS, [True, True, False]), (SURFACE, [False, False, True])):
        with monkeypatch.context() as patch:
            made_up.add(patch, **fields)
            assert ["*.made" in offered(user, choose) for choose in choosers] == expected


def test_a_dropped_file_that_can_hold_blocks_opens_as_the_model(user, monkeypatch, tmp_path):
    made_up.add(monkeypatch, **BLOCKS, **SURFACE, main_suffix=".made")
    expected = user.pit.value
    user.drop(tmp_path / "m.index", made_up.write(tmp_path / "m.made"))
    user.answer("Open")
    user.settle()
    assert user.workspace.model.name == "m.made"
    assert user.pit.value == pytest.approx(expected)


def test_a_dropped_surface_becomes_the_topography(user, monkeypatch, tmp_path):
    made_up.add(monkeypatch, **SURFACE)
    user.drop(made_up.write(tmp_path / "t.made"))
    assert not user.dialogs()
    assert user.workspace.result.values.listed_tonnes == pytest.approx(TONNES_UNDER)


def test_dropped_outlines_are_refused_with_where_they_go(user, monkeypatch, tmp_path):
    made_up.add(monkeypatch, **OUTLINES)
    user.drop(made_up.write(tmp_path / "p.made"))
    assert "is an outline, not a block model" in user.dialog().message.text()

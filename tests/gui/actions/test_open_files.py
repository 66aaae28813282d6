"""The file dialogs and dropping follow the table of formats."""

import subprocess
import sys

import ezdxf
import pytest
from PySide6.QtWidgets import QCheckBox, QDialogButtonBox

from tests.readers import made_up_format as made_up
from tests.readers.formats import omf_files
from tests.readers.formats.test_minelib import FILES
from tests.readers.made_up_format import BLOCKS, OUTLINES, SURFACE
from tests.readers.prepare.test_topography import FACES, POINTS, TONNES_UNDER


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
    assert {"*.asc", "*.tif", "*.dtm", "*.str", "*.xml"} <= offered(user, files.choose_topography)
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


def test_dropped_outlines_leave_the_study_alone_and_say_where_they_go(user, monkeypatch, tmp_path):
    made_up.add(monkeypatch, **OUTLINES)
    drawing, study = ezdxf.new(), user.workspace.study
    drawing.modelspace().add_lwpolyline(made_up.TRIANGLE, close=True)
    drawing.saveas(tmp_path / "lease.dxf")
    side_files = [made_up.write(tmp_path / name) for name in ("p.dbf", "P.made.xml", "p.made")]
    for files in (side_files, [tmp_path / "lease.dxf"]):
        user.drop(*files)
        assert not user.dialogs()
        assert user.notice.startswith(f"{files[-1].name} holds outlines. Add them as a lease")
    assert user.workspace.study == study


def test_dropped_minelib_files_open_by_their_upit_whatever_its_case(user, tmp_path):
    for suffix, text in FILES.items():
        (tmp_path / f"M.{suffix.upper()}").write_text(text)
    user.drop(*sorted(tmp_path.glob("M.*")))
    user.answer("Open")
    user.settle()
    assert (user.workspace.model.name, user.pit.value) == ("M.UPIT", 9.5 - 1 - 2 - 3)


def test_dropped_points_become_the_topography_after_a_question_if_in_doubt(user, tmp_path):
    rows = [" ".join(map(str, point)) for point in POINTS]
    (tmp_path / "t.XYZ").write_text("\n".join(rows))
    (tmp_path / "t.csv").write_text("\n".join(["X Y Z", *rows]))
    user.drop(tmp_path / "t.XYZ")
    assert not user.dialogs()
    assert user.workspace.result.values.listed_tonnes == pytest.approx(TONNES_UNDER)
    user.drop(tmp_path / "t.csv")
    user.answer("The topography")
    user.settle()
    assert user.workspace.study.source.topography == str(tmp_path / "t.csv")


def test_several_surfaces_of_a_dropped_omf_file_can_be_ticked(user, tmp_path):
    path = omf_files.write(
        tmp_path / "site.omf",
        omf_files.mesh("West, 2024", POINTS, FACES[:1]),
        omf_files.mesh("Design", POINTS * 2, FACES),
        omf_files.mesh("East", POINTS, FACES[1:]),
    )
    user.drop(path)
    buttons = user.dialog().findChild(QDialogButtonBox)
    assert not buttons.button(QDialogButtonBox.StandardButton.Ok).isEnabled()
    for box in user.dialog().findChildren(QCheckBox)[::2]:
        box.click()
    user.answer("OK")
    user.settle()
    assert user.workspace.study.source.topography_part == "West, 2024,East"
    assert user.workspace.result.values.listed_tonnes == pytest.approx(TONNES_UNDER)

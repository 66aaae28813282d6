"""Saving, undoing, recovering and exporting."""

import csv
import shutil

import ezdxf
import pytest
import tomlkit
from PIL import Image

import pitviz
from pitviz.export import FORMATS, ExportOptions, format_of
from pitviz.study.file.loading import load_study
from tests import deposit
from tests.study.file.test_study_file import FIXTURES


@pytest.fixture
def saved(user, tmp_path):
    user.type_dip("50")
    user.window.menus.save.trigger()
    user.choose_file(tmp_path / "study")
    return tmp_path / "study.pitviz"


def test_a_saved_study_opens_again_from_the_recent_files(user, saved, new_user):
    assert user.window.windowTitle() == "study.pitviz – pitviz"
    later = new_user()
    later.window.menus.list_recent()
    later.window.menus.recent.actions()[0].trigger()
    later.settle()
    assert (later.workspace.study, later.window.document.modified) == (user.workspace.study, False)
    assert later.window.slopes.table.item(0, 1).text() == "50"
    assert later.pit.value == pitviz.solve(saved).pit.value


def test_a_version_1_study_passes_through_the_panels_unchanged(user, tmp_path):
    path = shutil.copytree(FIXTURES, tmp_path / "old") / "version-1.pitviz"
    user.drop(path)
    user.settle()
    user.type(user.window.economics.form.products[0].price, "50")
    user.click(user.window.model.settings)
    user.answer("Open")
    user.window.menus.save.trigger()
    user.settle()
    assert path.read_text() == (FIXTURES / path.name).read_text()
    assert user.pit.value == pitviz.solve(path).pit.value


def test_every_setting_is_undone_and_redone(user, tmp_path):
    window, studies = user.window, [user.workspace.study]
    (tmp_path / "s.toml").write_text(tomlkit.dumps({"economics": deposit.ECONOMICS}))

    def apply_settings():
        window.menus.settings.trigger()
        user.choose_file(tmp_path / "s.toml")

    for edit in (
        lambda: user.type_dip("50"),
        lambda: user.type(window.slopes.levels, "8"),
        lambda: user.type(window.factors.field, "0.5,1"),
        lambda: user.choose(window.model.edges, "closed"),
        lambda: user.type(window.model.padding, "2"),
        apply_settings,
        lambda: user.type(window.economics.form.products[0].price, "70"),
    ):
        edit()
        user.settle()
        assert user.workspace.study not in studies
        studies.append(user.workspace.study)
    for action, expected in (
        (window.menus.undo, studies[-2::-1]),
        (window.menus.redo, studies[1:]),
    ):
        for study in expected:
            action.trigger()
            user.settle()
            assert user.pit and user.workspace.study == study
            assert window.model.padding.value() == user.workspace.model.padding == study.source.pad
            assert window.slopes.levels.value() == study.slopes.levels
        assert not action.isEnabled()
    assert window.economics.form.products[0].price.text() == "70"


@pytest.mark.parametrize(
    ("answer", "is_open", "dip"),
    [("Cancel", True, 50), ("Don't save", False, 50), ("Save", False, 55)],
)
def test_closing_asks_about_unsaved_changes(user, saved, answer, is_open, dip):
    user.type_dip("55")
    assert user.window.windowTitle() == "study.pitviz * – pitviz"
    user.window.close()
    user.answer(answer)
    assert user.window.isVisible() == is_open
    assert load_study(saved).study.slopes.steepest == dip


def test_opening_another_file_asks_too(user):
    user.type_dip("55")
    user.window.file_opener.open_path("demo")
    user.answer("Cancel")
    user.settle()
    assert user.workspace.model.name == "gold.csv"


def test_recovery_names_the_model_of_work_that_was_never_saved(user, new_user, tmp_path):
    user.type_dip("58")
    profile = tmp_path / "profile"
    user.wait(lambda: any(profile.glob("unsaved-*.pitviz")))
    shutil.copy(next(profile.glob("unsaved-*.pitviz")), profile / "unsaved-crashed.pitviz")
    later = new_user()
    later.window.start("demo")
    assert "unsaved work on gold.csv" in later.dialog().text()


def test_unsaved_work_is_recovered_after_a_crash(user, saved, new_user, tmp_path):
    user.type_dip("58")
    profile = tmp_path / "profile"
    user.wait(lambda: any(profile.glob("unsaved-*.pitviz")))
    beside = new_user()
    beside.window.start(str(saved))
    assert not beside.dialogs()  # The first window is still running.

    (copy,) = profile.glob("unsaved-*.pitviz")
    shutil.copy(copy, profile / "unsaved-crashed.pitviz")
    later = new_user()
    later.window.start("demo")
    later.answer("Recover")
    later.settle()
    assert later.workspace.study == user.workspace.study
    assert later.window.windowTitle() == "study.pitviz * – pitviz"
    assert not (profile / "unsaved-crashed.pitviz").exists()


def test_a_moved_model_is_relinked_and_a_changed_one_reported(user, saved, tmp_path):
    expected, moved = user.pit, (tmp_path / "gold.csv").rename(tmp_path / "renamed.csv")
    user.drop(saved)
    user.settle()
    assert "no longer at" in user.notice
    user.click(user.window.notice.remedy)
    user.choose_file(moved)
    assert (user.pit, user.notice, user.window.document.modified) == (expected, "", True)
    user.window.menus.save.trigger()
    moved.write_text(moved.read_text().replace("Oxide", "Cap"))
    user.drop(saved)
    user.settle()
    assert "renamed.csv has changed" in user.notice


def test_a_newer_study_is_refused_and_the_work_stays(user, saved):
    saved.write_text(text := saved.read_text().replace("version = 1", "version = 2"))
    user.drop(saved)
    user.settle()
    assert "newer pitviz" in user.notice
    assert user.pit and saved.read_text() == text


def export(user, path):
    extension = format_of(path).extension
    (action,) = (a for a in user.window.menus.exports.actions() if extension in a.text())
    action.trigger()


def test_every_export_is_written_from_the_file_menu(user, tmp_path):
    for kind in FORMATS:
        name = "strings" if kind.extension == ".str" else "pit"  # pit.dtm brings its own pit.str.
        export(user, path := tmp_path / f"{name}{kind.extension}")
        # A film from the dialog takes too long, so write a short one.
        if kind.extension in (".mp4", ".gif"):
            user.answer("Cancel")
            user.window.exporter.export(path, ExportOptions(size=(320, 200), seconds=0.3))
            user.settle()
            assert path.stat().st_size > 1000
            continue
        if kind.takes_surfaces or kind.extension in (".pdf", ".html", ".png"):
            user.answer("OK")
        user.choose_file(path)
        assert (user.notice, user.window.status.task.text()) == ("", f"Wrote {path}")
    with (tmp_path / "pit.csv").open() as file:
        assert sum(int(row["in_pit"]) for row in csv.DictReader(file)) == user.pit.blocks
    with Image.open(tmp_path / "pit.png") as picture:
        assert len(picture.getcolors(1 << 24)) > 100


def test_the_shell_on_show_is_offered_for_export(user, tmp_path):
    user.window.slider.slider.setValue(0)
    export(user, path := tmp_path / "shell.dxf")
    user.click(user.dialog().outlines)
    user.answer("OK")
    user.choose_file(path)
    layers = {entity.dxf.layer for entity in ezdxf.readfile(path).modelspace()}
    assert layers == {"SHELL_01_RF0_40", "SHELL_01_RF0_40_BENCHES"}


def test_neither_the_input_nor_a_stale_pit_is_exported(user, tmp_path):
    user.window.exporter.export(tmp_path / "gold.csv")
    user.settle()
    assert "never replaced" in user.notice
    user.type_dip("0")
    export(user, tmp_path / "pit.csv")
    assert "not up to date" in user.notice

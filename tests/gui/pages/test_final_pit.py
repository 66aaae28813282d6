"""The final pit as the window's subject, and figures that are out of date."""

import openpyxl
import polars as pl
import pytest

from pitviz.export import ExportOptions
from tests.gui.state.test_studies import export


@pytest.fixture
def user(user):
    """Return a user who has chosen the shell of factor 0.6 as the final pit."""
    user.type(user.window.plan["Pushbacks"].texts["final_shell"], "5")
    user.settle()
    return user


def test_the_choice_keeps_its_factor_through_edits_undo_and_reopening(user, new_user, tmp_path):
    window, field = user.window, user.window.plan["Pushbacks"].texts["final_shell"]
    assert window.display.frame.caption[0] == "Shell 5, factor 0.60 (final pit)"
    user.type(window.factors.field, "0.3, 0.6, 1")
    user.settle()
    assert (field.text(), window.result.heading.text()) == ("2", "Final pit: shell 2")
    assert user.workspace.is_current(user.workspace.result) and not user.notice
    user.type(window.factors.field, "0.2, 0.3, 0.55, 1")
    user.settle()
    assert field.text() == "3" and "chosen as the shell of factor 0.6" in user.notice
    user.workspace.undo()
    user.settle()
    assert (field.text(), user.notice) == ("2", "")

    user.workspace.set_live(False)
    user.type(window.factors.field, "0.1, 0.2, 0.3, 0.6, 1")
    window.menus.save.trigger()
    user.choose_file(tmp_path / "plan.pitviz")
    other = new_user()
    other.window.start(str(tmp_path / "plan.pitviz"))
    other.settle()
    assert other.window.display.frame.caption[0] == "Shell 4, factor 0.60 (final pit)"


def test_the_exports_and_the_tour_offer_the_final_pit_and_any_other(user, tmp_path):
    user.type(user.window.factors.field, "0.1, 0.6, 1")
    user.settle()
    user.type(user.window.plan["Pushbacks"].texts["final_shell"], "1")
    user.settle()
    window, result = user.window, user.workspace.result
    for chosen, pit in ((None, result.figures_of(1)), (0, result.pit)):
        export(user, path := tmp_path / f"{chosen}.csv")
        if chosen is not None:
            user.choose(user.dialog().pit, chosen)
        user.answer("OK")
        user.choose_file(path)
        assert pl.read_csv(path)["in_pit"].sum() == pit.blocks
    assert 0 < result.figures_of(1).blocks < result.pit.blocks
    window.exporter.export(tmp_path / "t.xlsx", ExportOptions())
    user.settle()
    summary = dict(openpyxl.load_workbook(tmp_path / "t.xlsx")["Summary"].values)
    assert summary["Pit"] == "Shell 1, factor 0.10 (final pit)"

    window.presenter.start_other.trigger()
    assert user.dialog().pit.currentData() == 1
    user.choose(user.dialog().pit, 0)
    user.answer("OK")
    user.settle()
    captions = [shot.frame.caption[1] for shot in window.presenter.slideshow.shots]
    assert "Optimal pit" in captions and not any("final pit" in caption for caption in captions)
    window.presenter.slideshow.stop()


def test_the_warnings_and_the_padding_are_those_of_the_pit_on_show(user):
    window = user.window
    user.type_dip("33")
    user.type(window.factors.field, "0.1, 0.6, 1")
    user.settle()
    for shell, is_cut in ((None, True), (1, False), (None, True)):
        window.display.dig(shell)
        user.settle()
        assert ("Pit cuts the model's edge" in user.warnings) == is_cut
        assert window.result.proof.text().startswith("✓") != is_cut
    user.click(window.slider.optimal)
    assert window.display.layers.shell == 2


def test_no_old_npv_is_left_bright_when_pushbacks_cannot_be_found(user, tmp_path):
    window, page = user.window, user.window.pages.pit_by_pit
    texts = window.plan["Pushbacks"].texts
    user.open_page("Pit by pit")
    assert "NPV $" in page.summary.text() and window.result.rows["NPV"].isVisible()
    user.type(texts["min_pushback_tonnage"], "900 Mt")
    user.type(texts["pushback_count"], "2")
    user.settle()
    assert "No 2 pushbacks" in user.notice and "$" not in page.summary.text()
    assert page.chart.is_dimmed and not page.table.isEnabled()
    assert not window.result.rows["NPV"].isVisible()
    export(user, tmp_path / "r.pdf")
    assert "plan is not up to date" in user.notice
    user.click(page.clear)
    user.settle()
    assert page.table.isEnabled() and not page.chart.is_dimmed


def test_every_figure_is_dimmed_once_the_settings_have_changed(user):
    window = user.window
    user.open_page("Section")
    result = window.result
    parts = (result.exact, result.rows["NPV"], window.slider.label, window.pages.section.chart)
    assert all(part.isEnabled() for part in parts)
    user.workspace.set_live(False)
    user.type_dip("40")
    assert not any(part.isEnabled() for part in parts)

"""Sections, the slope check, the pattern inspector and scenarios."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QLineEdit

import pitviz
from pitviz.model.settings.slopes import Slopes
from pitviz.views.scene.camera import Pose
from pitviz.views.scene.meshes import ground_and_pit
from pitviz.views.text import number_format
from tests import deposit
from tests.gui.user import LEFT, changed


def click_section(user, across, up):
    user.click_chart(user.window.pages.section.chart, (across, up))
    return dict(user.window.picked.facts)


def section_pixels(user):
    user.settle()
    image = user.window.pages.section.chart.grab().toImage()
    return np.asarray(image.constBits()).reshape(image.height(), -1, 4)[..., :3].astype(int)


def test_a_dragged_line_cuts_the_3d_view_and_draws_the_section_true_to_scale(user):
    user.open_page("Section")
    page, pixels, drawn = user.window.pages.section, user.pixels(), section_pixels(user)
    user.drag(page.map, *map(page.map.place, [(0.5, 0.5), (6, 2), (12.5, 10.5)]))
    assert changed(pixels, user.pixels()) > 0.03 and changed(drawn, section_pixels(user)) > 0.03
    assert page.map.line.azimuth(user.workspace.model.grid) == pytest.approx(45, abs=1)
    heights, floor = user.window.display.frame.heights, user.workspace.result.floor_of(None)
    assert not heights[:4, 7:].any() and (heights[6:, :5] == floor[6:, :5]).all()
    figure = page.chart.picture.figure
    across, up = np.ptp(figure.axes[0].transData.transform([(0, 1000), (10, 1010)]), axis=0)
    assert across == pytest.approx(up, rel=0.01)
    legend = [text.get_text() for text in figure.legends[0].texts]
    assert legend[0] == "Ground" and legend[-3:] == [
        "Pit: shell 13, factor 1.00",
        "Bound",
        "Wall angle",
    ]
    # Drag the line by its end.
    user.drag(page.map, page.map.place((12.5, 10.5)), page.map.place((12.5, 0.5)))
    assert page.map.line.azimuth(user.workspace.model.grid) == pytest.approx(90, abs=1)
    user.open_page("Shells")
    assert (user.window.display.frame.heights == floor).all()


def test_stepping_through_northings_eastings_and_benches(user):
    user.open_page("Section")
    page = user.window.pages.section
    for kind, count, first in (
        ("north", 11, "N 7 204 006, looking north"),
        ("east", 13, "E 512 005, looking west"),
        ("bench", 6, "Bench at RL 1 000"),
    ):
        user.choose(page.kind, kind)
        page.slider.setValue(0)
        pixels = user.pixels()
        assert (page.slider.maximum() + 1, " ".join(page.chart.drawing.title.split())) == (
            count,
            first,
        )
        user.click(page.forward)
        assert changed(pixels, user.pixels()) > 0.005


def test_a_click_gives_a_blocks_attributes_and_cone_and_two_give_a_measure(user):
    user.open_page("Section")
    page = user.window.pages.section
    page.slider.setValue(5)
    pixels = user.pixels()
    facts = click_section(user, 512_065, 1036)  # This block is in the middle, one bench down.
    assert (facts["Rock"], facts["Au"], facts["In the pit"]) == ("Oxide", "1.82", "yes")
    # The cone is two blocks, because at 45° a rise of 8 m does not reach 10 m across.
    assert facts["Its cone"] == "4.80 kt"
    assert changed(pixels, user.pixels()) > 0
    user.window.menus.measure.trigger()
    click_section(user, 512_020, 1010)
    facts = click_section(user, 512_060, 1040)
    assert float(facts["Distance"][:-2]) == pytest.approx(50, abs=1)
    assert (facts["Azimuth"], float(facts["Dip"][:4])) == ("090°", pytest.approx(36.9, abs=1))


def test_a_click_in_3d_picks_the_block_under_it_and_a_drag_does_not(user):
    view = user.window.view
    user.window.menus.looks["Top"].trigger()
    middle = view.plotter.rect().center()
    user.bot.mouseClick(view.plotter, LEFT, pos=middle)
    user.settle()
    z, y, x = np.unravel_index(block := user.window.display.layers.block, deposit.SHAPE[::-1])
    assert (x, y, z) == (6, 5, user.workspace.result.floor_of(None)[5, 6] - 1)
    user.drag(view.plotter, middle + QPoint(60, 0), middle + QPoint(120, 0))
    assert user.window.display.layers.block == block


def test_the_slope_check_flies_to_a_violation_and_mends_the_levels(user):
    user.workspace.edit(slopes=Slopes(((0, 40),), 0, 0, 1))
    pixels, check = user.pixels(), user.window.pages.check
    user.open_page("Walls")
    assert (
        "too few levels" in check.verdict.text()
        and user.window.display.layers.walls == "difference"
    )
    assert len(check.violations.rows) == user.workspace.result.slope_check.violations > 0
    before = Pose.of(user.window.view.plotter.camera)
    check.violations.selectRow(0)
    user.settle()
    after, ends = (
        Pose.of(user.window.view.plotter.camera),
        np.array(user.window.display.layers.ruler),
    )
    assert after != before and after[:3] == pytest.approx(ends.mean(axis=0) * deposit.SIZE)
    user.click(check.mend)
    pixels = user.pixels()
    assert check.verdict.text().startswith("✓") and not check.violations.isVisible()
    user.choose(user.window.layers.walls, "achieved")
    assert changed(pixels, user.pixels()) > 0.02


def test_the_inspector_shows_the_pattern_and_gives_the_pit_back(user):
    pixels, page = user.pixels(), user.window.pages.pattern
    user.open_page("Pattern")
    assert user.window.view.scene.frame.caption[0] == "Search pattern"
    arcs = {trade.tolerance: trade.arcs for trade in page.facts.trials}
    assert arcs[4] == pitviz.pattern(tolerance=4, block_size=deposit.SIZE).arcs < arcs[1]
    user.click_chart(page.trade, (4, arcs[1] / 2))
    assert page.facts.pattern.arcs == user.workspace.result.pattern.arcs == arcs[4]
    user.window.menus.undo.trigger()
    user.open_page("Shells")
    assert changed(pixels, user.pixels()) < 0.001


def name_scenario(user, action, name):
    action.trigger()
    user.dialog().findChild(QLineEdit).setText(name)
    user.answer("OK")
    user.settle()


def test_scenarios_are_compared_in_linked_views_and_saved(user, tmp_path):
    window, base = user.window, user.pit
    name_scenario(user, window.scenarios.duplicate, "Flat")
    user.type_dip("30")
    name_scenario(user, window.scenarios.rename, "base")
    assert "Two scenarios are called" in user.notice
    window.scenarios.compare.trigger()
    pixels, flat = user.pixels(), user.pit
    rows = {row[0]: row[1:] for row in window.pages.compare.table.rows}
    assert rows["Value ($ k)"][2] == f"−{(base.value - flat.value) / 1000:,.1f}"
    tones = window.display.frame.paint.tones
    assert rows["Blocks only it mines"][:2] == [str((tones == tone).sum()) for tone in (1, 2)]
    window.menus.looks["Top"].trigger()
    halves = (np.array_split(picture, 2, axis=1) for picture in (pixels, user.pixels()))
    assert all(changed(before, after) > 0.1 for before, after in zip(*halves, strict=True))
    window.menus.save.trigger()
    user.choose_file(tmp_path / "two.pitviz")
    assert pitviz.solve(tmp_path / "two.pitviz").pit.value == flat.value
    assert pitviz.solve(tmp_path / "two.pitviz", scenario="Base").pit.value == base.value
    window.scenarios.choices["Base"].trigger()
    user.settle()
    assert (user.pit, window.pages.compare.rival.pit) == (base, flat)
    window.scenarios.delete.trigger()
    user.settle()
    assert user.pit == flat and not window.view.is_split


def test_the_sensitivity_gives_what_a_degree_is_worth_until_the_study_changes(user, tmp_path):
    user.open_page("Sensitivity")
    page = user.window.pages.sensitivity
    user.choose(user.window.solver.choice, "lg")
    user.settle()
    user.click(page.run)
    user.settle()
    assert page.remark.isVisible() and "Lerchs-Grossmann was not used" in page.remark.text()
    low, high = (pitviz.solve(tmp_path / "gold.csv", slopes=dip).pit.value for dip in (40, 50))
    assert (
        page.dips.picture.figure.axes[0].get_title("right")
        == f"A degree is worth {number_format.money((high - low) / 10, '$')}\n"
        "of the optimal pit's undiscounted value"
    )
    assert len(page.money.picture.figure.axes[0].lines) == 2
    user.type_dip("40")
    assert not page.dips.isEnabled()


def test_a_large_model_is_drawn_roughly_only_while_it_is_turned(user, monkeypatch):
    fine, view, display, during = user.pixels(), user.window.view, user.window.display, []
    faces, pose = display.frame.meshes["rock"].n_cells, view.scene.pose
    monkeypatch.setattr(ground_and_pit, "ROUGH_FROM", faces // 10)
    for ruler in (((0.0, 0.0, 0.0),), ()):  # Each change has the frame built again.
        display.change(ruler=ruler)
        user.settle()
    assert display.frame.rough.n_cells < faces / 4

    def look():
        view.scene.pose = pose
        during.append(user.pixels())

    user.drag(view.plotter, QPoint(200, 200), QPoint(220, 200), between=look)
    assert 0.03 < changed(during[0], fine) < 0.3
    assert changed(user.pixels(), fine) < 0.005

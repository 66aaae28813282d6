"""The 3D view's finishes, saved views and the presentation mode."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtWidgets import QApplication

from pitviz.export import format_of
from pitviz.model.sections import Line
from pitviz.study.file.loading import load_study
from tests.gui.user import changed


def save_view(user, caption):
    user.settle()
    user.window.presenter.save.trigger()
    user.dialog().setTextValue(caption)
    user.answer("OK")
    user.settle()


def test_each_finish_changes_the_picture_and_exaggeration_is_marked(user):
    presenter = user.window.presenter
    for action in (*presenter.finishes.values(), presenter.exaggerations[2]):
        before, was_on = user.pixels(), action.isChecked()
        action.trigger()
        assert changed(before, user.pixels()) > 0.0005 and action.isChecked() != was_on
    assert "exaggerated 2 times" in user.window.display.frame.caption[-1]


def test_a_view_is_saved_without_a_solve_and_comes_back(user, tmp_path):
    window, result = user.window, user.workspace.result
    window.display.dig(1)
    window.display.change(section=Line((0.0, 5.5), (13.0, 6.5)), exaggeration=2.0, light=True)
    user.settle()
    window.view.look("East")
    save_view(user, "A <cut>")
    layers, pose = window.display.layers, window.view.scene.pose
    assert user.workspace.result is result
    window.menus.save.trigger()
    user.choose_file(tmp_path / "s.pitviz")
    assert load_study(tmp_path / "s.pitviz").study.presentation == user.workspace.study.presentation
    window.display.dig(None)
    window.display.change(section=None, exaggeration=1.0, light=False)
    user.settle()
    window.view.look("Top")
    window.presenter.views.actions()[0].trigger()
    user.settle()
    assert window.display.layers == layers and window.view.scene.pose == pytest.approx(
        pose, abs=0.01
    )


def test_arrow_keys_move_between_views_of_two_scenarios(user):
    window, view = user.window, user.window.view
    window.scenarios.duplicate.trigger()
    user.answer("OK")
    save_view(user, "Steep")
    window.scenarios.choices["Base"].trigger()
    user.type_dip("25")
    save_view(user, "Flat")
    window.presenter.start.trigger()
    steep = user.pixels()
    window.activateWindow()
    user.wait(window.isActiveWindow)
    assert window.isFullScreen() and not window.tabs.isVisible() and not view.banner.isVisible()
    assert view.scene.frame.result.pit.value > user.pit.value
    user.bot.keyClick(view.plotter, Qt.Key.Key_Right)
    assert changed(steep, user.pixels()) > 0.01 and view.scene.frame.caption[0] == "Flat"
    azimuth, middle = view.scene.pose.azimuth, view.plotter.rect().center()
    user.drag(view.plotter, middle, middle + QPoint(100, 0), middle + QPoint(200, 0))
    assert abs(view.scene.pose.azimuth - azimuth) > 5 and window.isFullScreen()
    user.bot.keyClick(view.plotter, Qt.Key.Key_Escape)
    assert window.tabs.isVisible() and view.scene.frame is window.display.frame


def test_the_clipboard_a_report_and_a_cancelled_film(user, tmp_path):
    window = user.window
    window.presenter.copy.trigger()
    user.answer("OK")
    user.settle()
    assert QApplication.clipboard().image().size().toTuple() == (1920, 1080)
    window.exporter.choose(format_of(report := tmp_path / "r.pdf"))
    user.dialog().client.setText("Client")
    user.answer("OK")
    user.choose_file(report)
    assert report.stat().st_size > 50_000 and user.workspace.study.presentation.client == "Client"
    window.exporter.export(tmp_path / "f.mp4")
    user.wait(lambda: user.workspace.writer.share)
    user.click(window.status.cancel)
    user.wait(lambda: user.workspace.writer.stopped)
    assert not list(tmp_path.glob("*.mp4")) and user.pixels().std() > 10


def test_coordinates_keep_their_size_on_a_dense_screen_and_are_never_cut(user):
    view = user.window.view
    renderer = view.plotter.renderer

    def labels():
        """Return the left, right, bottom and top of each label that is on show."""
        view.picture()
        boxes = []
        for actor in renderer.GetViewProps():
            if actor.IsA("vtkTextActor") and actor.GetVisibility():
                actor.GetBoundingBox(renderer, box := [0.0] * 4)
                at = actor.GetPositionCoordinate().GetComputedViewportValue(renderer)
                boxes.append(np.repeat(at, 2) + box)
        return np.array(boxes).reshape(-1, 4)

    usual = labels()
    view.plotter.render_window.SetDPI(144)
    assert len(usual) > 3 and labels() == pytest.approx(usual, abs=2)
    for _ in range(10):
        renderer.GetActiveCamera().Zoom(1.05)
        boxes = labels()
        assert (boxes >= -1).all() and (boxes <= np.repeat(renderer.GetSize(), 2) + 1).all()


def test_a_study_with_no_views_presents_its_tour_and_lists_it(user):
    window, presenter = user.window, user.window.presenter
    stops = [action.text() for action in presenter.views.actions()]
    assert stops[0].startswith("1  The ore body") and not presenter.arrange.isEnabled()
    presenter.start.trigger()
    ore_body = user.pixels()
    window.activateWindow()
    user.wait(window.isActiveWindow)
    for _ in stops:
        assert window.view.scene.frame.caption[0] == "Open-pit study"
        user.bot.keyClick(window.view.plotter, Qt.Key.Key_Right)
    assert window.view.scene.frame.caption[1] == "The footprint"
    assert changed(ore_body, user.pixels()) > 0.1
    user.bot.keyClick(window.view.plotter, Qt.Key.Key_Escape)
    presenter.views.actions()[0].trigger()
    user.settle()
    assert not window.display.layers.ground
    save_view(user, "Mine")
    assert [action.text() for action in presenter.views.actions()] == ["1  Mine"]

"""The results pane is resized, undocked and docked, and comes back as it was left."""

import json

import pytest
from PySide6.QtCore import QPoint, QRect, QSize
from PySide6.QtGui import QAction, QGuiApplication

from pitviz.gui.layout.saved_layout import FILE_NAME, SavedLayout, read_layout
from tests.gui.user import changed


def drag_grip(user, down):
    grip = user.window.pane.handle(1)
    middle = grip.rect().center()
    user.drag(grip, middle, middle + QPoint(0, down))
    user.settle()


def test_the_pane_keeps_the_height_that_it_was_dragged_to_on_every_page(user):
    window = user.window
    grip = user.look_at(window.pane.handle(1))[5]
    assert abs(grip[len(grip) // 2] - grip[10]).min() > 50  # The grip stands out from the panel.
    pages, view = window.pages.height(), window.view.height()
    drag_grip(user, -70)
    for name in window.pages.names:
        user.open_page(name)
        assert (window.pages.height(), window.view.height()) == (pages + 70, view - 70), name
    drag_grip(user, 900)
    assert window.pages.height() >= 100  # It cannot be dragged out of sight.


def test_the_3d_view_has_most_of_the_height_on_a_small_and_a_large_screen(new_user):
    user = new_user()
    for size, least, times in (((1366, 700), 210, 1.5), ((1920, 1010), 270, 2)):
        user.window.resize(*size)
        user.wait(lambda size=size: user.window.size() == QSize(*size))
        user.settle()
        assert user.window.pages.height() >= least
        assert user.window.view.height() > times * user.window.pane.body.height()


def test_an_undocked_pane_follows_the_slider_and_docks_at_its_old_height(user):
    window, pane = user.window, user.window.pane

    def close_by_title_bar():
        pane.floating.windowHandle().close()

    drag_grip(user, -40)
    pages, view = window.pages.height(), window.view.height()
    for dock in (pane.dock.click, pane.recall.click, close_by_title_bar):
        user.click(pane.undock)
        user.open_page("Benches")
        assert window.pages.window() is window.pages.tabs.window() is pane.floating
        assert window.slider.isVisible() and window.slider.window() is window
        assert window.view.height() > view + pages - 10
        before = user.look_at(pane.floating)
        window.slider.slider.setValue(0)
        assert changed(before, user.look_at(pane.floating)) > 0.0005
        user.click(window.slider.optimal)
        dock()
        user.settle()
        assert window.pages.window() is window and not pane.floating.isVisible()
        assert (window.pages.height(), window.view.height()) == (pages, view)


def test_shortcuts_work_in_the_undocked_pane(user):
    window, value = user.window, user.pit.value
    user.type_dip("30")
    user.focus(window.slopes.table)
    user.press("F8")
    flatter = user.pit.value
    assert window.pane.is_floating and flatter < value
    user.open_page("Pattern")
    user.focus(window.pages.pattern.levels)  # A text field would take these keys for itself.
    for keys, expected in (("Ctrl+Z", value), ("Ctrl+Shift+Z", flatter)):
        user.press(keys)
        assert user.pit.value == expected
    user.press("Ctrl+D")
    user.dialog().reject()
    user.focus(window.pages.pattern.levels)
    user.press("F8")
    assert window.pages.window() is window


@pytest.mark.parametrize("keys", ["Ctrl+Y", "Ctrl+Shift+Z"])
def test_both_keys_redo_even_from_a_text_field(user, keys):
    value = user.pit.value
    user.type_dip("30")
    user.settle()
    flatter = user.pit.value
    user.focus(user.window.slopes.steeper)
    user.press("Ctrl+Z")
    assert user.pit.value == value != flatter
    user.press(keys)
    assert user.pit.value == flatter


@pytest.mark.parametrize("is_floating", [False, True])
def test_the_slide_show_hides_the_pane_and_puts_it_back(user, is_floating):
    window = user.window
    drag_grip(user, -40)
    window.pane.set_floating(is_floating)
    user.settle()
    before = window.pages.size(), window.view.size(), window.pages.window()
    window.presenter.start.trigger()
    user.settle()
    assert not window.pages.isVisible() and not window.slider.isVisible()
    assert window.view.size() == window.size()
    window.presenter.slideshow.stop()
    user.wait(lambda: window.view.size() == before[1])
    assert window.pages.isVisible() and window.slider.isVisible()
    assert (window.pages.size(), window.view.size(), window.pages.window()) == before


def test_a_page_that_is_asked_for_comes_into_sight(user):
    window = user.window
    window.menus.panels.trigger()
    assert window.slider.isVisible() and not window.pages.isVisible()
    (item,) = (item for item in window.findChildren(QAction) if item.text() == "Schedule")
    item.trigger()
    assert window.pages.schedule.isVisible() and window.menus.panels.isChecked()


def test_the_layout_comes_back_until_it_is_reset(new_user):
    def layout(user):
        user.settle()
        window = user.window
        return window.size(), window.tabs.width(), window.pages.size(), window.pane.is_floating

    first = new_user()
    first.window.resize(1270, 660)
    default = layout(first)
    drag_grip(first, -55)
    first.window.resize(1340, 660)
    first.settle()
    side = first.window.centralWidget().handle(1)
    first.drag(side, QPoint(0, 300), QPoint(23, 300))
    first.window.resize(1270, 660)
    docked = layout(first)
    assert docked[1] > default[1] and docked[2].height() == default[2].height() + 55
    first.click(first.window.pane.undock)
    first.window.pane.floating.setGeometry(90, 110, 870, 410)
    floating = layout(first)
    first.window.abandon()
    assert not first.window.pane.floating.isVisible()

    second = new_user()
    assert layout(second) == floating
    assert second.window.pane.floating.geometry() == QRect(90, 110, 870, 410)
    second.click(second.window.pane.dock)
    assert layout(second) == docked
    second.click(second.window.pane.undock)
    second.window.menus.panels.trigger()
    second.window.menus.reset_layout.trigger()
    assert layout(second) == default
    assert layout(new_user()) == default


def test_windows_that_were_left_on_a_monitor_that_has_gone_come_back_into_sight(new_user):
    first = new_user()
    first.click(first.window.pane.undock)
    for window in (first.window, first.window.pane.floating):
        window.move(6000, 200)
    first.settle()
    screen = QGuiApplication.primaryScreen().geometry()
    assert not screen.intersects(first.window.pane.floating.geometry())
    first.window.abandon()
    window = new_user().window
    assert window.pane.floating.isVisible() and screen.contains(window.pane.floating.geometry())
    assert screen.contains(window.geometry().center())


@pytest.mark.parametrize(
    "text",
    [
        b"",
        b'{"is_light": tr',
        b"\xff\xfe\x00\x81",
        b"[1, 2]",
        b'{"pane_share": NaN, "left_width": -5, "right_width": true, "is_light": "yes", "x": 1}',
        b'{"pane_share": 7.5, "left_width": 99999999999999, "window_place": 3}',
    ],
)
def test_a_damaged_layout_gives_the_default(tmp_path, text):
    (tmp_path / FILE_NAME).write_bytes(text)
    assert read_layout(tmp_path) == SavedLayout()


def test_the_sound_part_of_a_damaged_layout_is_used(new_user, tmp_path):
    (tmp_path / "profile").mkdir()
    damaged = {"is_floating": True, "floating_place": "01d9d0cb00030000", "window_place": "é"}
    (tmp_path / "profile" / FILE_NAME).write_text(json.dumps(damaged))
    window = new_user().window
    assert window.pane.floating.isVisible() and window.pane.floating.size() == QSize(1160, 460)
    assert window.size() == QSize(1366, 700)


def test_the_window_closes_when_its_layout_cannot_be_written(new_user, tmp_path):
    (tmp_path / "profile" / FILE_NAME).mkdir(parents=True)
    window = new_user().window
    assert window.close()

"""The light theme covers the whole window, and is remembered."""

import numpy as np
from PySide6.QtCore import QPoint
from PySide6.QtWidgets import QApplication, QMenu, QToolTip
from scipy.ndimage import binary_erosion

from tests import deposit


def dark_share(pixels):
    """Return the share of the pixels that lie in a dark grey patch thicker than any text."""
    is_dark = (pixels.max(axis=2) < 95) & (np.ptp(pixels, axis=2) < 45)
    return binary_erosion(is_dark, np.ones((9, 9))).mean()


def is_light(user, widget):
    return dark_share(user.look_at(widget)) == 0


def sky(user):
    return user.pixels()[2, 2].mean()


def switch_theme(user):
    user.window.presenter.finishes["light"].trigger()
    user.settle()


def panels_of(window):
    return (
        window.menus.top,
        window.tabs,
        window.pane.body,
        window.result,
        window.layers,
        window.status,
    )


def test_no_dark_panel_is_left_on_any_tab_or_page(user):
    window = user.window
    for name in ("Shells", "Pit by pit", "Pattern"):  # Their charts are drawn in the dark theme.
        user.open_page(name)
    window.notice.warn("A failure")
    assert not any(is_light(user, part) for part in panels_of(window))
    switch_theme(user)
    assert all(is_light(user, part) for part in panels_of(window))
    assert np.median(user.look_at(window.notice)) > 200
    assert sky(user) > 240  # The view shows the pattern's cone.
    for at in range(window.tabs.count()):
        window.tabs.setCurrentIndex(at)
        assert is_light(user, window.tabs), window.tabs.tabText(at)
    for name in window.pages.names:
        user.open_page(name)
        assert is_light(user, window.pane.body) and sky(user) > 240, name
    switch_theme(user)
    assert all(np.median(user.look_at(part)) < 60 for part in panels_of(window)) and sky(user) < 60


def test_icons_take_the_ink_of_the_theme(user):
    button = user.window.slopes.calculate
    assert user.look_at(button).max() > 200
    switch_theme(user)
    pixels = user.look_at(button)
    assert pixels.min() < 60 and pixels[0, 0].min() > 230


def test_the_other_windows_follow_the_theme(user):
    window = user.window
    user.click(window.pane.undock)
    viewer = window.help.open("guide/make-shells.md#choose-what-to-nest-by")
    assert not is_light(user, viewer) and not is_light(user, window.pane.floating)
    switch_theme(user)
    assert is_light(user, viewer) and is_light(user, window.pane.floating)
    for menu in window.findChildren(QMenu):
        assert is_light(user, menu), menu.title()
    QToolTip.showText(window.mapToGlobal(QPoint(50, 50)), "A tip\n\nof three lines", window.result)
    (tip,) = (w for w in QApplication.topLevelWidgets() if w.objectName() == "qtooltip_label")
    assert np.median(user.look_at(tip)) > 230
    QToolTip.hideText()
    for opener in (
        window.slopes.calculate.click,
        window.slopes.zones.commands["New zone…"].trigger,
        window.file_opener.edit_source,
        window.file_opener.choose,
        window.scenarios.duplicate.trigger,
        window.help.about.trigger,
    ):
        opener()
        dialog = user.dialog()
        assert is_light(user, dialog), dialog.windowTitle()
        dialog.reject()


def test_the_theme_outlasts_another_model_and_a_restart(user, new_user, tmp_path):
    switch_theme(user)
    other = str(deposit.write_valued(tmp_path / "other.csv"))
    user.window.start(other)
    assert sky(user) > 240 and is_light(user, user.window.tabs)
    assert user.workspace.model.name == "other.csv"
    user.window.abandon()
    again = new_user()
    assert sky(again) > 240 and is_light(again, again.window.tabs)
    again.window.start(other)
    assert sky(again) > 240 and again.window.presenter.finishes["light"].isChecked()


def test_an_empty_view_follows_the_theme(new_user):
    user = new_user()
    assert sky(user) < 60
    switch_theme(user)
    assert sky(user) > 240


def test_the_tour_takes_the_windows_theme(user):
    switch_theme(user)
    user.window.presenter.start.trigger()
    assert sky(user) > 240 and user.window.presenter.slideshow.shots


def test_a_saved_view_brings_its_theme_to_the_whole_window_but_is_not_remembered(user, new_user):
    window = user.window
    window.presenter.save.trigger()
    user.answer("OK")
    switch_theme(user)
    window.presenter.start.trigger()
    assert sky(user) < 60  # The slide is as it was saved, and nothing else is in sight.
    window.presenter.slideshow.stop()
    assert sky(user) > 240 and is_light(user, window.tabs)
    window.presenter.views.actions()[0].trigger()
    assert sky(user) < 60 and not is_light(user, window.tabs)
    window.abandon()
    assert new_user().window.display.layers.light

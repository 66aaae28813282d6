"""F1 opens the manual at what has the focus, and the manual can be read and searched."""

import subprocess
import sys

from PySide6.QtCore import QPoint
from PySide6.QtGui import QTextCursor
from PySide6.QtWidgets import QApplication, QWidget

from pitviz.gui.help import manual, topics
from tests.gui.user import LEFT, changed


def press_f1(user):
    """Press F1, and return the manual's address. The focus goes back to where it was."""
    focused = QApplication.focusWidget()
    user.press("F1")
    viewer = user.window.help.viewer
    assert viewer.isVisible()
    user.wait(viewer.isActiveWindow)
    user.focus(focused)
    return viewer.browser.address


def top_line(browser):
    cursor = browser.cursorForPosition(QPoint(30, 20))
    cursor.select(QTextCursor.SelectionType.LineUnderCursor)
    return cursor.selectedText()


def click_text(user, browser, text):
    browser.moveCursor(QTextCursor.MoveOperation.Start)
    assert browser.find(text)
    cursor = browser.textCursor()
    cursor.setPosition(cursor.selectionStart() + 2)
    browser.setTextCursor(cursor)
    user.bot.mouseClick(browser.viewport(), LEFT, pos=browser.cursorRect().center())
    user.settle()


def test_the_manual_is_not_loaded_with_the_window():
    heavy = {"pitviz.gui.help.manual", "pitviz.gui.help.viewer", "markdown_it"}
    code = f"import sys, pitviz.gui.application; print({heavy} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "set()"


def test_f1_explains_each_tab_and_page_once_it_is_clicked(user):
    window, bar = user.window, user.window.tabs.tabBar()
    assert set(topics.PAGES) == set(window.pages.names)
    user.focus(window.slopes.steeper)
    for at in range(bar.count()):
        user.bot.mouseClick(bar, LEFT, pos=bar.tabRect(at).center())
        assert press_f1(user) == topics.TABS[bar.tabText(at)]
    for name in window.pages.names:
        user.focus(window.layers.cutoff)
        user.open_page(name)
        user.bot.mouseClick(window.pages, LEFT, pos=QPoint(window.pages.width() - 2, 2))
        assert press_f1(user) == topics.PAGES[name]


def test_f1_scrolls_to_the_heading_of_the_field_that_has_the_focus(user):
    window = user.window
    for tab, field, heading in (
        (2, window.slopes.steeper, "Set the tolerances and levels"),
        (2, window.slopes.table, "Set the dips"),
        (3, window.limits["Limits"].texts["floor"], "Keep the pit above a floor"),
        (
            4,
            window.plan["Each period"].texts["capital"],
            "Set the capacities and the discount rate",
        ),
        (3, window.solver.choice, "Change the solver"),
        (0, window.model.padding, "Pad the model"),
        (4, window.layers.cutoff, "Choose the layers"),
    ):
        window.tabs.setCurrentIndex(tab)
        user.focus(field)
        press_f1(user)
        assert top_line(window.help.viewer.browser) == heading


def test_every_panel_and_field_that_has_a_topic_exists(new_user):
    user = new_user()
    user.window.start("demo")
    user.settle()
    widgets = {type(widget).__name__: widget for widget in user.window.findChildren(QWidget)}
    dialogs = ("Dialog", "Calculator", "Picker")
    for kind, _, field in (name.partition(".") for name in topics.WIDGETS):
        if not kind.endswith(dialogs):
            assert isinstance(getattr(widgets[kind], field) if field else widgets[kind], QWidget)


def test_f1_works_in_dialogs_and_in_the_undocked_pane(user):
    window = user.window
    for opener, expected in (
        (window.slopes.calculate.click, "#work-out-a-dip-from-benches-and-ramps"),
        (window.scenarios.duplicate.trigger, "#make-a-scenario"),
        (window.file_opener.choose_topography, "#add-a-topography"),
    ):
        opener()
        dialog = user.dialog()
        dialog.activateWindow()
        user.wait(lambda dialog=dialog: dialog.isAncestorOf(QApplication.focusWidget()))
        assert press_f1(user).endswith(expected) and dialog.isVisible()
        dialog.reject()
    user.click(window.pane.undock)
    user.open_page("Section")
    user.focus(window.pages.section.slider)
    assert press_f1(user).endswith("#cut-a-section")


def test_links_the_contents_and_the_history_lead_to_their_headings(new_user):
    user = new_user()
    viewer = user.window.help.open("guide/use-the-window.md#read-the-result")
    browser = viewer.browser
    user.wait(browser.hasFocus)
    assert not viewer.back.isEnabled()
    click_text(user, browser, "What is proven")
    assert browser.address == "reference/methods.md#what-is-proven"
    assert top_line(browser) == viewer.contents.currentItem().text(0) == "What is proven"
    user.press("Alt+Left")
    assert browser.toPlainText().startswith("Use the window")
    assert browser.verticalScrollBar().value() > 0
    viewer.forward.click()
    assert top_line(browser) == "What is proven" and not viewer.forward.isEnabled()
    user.focus(viewer.contents)
    user.press("Down")
    assert top_line(browser) == "The search pattern"
    user.press("Esc")
    assert not viewer.isVisible()


def test_a_search_lists_hits_and_highlights_the_words_in_the_one_that_is_clicked(new_user):
    user = new_user()
    viewer = user.window.help.open("guide/save-and-share.md#recover-after-a-crash")
    user.wait(viewer.browser.hasFocus)
    plain = user.look_at(viewer.browser)
    user.press("Ctrl+F")
    user.bot.keyClicks(QApplication.focusWidget(), "crash")
    user.wait(viewer.results.isVisible)
    click_text(user, viewer.results, "Recover after a crash")
    assert {mark.cursor.selectedText() for mark in viewer.browser.extraSelections()} == {"crash"}
    assert 0.0005 < changed(plain, user.look_at(viewer.browser)) < 0.02
    for query, note in (("crash zzqx", "These have some"), ("zzqx", "Nothing was found")):
        user.type(viewer.query, query)
        user.wait(lambda note=note: note in viewer.results.toPlainText())
    viewer.query.clear()
    user.wait(viewer.contents.isVisible)


def test_every_page_fits_the_width_and_a_picture_is_drawn(new_user):
    user = new_user()
    for name in manual.page_names():
        browser = user.window.help.open(name).browser
        user.settle()
        assert browser.toPlainText().startswith(manual.read_page(name).title)
        assert browser.horizontalScrollBar().maximum() == 0, name
    pixels = user.look_at(user.window.help.open("guide/use-the-window.md").browser)
    assert (pixels[:, :, 0] - pixels[:, :, 2] > 20).mean() > 0.02  # Only the rock is warm in hue.


def test_a_missing_page_says_what_to_do(new_user):
    browser = new_user().window.help.open("guide/lost.md").browser
    assert "guide/lost.md cannot be read. Install pitviz again." in browser.toPlainText()

"""Finds the manual's topic for a widget."""

import re

from PySide6.QtWidgets import QDialog, QLabel, QTabWidget, QWidget

from pitviz.gui.help import topics
from pitviz.gui.pages.tabs import PageTabs
from pitviz.gui.widgets.settings_form import SettingsForm


def topic_of(focused: QWidget | None, tabs: QTabWidget, pages: PageTabs) -> str:
    """Return the topic of the widget, or else of the nearest one around it that has a topic."""
    if focused is None:
        return topics.DEFAULT
    widget: QWidget | None = focused
    while widget is not None:
        if widget is tabs:
            topic = topics.TABS.get(tabs.tabText(tabs.currentIndex()))
        elif widget in (pages, pages.tabs):
            topic = topics.PAGES.get(pages.open_name)
        elif isinstance(widget, SettingsForm):
            topic = _of_setting(widget, focused)
        else:
            topic = _of_class(widget, focused) or _of_question(widget)
        if topic is not None:
            return topic
        widget = widget.parentWidget()
    return topics.DEFAULT


def _of_setting(form: SettingsForm, focused: QWidget) -> str | None:
    for key, field in (form.texts | form.choices).items():
        if field is focused and key in topics.SETTINGS:
            return topics.SETTINGS[key]
    return topics.FORMS.get(form.heading.text())


def _of_class(widget: QWidget, focused: QWidget) -> str | None:
    kind = type(widget).__name__
    for name, field in vars(widget).items():
        if (topic := topics.WIDGETS.get(f"{kind}.{name}")) and field.isAncestorOf(focused):
            return topic
    return topics.WIDGETS.get(kind)


def _of_question(dialog: QWidget) -> str | None:
    if not isinstance(dialog, QDialog):
        return None
    texts = [dialog.windowTitle(), *(label.text() for label in dialog.findChildren(QLabel))]
    for pattern, topic in topics.QUESTIONS.items():
        if any(re.search(pattern, text) for text in texts):
            return topic
    return None

"""Gives the whole window the light or the dark theme.

A widget that paints itself calls ``theme()`` in its ``paintEvent``, and keeps no colour.
"""

from string import Template

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QApplication, QWidget

from pitviz.gui.widgets.icons import recolour_icons
from pitviz.support.resources import read_resource
from pitviz.views.style.themes import set_theme, theme


def colour_application(is_light: bool) -> None:
    """Set the theme of the GUI thread, of the icons and of Qt's own widgets."""
    set_theme(is_light)
    recolour_icons()
    scheme = Qt.ColorScheme.Light if is_light else Qt.ColorScheme.Dark
    QApplication.styleHints().setColorScheme(scheme)  # Title bars follow this.
    QApplication.setPalette(_palette())


def style_window(window: QWidget) -> None:
    """Give a window and its dialogs the style sheet, in the current theme's colours."""
    colours = {name.upper(): colour for name, colour in theme()._asdict().items()}
    window.setStyleSheet(Template(read_resource("style.qss")).substitute(colours))


def _palette() -> QPalette:
    role, now = QPalette.ColorRole, theme()
    colours = QPalette(QColor(now.button), QColor(now.panel))
    inks = (role.WindowText, role.Text, role.ButtonText, role.ToolTipText, role.HighlightedText)
    for ink in inks:
        colours.setColor(ink, QColor(now.ink))
        colours.setColor(QPalette.ColorGroup.Disabled, ink, QColor(now.disabled))
    for part, colour in {
        role.Base: now.field,
        role.AlternateBase: now.stripe,
        role.ToolTipBase: now.field,
        role.Highlight: now.selection,
        role.Accent: now.accent,
        role.Link: now.accent,
        role.PlaceholderText: now.disabled,
    }.items():
        colours.setColor(part, QColor(colour))
    return colours

"""Carries out a warning's cure, which is one undoable edit or a visit to a field."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QColor, QPainter, QPaintEvent, QPen
from PySide6.QtWidgets import QScrollArea, QWidget

from pitviz.gui.widgets import dialogs
from pitviz.model.caveats import ChooseGround, Cure, Edit
from pitviz.model.settings.declaration import settings_of
from pitviz.model.settings.study import DECLARED_SECTIONS
from pitviz.views.style.themes import theme
from pitviz.views.text.controls import CONTROLS, IMPORT

if TYPE_CHECKING:
    from pitviz.gui.window import Window


def apply_cure(window: "Window", cure: Cure) -> None:
    if isinstance(cure, Edit) and cure.setting == "layout":
        window.design_commands.search.trigger()  # The old layout stays until another is found.
    elif isinstance(cure, Edit):
        _edit(window, cure.setting, cure.value)
    elif isinstance(cure, ChooseGround):
        dialogs.pick_several(
            window,
            "Tick each part of the topography that is the ground.",
            cure.parts,
            lambda parts: _edit(window, "source.topography_part", ",".join(parts)),
        )
    else:
        go_to(window, cure.setting)


def go_to(window: "Window", setting: str) -> QWidget:
    """Bring a setting's field into sight, give it the focus, and return it."""
    if CONTROLS[setting].place == IMPORT:
        form, name = window.file_opener.edit_source().form, setting.removeprefix("source.")
        fields: dict[str, QWidget] = {**form.choices, **form.triples, **form.texts}
        field = fields["x" if name == "axes" else name]
    else:
        field, tabs = _field_of(window, setting), window.tabs
        tabs.show()
        for page in filter(None, map(tabs.widget, range(tabs.count()))):
            if page is field or page.isAncestorOf(field):
                tabs.setCurrentWidget(page)
        for area in tabs.findChildren(QScrollArea):
            if area.isAncestorOf(field):
                area.ensureWidgetVisible(field)
    field.setFocus(Qt.FocusReason.TabFocusReason)  # This also selects any text.
    _Ring(field)
    return field


def _edit(window: "Window", setting: str, value: Any) -> None:
    workspace = window.workspace
    section, _, name = setting.partition(".")
    if name:
        value = replace(getattr(workspace.study, section), **{name: value})
    if section == "source":
        workspace.change_source(value)
    else:
        workspace.edit(**{section: value})


def _field_of(window: "Window", setting: str) -> QWidget:
    section, _, name = setting.partition(".")
    if section in DECLARED_SECTIONS:
        form = getattr(window, section)[settings_of(DECLARED_SECTIONS[section])[name].form]
        field: QWidget = form.field(name)
        return field
    return {
        "source.ground_level": window.model.ground_level,
        "source.pad": window.model.padding,
        "source.selectivity": window.model.selectivity,
        "source.topography": window.model.topography,
        "missing": window.model.missing,
        "fill.cost": window.model.fill_cost,
        "fill.density": window.model.fill_density,
        "economics": window.economics,
        "slopes.flatter": window.slopes.flatter,
        "slopes.zones": window.slopes.zones,
        "factors": window.factors.field,
    }[setting]


class _Ring(QWidget):
    """A ring around a field, which stays until the field loses the focus."""

    def __init__(self, field: QWidget) -> None:
        super().__init__(field)
        self._field = field
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        for watched in {field, field.focusProxy() or field}:
            watched.installEventFilter(self)
        self.setGeometry(field.rect())
        self.show()

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if event.type() == QEvent.Type.Resize:
            self.setGeometry(self._field.rect())
        elif event.type() == QEvent.Type.FocusOut:
            self.deleteLater()
        return False

    def paintEvent(self, event: QPaintEvent) -> None:
        with QPainter(self) as painter:
            painter.setPen(QPen(QColor(theme().accent), 2))
            painter.drawRect(self.rect().adjusted(1, 1, -1, -1))

"""The dialog that shows a file's outlines on a plan, to be ticked."""

from collections.abc import Callable

import numpy as np
from PySide6.QtCore import QPointF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPainterPath, QPen, QPolygonF
from PySide6.QtWidgets import (
    QDialog,
    QHBoxLayout,
    QHeaderView,
    QTreeWidget,
    QTreeWidgetItem,
    QVBoxLayout,
    QWidget,
)

from pitviz.gui.widgets import dialogs
from pitviz.gui.widgets.fields import Label
from pitviz.gui.widgets.messages import MessageLine
from pitviz.gui.widgets.top_view_map import FILL, TopViewMap
from pitviz.model.areas import polygon_of
from pitviz.model.block_model import BlockModel
from pitviz.model.grid import Grid
from pitviz.model.polygons import DEGREES, Polygon, corners_on, is_over, seems_in_degrees
from pitviz.readers.geometry.outlines import OutlineFile, described, polygons_of
from pitviz.readers.geometry.rings import ENCLOSES_NOTHING, Ring, nest
from pitviz.support.arrays import IntArray
from pitviz.support.errors import InputError, MissingSettingError
from pitviz.support.size_limits import MAX_CORNERS
from pitviz.views.style import palette
from pitviz.views.style.themes import theme

MAX_LISTED = 2000  # Of the lines that were left out, only this many are listed.
_NOTES = 4  # Any more are in the tooltip.
_TICKED, _UNTICKED = Qt.CheckState.Checked, Qt.CheckState.Unchecked


def needs_a_look(found: OutlineFile, grid: Grid) -> bool:
    """Return False only for a file that is one plain outline over the model."""
    if found.doubt or found.notes or len(found.rings) > 1:
        return True
    (ring,) = found.rings
    return not is_over(grid, ring.corners) or len(ring.corners) > MAX_CORNERS


def _sentence(note: str, name: str) -> str:
    """Return a note without the file's name in front, since that is in the title."""
    rest = note.removeprefix(f"{name}: ")
    return note if rest == note else rest[0].upper() + rest[1:]


class RingMap(TopViewMap):
    clicked = Signal(int)  # the number of the smallest ring around the click

    def __init__(self, model: BlockModel, floor: IntArray, rings: list[Ring]) -> None:
        super().__init__("The shaded ground is what will be used. Click an outline to tick it.")
        self.setMinimumSize(360, 300)
        self.setCursor(Qt.CursorShape.PointingHandCursor)
        self.show_floor(model, floor)
        self._rings, self._current = rings, -1
        self._ticked: set[int] = set()
        self._shaded: list[QPainterPath] = []
        self._lines: list[QPolygonF] = []
        for ring in rings:
            cells = corners_on(self.grid, ring.corners)
            path = cells if ring.loop.is_open else np.vstack([cells, cells[:1]])
            self._lines.append(QPolygonF([QPointF(x, y) for x, y in path.tolist()]))
            self.widen_to(cells)

    def show_ticked(self, ticked: list[int]) -> None:
        self._ticked = set(ticked)
        areas = nest([self._rings[at] for at in ticked]).areas
        self._shaded = [self.path_of(polygon_of(area)) for area in areas]
        self.update()

    def show_current(self, at: int) -> None:
        self._current = at
        self.update()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        point = QPointF(*self.point_at(event.position()))
        around = [
            at
            for at, line in enumerate(self._lines)
            if not self._rings[at].fault and line.containsPoint(point, Qt.FillRule.OddEvenFill)
        ]
        if around:
            self.clicked.emit(min(around, key=lambda at: self._rings[at].area.area))

    def _paint_over(self, painter: QPainter) -> None:
        transform = self._transform()
        for path in self._shaded:
            painter.fillPath(transform.map(path), FILL)
        for at, line in enumerate(self._lines):
            if at in self._ticked:
                pen = QPen(QColor(theme().mark), 2)
            else:
                ring = self._rings[at]
                is_faulty = ring.fault not in ("", ENCLOSES_NOTHING) and not ring.loop.is_open
                pen = QPen(QColor(palette.FAULT if is_faulty else theme().ink), 1)
                pen.setStyle(Qt.PenStyle.DashLine)
            pen.setWidthF(pen.widthF() + 2 * (at == self._current))
            painter.setPen(pen)
            painter.drawPolyline(transform.map(line))


class OutlinePicker(QDialog):
    def __init__(
        self,
        parent: QWidget,
        found: OutlineFile,
        model: BlockModel,
        floor: IntArray,
        take: Callable[[list[Polygon]], object],
    ) -> None:
        """``take`` may raise ``InputError``, which keeps the dialog open."""
        super().__init__(parent)
        self.setWindowTitle(f"Outlines in {found.name}")
        self._name, self._take, self._grid = found.name, take, model.grid
        # The lines that could be ticked are the last to go unlisted.
        unlisted = set(
            sorted(found.left_out, key=lambda at: bool(found.rings[at].fault))[MAX_LISTED:]
        )
        listed = [at for at in range(len(found.rings)) if at not in unlisted]
        self._rings = [found.rings[at] for at in listed]
        self.map = RingMap(model, floor, self._rings)
        self.tree = QTreeWidget()
        self.tree.setHeaderLabels(["Outline", f"Area ({model.grid.unit}²)", "Remark"])
        self.tree.header().setSectionResizeMode(QHeaderView.ResizeMode.ResizeToContents)
        self.items = self._list([found.left_out.get(at, "") for at in listed], found.doubt is None)
        self.count, self.fault = Label(wrap=True), MessageLine()
        notes = [_sentence(note, found.name) for note in found.notes]
        if unlisted:
            notes.append(f"{len(unlisted):,} more lines that were left out are not listed.")
        more = [f"Point here for {len(notes) - _NOTES} more notes."] if notes[_NOTES:] else []
        self.notes = Label("\n".join([*notes[:_NOTES], *more]), "faint", wrap=True)
        self.notes.setToolTip("\n".join(notes))
        self.notes.setVisible(bool(notes))
        self._lay_out()
        # Ticking a layer changes each of its rows, and the plan is drawn once for them all.
        self._soon = QTimer(self, singleShot=True, interval=0)
        self._soon.timeout.connect(self._show_ticked)
        self.tree.itemChanged.connect(lambda: self._soon.start())
        self.tree.currentItemChanged.connect(self._show_current)
        self.map.clicked.connect(self._toggle)
        self._show_ticked()
        self.fault.say(self._doubt(found))

    @property
    def ticked(self) -> list[int]:
        return [at for at, item in enumerate(self.items) if item.checkState(0) == _TICKED]

    def accept(self) -> None:
        try:
            if not (polygons := polygons_of([self._rings[at] for at in self.ticked], self._name)):
                raise InputError("Tick the outlines to use.")
            self._take(polygons)
        except InputError as fault:
            self.fault.say(str(fault))
        else:
            super().accept()

    def _list(self, reasons: list[str], is_clear: bool) -> list[QTreeWidgetItem]:
        layers: dict[str, QTreeWidgetItem] = {}
        items = []
        for ring, reason in zip(self._rings, reasons, strict=True):
            if ring.layer not in layers:
                layers[ring.layer] = layer = QTreeWidgetItem(self.tree, [ring.layer or self._name])
                layer.setFlags(layer.flags() | Qt.ItemFlag.ItemIsAutoTristate)
            remark = reason or ("" if is_over(self._grid, ring.corners) else "outside the model")
            area = "" if ring.fault else f"{ring.area.area:,.0f}"
            number = layers[ring.layer].childCount() + 1
            texts = [f"{number}: {len(ring.corners):,} corners", area, remark]
            item = QTreeWidgetItem(layers[ring.layer], texts)
            item.setTextAlignment(1, Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            item.setToolTip(0, f"It starts at {ring.start}.")
            item.setToolTip(2, remark)
            if not ring.fault:
                item.setCheckState(0, _TICKED if is_clear and not reason else _UNTICKED)
            items.append(item)
        for layer in layers.values():
            layer.setExpanded(layer.childCount() <= 12 or len(layers) == 1)
        return items

    def _lay_out(self) -> None:
        row = QHBoxLayout()
        row.setSpacing(16)
        row.addWidget(self.tree, 1)
        row.addWidget(self.map, 1)
        column = QVBoxLayout(self)
        column.addLayout(row, 1)
        self.count.setMinimumHeight(2 * self.fontMetrics().lineSpacing())
        for part in (self.count, self.notes, dialogs.foot(self, self.fault)):
            column.addWidget(part)
        self.resize(920, 560)

    def _doubt(self, found: OutlineFile) -> str:
        if all(seems_in_degrees(self._grid, ring.corners) for ring in self._rings):
            return f"{found.name} seems to be {DEGREES}"
        if isinstance(found.doubt, MissingSettingError):
            return f"{found.doubt.cause} Tick the outlines to use."
        if found.doubt is None and not any(
            is_over(self._grid, ring.corners) for ring in self._rings
        ):
            return "No outline lies over the model. Check that both are in the same coordinates."
        return str(found.doubt or "")

    def _show_ticked(self) -> None:
        ticked = self.ticked
        self.fault.say("")
        self.map.show_ticked(ticked)
        rule = "An outline inside another of its layer and elevation is a hole."
        if all(ring.is_solid or ring.loop.line.feature is not None for ring in self._rings):
            rule = "Only the holes of a hatch or a GIS polygon are holes."
        self.count.setText(
            f"{len(ticked):,} of {len(self.items):,} lines are ticked, which gives "
            f"{described([self._rings[at] for at in ticked])}. {rule}"
        )

    def _show_current(self, item: QTreeWidgetItem | None) -> None:
        self.map.show_current(self.items.index(item) if item in self.items else -1)

    def _toggle(self, at: int) -> None:
        item = self.items[at]
        item.setCheckState(0, _UNTICKED if item.checkState(0) == _TICKED else _TICKED)
        self.tree.setCurrentItem(item)

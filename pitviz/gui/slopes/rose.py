"""The slope rose: a compass whose handles are the azimuths and dips."""

import math
from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QKeyEvent,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QPolygonF,
)
from PySide6.QtWidgets import QWidget

from pitviz.model.settings.slopes import Pairs, Slopes
from pitviz.support.arrays import FloatArray
from pitviz.views.charts.pattern_charts import AZIMUTHS
from pitviz.views.style.themes import theme

_SIDE, _MARGIN, _GRIP = 206, 15, 9  # points
_HUB = 0.22  # the share of the radius at which the scale's steepest dip lies
_USUAL_SCALE = (25, 65)  # the dips at the rim and at the hub
_ROOM = 5  # A scale that has to grow runs at least this many degrees beyond the dips.
_FINE = 0.15  # With Shift, a handle's dip follows the pointer by only this share.
# A handle keeps its azimuth within this many degrees, so dragging a dip does not turn it.
_STICKS = 8
_KEYS = {  # the degrees that each key adds to the azimuth and to the dip
    Qt.Key.Key_Up: (0, 1),
    Qt.Key.Key_Down: (0, -1),
    Qt.Key.Key_Right: (5, 0),
    Qt.Key.Key_Left: (-5, 0),
}
_HOW_TO_EDIT = (
    "Drag a handle in for a steeper wall, out for a flatter one, or around the compass.\n"
    "Double-click to add a handle; right-click one to remove it. Shift drags finely.\n"
)
_OF_COLUMN = "Each ring is a dip of the column. To edit the main slopes, set the column to None.\n"
_KEY = "The blue band is the tolerance. The thin line is what the pattern achieves."


class Rose(QWidget):
    """Flatter walls lie further out, so that the curve looks like the pit seen from above."""

    dragged = Signal(object)  # the pairs, at each move
    dropped = Signal()
    edited = Signal(object)
    picked = Signal(int)

    def __init__(self) -> None:
        super().__init__()
        self.setFixedHeight(_SIDE)
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setAccessibleName("Slope rose")
        self.setToolTip(_HOW_TO_EDIT + _KEY)
        self.rose, self.current = Slopes(), 0
        self.achieved: FloatArray | None = None  # the pattern's dip at each of AZIMUTHS
        self.held: int | None = None  # the handle that is being dragged
        self._grabbed = (0.0, 0.0)  # the held handle's azimuth and dip when the drag began
        self.scale = _USUAL_SCALE
        self.column_dips: tuple[float, ...] | None = None

    def show_rose(self, rose: Slopes, column_dips: tuple[float, ...] | None = None) -> None:
        """Show a rose. With ``column_dips``, it is one of those rings, and cannot be edited."""
        if rose != self.rose:
            self.rose, self.achieved = rose, None
        self.current, self.column_dips = min(self.current, len(rose.pairs) - 1), column_dips
        dips, (flat, steep) = (rose.flattest, rose.steepest, *(column_dips or ())), self.scale
        # The scale moves only for a dip that is off it, which no drag can make.
        if min(dips) < flat:
            flat = max(5 * math.floor((min(dips) - _ROOM) / 5), 0)
        if max(dips) > steep:
            steep = min(5 * math.ceil((max(dips) + _ROOM) / 5), 90)
        self.scale = flat, steep
        self.setToolTip((_HOW_TO_EDIT if column_dips is None else _OF_COLUMN) + _KEY)
        self.update()

    def reset_scale(self) -> None:
        """Let the next rose start from the usual scale."""
        self.scale = _USUAL_SCALE

    def place(self, azimuth: float, dip: float) -> QPointF:
        return self._places(np.array([azimuth]), np.array([dip]))[0]

    def _places(self, azimuths: FloatArray, dips: FloatArray) -> list[QPointF]:
        (flat, steep), centre = self.scale, self._centre
        share = _HUB + (1 - _HUB) * (steep - dips) / (steep - flat)
        out, turn = self._radius * share.clip(0.02, 1.1), np.radians(azimuths)
        x, y = centre.x() + out * np.sin(turn), centre.y() - out * np.cos(turn)
        return list(map(QPointF, x.tolist(), y.tolist()))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if (handle := self._handle_at(event.position())) is None:
            return
        self.current = handle
        self.picked.emit(handle)
        if event.button() == Qt.MouseButton.RightButton:
            self._remove()
        elif event.button() == Qt.MouseButton.LeftButton:
            self.held, self._grabbed = handle, self.rose.pairs[handle]
        self.update()

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self.held is None:
            is_over = self._handle_at(event.position()) is not None
            self.setCursor(Qt.CursorShape.OpenHandCursor if is_over else Qt.CursorShape.ArrowCursor)
            return
        is_fine = bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier)
        azimuth, dip = self._read(event.position(), is_fine)
        if is_fine:
            dip = round(self._grabbed[1] + _FINE * (dip - self._grabbed[1]), 1)
        elif abs((azimuth - self._grabbed[0] + 180) % 360 - 180) < _STICKS:
            azimuth = self._grabbed[0]
        if (pairs := self._pairs_with(self.held, azimuth, dip)) != self.rose.pairs:
            self.dragged.emit(pairs)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self.held is not None:
            self.held = None
            self.dropped.emit()

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        azimuth, dip = self._read(event.position(), False)
        pairs = self.rose.pairs
        is_free = self._handle_at(event.position()) is None and azimuth not in {
            a % 360 for a, _ in pairs
        }
        if is_free and self.column_dips is None and event.button() == Qt.MouseButton.LeftButton:
            self.current = sum(at % 360 < azimuth for at, _ in pairs)
            self.edited.emit(
                (*pairs[: self.current], (azimuth, self._clamped(dip)), *pairs[self.current :])
            )

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if self.column_dips is not None:
            super().keyPressEvent(event)
        elif event.key() in _KEYS:
            (azimuth, dip), (turn, rise) = self.rose.pairs[self.current], _KEYS[Qt.Key(event.key())]
            self.edited.emit(self._pairs_with(self.current, (azimuth + turn) % 360, dip + rise))
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self._remove()
        else:
            super().keyPressEvent(event)

    def paintEvent(self, event: QPaintEvent) -> None:
        rose, dips = self.rose, self.rose.dip_at(AZIMUTHS)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            painter.setOpacity(1 if self.isEnabled() else 0.35)
            rings = self._paint_compass(painter)
            if self.column_dips == ():
                self._paint_labels(painter, rings)
                return
            band = QPainterPath()
            for edge in (dips - rose.flatter, dips + rose.steeper):
                band.addPolygon(self._curve(edge))
            painter.fillPath(band, QColor(92, 200, 255, 70))
            painter.setBrush(Qt.BrushStyle.NoBrush)
            painter.setPen(QPen(QColor(theme().accent), 1.5))
            painter.drawPolygon(self._curve(dips))
            if self.achieved is not None:
                painter.setPen(QPen(QColor(theme().ink), 1))
                painter.drawPolygon(self._curve(self.achieved))
            self._paint_labels(painter, rings)
            painter.setPen(QPen(QColor(theme().field), 1.5))
            for at, pair in enumerate(() if self.column_dips else rose.pairs):
                painter.setBrush(QColor(theme().ore if at == self.current else theme().accent))
                painter.drawEllipse(self.place(*pair), 5.5, 5.5)
            azimuth, dip = rose.pairs[self.current]
            label = f"{dip:g}°"
            if len(rose.pairs) > 1:
                label += f"\n{azimuth % 360:03g}"
            _write(painter, self._centre, label, theme().ore, 11)

    @property
    def _centre(self) -> QPointF:
        return QRectF(self.rect()).center()

    @property
    def _radius(self) -> float:
        return min(self.width(), self.height()) / 2 - _MARGIN

    def _paint_compass(self, painter: QPainter) -> Sequence[float]:
        """Paint the compass, and return the dips of its rings."""
        flat, steep = self.scale
        painter.setPen(QPen(QColor(theme().rule), 1))
        painter.setBrush(QColor(theme().field))
        painter.drawEllipse(self._centre, self._radius, self._radius)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        for azimuth in range(0, 360, 45):
            painter.drawLine(self.place(azimuth, steep), self.place(azimuth, flat))
        rings: Sequence[float] = range(10 * math.ceil(flat / 10), steep + 1, 10)
        if self.column_dips is not None:
            rings = self.column_dips[:: len(self.column_dips) // 12 + 1]
            painter.setPen(QPen(QColor(theme().accent), 1))
        for dip in rings:
            radius = self.place(90, dip).x() - self._centre.x()
            painter.drawEllipse(self._centre, radius, radius)
        return rings

    def _paint_labels(self, painter: QPainter, rings: Sequence[float]) -> None:
        for number, dip in enumerate(rings[:: 1 + (len(rings) > 6)]):
            # A column's rings may be close together, so their labels go round the compass.
            at = self.place(22.5 + (90 * number if self.column_dips else 0), dip)
            if self.column_dips:
                painter.fillRect(QRectF(at.x() - 11, at.y() - 6, 22, 12), QColor(theme().field))
            _write(painter, at, f"{dip:g}°", theme().faint, 9)
        for name, (east, north) in zip("NESW", ((0, 1), (1, 0), (0, -1), (-1, 0)), strict=True):
            at = self._centre + QPointF(east, -north) * (self._radius + 8)
            _write(painter, at, name, theme().ink, 11)

    def _curve(self, dips: FloatArray) -> QPolygonF:
        return QPolygonF(self._places(AZIMUTHS[::2], dips[::2]))

    def _handle_at(self, point: QPointF) -> int | None:
        if self.column_dips is not None:
            return None
        gaps = [(self.place(*pair) - point).manhattanLength() for pair in self.rose.pairs]
        return gaps.index(min(gaps)) if min(gaps) <= 1.4 * _GRIP else None

    def _read(self, point: QPointF, is_fine: bool) -> tuple[float, float]:
        """Return the azimuth and dip at a point, to 5° and 1°, or if fine to 1° and 0.1°."""
        (flat, steep), out = self.scale, point - self._centre
        share = (math.hypot(out.x(), out.y()) / self._radius - _HUB) / (1 - _HUB)
        azimuth, dip = math.degrees(math.atan2(out.x(), -out.y())), steep - share * (steep - flat)
        dip = min(max(dip, flat), steep)
        if is_fine:
            return float(round(azimuth) % 360), round(dip, 1)
        return float(5 * round(azimuth / 5) % 360), float(round(dip))

    def _clamped(self, dip: float) -> float:
        """Clamp a dip to what the tolerances leave room for, or to the dips already there."""
        rose = self.rose
        flattest = math.floor(max(rose.steeper, rose.flatter)) + 10
        return float(
            min(
                max(dip, min(flattest, rose.flattest)),
                max(math.ceil(89 - rose.steeper), rose.steepest),
            )
        )

    def _pairs_with(self, handle: int, azimuth: float, dip: float) -> Pairs:
        """Return the pairs with one handle moved. It keeps its azimuth if the new one is taken."""
        pairs = list(self.rose.pairs)
        if any(at % 360 == azimuth % 360 for at, _ in pairs):
            azimuth = pairs[handle][0]
        pairs[handle] = (azimuth, self._clamped(dip))
        return tuple(pairs)

    def _remove(self) -> None:
        if len(pairs := self.rose.pairs) > 1:
            self.edited.emit(pairs[: self.current] + pairs[self.current + 1 :])


def _write(painter: QPainter, at: QPointF, text: str, colour: str, size: int) -> None:
    font = painter.font()
    font.setPixelSize(size)
    painter.setFont(font)
    painter.setPen(QColor(colour))
    painter.drawText(QRectF(at.x() - 30, at.y() - 20, 60, 40), Qt.AlignmentFlag.AlignCenter, text)

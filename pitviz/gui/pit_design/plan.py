"""The plan of the design, with the handles that move its ramp."""

from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from PySide6.QtCore import QEvent, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QHideEvent, QMouseEvent, QPainter, QPaintEvent, QPen

from pitviz.gui.pit_design.route_editor import End, RouteEditor
from pitviz.gui.widgets.chart import ChartQueue
from pitviz.gui.widgets.zoom_chart import ZoomChart
from pitviz.study.design_result import PitDesign
from pitviz.study.result import Result
from pitviz.support.arrays import FloatArray
from pitviz.views.style.themes import theme
from pitviz.views.text.number_format import coordinate

HINT = "Drag Start or Exit. Click the road to add or remove a switchback."
_HANDLE, _REACH, _SLACK = 7, 11, 3  # points: a handle's radius, its catch, and a click's movement
_ROOM_FOR_LEGEND = 1.4  # the least width over height
_ENDS: dict[End, int] = {"exit": -1, "start": 0}  # the row of each on the centre line


class _Turn(NamedTuple):
    """A place where the main ramp turns back, or could."""

    level: float
    row: int  # of the centre line
    exists: bool
    is_forced: bool  # It was not asked for, and so cannot be removed.


class DesignPlan(ZoomChart):
    """The chart is drawn on a worker. The handles are painted here, so they keep up with a hand."""

    hinted = Signal(str)  # what a click or a drag would do where the pointer is

    def __init__(self, chart_queue: ChartQueue, editor: RouteEditor) -> None:
        super().__init__(chart_queue, (0, 0, 0, 0))
        self._editor = editor
        self.design: PitDesign | None = None
        self.is_stale = False
        self._road = np.empty((0, 2))  # the main ramp's centre line, in mine coordinates
        self._over: End | _Turn | None = None
        self._pressed: QPointF | None = None  # where an end was taken hold of
        self._hand: QPointF | None = None  # where it has been dragged to
        self._was_whole = True  # whether the plan was not zoomed at that time
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)  # F1 explains what has the focus.
        self.setMouseTracking(True)
        self.setAccessibleName("Plan of the design")

    def show_design(self, result: Result | None) -> None:
        design = None if result is None else result.design
        if design is self.design:
            return
        self.design, self._road = design, np.empty((0, 2))
        if design is not None and design.geometry.ramps:
            self._road = design.geometry.to_mine(design.geometry.ramps[0].centre)[:, :2]
        if self._pressed is None:
            self._over = None
        if result is None or design is None:
            self.zoom_to(None)
            self.show_chart(None)
            return
        self.show_chart(partial(_draw, result=result))
        self.update()

    def handle(self, end: End) -> QPointF:
        """Return the place in the widget of one end of the main ramp."""
        return self.place_of(*self._road[_ENDS[end]])

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._hover(event.position())
        if event.button() == Qt.MouseButton.LeftButton and self._over in _ENDS:
            self._pressed, self._was_whole = event.position(), self._limits is None
        elif self._pressed is None:
            super().mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        place, end = event.position(), self._over
        if self._pressed is None or not isinstance(end, str) or not self._has_road:
            super().mouseMoveEvent(event)
            self._hover(place)
        elif self._hand is not None or (place - self._pressed).manhattanLength() > _SLACK:
            if self._hand is None:
                self.zoom_to(self.limits)  # The plan must not shift under the hand.
            self._hand = place
            east, north = np.round(self.point_at(place), 1).tolist()
            self._editor.drag(end, (east, north))
            self.update()

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if self._pressed is None:
            super().mouseReleaseEvent(event)
        elif event.button() == Qt.MouseButton.LeftButton:
            self._let_go()

    def leaveEvent(self, event: QEvent) -> None:
        if self._pressed is None:
            self._hover(None)

    def hideEvent(self, event: QHideEvent) -> None:
        self._let_go()

    def changeEvent(self, event: QEvent) -> None:
        if not self.isEnabled():  # No release would come.
            self._let_go()

    def paintEvent(self, event: QPaintEvent) -> None:
        super().paintEvent(event)
        with QPainter(self) as painter:
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            if self.is_stale and self.isEnabled() and self._hand is None:
                veil = QColor(theme().panel)
                veil.setAlphaF(0.5)
                painter.fillRect(self.rect(), veil)
            if not (self._has_road and self.isEnabled()):
                return
            new = [self._over] if isinstance(self._over, _Turn) and not self._over.exists else []
            for turn in (*self._turns(), *new):
                self._paint_turn(painter, turn)
            for end in _ENDS:
                self._paint_end(painter, end)

    @property
    def _has_road(self) -> bool:
        return self.picture is not None and len(self._road) > 0

    def _let_go(self) -> None:
        if self._hand is not None and self._was_whole:
            self.zoom_to(None)
        self._pressed = self._hand = None
        self._editor.drop()
        self.update()

    def _click(self, place: QPointF) -> None:
        turn = self._find(place)
        if isinstance(turn, _Turn) and not turn.is_forced and self.design is not None:
            self._editor.switch_back(self.design, turn.level)

    def _turn_at(self, level: float) -> _Turn:
        assert self.design is not None
        ramp = self.design.geometry.ramps[0]
        apart = abs(ramp.centre[:, 2] - level)
        rows = np.flatnonzero(apart <= apart.min() + 1e-6)
        exists, elevation = level in ramp.switchbacks, self.design.geometry.elevation(level)
        asked = np.array(self.design.layout.routes[0].switchbacks)
        is_asked = (abs(asked - elevation) <= self.design.rules.height / 2).any()
        return _Turn(level, int(rows[len(rows) // 2]), exists, exists and not is_asked)

    def _turns(self) -> list[_Turn]:
        assert self.design is not None
        return [self._turn_at(level) for level in self.design.geometry.ramps[0].switchbacks]

    def _find(self, place: QPointF) -> End | _Turn | None:
        """Return the end, the switchback or the bench of the road that is at a place."""
        if not self._has_road or self.design is None:
            return None
        point, geometry = self.point_at(place), self.design.geometry
        reach = float(self.point_at(place + QPointF(_REACH, 0))[0] - point[0])
        away: FloatArray = np.hypot(*(self._road - point).T)
        marks: dict[End | _Turn, float] = {end: away[row] for end, row in _ENDS.items()}
        marks |= {turn: away[turn.row] for turn in self._turns()}
        if marks[nearest := min(marks, key=marks.__getitem__)] <= reach:
            return nearest
        ramp = geometry.ramps[0]
        low, high, here = ramp.centre[[0, -1, int(away.argmin())], 2]
        levels = [bench.floor for bench in geometry.benches if low + 1e-6 < bench.floor < high]
        if not levels or away.min() > max(reach / 2, ramp.width / 2):
            return None
        level = min(levels, key=lambda level: abs(level - here))
        return self._turn_at(next((at for at in ramp.switchbacks if abs(at - level) < 1e-6), level))

    def _hover(self, place: QPointF | None) -> None:
        over = None if place is None else self._find(place)
        if over == self._over:
            return
        self._over, shapes = over, Qt.CursorShape
        if isinstance(over, _Turn) and over.is_forced:
            self.setCursor(shapes.ArrowCursor)
            self.hinted.emit("The road must turn back here, as it does before a barred sector.")
        elif isinstance(over, _Turn) and self.design is not None:
            elevation = coordinate(self.design.geometry.elevation(over.level))
            what = "remove the" if over.exists else "add a"
            self.setCursor(shapes.PointingHandCursor)
            self.hinted.emit(f"Click to {what} switchback on the {elevation} bench.")
        else:
            self.setCursor(shapes.SizeAllCursor if over else shapes.ArrowCursor)
            self.hinted.emit(
                f"Drag the {over} of the ramp, and the design follows." if over else HINT
            )
        self.update()

    def _paint_turn(self, painter: QPainter, turn: _Turn) -> None:
        middle = self.place_of(*self._road[turn.row])
        is_over = turn == self._over and not turn.is_forced
        painter.setPen(QPen(QColor(theme().faint if turn.is_forced else theme().ore), 1.5))
        painter.setBrush(QColor(theme().panel))
        painter.drawEllipse(middle, _HANDLE - 2 + 2 * is_over, _HANDLE - 2 + 2 * is_over)
        if is_over:
            painter.drawLine(middle - QPointF(4, 0), middle + QPointF(4, 0))
        if not turn.exists:
            painter.drawLine(middle - QPointF(0, 4), middle + QPointF(0, 4))

    def _paint_end(self, painter: QPainter, end: End) -> None:
        """Paint an end's handle, tied to the road if the hand is ahead of it."""
        now, laid, is_over = theme(), self.handle(end), end == self._over
        middle = self._hand if is_over and self._hand is not None else laid
        painter.setPen(QPen(QColor(now.ore), 1.5, Qt.PenStyle.DashLine))
        painter.drawLine(laid, middle)
        painter.setPen(QPen(QColor(now.ink if is_over else now.panel), 2))
        painter.setBrush(QColor(now.ore))
        painter.drawEllipse(middle, _HANDLE, _HANDLE)
        text = end.capitalize()
        tag = QRectF(0, 0, self.fontMetrics().horizontalAdvance(text) + 8, 16)
        tag.moveCenter(middle + QPointF(0, 18 if middle.y() < 28 else -18))
        tag.moveLeft(min(max(tag.left(), 0), self.width() - tag.width()))
        painter.setPen(Qt.PenStyle.NoPen)
        painter.drawRoundedRect(tag, 3, 3)
        painter.setPen(QColor(now.panel))
        painter.drawText(tag, Qt.AlignmentFlag.AlignCenter, text)


def _draw(figure: Figure, result: Result) -> None:
    """Draw the plan, and leave its legend out where that would take room from the pit."""
    from pitviz.views.charts.design_charts import draw_design_plan

    draw_design_plan(figure, result)
    if figure.get_figwidth() < _ROOM_FOR_LEGEND * figure.get_figheight():
        figure.legends.clear()
        figure.subplots_adjust(right=1)

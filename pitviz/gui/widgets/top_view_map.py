"""The model from above, with north up and its coordinates, to draw on."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QPixmap,
    QPolygonF,
    QTransform,
)
from PySide6.QtWidgets import QWidget

from pitviz.gui.widgets.map_background import LETTERING, paint_coordinates, paint_relief
from pitviz.model.block_model import BlockModel
from pitviz.model.grid import Grid
from pitviz.model.polygons import Polygon, corners_on, rings_of
from pitviz.model.sections import Line
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.views.charts.relief import Relief, relief_of
from pitviz.views.style.themes import theme

_GRIP, _MARGIN = 9, 4  # points
_REACH = 2  # The map grows by up to this many widths of the model, to show what lies around it.
FILL = QColor(125, 255, 176, 60)


class TopViewMap(QWidget):
    def __init__(self, tip: str) -> None:
        super().__init__()
        self.setToolTip(tip)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.grid = Grid((1, 1, 1))
        self._relief: Relief | None = None
        self._shown: tuple[IntArray, IntArray] | None = None  # the ground and the floor
        self._background, self._painted_for = QPixmap(), object()
        self._beyond = QPolygonF()  # places, in cells, that the map shows as well as the grid
        self._rim = 0.0  # the room that is left around all that, as a share of its size

    def show_floor(self, model: BlockModel, floor: IntArray) -> None:
        last = self._shown if model.grid == self.grid else None
        if last is None or last[0] is not model.ground or not np.array_equal(last[1], floor):
            self.grid, self._shown = model.grid, (model.ground, floor)
            self._relief, self._painted_for = relief_of(model, floor), object()
            self.update()

    def widen_to(self, cells: FloatArray) -> None:
        """Show these places too, unless they are so far off that the model would be a speck."""
        size = np.array(self.grid.shape[:2])
        if len(cells) and (abs(cells - size / 2) < (_REACH + 0.5) * size.max()).all():
            upright = self._upright()
            places = upright.map(QPolygonF([QPointF(x, y) for x, y in cells.tolist()]))
            places.append(upright.map(self._beyond).toList())
            self._beyond = upright.inverted()[0].map(QPolygonF(places.boundingRect()))

    def place(self, point: tuple[float, float]) -> QPointF:
        """Return the place in the widget of a point that is given in cells."""
        return self._transform().map(QPointF(*point))

    def point_at(self, place: QPointF) -> tuple[float, float]:
        point = self._transform().inverted()[0].map(place)
        return point.x(), point.y()

    def path_of(self, polygon: Polygon) -> QPainterPath:
        """Return the polygon, with its holes, in cells."""
        path = QPainterPath()
        for ring in rings_of(polygon):
            corners = corners_on(self.grid, ring).tolist()
            path.addPolygon(QPolygonF([QPointF(x, y) for x, y in corners]))
            path.closeSubpath()
        return path

    def paintEvent(self, event: QPaintEvent) -> None:
        now = (self._transform(), self.size(), self.devicePixelRatioF(), theme())
        if now != self._painted_for:
            self._background, self._painted_for = self._painted_background(), now
        with QPainter(self) as painter:
            painter.drawPixmap(0, 0, self._background)
            painter.setRenderHint(QPainter.RenderHint.Antialiasing)
            self._paint_over(painter)

    def _painted_background(self) -> QPixmap:
        picture = QPixmap(self.size() * self.devicePixelRatioF())
        picture.setDevicePixelRatio(self.devicePixelRatioF())
        picture.fill(Qt.GlobalColor.transparent)
        if self._relief is None:
            return picture
        frame, cells = self._frame(), QRectF(0, 0, *self.grid.shape[:2])
        ends = [[*self.point_at(end), 0] for end in (frame.bottomLeft(), frame.topRight())]
        low, high = (QPointF(*end[:2]) for end in self.grid.to_mine(np.array(ends)).tolist())
        with QPainter(picture) as painter:
            painter.setRenderHints(
                QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
            )
            painter.setFont(self.font())
            painter.fillRect(frame, QColor(theme().field))
            paint_relief(painter, self._relief, cells, self._transform())
            paint_coordinates(painter, frame, QRectF(low, high), self.grid.unit)
        return picture

    def _paint_line(self, painter: QPainter, path: QPainterPath) -> None:
        """Paint what the user has drawn, with an edge that sets it off from any ground."""
        for colour, width in ((theme().panel, 4), (theme().mark, 2)):
            painter.strokePath(path, QPen(QColor(colour), width, j=Qt.PenJoinStyle.RoundJoin))

    def _paint_over(self, painter: QPainter) -> None:
        raise NotImplementedError

    def _paint_grips(self, painter: QPainter, places: list[QPointF]) -> None:
        painter.setPen(QPen(QColor(theme().field), 1))
        painter.setBrush(QColor(theme().mark))
        for place in places:
            painter.drawEllipse(place, 4.5, 4.5)

    def _grip_at(self, places: list[QPointF], at: QPointF) -> int | None:
        gaps = [QLineF(place, at).length() for place in places]
        return gaps.index(min(gaps)) if gaps and min(gaps) <= _GRIP else None

    def _upright(self) -> QTransform:
        """Return the transform from cells to lengths east and south of the grid's corner."""
        dx, dy, _ = self.grid.block_size
        return QTransform().rotate(self.grid.bearing).scale(dx, -dy)

    def _extent(self) -> QRectF:
        """Return what the map shows, in those lengths."""
        places = QPolygonF(QRectF(0, 0, *self.grid.shape[:2]))
        box = self._upright().map(places).boundingRect()
        rim = self._rim * max(box.width(), box.height())
        places.append(self._beyond.toList())
        return self._upright().map(places).boundingRect().adjusted(-rim, -rim, rim, rim)

    def _scale(self) -> float:
        """Return the points in a metre or a foot."""
        box, taken = self._extent(), LETTERING + 2 * _MARGIN
        room = self.width() - taken, self.height() - taken
        return max(min(room[0] / box.width(), room[1] / box.height()), 1e-9)

    def _frame(self) -> QRectF:
        frame = QRectF(QPointF(), self._extent().size() * self._scale())
        frame.moveCenter(QPointF(self.width() + LETTERING, self.height() - LETTERING) / 2)
        return frame

    def _transform(self) -> QTransform:
        scale, centre, middle = self._scale(), self._frame().center(), self._extent().center()
        fit = QTransform().translate(centre.x(), centre.y()).scale(scale, scale)
        return self._upright() * fit.translate(-middle.x(), -middle.y())


class SectionMap(TopViewMap):
    drawn = Signal(object)  # the line, at each move
    finished = Signal()

    def __init__(self) -> None:
        super().__init__(
            "Drag to draw a section line, or drag one of its ends.\n"
            "The arrow is the way that the section looks."
        )
        self.line: Line | None = None
        self._anchor: tuple[float, float] | None = None
        self._is_start_held = False

    def mousePressEvent(self, event: QMouseEvent) -> None:
        ends = self._ends()
        grip = self._grip_at([self.place(end) for end in ends], event.position())
        self._is_start_held = grip == 0
        self._anchor = self.point_at(event.position()) if grip is None else ends[1 - grip]

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if (
            self._anchor is None
            or QLineF(self.place(self._anchor), event.position()).length() < _GRIP
        ):
            return
        ends = self._anchor, self.point_at(event.position())
        line = Line(*ends[:: -1 if self._is_start_held else 1])
        if len(line.profile(self.grid).x):
            self.drawn.emit(line)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._anchor = None
        self.finished.emit()

    def _ends(self) -> list[tuple[float, float]]:
        """Return the ends of the part of the line that lies over the grid."""
        if self.line is None or not len(edges := self.line.profile(self.grid).edges):
            return []
        return [(x, y) for x, y in self.line.point_at(self.grid, edges[[0, -1]]).tolist()]

    def _paint_over(self, painter: QPainter) -> None:
        if not (places := [self.place(end) for end in self._ends()]):
            return
        line, path = QLineF(*places), QPainterPath(places[0])
        path.lineTo(places[1])
        self._paint_line(painter, path)
        painter.setPen(QPen(QColor(theme().mark), 2))
        painter.translate(line.center())
        painter.rotate(math.degrees(math.atan2(line.dy(), line.dx())))
        painter.setBrush(QColor(theme().mark))
        painter.drawPolygon([QPointF(-4, 0), QPointF(4, 0), QPointF(0, -7)])
        painter.resetTransform()
        self._paint_grips(painter, places)

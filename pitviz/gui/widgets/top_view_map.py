"""The model from above, with north up, to draw a section line or a polygon on."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import (
    QColor,
    QImage,
    QMouseEvent,
    QPainter,
    QPainterPath,
    QPaintEvent,
    QPen,
    QPolygonF,
    QTransform,
)
from PySide6.QtWidgets import QWidget

from pitviz.model.block_model import BlockModel
from pitviz.model.grid import Grid
from pitviz.model.polygons import Polygon, corners_on, of_rings, rings_of
from pitviz.model.sections import Line
from pitviz.support.arrays import IntArray
from pitviz.views.charts.top_view import top_view_picture
from pitviz.views.style.themes import theme
from pitviz.views.text import number_format

_GRIP, _MARGIN = 9, 6  # points
_MOST_GRIPS = 60
FILL = QColor(125, 255, 176, 60)


class TopViewMap(QWidget):
    def __init__(self, tip: str) -> None:
        super().__init__()
        self.setToolTip(tip)
        self.setCursor(Qt.CursorShape.CrossCursor)
        self.grid = Grid((1, 1, 1))
        self._image = QImage()
        self._beyond = QPolygonF()  # places, in cells, that the map shows as well as the grid

    def show_floor(self, model: BlockModel, floor: IntArray) -> None:
        self.grid, pixels = model.grid, top_view_picture(model, floor)
        ny, nx, _ = pixels.shape
        self._image = QImage(pixels.tobytes(), nx, ny, 4 * nx, QImage.Format.Format_RGBA8888).copy()
        self.update()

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
        with QPainter(self) as painter:
            painter.setRenderHints(
                QPainter.RenderHint.Antialiasing | QPainter.RenderHint.SmoothPixmapTransform
            )
            painter.setTransform(self._transform())
            painter.drawImage(0, 0, self._image)
            painter.resetTransform()
            if not self._image.isNull():
                self._paint_north_and_scale(painter)
            painter.setPen(QPen(QColor(theme().mark), 2))
            self._paint_over(painter)

    def _paint_north_and_scale(self, painter: QPainter) -> None:
        box = self._transform().mapRect(QRectF(self._image.rect()))
        box = box.united(self._transform().map(self._beyond).boundingRect())
        painter.setPen(QPen(QColor(theme().ink), 2, c=Qt.PenCapStyle.FlatCap))
        painter.drawText(box.topLeft() + QPointF(4, 14), "N ↑")
        a_unit = QLineF(self.place((0, 0)), self.place((1, 0))).length() / self.grid.block_size[0]
        distance = number_format.scale_length(self.width() / 6 / a_unit)
        start = box.bottomLeft() + QPointF(6, -6)
        painter.drawLine(start, start + QPointF(distance * a_unit, 0))
        painter.drawText(
            start + QPointF(0, -5), f"{number_format.trimmed(distance)} {self.grid.unit}"
        )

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

    def _transform(self) -> QTransform:
        (nx, ny, _), (dx, dy, _) = self.grid.shape, self.grid.block_size
        upright = QTransform().rotate(self.grid.bearing).scale(dx, -dy)
        box = upright.mapRect(QRectF(0, 0, nx, ny)).united(upright.map(self._beyond).boundingRect())
        room = self.width() - 2 * _MARGIN, self.height() - 2 * _MARGIN
        scale = max(min(room[0] / box.width(), room[1] / box.height()), 1e-9)
        fit = QTransform().translate(self.width() / 2, self.height() / 2).scale(scale, scale)
        return upright * fit.translate(-box.center().x(), -box.center().y())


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
        line = QLineF(*places)
        painter.drawLine(line)
        painter.translate(line.center())
        painter.rotate(math.degrees(math.atan2(line.dy(), line.dx())))
        painter.setBrush(QColor(theme().mark))
        painter.drawPolygon([QPointF(-4, 0), QPointF(4, 0), QPointF(0, -7)])
        painter.resetTransform()
        self._paint_grips(painter, places)


class PolygonMap(TopViewMap):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__(
            "Click to add a corner. Drag a corner to move it; right-click one to remove it."
        )
        self.setMinimumSize(320, 300)
        self.polygon: Polygon = ()
        self._held: int | None = None  # the corner that is dragged, counted through all the rings

    def show_polygon(self, polygon: Polygon) -> None:
        self.polygon = polygon
        self.update()
        self.changed.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._held = grip = self._grip_at(self._places(), event.position())
        if event.button() != Qt.MouseButton.RightButton and grip is None:
            first, *others = rings_of(self.polygon) or [()]
            self._held = len(first)
            self.show_polygon(of_rings([(*first, self._corner_at(event)), *others]))
        elif event.button() == Qt.MouseButton.RightButton and grip is not None:
            self._held = None
            self._replace(grip, ())

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if self._held is not None:
            self._replace(self._held, (self._corner_at(event),))

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._held = None

    def _corner_at(self, event: QMouseEvent) -> tuple[float, float]:
        point = np.array([*self.point_at(event.position()), 0])
        east, north, _ = self.grid.to_mine(point).round(2).tolist()
        return east, north

    def _replace(self, at: int, corners: Polygon) -> None:
        """Put these in the place of one corner. Of several rings, one that collapses is removed."""
        rings = rings_of(self.polygon)
        for number, ring in enumerate(rings):
            if 0 <= at < len(ring):
                rings[number] = (*ring[:at], *corners, *ring[at + 1 :])
            at -= len(ring)
        self.show_polygon(of_rings([ring for ring in rings if len(ring) > 2 or len(rings) == 1]))

    def _places(self) -> list[QPointF]:
        transform = self._transform()
        corners = tuple(corner for ring in rings_of(self.polygon) for corner in ring)
        return [transform.map(QPointF(x, y)) for x, y in corners_on(self.grid, corners).tolist()]

    def _paint_over(self, painter: QPainter) -> None:
        painter.setBrush(FILL)
        painter.drawPath(self._transform().map(self.path_of(self.polygon)))
        self._paint_grips(painter, self._places() if len(self.polygon) <= _MOST_GRIPS else [])

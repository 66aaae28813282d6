"""The map on which a polygon's corners are added, dragged and removed."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt, Signal
from PySide6.QtGui import QColor, QMouseEvent, QPainter, QPolygonF

from pitviz.gui.widgets.top_view_map import FILL, TopViewMap
from pitviz.model.polygons import Polygon, corners_on, of_rings, rings_of
from pitviz.views.style.themes import theme

_MOST_GRIPS = 60  # With more corners than this, only the current one has a grip.
_SIDE, _SHAKE = 6, 3  # points: how near a click must be to a side, and how far a drag must go


class PolygonMap(TopViewMap):
    """Corners are counted from 0, through all the rings."""

    changed = Signal()
    picked = Signal(int)
    pointed = Signal(object)  # the east and north under the pointer
    refused = Signal()  # The map was clicked while it was locked.

    def __init__(self) -> None:
        super().__init__(
            "Click to add a corner, or click a side to put one there.\n"
            "Drag a corner to move it; right-click one to remove it."
        )
        self.setMinimumSize(340, 320)
        self.setMouseTracking(True)
        self.polygon: Polygon = ()
        self.current = -1
        self.is_locked = False
        self._pressed_at: QPointF | None = None  # It is None once the drag has begun.
        self._is_held = False
        self._rim = 0.04

    @property
    def corners(self) -> Polygon:
        return tuple(corner for ring in rings_of(self.polygon) for corner in ring)

    def show_polygon(self, polygon: Polygon) -> None:
        """Show a polygon, and widen the map to hold it."""
        self._beyond = QPolygonF()
        self.widen_to(corners_on(self.grid, polygon))
        self._take(polygon)

    def show_current(self, at: int) -> None:
        self.current = at
        self.update()

    def add_after(self, at: int) -> None:
        """Add a corner in the middle of the side that starts at this one."""
        east, north = np.mean(self._sides()[at], axis=0).round(6).tolist()
        self._replace(at, (self.corners[at], (east, north)), at + 1)

    def remove(self, at: int) -> None:
        self._replace(at, (), at)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.is_locked:
            self.refused.emit()
            return
        place, corners = event.position(), self.corners
        grip = self._grip_at(self._places(corners), place)
        if event.button() == Qt.MouseButton.RightButton and grip is not None:
            self.remove(grip)
        if event.button() != Qt.MouseButton.LeftButton:
            return
        self._is_held, self._pressed_at = True, place
        if grip is not None:
            self._pick(grip)
        elif corners:
            at = self._side_at(place)
            self._replace(at, (corners[at], self._corner_at(place)), at + 1)
        else:
            self._take((self._corner_at(place),))
            self._pick(0)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        place = event.position()
        self.pointed.emit(self._corner_at(place))
        # A click that only picks a corner must not round its typed digits.
        if self._pressed_at is not None and QLineF(self._pressed_at, place).length() >= _SHAKE:
            self._pressed_at = None
        if self._is_held and self._pressed_at is None:
            frame = self._frame()
            place.setX(min(max(place.x(), frame.left()), frame.right()))
            place.setY(min(max(place.y(), frame.top()), frame.bottom()))
            self._replace(self.current, (self._corner_at(place),), self.current)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        self._is_held = False

    def _take(self, polygon: Polygon) -> None:
        self.polygon = polygon
        self.update()
        self.changed.emit()

    def _pick(self, at: int) -> None:
        self.show_current(at)
        self.picked.emit(at)

    def _corner_at(self, place: QPointF) -> tuple[float, float]:
        """Return the mine coordinates of a place, with no more digits than a pixel can tell."""
        point = np.array([*self.point_at(place), 0])
        digits = max(math.ceil(math.log10(self._scale())), 0)
        east, north, _ = self.grid.to_mine(point).tolist()
        return round(east, digits), round(north, digits)

    def _sides(self) -> list[Polygon]:
        """Return the two ends of the side that starts at each corner."""
        rings = rings_of(self.polygon)
        return [side for ring in rings for side in zip(ring, (*ring[1:], ring[0]), strict=True)]

    def _side_at(self, place: QPointF) -> int:
        """Return the side that a click is on, or else the one that closes the first ring."""
        sides = (
            np.array(self._sides()) - self.grid.to_mine(np.array([*self.point_at(place), 0]))[:2]
        )
        starts, along = sides[:, 0], sides[:, 1] - sides[:, 0]
        shares = -(starts * along).sum(axis=1) / np.maximum((along**2).sum(axis=1), 1e-12)
        gaps = np.hypot(*(starts + shares.clip(0, 1)[:, None] * along).T) * self._scale()
        is_on_side = len(sides) > 2 and gaps.min() <= _SIDE
        return int(gaps.argmin()) if is_on_side else len(rings_of(self.polygon)[0]) - 1

    def _replace(self, at: int, corners: Polygon, current: int) -> None:
        """Put these in the place of one corner. Of several rings, one that collapses is removed."""
        rings = rings_of(self.polygon)
        for number, ring in enumerate(rings):
            if 0 <= at < len(ring):
                rings[number] = (*ring[:at], *corners, *ring[at + 1 :])
            at -= len(ring)
        self._take(of_rings([ring for ring in rings if len(ring) > 2 or len(rings) == 1]))
        self._pick(min(current, len(self.corners) - 1))

    def _places(self, corners: Polygon) -> list[QPointF]:
        transform = self._transform()
        return [transform.map(QPointF(x, y)) for x, y in corners_on(self.grid, corners).tolist()]

    def _paint_over(self, painter: QPainter) -> None:
        path, corners = self._transform().map(self.path_of(self.polygon)), self.corners
        painter.fillPath(path, FILL)
        self._paint_line(painter, path)
        font = painter.font()
        font.setPixelSize(9)
        painter.setFont(font)
        for at in range(len(corners)) if len(corners) <= _MOST_GRIPS else [self.current]:
            for place in self._places(corners[at : at + 1]):
                painter.setPen(QColor(theme().panel))
                painter.setBrush(QColor(theme().ore if at == self.current else theme().mark))
                box = QRectF(place.x() - 7, place.y() - 7, 14, 14)
                painter.drawEllipse(box)
                if len(corners) <= _MOST_GRIPS:
                    painter.drawText(box, Qt.AlignmentFlag.AlignCenter, str(at + 1))

"""Painting what lies under the lines of a map: the relief, the coordinates and the scale."""

import math

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QImage, QPainter, QPainterPath, QPen, QPolygonF, QTransform

from pitviz.support.arrays import FloatArray
from pitviz.views.charts.relief import Relief
from pitviz.views.style import palette
from pitviz.views.style.themes import theme
from pitviz.views.text import number_format

LETTERING = 15  # points for the coordinates, to the left of a map and under it


def paint_relief(painter: QPainter, relief: Relief, cells: QRectF, placed: QTransform) -> None:
    """Paint the relief of a grid that covers ``cells``. ``placed`` takes cells to the widget."""
    land, crest = placed.map(_path(relief.land)), placed.map(_path(relief.crest))
    painter.fillPath(land, QColor(palette.GROUND[1]).lighter(118))
    painter.fillPath(crest, QColor(palette.PIT_WALL[1]))
    rows, columns = relief.shade.shape
    darkness = np.zeros((rows, columns, 4), dtype=np.uint8)
    darkness[:, :, 3] = 255 * (1 - relief.shade)
    image = QImage(darkness.tobytes(), columns, rows, 4 * columns, QImage.Format.Format_RGBA8888)
    painter.save()
    painter.setClipPath(land)
    painter.setTransform(placed)
    painter.drawImage(cells, image.copy(), QRectF(0.5, 0.5, columns - 1, rows - 1))
    painter.restore()
    painter.strokePath(placed.map(_path(relief.contours)), QPen(QColor(30, 25, 15, 85), 0.7))
    painter.strokePath(crest, QPen(QColor(40, 32, 22), 1.2))


def paint_coordinates(painter: QPainter, frame: QRectF, mine: QRectF, unit: str) -> None:
    """Rule and letter a frame, whose least and greatest coordinates are the sides of ``mine``."""
    font = painter.font()
    font.setPixelSize(10)
    painter.setFont(font)
    scale = frame.width() / mine.width()
    widest = max(map(abs, (mine.left(), mine.right(), mine.top(), mine.bottom())))
    room = painter.fontMetrics().horizontalAdvance(_label(round(widest), "N")) + 8
    step = number_format.scale_length(2.49 * room / scale)
    for axis, low, high in (("E", mine.left(), mine.right()), ("N", mine.top(), mine.bottom())):
        painter.save()
        painter.translate(frame.bottomLeft())
        if axis == "N":
            painter.rotate(-90)
        across, letters = (-frame.height(), 0) if axis == "E" else (frame.width(), -LETTERING)
        for count in range(math.ceil(low / step), math.floor(high / step) + 1):
            at, length = (count * step - low) * scale, (high - low) * scale
            painter.setPen(QPen(QColor(128, 136, 146, 170), 0.8))
            painter.drawLine(QLineF(at, 0, at, across))
            painter.setPen(QColor(theme().faint))
            painter.drawLine(QLineF(at, -2, at, 2))
            if room / 2 - LETTERING <= at <= length - room / 2 + 10:
                box = QRectF(at - room / 2, letters, room, LETTERING)
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, _label(count * step, axis))
        painter.restore()
    painter.setPen(QColor(theme().rule))
    painter.drawRect(frame)
    _paint_scale(painter, frame, scale, unit)


def _paint_scale(painter: QPainter, frame: QRectF, scale: float, unit: str) -> None:
    distance = number_format.scale_length(frame.width() / 5 / scale)
    text, bar = f"{number_format.trimmed(distance)} {unit}   N ↑", distance * scale
    width = bar + painter.fontMetrics().horizontalAdvance(text) + 14
    plate, fill = QRectF(frame.left() + 3, frame.bottom() - 18, width, 15), QColor(theme().panel)
    fill.setAlpha(200)
    painter.fillRect(plate, fill)
    painter.setPen(QPen(QColor(theme().ink), 2, c=Qt.PenCapStyle.FlatCap))
    start = QPointF(plate.left() + 4, plate.center().y())
    painter.drawLine(start, start + QPointF(bar, 0))
    painter.drawText(plate.adjusted(bar + 9, 0, 0, 0), Qt.AlignmentFlag.AlignVCenter, text)


def _label(coordinate: float, axis: str) -> str:
    return f"{axis} {number_format.trimmed(coordinate, 12)}".replace(",", "\u202f")


def _path(lines: list[FloatArray]) -> QPainterPath:
    path = QPainterPath()
    for line in lines:
        path.addPolygon(QPolygonF([QPointF(x, y) for x, y in line.tolist()]))
    return path

"""Charts in the window. matplotlib takes up to 0.3 s to draw one, so a worker does it."""

import gc
from collections.abc import Callable
from typing import Any, NamedTuple, TypeAlias

import numpy as np
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from PySide6.QtCore import QObject, QPointF, QRectF, Qt, QTimer, Signal
from PySide6.QtGui import QColor, QImage, QMouseEvent, QPainter, QPaintEvent, QTransform
from PySide6.QtWidgets import QSizePolicy, QWidget

from pitviz.gui.state.worker import Worker
from pitviz.support.arrays import FloatArray
from pitviz.views.charts.chart_style import chart_style
from pitviz.views.style.themes import LIGHT, theme, themed

Draw: TypeAlias = Callable[[Figure], object]
Limits: TypeAlias = list[list[float]]  # [[left, right], [bottom, top]]

_DPI = 96


class _Request(NamedTuple):
    draw: Draw
    size: tuple[int, int]  # points
    ratio: float  # pixels for each point
    margins: tuple[int, int, int, int]
    limits: Limits | None
    is_light: bool


class _Picture(NamedTuple):
    request: _Request
    figure: Figure  # It belongs to the worker, and the GUI thread leaves it alone.
    image: QImage
    box: QRectF  # the first axes, in shares of the image from its top left
    limits: FloatArray


class ChartQueue(QObject):
    """Draws the charts that are due, one at a time."""

    def __init__(self, parent: QObject, fail: Callable[[Exception], object]) -> None:
        super().__init__(parent)
        self.worker, self._fail = Worker("charts", self, is_urgent=True), fail
        self._due: dict[Chart, _Request] = {}
        # The window is repainted first, since it would have to share the GIL with matplotlib.
        self._soon = QTimer(self, singleShot=True, interval=10)
        self._soon.timeout.connect(self._go_on)
        self.worker.changed.connect(self._soon.start)

    @property
    def busy(self) -> bool:
        return bool(self._due) or self.worker.busy

    def ask(self, chart: "Chart", request: _Request) -> None:
        self._due[chart] = request
        if not self._soon.isActive():
            self._soon.start()

    def _go_on(self) -> None:
        # A chart under way is allowed to finish. If each newer one cancelled it, none would show.
        if self._due and not self.worker.busy:
            chart = next(iter(self._due))
            request, last = self._due.pop(chart), chart.picture
            self.worker.start(lambda _: [_render(request, last)], chart.take, self._fail)


class Chart(QWidget):
    """A matplotlib chart, which is drawn only while it is in sight."""

    pressed = Signal(QPointF, Qt.MouseButton)  # a click within the axes

    def __init__(
        self, chart_queue: ChartQueue, margins: tuple[int, int, int, int] = (66, 54, 20, 34)
    ) -> None:
        """``margins`` are the left, right, top and bottom ones, in points.

        They are fixed because a layout engine would double the time of each redraw.
        """
        super().__init__()
        self._chart_queue, self._margins = chart_queue, margins
        self._draw: Draw | None = None
        self._limits: Limits | None = None
        self._asked: _Request | None = None
        self.picture: _Picture | None = None
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)

    def show_chart(self, draw: Draw | None) -> None:
        """Show what ``draw`` draws. It runs later on a worker, so its data must not change."""
        self._draw = draw
        if draw is None or not self.isVisible():
            self.picture = self._asked = None
            self.update()
        else:
            self._ask()

    def zoom_to(self, limits: FloatArray | None) -> None:
        """Set the limits of the axes. None shows the whole chart."""
        self._limits = None if limits is None else limits.tolist()
        self.update()

    def take(self, picture: _Picture) -> None:
        if self._asked is not None:
            self.picture = picture
            self.update()

    @property
    def box(self) -> QRectF:
        """The rectangle of the axes in the widget. It is empty until they are drawn."""
        shares = self.picture.box if self.picture else QRectF()
        return QTransform.fromScale(*self._size).mapRect(shares)

    @property
    def limits(self) -> FloatArray:
        """The limits that were last asked for, which the picture may not show yet."""
        assert self.picture is not None
        return self.picture.limits if self._limits is None else np.array(self._limits)

    def place_of(self, x: float, y: float) -> QPointF:
        """Return the place in the widget of a point in the axes' units."""
        assert self.picture is not None
        limits, box = self.picture.limits, self.box
        right, up = ((x, y) - limits[:, 0]) / np.diff(limits).ravel()
        return box.bottomLeft() + QPointF(right * box.width(), -up * box.height())

    def point_at(self, place: QPointF, limits: FloatArray | None = None) -> FloatArray:
        """Return a place's point in the axes' units, by ``limits`` or else by those on show."""
        assert self.picture is not None
        limits, box = self.picture.limits if limits is None else limits, self.box
        away = place - box.bottomLeft()
        shares = away.x() / box.width(), -away.y() / box.height()
        return np.asarray(limits[:, 0] + np.diff(limits).ravel() * shares)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.box.contains(event.position()):
            self.pressed.emit(event.position(), event.button())

    def paintEvent(self, event: QPaintEvent) -> None:
        self._ask()  # The chart may have come into sight, or have a new size.
        with QPainter(self) as painter:
            painter.fillRect(self.rect(), QColor(theme().panel))
            if self.picture is not None and self.picture.request.is_light == (theme() is LIGHT):
                painter.setOpacity(1 if self.isEnabled() else 0.41)
                image, is_sharp = self.picture.image, self.picture.request.size == self._size
                painter.drawImage(QPointF() if is_sharp else self.rect(), image)

    @property
    def _size(self) -> tuple[int, int]:
        return self.width(), self.height()

    def _ask(self) -> None:
        if self._draw is not None:
            ratio, is_light = self.devicePixelRatioF(), theme() is LIGHT
            request = _Request(self._draw, self._size, ratio, self._margins, self._limits, is_light)
            if request != self._asked:
                self._asked = request
                self._chart_queue.ask(self, request)


def _render(request: _Request, last: _Picture | None) -> _Picture:
    # The style must also cover drawing, which makes the tick labels.
    with themed(request.is_light), chart_style():
        if last and request.limits and last.request._replace(limits=request.limits) == request:
            figure = last.figure
        else:
            figure = _new_figure(request)
        axes = figure.axes[0]
        if request.limits is not None:
            # The box gives way, so that both limits stay as they are asked for.
            axes.set(adjustable="box", xlim=request.limits[0], ylim=request.limits[1])
        canvas: Any = FigureCanvasAgg(figure)
        pixels, (width, height) = canvas.print_to_buffer()
    image = QImage(pixels, width, height, QImage.Format.Format_RGBA8888).copy()
    image.setDevicePixelRatio(request.ratio)
    left, bottom, across, up = axes.get_position().bounds
    box = QRectF(left, 1 - bottom - up, across, up)
    return _Picture(request, figure, image, box, np.array([axes.get_xlim(), axes.get_ylim()]))


def _new_figure(request: _Request) -> Figure:
    gc.collect()  # Old figures would otherwise pile up, and be freed on the GUI thread.
    width, height = (max(side, 1) for side in request.size)
    figure = Figure((width / _DPI, height / _DPI), _DPI * request.ratio, facecolor=theme().panel)
    left, right, top, bottom = request.margins
    width, height = max(width, 200), max(height, 80)
    figure.subplots_adjust(left / width, bottom / height, 1 - right / width, 1 - top / height)
    request.draw(figure)
    return figure

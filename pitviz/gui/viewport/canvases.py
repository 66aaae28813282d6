"""The widget that the 3D view is drawn on, which depends on what this computer can do."""

from typing import Any

import numpy as np
import pyvista as pv
from numpy.typing import NDArray
from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import (
    QImage,
    QMouseEvent,
    QOpenGLContext,
    QPainter,
    QPaintEvent,
    QResizeEvent,
    QSurfaceFormat,
    QWheelEvent,
)
from PySide6.QtWidgets import QSizePolicy, QVBoxLayout, QWidget
from pyvistaqt import QtInteractor
from vtkmodules.vtkCommonCore import vtkUnsignedCharArray
from vtkmodules.vtkRenderingCore import vtkRenderer
from vtkmodules.vtkRenderingOpenGL2 import vtkGenericOpenGLRenderWindow

from pitviz.export.media.graphics import NO_OPENGL, REMEDY, can_draw
from pitviz.export.media.trial_picture import LEAST_OPENGL
from pitviz.gui.widgets.fields import Label

_BUTTONS = {
    Qt.MouseButton.LeftButton: "Left",
    Qt.MouseButton.MiddleButton: "Middle",
    Qt.MouseButton.RightButton: "Right",
}
_NOTCH = 120  # Qt's units for one step of the wheel


def make_canvas(parent: QWidget, samples: int) -> Any:
    """Return the best canvas that works. Each has a ``renderer`` and a ``render_window``."""
    if _qt_has_opengl():
        canvas = plotter = QtInteractor(parent, auto_update=False, multi_samples=samples)
        canvas.setAcceptDrops(False)  # It would open a dropped file as a mesh.
    elif can_draw():
        canvas = CopiedCanvas(parent, samples)
        plotter = canvas.plotter
    else:
        return MissingCanvas(parent)
    # PyVista keeps its own note of these two. Without them, the wheel would reset and not zoom.
    plotter.camera_set = True
    plotter.camera.enable_parallel_projection()
    plotter.enable_terrain_style(mouse_wheel_zooms=True, shift_pans=True)
    return canvas


def _qt_has_opengl() -> bool:
    wanted = QSurfaceFormat()
    wanted.setRenderableType(QSurfaceFormat.RenderableType.OpenGL)
    wanted.setProfile(QSurfaceFormat.OpenGLContextProfile.CoreProfile)
    wanted.setVersion(*LEAST_OPENGL)
    context = QOpenGLContext()
    context.setFormat(wanted)
    # Qt settles for an older version without a word.
    return context.create() and context.format().version() >= LEAST_OPENGL


class CopiedCanvas(QWidget):
    """Draws off screen and copies each picture in, for a display that has no OpenGL of its own."""

    def __init__(self, parent: QWidget, samples: int) -> None:
        super().__init__(parent)
        with pv.vtk_verbosity("off"):  # VTK warns of each kind of display that it tries and lacks.
            plotter: Any = pv.Plotter(off_screen=True)
        self.plotter = plotter
        self.renderer, self.render_window = plotter.renderer, plotter.render_window
        self.render_window.SetMultiSamples(samples)
        self._interactor = plotter.iren.interactor
        self._interactor.EnableRenderOff()  # One drawing for each repaint is enough.
        self._interactor.Enable()
        self._pixels: NDArray[np.uint8] | None = None  # None once the scene has changed
        self._wheel = 0
        self.setMouseTracking(True)
        self.setFocusPolicy(Qt.FocusPolicy.WheelFocus)
        self.setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Expanding)

    def update(self, *_: object) -> None:
        self._pixels = None
        super().update()

    def screenshot(self) -> NDArray[np.uint8]:
        if self._pixels is None:
            (width, height), read = self.render_window.GetSize(), vtkUnsignedCharArray()
            self.render_window.Render()
            self.render_window.GetPixelData(0, 0, width - 1, height - 1, 1, read, 0)
            self._pixels = np.array(read).reshape(height, width, 3)[::-1].copy()
        return self._pixels

    def close(self) -> bool:
        self.plotter.close()
        return super().close()

    def paintEvent(self, event: QPaintEvent) -> None:
        pixels = self.screenshot()
        height, width, _ = pixels.shape
        image = QImage(pixels.data, width, height, 3 * width, QImage.Format.Format_RGB888)
        with QPainter(self) as painter:
            painter.drawImage(self.rect(), image)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self._interactor.UpdateSize(*_size_in_pixels(self))
        self._pixels = None

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if button := _BUTTONS.get(event.button()):
            end = "Release" if event.type() == QEvent.Type.MouseButtonRelease else "Press"
            self._pass_on(event, f"{button}Button{end}Event")

    mouseReleaseEvent = mousePressEvent

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        if event.buttons() != Qt.MouseButton.NoButton:
            self._pass_on(event, "MouseMoveEvent")

    def wheelEvent(self, event: QWheelEvent) -> None:
        self._wheel += event.angleDelta().y()
        if abs(self._wheel) >= _NOTCH:
            self._pass_on(event, f"MouseWheel{'Forward' if self._wheel > 0 else 'Backward'}Event")
            self._wheel = 0

    def _pass_on(self, event: QMouseEvent | QWheelEvent, name: str) -> None:
        at, keys = (event.position() * self.devicePixelRatioF()).toPoint(), event.modifiers()
        held = (Qt.KeyboardModifier.ControlModifier, Qt.KeyboardModifier.ShiftModifier)
        self._interactor.SetEventInformationFlipY(at.x(), at.y(), *(key in keys for key in held))
        self._interactor.InvokeEvent(name)
        self.update()


class MissingCanvas(QWidget):
    """Says why there is no 3D view. Its renderer keeps a camera, and never draws."""

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.renderer, self.render_window = vtkRenderer(), vtkGenericOpenGLRenderWindow()
        self.render_window.SetReadyForRendering(False)
        self.render_window.AddRenderer(self.renderer)
        lines = (
            ("The 3D view cannot be shown", "heading"),
            (f"{NO_OPENGL} {REMEDY} Then start pitviz again.", ""),
            (
                "Everything else works: the figures, tables, sections and charts, saving, and "
                "every export but pictures and films. A report is written without its 3D views.",
                "faint",
            ),
        )
        self.lines = [Label(text, role, wrap=True) for text, role in lines]
        self._column = QVBoxLayout(self)
        self._column.setSpacing(10)
        self._column.addStretch(1)
        for line in self.lines:
            line.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
            self._column.addWidget(line)
        self._column.addStretch(1)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Ignored)

    def resizeEvent(self, event: QResizeEvent) -> None:
        self.render_window.SetSize(*_size_in_pixels(self))
        side = max((self.width() - 460) // 2, 16)
        self._column.setContentsMargins(side, 8, side, 8)


def _size_in_pixels(widget: QWidget) -> tuple[int, int]:
    size = widget.size() * widget.devicePixelRatioF()
    return max(size.width(), 1), max(size.height(), 1)

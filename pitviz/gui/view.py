"""The 3D view."""

from typing import Any

from PIL import Image
from PySide6.QtCore import QEvent, QObject, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QGridLayout, QWidget
from pyvistaqt import QtInteractor

from pitviz.gui.design import Design
from pitviz.gui.display import Display
from pitviz.gui.fields import Text
from pitviz.views import numbers
from pitviz.views.coordinates import axis_names
from pitviz.views.frame import Frame
from pitviz.views.scene import Scene

_SAMPLES = 4  # while the camera is still


class View(QWidget):
    pointed = Signal(str)  # mine coordinates under the pointer

    def __init__(self, design: Design, display: Display) -> None:
        super().__init__()
        self._design = design
        self.plotter: Any = QtInteractor(self, auto_update=False, multi_samples=_SAMPLES)
        self.plotter.setAcceptDrops(False)  # it would open the file as a mesh
        self.plotter.enable_terrain_style(mouse_wheel_zooms=True, shift_pans=True)
        self.plotter.installEventFilter(self)
        self.scene = Scene(self.plotter, self.devicePixelRatioF())
        self.banner = Text(role="banner")
        self.banner.hide()
        stack = QGridLayout(self)
        stack.setContentsMargins(0, 0, 0, 0)
        stack.addWidget(self.plotter, 0, 0)
        stack.addWidget(
            self.banner, 0, 0, Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignRight
        )
        self.setMinimumSize(400, 240)
        display.frame_ready.connect(self._show)
        design.state_changed.connect(self._mark_stale)

    def look(self, view: str) -> None:
        self.scene.look(view)
        self.plotter.update()

    def picture(self) -> Image.Image:
        self.plotter.render()
        return Image.fromarray(self.plotter.screenshot())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind in (QEvent.Type.KeyPress, QEvent.Type.KeyRelease):
            return True  # VTK binds letters to quitting, wireframes and stereo
        if kind == QEvent.Type.Leave:
            self.pointed.emit("")
        elif isinstance(event, QMouseEvent):
            is_dragging = event.buttons() != Qt.MouseButton.NoButton
            if kind == QEvent.Type.MouseMove and not is_dragging:
                self._point(event.position().x(), event.position().y())
            elif kind == QEvent.Type.MouseMove:
                self.plotter.render_window.SetMultiSamples(0)  # doubles the rate in software
            elif kind == QEvent.Type.MouseButtonRelease:
                self.plotter.render_window.SetMultiSamples(_SAMPLES)
                self.plotter.update()
        return False

    def _point(self, x: float, y: float) -> None:
        ratio = self.devicePixelRatioF()
        point = self.scene.point_at(x * ratio, (self.height() - y) * ratio)
        frame = self.scene.frame
        if point is None or frame is None:
            self.pointed.emit("")
            return
        names = zip(axis_names(frame.model.grid), point, strict=True)
        self.pointed.emit("    ".join(f"{name} {numbers.coordinate(at)}" for name, at in names))

    def _show(self, frame: Frame) -> None:
        self.scene.show(frame)
        self._mark_stale()
        self.plotter.update()

    def _mark_stale(self) -> None:
        design, frame = self._design, self.scene.frame
        if frame is None or design.is_current(frame.result):
            text = ""
        elif design.needs_economics:
            text = "No pit yet: give the prices and costs"
        elif design.faults:
            text = "Out of date: correct the flagged entry"
        elif design.solving or design.is_current(design.result):
            text = "Optimizing…" if frame.result is None else "Out of date: optimizing…"
        else:
            text = f"{'No pit yet' if frame.result is None else 'Out of date'}: press Optimize (F5)"
        self.banner.say(text)

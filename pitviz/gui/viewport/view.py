"""The 3D view."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
from PIL import Image
from PySide6.QtCore import QEvent, QObject, QPointF, Qt, Signal
from PySide6.QtGui import QMouseEvent
from PySide6.QtWidgets import QGridLayout, QWidget
from vtkmodules.vtkRenderingCore import vtkCamera, vtkRenderer

from pitviz.export.media.graphics import NO_OPENGL, REMEDY
from pitviz.gui.state.display import Display
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.viewport.camera_animation import Flight
from pitviz.gui.viewport.canvases import CopiedCanvas, MissingCanvas, make_canvas
from pitviz.gui.widgets.fields import Label
from pitviz.model.sections import Line
from pitviz.model.settings.presentation import SavedView
from pitviz.support.arrays import FloatArray
from pitviz.views.scene.camera import Pose
from pitviz.views.scene.frame import Frame
from pitviz.views.scene.saved_views import view_of
from pitviz.views.scene.scene import Scene
from pitviz.views.text import number_format

_SAMPLES = 4  # samples for each pixel while the camera is still
_CLICK = 4  # points that the pointer may move in a click


class View(QWidget):
    pointed = Signal(str)  # mine coordinates under the pointer

    def __init__(self, workspace: Workspace, display: Display) -> None:
        super().__init__()
        self._workspace, self._display = workspace, display
        self.plotter: Any = make_canvas(self, _SAMPLES)
        self.is_drawn = not isinstance(self.plotter, MissingCanvas)
        if self.is_drawn:
            self.plotter.installEventFilter(self)
        self._camera = self.plotter.renderer.GetActiveCamera()
        self.scene = Scene(self.plotter.renderer, self.devicePixelRatioF())
        self._beside = vtkRenderer()
        self._beside.SetActiveCamera(self._camera)  # One camera links the two views.
        self._beside.SetViewport(0.5, 0, 1, 1)
        self.rival = Scene(self._beside, self.devicePixelRatioF())
        self.is_split = False
        self.flight = Flight(self, self._camera, self.set_moving)
        self._pit_camera: Any = None  # the pit's camera, while something else is on show
        self._due: Callable[[], object] | None = None  # the aim given to fly_when_drawn
        self._pressed: QPointF | None = None
        self.banner = Label(role="banner")
        self.banner.hide()
        stack = QGridLayout(self)
        stack.setContentsMargins(0, 0, 0, 0)
        stack.addWidget(self.plotter, 0, 0)
        stack.addWidget(
            self.banner, 0, 0, Qt.AlignmentFlag.AlignBottom | Qt.AlignmentFlag.AlignRight
        )
        self.setMinimumSize(400, 240)
        display.frame_ready.connect(self._show)
        workspace.state_changed.connect(self._mark_stale)
        workspace.model_changed.connect(lambda: self.show_instead(None))

    def look(self, view: str) -> None:
        self.flight.stop()
        self.scene.look(view)
        self.plotter.update()

    def fly_to(self, azimuth: float, plunge: float, box: FloatArray) -> None:
        """Fly to look along an azimuth, with a box filling the view.

        The azimuth is from the grid's y axis, and the box is in metres from the grid's corner.
        """
        self.flight.to(lambda: self.scene.aim(azimuth, plunge, box))

    def face(self, line: Line) -> None:
        """Turn to a section, if the camera is behind it."""
        if (frame := self.scene.frame) is not None:
            east, north = line.way(frame.model.grid)
            ahead = np.array(self._camera.GetDirectionOfProjection())
            if ahead[:2] @ (-north, east) < 0.25 and ahead[2] > -0.95:
                self.fly_to(math.degrees(math.atan2(-north, east)) - 15, 30, frame.box)

    def show_instead(self, frame: Frame | None, may_turn: bool = True) -> None:
        """Show a frame in place of the pit. With None, the pit comes back as it was left."""
        self.flight.stop()
        if frame is not None:
            if self._pit_camera is None:
                self._pit_camera = vtkCamera()
                self._pit_camera.DeepCopy(self._camera)
            self._split(False)
            self.scene.show(frame, may_turn)
        elif self._pit_camera is not None:
            self._camera.DeepCopy(self._pit_camera)
            self._camera.Modified()  # Without this, VTK keeps its old matrices.
            self._pit_camera = None
            if self._display.frame is not None:
                self.scene.show(self._display.frame, may_turn=False)
                self._show()
        self._mark_stale()
        self.plotter.update()

    def fly_when_drawn(self, aim: Callable[[], object]) -> None:
        """Fly to where ``aim`` puts the camera, once the current layers have been drawn."""
        self._due = aim

    def saved(self) -> SavedView:
        """Return the pit's layers and camera as a saved view with no caption."""
        frame, study = self._display.frame, self._workspace.study
        assert frame is not None
        pose = Pose.of(self._pit_camera or self._camera)
        return view_of(frame, pose, "", study.name if study.others else None)

    def confirm_drawn(self) -> bool:
        """Return whether there is a 3D view. If there is none, tell the user what to do."""
        if not self.is_drawn:
            self._workspace.failed.emit(f"{NO_OPENGL} {REMEDY}")
        return self.is_drawn

    def picture(self) -> Image.Image:
        """Return what is on show. The view must be drawn."""
        if isinstance(self.plotter, CopiedCanvas):
            self.plotter.update()
        else:
            self.plotter.render()
        return Image.fromarray(self.plotter.screenshot())

    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        kind = event.type()
        if kind in (QEvent.Type.KeyPress, QEvent.Type.KeyRelease):
            # Keep keys from VTK, which binds letters to quitting, wireframes and stereo.
            return True
        if kind == QEvent.Type.Leave:
            self.pointed.emit("")
        elif isinstance(event, QMouseEvent):
            at, is_left = event.position(), event.button() == Qt.MouseButton.LeftButton
            if kind == QEvent.Type.MouseButtonPress:
                self.flight.stop()
                self._pressed = at if is_left else None
            elif kind == QEvent.Type.MouseMove and event.buttons() == Qt.MouseButton.NoButton:
                self._point(at)
            elif kind == QEvent.Type.MouseMove:
                self.set_moving(True)
                if self._pressed is not None and (at - self._pressed).manhattanLength() > _CLICK:
                    self._pressed = None
            elif kind == QEvent.Type.MouseButtonRelease:
                self.set_moving(False)
                if self._pressed is not None and self._pit_camera is None:
                    self._display.pick(self._rock_at(at))
                self._pressed = None
        return False

    def set_moving(self, is_moving: bool) -> None:
        # Without multisampling, software graphics draw twice as fast.
        self.plotter.render_window.SetMultiSamples(0 if is_moving else _SAMPLES)
        for scene in (self.scene, self.rival):
            scene.set_moving(is_moving)
        self.plotter.update()

    def _rock_at(self, at: QPointF) -> FloatArray | None:
        scene = self.rival if self.is_split and at.x() > self.width() / 2 else self.scene
        ratio = self.devicePixelRatioF()
        return scene.point_at(at.x() * ratio, (self.height() - at.y()) * ratio)

    def _point(self, at: QPointF) -> None:
        point, frame = self._rock_at(at), self.scene.frame
        if point is None or frame is None:
            self.pointed.emit("")
            return
        grid = frame.model.grid
        names = zip(number_format.axis_names(grid), grid.to_mine(point), strict=True)
        self.pointed.emit(
            "    ".join(f"{name} {number_format.coordinate(at)}" for name, at in names)
        )

    def _split(self, is_split: bool) -> None:
        if is_split == self.is_split:
            return
        self.is_split, window = is_split, self.plotter.render_window
        self.plotter.renderer.SetViewport(0, 0, 0.5 if is_split else 1, 1)
        (window.AddRenderer if is_split else window.RemoveRenderer)(self._beside)
        self._camera.Zoom(0.7 if is_split else 1 / 0.7)

    def _show(self) -> None:
        frame, rival = self._display.frame, self._display.rival_frame
        if self._pit_camera is not None or frame is None:
            return
        last = self.scene.frame
        self._split(rival is not None)
        self.scene.show(frame, may_turn=self._due is None)
        # A design is framed more closely than its model, so the camera waits for it.
        lacks_design = frame.layers.needs_design and not (frame.result and frame.result.design)
        awaits_design = lacks_design and self._workspace.designs.may_come
        if self._due is not None and frame.layers == self._display.layers and not awaits_design:
            self.flight.to(self._due)
            self._due = None
        if rival is not None:
            self.rival.show(rival, may_turn=False)
        self._mark_stale()
        if last is None or last.meshes is not frame.meshes:
            self.plotter.update()

    def _mark_stale(self) -> None:
        workspace, frame = self._workspace, self.scene.frame
        if frame is None or self._pit_camera is not None:
            text = ""
        elif workspace.is_cut_short:
            is_other = workspace.result is not None and workspace.result.lacks_final_shell
            text = f"Unfinished{', and not the final pit' if is_other else ''}: press Optimize (F5)"
        elif workspace.is_current(frame.result):
            text = workspace.designs.staleness(frame.design)
        elif workspace.needs_economics:
            text = "No pit yet: give the prices and costs"
        elif workspace.faults:
            text = f"Out of date: correct the entry under {next(iter(workspace.faults))}"
        elif workspace.solving or workspace.is_current(workspace.result):
            text = "Optimizing…" if frame.result is None else "Out of date: optimizing…"
        elif workspace.has_failed:
            text = f"{'No pit' if frame.result is None else 'Out of date'}: see the message above"
        else:
            text = f"{'No pit yet' if frame.result is None else 'Out of date'}: press Optimize (F5)"
        self.banner.say(text)

"""Showing frames in a PyVista plotter, on screen or off, and aiming its camera."""

import math
from itertools import product
from typing import Any

import numpy as np
import pyvista as pv
from matplotlib.colors import to_rgb
from PIL import Image
from vtkmodules.vtkRenderingCore import (
    vtkActor,
    vtkActor2D,
    vtkCoordinate,
    vtkImageMapper,
    vtkPolyDataMapper,
    vtkPolyDataMapper2D,
)

from pitviz.model.sections import Line
from pitviz.study.risk_result import ODDS
from pitviz.support.arrays import FloatArray
from pitviz.views.scene import overlays
from pitviz.views.scene.axis_labels import Ticks
from pitviz.views.scene.camera import Pose
from pitviz.views.scene.frame import Frame
from pitviz.views.scene.picking import first_rock
from pitviz.views.style import palette
from pitviz.views.style.themes import theme, themed

# Each view gives the azimuth that the camera looks along, and how steeply it looks down.
VIEWS = {"Iso": (335.0, 46.0), "Top": (0.0, 89.99), "North": (0.0, 0.0), "East": (90.0, 0.0)}

_FINISHES = {  # the colour if the mesh has none, the opacity and the line width
    "rock": (palette.INK, 1.0, 1.0),
    "rough": (palette.INK, 1.0, 1.0),
    "blocks": (palette.INK, 1.0, 1.0),
    "contours": (palette.CONTOUR, 0.3, 1.0),
    "benches": ("#2a2119", 0.55, 1.0),
    "rim": ("#ffffff", 1.0, 2.0),
    "grid": ("#ffffff", 0.55, 1.0),
    "bound": (palette.BOUND, 0.22, 1.0),
    "crest": (palette.BOUND, 1.0, 2.0),
    **{f"P{odds}": (colour, 1.0, 2.5) for odds, colour in zip(ODDS, palette.CRESTS, strict=True)},
    "lease": ("#ffe14d", 1.0, 3.0),
    "exclusions": (palette.FAULT, 1.0, 3.0),
    "trace": (palette.BOUND, 1.0, 2.0),
}
# Marks are drawn over everything else. The width also gives the size of a dot.
_MARKS = {
    "cone": (palette.MARK, 0.9, 1.3),
    "ruler": (palette.MARK, 1.0, 2.0),
    "ends": (palette.MARK, 1.0, 7.0),
    "violations": (palette.FAULT, 1.0, 4.0),
    "true cone": (palette.BOUND, 0.9, 1.3),
    "arcs": (palette.ORE, 0.3, 1.0),
    "heads": (palette.ORE, 1.0, 5.0),
}
_CUT_VIEW = (340.0, 30.0)  # This replaces Iso in a cutaway, so that the camera faces the cut.
_MARGIN = 12  # points


class _Overlay:
    """A picture that lies over the view."""

    def __init__(self, renderer: Any) -> None:
        self._mapper = vtkImageMapper()
        self._mapper.SetColorWindow(255)
        self._mapper.SetColorLevel(127.5)
        self.actor = vtkActor2D()
        self.actor.SetMapper(self._mapper)
        self.size = (0, 0)
        self.show(None)
        renderer.AddViewProp(self.actor)

    def show(self, picture: Image.Image | None) -> None:
        self.actor.SetVisibility(picture is not None)
        self.size = (0, 0) if picture is None else picture.size
        if picture is not None:
            pixels = pv.ImageData(dimensions=(*picture.size, 1))
            pixels.point_data["RGBA"] = np.asarray(picture)[::-1].reshape(-1, 4)
            self._mapper.SetInputData(pixels)


class Scene:
    """The 3D view. Its projection is parallel, so that one scale holds and angles can be judged."""

    def __init__(self, renderer: Any, zoom: float = 1.0) -> None:
        self.frame: Frame | None = None
        self.zoom = zoom  # pixels per point
        self._renderer, self._nothing = renderer, pv.PolyData()
        self._camera = renderer.GetActiveCamera()
        self._camera.ParallelProjectionOn()
        self._paint_sky()
        renderer.GradientBackgroundOn()
        # Order-independent transparency turns multisampling off, and a single transparent layer
        # needs no sorting.
        renderer.UseOITOff()
        self._actors = {name: self._add_actor(*finish) for name, finish in _FINISHES.items()}
        self._actors |= {name: self._add_mark(*finish) for name, finish in _MARKS.items()}
        self._caption, self._compass, *self._legends = (_Overlay(renderer) for _ in range(5))
        self._ticks = Ticks(renderer)
        self._compass_state: object = None
        self._is_moving = False
        renderer.AddObserver("StartEvent", self._follow_camera)

    def show(self, frame: Frame, may_turn: bool = True) -> None:
        """Show a frame. The camera is aimed again only if the model or its drawn height changes."""
        last, self.frame = self.frame, frame
        for name, actor in self._actors.items():
            mesh = (frame.rough if name == "rough" else frame.meshes.get(name)) or self._nothing
            if mesh.n_points and frame.layers.exaggeration != 1:
                mesh = mesh.scale(frame.stretch, inplace=False)
            actor.GetMapper().SetInputData(mesh)
        self.set_moving(self._is_moving)
        with themed(frame.layers.light):
            self._paint_sky()
            title, *notes = frame.caption
            self._caption.show(overlays.caption(title, notes, self.zoom) if title else None)
            for at, overlay in enumerate(self._legends):
                has_one = at < len(frame.legends)
                overlay.show(overlays.legend(frame.legends[at], self.zoom) if has_one else None)
            if last is None or frame.model is not last.model or _axes_of(frame) != _axes_of(last):
                self._ticks.lay_out(frame if _axes_of(frame) else None)
        if may_turn and (last is None or frame.model is not last.model):
            self.look("Iso")
        elif may_turn and last is not None and _shape_of(frame) != _shape_of(last):
            self.aim(self.pose.azimuth, self.pose.plunge)

    def set_moving(self, is_moving: bool) -> None:
        """While the camera moves, draw a large model coarsely and its bound by the crest alone."""
        self._is_moving = is_moving
        is_rough = is_moving and self.frame is not None and self.frame.rough is not None
        for name in ("rock", "bound", "rough"):
            self._actors[name].SetVisibility(is_rough == (name == "rough"))

    @property
    def pose(self) -> Pose:
        return Pose.of(self._camera)

    @pose.setter
    def pose(self, pose: Pose) -> None:
        pose.take(self._camera)

    def look(self, view: str) -> None:
        """Turn to one of ``VIEWS``, with the whole model in sight."""
        if self.frame is None:
            return
        is_cut = view == "Iso" and self.frame.layers.cutaway
        azimuth, plunge = _CUT_VIEW if is_cut else VIEWS[view]
        if view != "Iso":  # The scene is drawn along the grid's own axes.
            azimuth -= self.frame.model.grid.bearing
        self.aim(azimuth, plunge)

    def aim(self, azimuth: float, plunge: float, box: FloatArray | None = None) -> None:
        """Look along an azimuth from the grid's y axis, with a box in metres filling the view."""
        assert self.frame is not None
        whole = self.frame.box + np.outer((0, 1), (0, 0, self.frame.headroom))
        box = (whole if box is None else box) * self.frame.stretch
        outline, centre = np.array(list(product(*box.T))), box.mean(axis=0)
        distance = 2 * float(np.linalg.norm(whole[1] * self.frame.stretch))
        Pose._make([*centre, azimuth, plunge, 1.0]).take(self._camera, distance)
        across, up = abs((outline - centre) @ np.array(self._directions()).T).max(axis=0)
        # A level or a top view needs more room, for the labels under the model.
        room = 1.14 if self.frame.is_mapped and not 10 < plunge < 80 else 1.03
        width, height = self._renderer.GetSize()
        self._camera.SetParallelScale(max(up * room, across * 1.22 * height / max(width, 1)))

    def point_at(self, x: float, y: float) -> FloatArray | None:
        """Return the point of rock, in cells, at a pixel counted from the window's bottom left."""
        if self.frame is None or not self.frame.model.located or self.frame.is_abstract:
            return None
        x -= self._renderer.GetOrigin()[0]
        width, height = self._renderer.GetSize()
        right, up = self._directions()
        aside = (right * (x - width / 2) + up * (y - height / 2)) * self._metres_a_pixel()
        ahead = np.array(self._camera.GetDirectionOfProjection())
        start = np.array(self._camera.GetFocalPoint()) + aside
        start, ahead = start / self.frame.stretch, ahead / self.frame.stretch
        return first_rock(self.frame, start, ahead / np.linalg.norm(ahead))

    def follow_theme(self) -> None:
        """Give an empty scene the current theme. A frame brings its own."""
        if self.frame is None:
            self._paint_sky()

    def _paint_sky(self) -> None:
        self._renderer.SetBackground2(*to_rgb(theme().sky[0]))
        self._renderer.SetBackground(*to_rgb(theme().sky[1]))

    def _add_actor(self, colour: str, opacity: float, line_width: float) -> Any:
        mapper = vtkPolyDataMapper()
        mapper.SetInputData(self._nothing)
        mapper.SetColorModeToDirectScalars()
        actor = vtkActor()
        actor.SetMapper(mapper)
        finish = actor.GetProperty()
        finish.LightingOff()  # The light is already baked into the colours.
        finish.SetColor(*to_rgb(colour))
        finish.SetOpacity(opacity)
        finish.SetLineWidth(line_width * self.zoom)
        self._renderer.AddActor(actor)
        return actor

    def _add_mark(self, colour: str, opacity: float, width: float) -> Any:
        world, mapper, actor = vtkCoordinate(), vtkPolyDataMapper2D(), vtkActor2D()
        world.SetCoordinateSystemToWorld()
        mapper.SetTransformCoordinate(world)
        mapper.SetTransformCoordinateUseDouble(True)
        mapper.SetInputData(self._nothing)
        actor.SetMapper(mapper)
        finish = actor.GetProperty()
        finish.SetColor(*to_rgb(colour))
        finish.SetOpacity(opacity)
        finish.SetLineWidth(width * self.zoom)
        finish.SetPointSize(width * self.zoom)
        self._renderer.AddViewProp(actor)
        return actor

    def _directions(self) -> tuple[FloatArray, FloatArray]:
        """Return the screen's right and up as directions in the model."""
        matrix = pv.array_from_vtkmatrix(self._camera.GetViewTransformMatrix()).astype(np.float64)
        return matrix[0, :3], matrix[1, :3]

    def _metres_a_pixel(self) -> float:
        return float(2 * self._camera.GetParallelScale() / max(self._renderer.GetSize()[1], 1))

    def _follow_camera(self, *_: object) -> None:
        self._renderer.ResetCameraClippingRange()
        width, height = self._renderer.GetSize()
        margin = round(_MARGIN * self.zoom)
        self._caption.actor.SetPosition(margin, height - margin - self._caption.size[1])
        top = height - margin
        for overlay in self._legends:
            top -= overlay.size[1]
            overlay.actor.SetPosition(width - margin - overlay.size[0], top)
            top -= margin // 2
        right, up = self._directions()
        metres_a_point = self._metres_a_pixel() * self.zoom
        self._ticks.follow(right, up, 1 / metres_a_point, self.zoom)
        bearing = None
        if self.frame is not None and self.frame.is_mapped:
            grid = self.frame.model.grid
            heading = math.atan2(-right[1], right[0]) + math.radians(grid.bearing)
            bearing = (heading, metres_a_point, grid.unit)
        is_light = self.frame is not None and self.frame.layers.light
        if (bearing, is_light) != self._compass_state:
            self._compass_state = bearing, is_light
            with themed(is_light):
                self._compass.show(overlays.compass(*bearing, self.zoom) if bearing else None)
            self._compass.actor.SetPosition(margin // 2, margin // 2)


def _shape_of(frame: Frame) -> tuple[float, bool]:
    return frame.layers.exaggeration, frame.headroom > 0


def _axes_of(frame: Frame) -> tuple[object, ...] | None:
    """Return all that the coordinate labels depend on, or None if the frame has no labels.

    An oblique cut leaves no edges to label.
    """
    line = frame.layers.section
    is_oblique = isinstance(line, Line) and all(line.way(frame.model.grid))
    if is_oblique or frame.is_abstract or not frame.is_mapped:
        return None
    return frame.box.tolist(), frame.layers.exaggeration, frame.layers.light

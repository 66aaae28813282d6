"""Showing frames in a PyVista plotter, on screen or off, and aiming its camera."""

from itertools import product
from typing import Any

import numpy as np
import pyvista as pv
from matplotlib.colors import to_rgb
from vtkmodules.vtkRenderingCore import (
    vtkActor,
    vtkActor2D,
    vtkCoordinate,
    vtkPolyDataMapper,
    vtkPolyDataMapper2D,
)

from pitviz.model.settings.presentation import Nesting
from pitviz.support.arrays import FloatArray
from pitviz.views.scene.axis_labels import Ticks
from pitviz.views.scene.camera import Pose
from pitviz.views.scene.frame import SURFACES, Frame
from pitviz.views.scene.lettering import Lettering
from pitviz.views.scene.line_styles import LINES, LineStyle
from pitviz.views.scene.picking import first_rock
from pitviz.views.style import palette
from pitviz.views.style.themes import theme, themed

# Each view gives the azimuth that the camera looks along, and how steeply it looks down.
VIEWS = {"Iso": (335.0, 46.0), "Top": (0.0, 89.99), "North": (0.0, 0.0), "East": (90.0, 0.0)}

_STYLES = {
    **LINES,
    # These are parts of something that a legend already names.
    "shell crests": LineStyle("", palette.INK, width=2.4),
    "bound contours": LINES["bound outline"]._replace(opacity=0.8, width=1.0),
    "road middle": LINES["road edges"]._replace(width=1.0),
    "outer crest": LineStyle("", palette.OUTER, width=3.0),
    "ends": LINES["ruler"]._replace(width=7.0),
    "true cone": LineStyle("", palette.BOUND, 0.9, 1.3, is_on_top=True),
    "arcs": LineStyle("", palette.ORE, 0.3, is_on_top=True),
    "heads": LineStyle("", palette.ORE, width=5.0, is_on_top=True),
}
_FINE = (
    "rock",
    "bound",
    "bound contours",
    "lid",
    "outer",
    "outer ground",
    "benches",
)  # The coarse copy of large rock stands in for these.
_FINE_DESIGN, _ROUGH_DESIGN = ("design", "toes and crests"), ("rough design", "rough collar")
_FADED = 7.0, 18.0  # points: the sizes at which the lines on a design are faintest and fullest
_FIELD_OF_VIEW = 60.0  # degrees from the bottom of a view in perspective to its top
_CUT_VIEW = (340.0, 30.0)
DESIGN_ANGLE = (335.0, 52.0)  # It is steep enough to see the floor over the near wall.
NEST_VIEWS = {"wedge": (322.0, 27.0), "translucent": (340.0, 32.0), "exploded": (335.0, 20.0)}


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
        # Order-independent transparency turns multisampling off. The translucent surfaces lie one
        # over another, so a fixed order serves.
        renderer.UseOITOff()
        names = "rough", *_ROUGH_DESIGN, *SURFACES
        self._actors = {name: self._add_actor(LineStyle("", palette.INK)) for name in names}
        for name, style in _STYLES.items():
            self._actors[name] = (self._add_mark if style.is_on_top else self._add_actor)(style)
        self._lettering = Lettering(renderer)
        self._ticks = Ticks(renderer)
        self._is_moving = False
        self._shape: tuple[str | None, float, bool] = (None, 1.0, False)
        self._iso: Pose | None = None  # where the camera was last put for the Iso view
        renderer.AddObserver("StartEvent", self._follow_camera)

    def show(self, frame: Frame, may_turn: bool = True) -> None:
        """Show a frame. A camera that the user has moved stays, unless the shape changes."""
        last, self.frame = self.frame, frame
        for name, actor in self._actors.items():
            mesh = (frame.rough if name == "rough" else frame.meshes.get(name)) or self._nothing
            if mesh.n_points and frame.layers.exaggeration != 1:
                mesh = mesh.scale(frame.stretch, inplace=False)
            actor.GetMapper().SetInputData(mesh)
        self.set_moving(self._is_moving)
        with themed(frame.layers.light):
            self._paint_sky()
            self._lettering.show(frame, self.zoom)
            if last is None or frame.model is not last.model or _axes_of(frame) != _axes_of(last):
                self._ticks.lay_out(frame if _axes_of(frame) else None)
        if may_turn and (last is None or frame.model is not last.model):
            self.look("Iso")
        elif not (frame.result and frame.result.awaits_shells):  # Else nested pits are to come.
            self._follow_shape(frame, may_turn)

    def _follow_shape(self, frame: Frame, may_turn: bool) -> None:
        before, self._shape = self._shape, _shape_of(frame)
        if not may_turn or before == self._shape:
            return
        if self._iso is not None and np.allclose(self.pose, self._iso):
            self.look("Iso")  # The user has not moved the camera, so it may take the best place.
        elif before[1:] != self._shape[1:]:
            self.aim(self.pose.azimuth, self.pose.plunge)

    def set_moving(self, is_moving: bool) -> None:
        """While the camera moves, draw a large model coarsely and its bound as an outline."""
        self._is_moving = is_moving
        is_rough = is_moving and self.frame is not None and self.frame.rough is not None
        for name in (*_FINE, "rough"):
            self._actors[name].SetVisibility(is_rough == (name == "rough"))
        is_rough = is_moving and self.frame is not None and "rough design" in self.frame.meshes
        for name in (*_FINE_DESIGN, *_ROUGH_DESIGN):
            self._actors[name].SetVisibility(is_rough == (name in _ROUGH_DESIGN))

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
        azimuth, plunge = best_angle(self.frame) if view == "Iso" else VIEWS[view]
        if view != "Iso":  # The scene is drawn along the grid's own axes.
            azimuth -= self.frame.model.grid.bearing
        self.aim(azimuth, plunge)
        self._shape = _shape_of(self.frame)
        self._iso = self.pose if view == "Iso" else None

    def aim(self, azimuth: float, plunge: float, box: FloatArray | None = None) -> None:
        """Look along an azimuth from the grid's y axis, with a box in metres filling the view.

        Without a box, it is the nested pits or the design that fill it, or else the whole model.
        """
        frame = self.frame
        assert frame is not None
        whole = frame.box + np.outer((0, 1), (0, 0, frame.headroom))
        outline = frame.nest_points if box is None else None
        # Nested pits need room for their labels and legends. A level or a top view needs some too,
        # for the coordinates under the model.
        room = 1.8, 1.15 if frame.headroom else 1.4
        if box is None and frame.design is not None:
            outline, room = frame.design_points, (1.5, 1.3)
        if outline is None:
            outline = np.array(list(product(*(whole if box is None else box).T)))
            room = 1.22, 1.14 if frame.is_mapped and not 10 < plunge < 80 else 1.03
        outline = outline * frame.stretch
        centre = (outline.min(axis=0) + outline.max(axis=0)) / 2
        distance = 2 * float(np.linalg.norm(whole[1] * frame.stretch))
        Pose._make([*centre, azimuth, plunge, 1.0]).take(self._camera, distance)
        directions = np.array(self._directions())
        seen = (outline - centre) @ directions.T
        centre += (seen.min(axis=0) + seen.max(axis=0)) / 2 @ directions
        across, up = np.ptp(seen, axis=0) / 2 * room
        width, height = self._renderer.GetSize()
        half_height = max(up, across * height / max(width, 1))
        Pose._make([*centre, azimuth, plunge, half_height]).take(self._camera, distance)

    def stand_at(self, eye: FloatArray, sight: FloatArray) -> None:
        """Look from a point in the pit as a person would: in perspective, and under a day's sky."""
        self._camera.ParallelProjectionOff()
        self._camera.SetViewAngle(_FIELD_OF_VIEW)
        self._camera.SetPosition(*eye)
        self._camera.SetFocalPoint(*(eye + sight))
        self._camera.SetViewUp(0, 0, 1)
        self._renderer.SetNearClippingPlaneTolerance(3e-4)  # The usual one would clip the road.
        self._paint_sky(palette.DAY_SKY)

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

    def _paint_sky(self, sky: tuple[str, str] | None = None) -> None:
        top, bottom = sky or theme().sky
        self._renderer.SetBackground2(*to_rgb(top))
        self._renderer.SetBackground(*to_rgb(bottom))

    def _add_actor(self, style: LineStyle) -> Any:
        mapper = vtkPolyDataMapper()
        mapper.SetInputData(self._nothing)
        mapper.SetColorModeToDirectScalars()
        actor = vtkActor()
        actor.SetMapper(mapper)
        finish = actor.GetProperty()
        finish.LightingOff()  # The light is already baked into the colours.
        self._apply(style, finish)
        self._renderer.AddActor(actor)
        return actor

    def _add_mark(self, style: LineStyle) -> Any:
        world, mapper, actor = vtkCoordinate(), vtkPolyDataMapper2D(), vtkActor2D()
        world.SetCoordinateSystemToWorld()
        mapper.SetTransformCoordinate(world)
        mapper.SetTransformCoordinateUseDouble(True)
        mapper.SetInputData(self._nothing)
        actor.SetMapper(mapper)
        self._apply(style, actor.GetProperty())
        self._renderer.AddViewProp(actor)
        return actor

    def _apply(self, style: LineStyle, finish: Any) -> None:
        finish.SetColor(*to_rgb(style.colour))
        finish.SetOpacity(style.opacity)
        finish.SetLineWidth(style.width * self.zoom)
        finish.SetPointSize(style.width * self.zoom)

    def _directions(self) -> tuple[FloatArray, FloatArray]:
        """Return the screen's right and up as directions in the model."""
        matrix = pv.array_from_vtkmatrix(self._camera.GetViewTransformMatrix()).astype(np.float64)
        return matrix[0, :3], matrix[1, :3]

    def _metres_a_pixel(self) -> float:
        return float(2 * self._camera.GetParallelScale() / max(self._renderer.GetSize()[1], 1))

    def _follow_camera(self, *_: object) -> None:
        self._renderer.ResetCameraClippingRange()
        right, up = self._directions()
        metres_a_pixel = self._metres_a_pixel()
        if self.frame is not None:
            focus = np.array(self._camera.GetFocalPoint())
            self._lettering.follow(self.frame, focus, np.array([right, up]), metres_a_pixel)
            self._fade_design_lines(self.frame, metres_a_pixel * self.zoom)
        taken = self._lettering.boxes
        self._ticks.follow(right, up, 1 / (metres_a_pixel * self.zoom), self.zoom, taken)

    def _fade_design_lines(self, frame: Frame, metres_a_point: float) -> None:
        """Fade the lines on a road or a bench that is drawn so small that they would hide it."""
        if frame.design is None:
            return
        road, bench = frame.design.rules.road.width, frame.design.rules.height
        for name, size in (("road edges", road), ("road middle", road), ("toes and crests", bench)):
            share = np.interp(size / metres_a_point, _FADED, (0.15, 1))
            self._actors[name].GetProperty().SetOpacity(_STYLES[name].opacity * share)


def best_angle(frame: Frame) -> tuple[float, float]:
    """Return the azimuth and the plunge of the Iso view, which faces any cut."""
    if style := _style_of(frame):
        return NEST_VIEWS[style]
    if frame.layers.cutaway:
        return _CUT_VIEW
    return VIEWS["Iso"] if frame.design is None else DESIGN_ANGLE


def _style_of(frame: Frame) -> Nesting | None:
    return frame.layers.nesting if "shells" in frame.meshes else None


def _shape_of(frame: Frame) -> tuple[str | None, float, bool]:
    # A design counts while the slider is on another pit, or the camera would jump at each step.
    has_design = frame.layers.needs_design and frame.result and frame.result.design
    style = _style_of(frame) or ("design" if has_design else None)
    return style, frame.layers.exaggeration, frame.headroom > 0


def _axes_of(frame: Frame) -> tuple[object, ...] | None:
    """Return all that the coordinate labels depend on, or None if the frame has no labels.

    An oblique cut leaves no edges to label.
    """
    if frame.is_oblique or frame.is_abstract or not frame.is_mapped:
        return None
    return frame.box.tolist(), frame.wedge, frame.layers.exaggeration, frame.layers.light

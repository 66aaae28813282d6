"""Placing the caption, the legends, the crests' labels and the compass over the 3D view."""

import math
from typing import Any

import numpy as np
import pyvista as pv
from matplotlib.colors import to_rgb
from PIL import Image
from vtkmodules.vtkRenderingCore import vtkActor2D, vtkImageMapper, vtkPolyDataMapper2D

from pitviz.support.arrays import FloatArray
from pitviz.support.size_limits import MAX_TICKED
from pitviz.views.scene import overlays
from pitviz.views.scene.crest_labels import Box, near_side, place_labels
from pitviz.views.scene.frame import Frame
from pitviz.views.style import palette
from pitviz.views.style.themes import themed

_MARGIN, _NARROW = 10, 560  # points
_LABELS = MAX_TICKED + 3  # The pit on show and the two bounds have one too.
_LEGENDS = 4  # the blocks, the lines, the outer bound, and either the walls or the nested pits


class _Overlay:
    """A picture that lies over the view."""

    def __init__(self, renderer: Any) -> None:
        self._mapper = vtkImageMapper()
        self._mapper.SetColorWindow(255)
        self._mapper.SetColorLevel(127.5)
        self.actor = vtkActor2D()
        self.actor.SetMapper(self._mapper)
        self.actor.VisibilityOff()
        self.size = (0, 0)
        self._picture: Image.Image | None = None
        renderer.AddViewProp(self.actor)

    def show(self, picture: Image.Image | None) -> None:
        if picture is self._picture:  # Most frames have the legends of the frame before.
            return
        self._picture = picture
        self.actor.SetVisibility(picture is not None)
        self.size = (0, 0) if picture is None else picture.size
        if picture is not None:
            pixels = pv.ImageData(dimensions=(*picture.size, 1))
            pixels.point_data["RGBA"] = np.asarray(picture)[::-1].reshape(-1, 4)
            self._mapper.SetInputData(pixels)

    def place(self, left: float, bottom: float) -> Box:
        self.actor.SetPosition(round(left), round(bottom))
        return left, bottom, left + self.size[0], bottom + self.size[1]


class _Leaders:
    """The lines from the labels to their crests. A dark edge makes them clear on any colour."""

    def __init__(self, renderer: Any) -> None:
        self._mapper = vtkPolyDataMapper2D()
        self._strokes = [(vtkActor2D(), width) for width in (2.8, 1.2)]
        for (actor, _), colour in zip(self._strokes, (palette.NIGHT, palette.CREST), strict=True):
            actor.SetMapper(self._mapper)
            actor.GetProperty().SetColor(*to_rgb(colour))
            actor.VisibilityOff()
            renderer.AddViewProp(actor)

    def show(self, ends: FloatArray, zoom: float) -> None:
        """Show lines whose ``ends`` are (n, 2, 2), in pixels. Each has a dot at its second end."""
        for actor, width in self._strokes:
            actor.SetVisibility(len(ends) > 0)
            actor.GetProperty().SetLineWidth(width * zoom)
            actor.GetProperty().SetPointSize((width + 3) * zoom)
        if len(ends):
            mesh = pv.line_segments_from_points(np.pad(ends.reshape(-1, 2), ((0, 0), (0, 1))))
            mesh.verts = np.array([(1, at) for at in range(1, 2 * len(ends), 2)]).ravel()
            self._mapper.SetInputData(mesh)


class Lettering:
    def __init__(self, renderer: Any) -> None:
        self._renderer, self._zoom = renderer, 1.0
        self._leaders = _Leaders(renderer)
        self._labels = [_Overlay(renderer) for _ in range(_LABELS)]
        self._caption, self._compass = _Overlay(renderer), _Overlay(renderer)
        self._legends = [_Overlay(renderer) for _ in range(_LEGENDS)]
        self._compass_state: object = None
        self.boxes: list[Box] = []  # the parts of the view that are covered

    def show(self, frame: Frame, zoom: float) -> None:
        self._zoom, (title, *notes) = zoom, frame.caption
        self._caption.show(overlays.caption(title, notes, zoom) if title else None)
        legends = [overlays.legend(key, zoom) for key in frame.legends]
        labels = [overlays.crest_label(label.text, label.colour, zoom) for label in frame.labels]
        for places, pictures in ((self._legends, legends), (self._labels, labels)):
            blanks = [None] * (len(places) - len(pictures))
            for overlay, picture in zip(places, [*pictures, *blanks], strict=True):
                overlay.show(picture)

    def follow(
        self, frame: Frame, focus: FloatArray, directions: FloatArray, metres_a_pixel: float
    ) -> None:
        """Place everything for a camera. ``directions`` are the screen's right and up."""
        width, height = self._renderer.GetSize()
        margin = round(_MARGIN * self._zoom)
        self._turn_compass(frame, directions[0], metres_a_pixel * self._zoom)
        self.boxes = [
            self._caption.place(margin, height - margin - self._caption.size[1]),
            self._compass.place(margin // 2, margin // 2),
            *self._stack_legends(width, height, margin),
        ]
        centre = np.array([width, height]) / 2

        def on_screen(points: FloatArray) -> FloatArray:
            return np.asarray(
                (points * frame.stretch - focus) @ directions.T / metres_a_pixel + centre
            )

        crests = [
            on_screen(label.crest)
            if label.whole is None
            else near_side(on_screen(label.crest), on_screen(label.whole))
            for label in frame.labels
        ]
        labels, leaders = self._labels[: len(crests)], []
        largest = max((label.size for label in labels), default=(0, 0))
        room = self.boxes[1][3], self.boxes[0][1] - margin  # between the compass and the caption
        places = place_labels(crests, largest, (margin, 0, width, height), room)
        for label, place in zip(labels, places, strict=True):
            label.actor.SetVisibility(place is not None)
            if place is not None:
                across, up = label.size
                self.boxes.append(label.place(place.right - across, place.middle - up / 2))
                # A line is level if it can be, since a slight slope looks ragged.
                start = np.clip(place.pin[1], place.middle - 0.4 * up, place.middle + 0.4 * up)
                leaders.append([(place.right, start), place.pin])
        self._leaders.show(np.array(leaders).reshape(-1, 2, 2), self._zoom)

    def _stack_legends(self, width: int, height: int, margin: int) -> list[Box]:
        """Stack the legends down the right side. One that does not fit starts another column.

        In a narrow view they go up from the bottom, since the caption needs the top.
        """
        boxes: list[Box] = []
        right, start, gap = width - margin, margin, margin // 2
        for overlay in (overlay for overlay in self._legends if overlay.size[0]):
            across, up = overlay.size
            if boxes and start + up > height:
                right, start = int(min(box[0] for box in boxes)) - gap, margin
            bottom = start if width < _NARROW * self._zoom else height - start - up
            boxes.append(overlay.place(right - across, bottom))
            start += up + gap
        return boxes

    def _turn_compass(self, frame: Frame, right: FloatArray, metres_a_point: float) -> None:
        bearing, grid = None, frame.model.grid
        if frame.is_mapped:
            heading = math.atan2(-right[1], right[0]) + math.radians(grid.bearing)
            bearing = (heading, metres_a_point, grid.unit)
        if (bearing, frame.layers.light) != self._compass_state:
            self._compass_state = bearing, frame.layers.light
            with themed(frame.layers.light):
                self._compass.show(overlays.compass(*bearing, self._zoom) if bearing else None)

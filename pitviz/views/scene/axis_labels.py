"""Labels of mine coordinates along the model's near edges."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.ticker import MaxNLocator
from vtkmodules.vtkCommonCore import VTK_FONT_FILE
from vtkmodules.vtkRenderingCore import vtkTextActor

from pitviz.model.grid import Grid
from pitviz.support.arrays import FloatArray
from pitviz.views.scene.crest_labels import Box
from pitviz.views.scene.frame import Frame
from pitviz.views.style import palette
from pitviz.views.style.themes import theme
from pitviz.views.text import number_format

_LABEL = np.array([92.0, 20.0])  # points that one label needs, across and up
_LETTER = (6.0, 10.0)  # points that one letter needs, across and up


class _Tick(NamedTuple):
    along: float  # metres from the start of its edge
    actor: Any


def tick_places(grid: Grid, box: FloatArray, axis: int) -> FloatArray:
    """Return the distance in metres from the box's corner to each round coordinate on an axis."""
    start, length = grid.corner[axis] + box[0, axis], box[1, axis] - box[0, axis]
    locator = MaxNLocator(3 if axis == 2 else 4, steps=[1, 2, 2.5, 5, 10])
    places = np.asarray(locator.tick_values(start, start + length)) - start
    return np.asarray(places[(places > 0.04 * length) & (places < 0.96 * length)])


class Ticks:
    """The coordinate labels of the 3D view."""

    def __init__(self, renderer: Any) -> None:
        self._renderer = renderer
        self._low, self._extent, self._stretch = np.zeros(3), np.ones(3), np.ones(3)
        self._ticks: list[list[_Tick]] = []
        self._grid = Grid((1, 1, 1))
        self._wedge = np.array([np.inf, -np.inf])  # its corner, in metres

    def lay_out(self, frame: Frame | None) -> None:
        for tick in (tick for axis in self._ticks for tick in axis):
            self._renderer.RemoveViewProp(tick.actor)
        self._ticks = []
        if frame is None:
            return
        grid, box = frame.model.grid, frame.box
        self._grid, self._low, self._extent = grid, box[0], box[1] - box[0]
        self._stretch = frame.stretch
        self._wedge = np.multiply(frame.wedge or (np.inf, -np.inf), grid.block_size[:2])
        self._ticks = [
            [_Tick(place, self._new_label()) for place in tick_places(grid, box, axis)]
            for axis in range(3)
        ]

    def follow(
        self,
        right: FloatArray,
        up: FloatArray,
        points_a_metre: float,
        zoom: float,
        taken: list[Box],
    ) -> None:
        """Move the labels to the edges that face a camera, and hide those under ``taken``."""
        onto_screen = np.array([right, up])
        # VTK scales text by the window's DPI, which Qt raises on a dense screen, as it does zoom.
        font_size = round(10.5 * zoom * 72 / self._renderer.GetRenderWindow().GetDPI())
        for axis, ticks in enumerate(self._ticks):
            across = [other for other in range(3) if other != axis]
            outward = -right if axis == 2 else -up - 0.01 * right
            edge = np.zeros(3)
            edge[across] = np.where(outward[across] > 1e-6, self._extent[across], 0)
            run = onto_screen[:, axis] * self._stretch[axis]
            spacing = ticks[1].along - ticks[0].along if len(ticks) > 1 else self._extent[axis]
            has_room = (abs(run) * spacing * points_a_metre > _LABEL).any()
            away = np.array([run[1], -run[0]]) / max(float(np.hypot(*run)), 1e-9)
            away *= np.sign(away @ onto_screen @ (edge - self._extent / 2)) or 1
            shift = (away * (40, 13)) @ onto_screen / points_a_metre
            for tick in ticks:
                edge[axis] = tick.along
                tick.actor.SetInput(self._text(axis, self._low + edge))
                tick.actor.GetPositionCoordinate().SetValue(
                    *(self._low + edge) * self._stretch + shift
                )
                tick.actor.GetTextProperty().SetFontSize(font_size)
                east, north, _ = self._low + edge
                is_cut = east > self._wedge[0] and north < self._wedge[1]
                tick.actor.SetVisibility(
                    bool(has_room and not is_cut) and self._is_whole(tick.actor, zoom, taken)
                )

    def _is_whole(self, label: Any, zoom: float, taken: list[Box]) -> bool:
        """Return whether the label fits in the view. A cut coordinate would read as another."""
        x, y = label.GetPositionCoordinate().GetComputedViewportValue(self._renderer)
        across, up = np.multiply(_LETTER, (len(label.GetInput()), 1)) * zoom / 2
        width, height = self._renderer.GetSize()
        is_covered = any(
            left - across < x < right + across and low - up < y < high + up
            for left, low, right, high in taken
        )
        return bool(across <= x <= width - across and up <= y <= height - up) and not is_covered

    def _text(self, axis: int, point: FloatArray) -> str:
        """Return the label of the mine coordinate that changes most along this axis."""
        if axis < 2 and 45 < self._grid.bearing % 180 < 135:
            axis = 1 - axis
        place = self._grid.to_mine(point / self._grid.block_size)[axis].round(6)
        name = number_format.axis_names(self._grid)[axis]
        return f"{name} {number_format.coordinate(place)}".replace("\u202f", " ")

    def _new_label(self) -> Any:
        actor = vtkTextActor()
        actor.GetPositionCoordinate().SetCoordinateSystemToWorld()
        font = actor.GetTextProperty()
        font.SetFontFamily(VTK_FONT_FILE)
        font.SetFontFile(palette.font_file())
        font.SetColor(*to_rgb(theme().faint))
        font.SetJustificationToCentered()
        font.SetVerticalJustificationToCentered()
        self._renderer.AddViewProp(actor)
        return actor

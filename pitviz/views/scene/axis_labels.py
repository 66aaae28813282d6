"""Labels of mine coordinates along the model's near edges."""

from itertools import zip_longest
from typing import Any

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
_MOST = 6  # labels along one edge


def coordinate_along(grid: Grid, axis: int) -> int:
    """Return the mine coordinate that changes most along one of the grid's axes."""
    return 1 - axis if axis < 2 and 45 < grid.bearing % 180 < 135 else axis


def round_step(grid: Grid, box: FloatArray, axis: int) -> float:
    """Return the step from label to label, in the coordinate that changes most along an axis."""
    ends = grid.to_mine(np.outer((0, 1), np.eye(3)[axis] * (box[1] - box[0]) / grid.block_size))
    length = np.ptp(ends[:, coordinate_along(grid, axis)])
    locator = MaxNLocator(3 if axis == 2 else 4, steps=[1, 2, 2.5, 5, 10])
    return float(np.diff(locator.tick_values(0, length))[0])


class Ticks:
    """The coordinate labels of the 3D view. Each stands where a round coordinate meets an edge."""

    def __init__(self, renderer: Any) -> None:
        self._renderer = renderer
        self._frame: Frame | None = None
        self._box, self._steps = np.zeros((2, 3)), [1.0] * 3
        self._labels = [[self._new_label() for _ in range(_MOST)] for _ in range(3)]

    def lay_out(self, frame: Frame | None) -> None:
        self._frame = frame
        for label in (label for labels in self._labels for label in labels):
            label.GetTextProperty().SetColor(*to_rgb(theme().faint))
            label.VisibilityOff()
        if frame is not None:
            self._box = frame.box
            self._steps = [round_step(frame.model.grid, self._box, axis) for axis in range(3)]

    def follow(
        self,
        right: FloatArray,
        up: FloatArray,
        points_a_metre: float,
        zoom: float,
        taken: list[Box],
    ) -> None:
        """Move the labels to the edges that face a camera, and hide those under ``taken``."""
        if (frame := self._frame) is None:
            return
        onto_screen, (low, high) = np.array([right, up]), self._box
        # VTK scales text by the window's DPI, which Qt raises on a dense screen, as it does zoom.
        font_size = round(10.5 * zoom * 72 / self._renderer.GetRenderWindow().GetDPI())
        for axis, labels in enumerate(self._labels):
            outward = -right if axis == 2 else -up - 0.01 * right
            edge = np.tile(np.where(outward > 1e-6, high, low), (2, 1))
            edge[:, axis] = low[axis], high[axis]
            run = onto_screen[:, axis] * frame.stretch[axis]
            away = np.array([run[1], -run[0]]) / max(float(np.hypot(*run)), 1e-9)
            away *= np.sign(away @ onto_screen @ (edge[0] - (low + high) / 2)) or 1
            shift = (away * (40, 13)) @ onto_screen / points_a_metre
            ticks = self._ticks(frame, axis, edge, abs(run) * points_a_metre)
            for label, tick in zip_longest(labels, ticks):
                if tick is not None:
                    label.SetInput(tick[0])
                    label.GetPositionCoordinate().SetValue(*tick[1] * frame.stretch + shift)
                    label.GetTextProperty().SetFontSize(font_size)
                label.SetVisibility(tick is not None and self._is_whole(label, zoom, taken))

    def _ticks(
        self, frame: Frame, axis: int, edge: FloatArray, points_a_metre: FloatArray
    ) -> list[tuple[str, FloatArray]]:
        """Return the text and the place of each label on an edge, or none if they are crowded."""
        grid, step = frame.model.grid, self._steps[axis]
        coordinate = coordinate_along(grid, axis)
        start, end = grid.to_mine(edge / grid.block_size)[:, coordinate]
        spacing = step / abs(end - start) * np.ptp(edge[:, axis])
        if not (points_a_metre * spacing > _LABEL).any():
            return []
        wedge = np.multiply(frame.wedge or (np.inf, -np.inf), grid.block_size[:2])
        name, ticks = number_format.axis_names(grid)[coordinate], []
        for value in np.arange(np.ceil(min(start, end) / step), max(start, end) / step) * step:
            share = (value - start) / (end - start)
            place = edge[0] + share * (edge[1] - edge[0])
            if 0.04 < share < 0.96 and not (place[0] > wedge[0] and place[1] < wedge[1]):
                text = f"{name} {number_format.coordinate(round(value, 6))}"
                ticks.append((text.replace("\u202f", " "), place))
        return ticks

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

    def _new_label(self) -> Any:
        actor = vtkTextActor()
        actor.GetPositionCoordinate().SetCoordinateSystemToWorld()
        font = actor.GetTextProperty()
        font.SetFontFamily(VTK_FONT_FILE)
        font.SetFontFile(palette.font_file())
        font.SetJustificationToCentered()
        font.SetVerticalJustificationToCentered()
        actor.VisibilityOff()
        self._renderer.AddViewProp(actor)
        return actor

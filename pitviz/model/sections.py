"""Where a section cuts the model. A point is (x, y), in cells from the grid's corner."""

import math
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias

import numpy as np

from pitviz.model.grid import Grid
from pitviz.support.arrays import BoolArray, FloatArray, IntArray

Point: TypeAlias = tuple[float, float]


class Profile(NamedTuple):
    """The columns that a line crosses, in order."""

    edges: FloatArray  # distances from the line's start to the columns' sides, so one more entry
    y: IntArray
    x: IntArray


@dataclass(frozen=True)
class Line:
    """A vertical section, seen with its start on the left. What lies before it is cut away."""

    start: Point
    end: Point

    @classmethod
    def heading(cls, grid: Grid, azimuth: float, through: Point) -> "Line":
        """Return the line through a point that runs right across the grid at a true azimuth."""
        turn = math.radians(azimuth - grid.bearing)
        reach = math.hypot(*np.multiply(grid.shape, grid.block_size)[:2])
        way = np.round([math.sin(turn), math.cos(turn)], 12) * reach / grid.block_size[:2]
        return cls(through, through)._moved(-way, way)

    def way(self, grid: Grid) -> FloatArray:
        """Return the line's direction as a unit vector on the grid's axes."""
        run = np.subtract(self.end, self.start) * grid.block_size[:2]
        return np.asarray(run / np.hypot(*run))

    def azimuth(self, grid: Grid) -> float:
        return round(math.degrees(math.atan2(*self.way(grid))) + grid.bearing, 6) % 360

    def point_at(self, grid: Grid, distance: FloatArray | float) -> FloatArray:
        along = np.multiply.outer(distance, self.way(grid) / grid.block_size[:2])
        return np.asarray(along + self.start)

    def distance_to(self, grid: Grid, point: Point) -> float:
        """Return how far along the line the point lies from its start."""
        return float(np.subtract(point, self.start) * grid.block_size[:2] @ self.way(grid))

    def profile(self, grid: Grid) -> Profile:
        run, shares = np.subtract(self.end, self.start), [np.array([0.0, 1.0])]
        for axis in np.flatnonzero(run):
            shares.append((np.arange(grid.shape[axis] + 1) - self.start[axis]) / run[axis])
        cuts = np.unique(np.concatenate(shares).clip(0, 1).round(10))
        x, y = np.floor(self.start + (cuts[1:] + cuts[:-1])[:, None] / 2 * run).astype(np.intp).T
        inside = np.flatnonzero((x >= 0) & (x < grid.shape[0]) & (y >= 0) & (y < grid.shape[1]))
        edges = cuts[np.append(inside, inside[-1:] + 1)] * np.hypot(*(run * grid.block_size[:2]))
        return Profile(edges, y[inside], x[inside])

    def kept(self, grid: Grid) -> BoolArray:
        """Return a mask of the columns on the line and behind it, indexed by [y, x]."""
        behind = self._behind(grid)
        return np.asarray(self._offsets(grid) > 1e-9 - abs(behind) @ grid.block_size[:2] / 2)

    def parallels(self, grid: Grid) -> list["Line"]:
        """Return lines one block apart across the grid, front first. This line is among them."""
        behind, offsets = self._behind(grid), self._offsets(grid)
        step = float(np.hypot(*(behind * grid.block_size[:2])))
        first, last = round(offsets.min() / step), round(offsets.max() / step)
        shifts = (
            at * step * behind / grid.block_size[:2]
            for at in range(min(first, 0), max(last, 0) + 1)
        )
        return [self._moved(shift, shift) for shift in shifts]

    def _behind(self, grid: Grid) -> FloatArray:
        east, north = self.way(grid)
        return np.array([-north, east])

    def _offsets(self, grid: Grid) -> FloatArray:
        """Return how far behind the line each column's centre is."""
        centres = np.moveaxis(np.indices(grid.array_shape[1:])[::-1], 0, -1) + 0.5
        return np.asarray((centres - self.start) * grid.block_size[:2] @ self._behind(grid))

    def _moved(self, start: FloatArray, end: FloatArray) -> "Line":
        (x, y), (to_x, to_y) = (start + self.start).tolist(), (end + self.end).tolist()
        return Line((x, y), (to_x, to_y))


@dataclass(frozen=True)
class Bench:
    """A level, seen from above. What lies over it is cut away."""

    level: int


Section: TypeAlias = Line | Bench

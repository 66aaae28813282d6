"""The shape of a designed pit, in the local frame."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

from pitviz.model.areas import Area
from pitviz.model.grid import Grid
from pitviz.support.arrays import FloatArray, IntArray

FLAT, FACE, ROAD = range(3)
"""The kinds of triangle. Floors, berms, landings and switchbacks are all flat."""


class Surface(NamedTuple):
    """Triangles that face the air. They lie only where rock is cut, out to the ground."""

    points: FloatArray  # (n, 3)
    triangles: IntArray  # (m, 3), anticlockwise from above
    kinds: IntArray  # by triangle: FLAT, FACE or ROAD
    benches: IntArray  # by triangle: its bench, counted from 0 at the lowest


class Bench(NamedTuple):
    """Its strings are (n, 3), and stop where they leave the rock. A closed one ends as it began."""

    floor: float
    top: float
    toes: list[FloatArray]  # at the floor
    crests: list[FloatArray]  # at the top
    toe_area: Area  # in plan: the rock that is cut down to the floor, or lower
    crest_area: Area  # in plan: the rock that is cut above the floor


class Ramp(NamedTuple):
    """A road from a floor upwards. Each array has a row for each level cross-section."""

    centre: FloatArray  # (n, 3)
    left: FloatArray  # (n, 3): the edge on the left of a truck that climbs
    right: FloatArray
    width: float  # where it has both lanes
    is_clockwise: bool  # as it leaves its floor
    switchbacks: tuple[float, ...]  # the level of each
    joins: int | None  # the ramp that it ends on, or None if it ends at the ground
    middle: tuple[float, ...] = ()  # of its floor: its barred sectors are taken from there


class Floor(NamedTuple):
    """The bottom of the pit, or of one of its lobes."""

    level: float
    area: Area


@dataclass(frozen=True, eq=False)
class Geometry:
    grid: Grid
    surface: Surface
    benches: tuple[Bench, ...]  # from the lowest up
    ramps: tuple[Ramp, ...]  # The first is the main one.
    floors: tuple[Floor, ...]  # The first is the deepest.
    rims: tuple[FloatArray, ...]  # closed strings where the surface meets the ground
    middle: tuple[float, float]  # the place that sectors are taken from

    def to_cells(self, points: FloatArray) -> FloatArray:
        return np.asarray(points / self.grid.block_size)

    def to_mine(self, points: FloatArray) -> FloatArray:
        return self.grid.to_mine(self.to_cells(points))

    def elevation(self, level: float) -> float:
        """Return a local z in mine coordinates."""
        return round(float(self.to_mine(np.array([0.0, 0.0, level]))[2]), 6)

    def heights_at(self, places: FloatArray) -> FloatArray:
        """Return the surface's z over each of these (n, 2) places, or NaN where no rock is cut."""
        found, triangles = self._tree.query(shapely.points(places), predicate="intersects")
        a, b, c = self.surface.points[self.surface.triangles[triangles]].swapaxes(0, 1)
        normals, heights = np.cross(b - a, c - a), np.full(len(places), np.nan)
        drop = ((places[found] - a[:, :2]) * normals[:, :2]).sum(axis=1) / normals[:, 2]
        heights[found] = a[:, 2] - drop
        return heights

    @cached_property
    def _tree(self) -> "shapely.STRtree":
        return shapely.STRtree(shapely.polygons(self.surface.points[self.surface.triangles, :2]))

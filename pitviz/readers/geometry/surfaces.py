"""A surface from a file of any format that holds one. ``formats/registry.py`` lists them."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from pitviz.model.caveats import Caveat
from pitviz.model.settings.source import Source
from pitviz.readers.formats.recognition import format_of
from pitviz.readers.formats.registry import resolve
from pitviz.readers.ground.raster import Raster
from pitviz.readers.text.decoding import Report
from pitviz.support.arrays import BoolArray, FloatArray
from pitviz.support.errors import InputError

NO_TRIANGLES, NO_POINTS = np.zeros((0, 3, 3)), np.zeros((0, 3))
_FARTHEST = 1e12  # No place on a map has a larger coordinate, even in millimetres.


class Units(NamedTuple):
    """The metres in one unit of length, where the file states it."""

    plan: float | None = None
    height: float | None = None


class Unnamed(NamedTuple):
    """The columns of a table of points whose header does not say which is which."""

    columns: FloatArray  # (n, up to 4), with NaN for a column of text
    starts: tuple[int, ...]  # where the three coordinates may start, the likeliest first
    north_first: bool | None  # None unless the user has said
    is_plain: bool  # whether there are only three columns, which are X, Y and Z by custom


class Surface(NamedTuple):
    """Triangles, a raster or points, in mine coordinates and with any no-data still in them.

    Points are used only if there is nothing else.
    """

    triangles: FloatArray = NO_TRIANGLES  # (n, 3 corners, 3)
    points: FloatArray = NO_POINTS
    warnings: tuple[Caveat, ...] = ()
    raster: Raster | None = None
    units: Units = Units()
    unnamed: Unnamed | None = None  # If given, ``points`` is only the likeliest reading of it.
    has_true_zeros: bool = False  # The points at 0 are on lines that were judged to be ground.

    def plan(self) -> FloatArray:
        """Return the east and north of enough points to show how far the surface reaches."""
        if self.raster is not None:
            return self.raster.corners()
        return (self.triangles.reshape(-1, 3) if len(self.triangles) else self.points)[:, :2]


def read_surface(path: Path, part: str | None, report: Report) -> Surface:
    row = format_of(Source(str(path)), "surface")
    surface: Surface = resolve(row.surface)(path, part, report)
    if surface.raster is None and not len(surface.triangles) and len(surface.points) < 3:
        raise InputError(
            f"{path.name} holds no triangles, contours or points. Export the topography again."
        )
    return surface


def is_on_a_map(places: FloatArray) -> BoolArray:
    """Return whether each point's east and north are numbers of a likely size."""
    return np.asarray((abs(places[..., :2]) < _FARTHEST).all(axis=-1))


def damaged_surface(path: Path) -> InputError:
    return InputError(f"{path.name} is damaged or cut off. Export the topography again.")

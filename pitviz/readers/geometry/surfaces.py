"""A surface from a file of any format that holds one. ``formats/registry.py`` lists them."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from pitviz.model.settings.source import Source
from pitviz.readers.formats.recognition import format_of
from pitviz.readers.formats.registry import resolve
from pitviz.readers.text.decoding import Report
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError

NO_TRIANGLES, NO_POINTS = np.zeros((0, 3, 3)), np.zeros((0, 3))


class Surface(NamedTuple):
    """Triangles or points, in mine coordinates. Points are used only if there is no triangle."""

    triangles: FloatArray = NO_TRIANGLES  # (n, 3 corners, 3)
    points: FloatArray = NO_POINTS
    warnings: tuple[str, ...] = ()


def read_surface(path: Path, part: str | None, report: Report) -> Surface:
    row = format_of(Source(str(path)), "surface")
    surface: Surface = resolve(row.surface)(path, part, report)
    if not len(surface.triangles) and len(surface.points) < 3:
        raise InputError(
            f"{path.name} holds no triangles, contours or points. Export the topography again."
        )
    if not (np.isfinite(surface.triangles).all() and np.isfinite(surface.points).all()):
        raise InputError(f"{path.name} has a point that is not a number. Export it again.")
    return surface


def damaged_surface(path: Path) -> InputError:
    return InputError(f"{path.name} is damaged or cut off. Export the topography again.")

"""A surface from a table of points, unless the table is plainly a block model."""

from pathlib import Path

import polars as pl

from pitviz.readers.formats.point_lists import read_points
from pitviz.readers.formats.registry import EXPORTS
from pitviz.readers.geometry.surfaces import Surface
from pitviz.readers.text.decoding import Report
from pitviz.support.errors import InputError

_LEAST_BENCH = 0.9  # metres or feet; two surveys of one place differ by less


def read_survey(path: Path, part: str | None, report: Report) -> Surface:
    surface = read_points(path, part, report)
    if surface.unnamed is not None and not surface.unnamed.is_plain:
        return surface  # which columns are the coordinates is not yet known
    points = pl.DataFrame(surface.points, list("xyz"), orient="row").drop_nans()
    rises = points.group_by("x", "y").agg(pl.col("z").max() - pl.col("z").min())["z"]
    if len(rises) > 3 and 2 * (rises > _LEAST_BENCH).sum() > len(rises):
        raise InputError(
            f"{path.name} has several elevations at most of its places, as a block model does and "
            f"a topography does not. {EXPORTS['surface']}"
        )
    return surface

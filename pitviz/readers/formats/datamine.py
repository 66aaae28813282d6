"""The grid that Datamine writes into every row: its origin, counts, rotation and parents."""

import numpy as np
import polars as pl

from pitviz.model.grid import Triple
from pitviz.readers.columns.known_names import matching
from pitviz.readers.columns.roles import Axes, size_columns
from pitviz.readers.gridding.grid_header import GridHeader, tilted
from pitviz.readers.table import Table
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.errors import InputError

_Z_AXIS = 3
_SLACK = 0.011  # metres or feet: centres and sizes are printed to two decimals at worst
_ROUND_SIZES = (10, 5, 1, 0.5, 0.25, 0.1, 0.05, 0.01, 0.001)


def with_datamine_fields(table: Table, named: Axes) -> GridHeader:
    stated = table.stated
    corner = _three(table, "xmorig", "ymorig", "zmorig")
    if bearing := _bearing(table):
        world = _three(table, "x0", "y0", "z0")
        stated = stated._replace(bearing=bearing, world_corner=world)
        corner = corner or (0.0, 0.0, 0.0)
    if corner is not None:
        stated = stated._replace(corner=corner)
    if stated.block_size is None and not named.are_indices:
        stated = stated._replace(block_size=_parent_size(table, named, corner))
    return stated


def parent_numbers(table: Table) -> IntArray | None:
    """Return the IJK column, whose number the sub-cells of one parent share, if there is one."""
    for name in matching(table.numeric_names(), ["ijk"]):
        if (numbers := np.asarray(table.columns[name])).dtype.kind == "i":
            return numbers
    return None


def _constant(table: Table, field: str) -> float | None:
    for name in matching(table.numeric_names(), [field]):
        numbers = np.asarray(table.columns[name])
        if (numbers == numbers[0]).all():
            return float(numbers[0])
    return None


def _three(table: Table, *fields: str) -> Triple | None:
    x, y, z = (_constant(table, field) for field in fields)
    return None if x is None or y is None or z is None else (x, y, z)


def _bearing(table: Table) -> float:
    """Add up the rotations about z. Each is clockwise, seen from the positive end of its axis."""
    bearing = 0.0
    for turn in "123":
        angle, axis = _constant(table, f"angle{turn}") or 0.0, _constant(table, f"rotaxis{turn}")
        if not angle % 360 or axis == 0:
            continue
        if axis is None:
            raise InputError(
                f"{table.name}: ANGLE{turn} says that the model is rotated, but no ROTAXIS{turn} "
                "says about which axis. Export it with all of its rotation fields."
            )
        if axis != _Z_AXIS:
            raise tilted(table.name, angle)
        bearing += angle
    return bearing


def _parent_size(table: Table, named: Axes, corner: Triple | None) -> Triple | None:
    """Infer the size of the parent blocks, or return None if the rows do not show it.

    The file has no field for it, but each row lies inside the parent that its IJK names.
    """
    parents, names = parent_numbers(table), size_columns(table)
    if parents is None or None in names:
        return None
    edges = []
    for centre, size in zip(named.columns, names, strict=True):
        centres, half = table.numbers(centre), table.numbers(str(size)) / 2
        edges.append((centres - half, centres + half))
    counts = _three(table, "nx", "ny", "nz")
    if corner is None or counts is None or min(counts) < 1:
        return _widest(parents, edges)
    _, ny, nz = map(int, counts)
    indices = parents // (ny * nz), parents // nz % ny, parents % nz
    x, y, z = (
        _size_along(low - start, high - start, index)
        for (low, high), start, index in zip(edges, corner, indices, strict=True)
    )
    return None if x is None or y is None or z is None else (x, y, z)


def _size_along(low: FloatArray, high: FloatArray, index: IntArray) -> float | None:
    least = float(((high - _SLACK) / (index + 1)).max())
    beyond = index > 0
    most = float(((low[beyond] + _SLACK) / index[beyond]).min()) if beyond.any() else high.max()
    largest = round(float((high - low).max()), 6)
    rounded = (round(float(np.ceil(least / step) * step), 6) for step in _ROUND_SIZES)
    return next((size for size in (largest, *rounded) if 0 < least <= size <= most), None)


def _widest(parents: IntArray, edges: list[tuple[FloatArray, FloatArray]]) -> Triple | None:
    if pl.Series(parents).is_unique().all():
        return None
    span = (pl.col("high").max() - pl.col("low").min()).alias("span")
    spans = (
        pl.DataFrame({"parent": parents, "low": low, "high": high}).group_by("parent").agg(span)
        for low, high in edges
    )
    x, y, z = (round(float(found["span"].to_numpy().max()), 6) for found in spans)
    return x, y, z

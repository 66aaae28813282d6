"""The grid that Datamine writes into every row: its origin, counts, rotation and parents."""

import math

import numpy as np

from pitviz.model.grid import Triple
from pitviz.readers.columns.known_names import matching
from pitviz.readers.columns.roles import Axes, size_columns
from pitviz.readers.gridding.grid_header import GridHeader, tilted
from pitviz.readers.gridding.single_precision import rounding_error
from pitviz.readers.table import MAX_COORDINATE, Table
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.size_limits import MAX_CELLS

_Z_AXIS = 3
_SLACK = 0.011  # metres or feet: centres and sizes are printed to two decimals at worst
_ROUND_SIZES = (10, 5, 1, 0.5, 0.25, 0.1, 0.05, 0.01, 0.001)


def with_datamine_fields(table: Table, named: Axes) -> GridHeader:
    stated = table.stated
    corner = _three(table, "xmorig", "ymorig", "zmorig")
    world = _three(table, "x0", "y0", "z0")
    if bearing := _bearing(table):
        stated = stated._replace(bearing=bearing, world_corner=world)
        corner = corner or (0.0, 0.0, 0.0)
    elif world is not None and any(world) and world != corner and not named.are_indices:
        own = corner or (None if _constant(table, "angle1") is None else (0.0, 0.0, 0.0))
        if own is not None and _start_at(table, named, own, world):
            stated, corner = stated._replace(bearing=0.0, world_corner=world), own
        elif own is not None:
            corner = world
    if corner is not None:
        stated = stated._replace(corner=corner)
    if stated.block_size is None and not named.are_indices:
        stated = stated._replace(block_size=_parent_size(table, named, corner))
    return stated


def _start_at(table: Table, named: Axes, own: Triple, world: Triple) -> bool:
    """Return whether the centres count from the model's own origin, and not from the world's."""
    lows = np.array([table.numbers(name).min() for name in named.columns])
    # No centre can lie below the origin that it counts from.
    by_own, by_world = ((bool((lows < at).any()), math.dist(lows, at)) for at in (own, world))
    return by_own <= by_world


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
    if x is None or y is None or z is None or not max(map(abs, (x, y, z))) < MAX_COORDINATE:
        return None
    return x, y, z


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
    counts = _three(table, "nx", "ny", "nz")
    if parents is None or None in names or corner is None or counts is None:
        return None
    if not all(1 <= count <= MAX_CELLS for count in counts) or parents.min() < 0:
        return None
    _, ny, nz = map(int, counts)
    indices = parents // (ny * nz), parents // nz % ny, parents % nz
    x, y, z = (
        _size_along(table.places(centre), table.places(str(size)), start, index)
        for centre, size, start, index in zip(named.columns, names, corner, indices, strict=True)
    )
    return None if x is None or y is None or z is None else (x, y, z)


def _size_along(
    centres: FloatArray, lengths: FloatArray, start: float, index: IntArray
) -> float | None:
    low = centres - lengths / 2 - start
    high, beyond, largest = low + lengths, index > 0, round(float(lengths.max()), 6)
    for slack in dict.fromkeys((_SLACK, _SLACK + rounding_error(centres))):
        least = float(((high - slack) / (index + 1)).max())
        most = float(((low[beyond] + slack) / index[beyond]).min()) if beyond.any() else high.max()
        rounded = (round(float(np.ceil(least / step) * step), 6) for step in _ROUND_SIZES)
        for size in (largest, *rounded):
            if 0 < least <= size <= most:
                return size
    return None

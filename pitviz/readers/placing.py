"""The grid that a table's rows sit on, and the cell of each row."""

from typing import NamedTuple

import numpy as np
import polars as pl

from pitviz.model.arrays import IntArray
from pitviz.model.errors import InputError, MissingSettingError
from pitviz.model.grid import Grid, Shape, Triple
from pitviz.model.limits import require_grid
from pitviz.model.source import Source
from pitviz.readers.centres import REGULARISE, Axis, axis_of_centres
from pitviz.readers.decoding import Report
from pitviz.readers.packing import is_packed
from pitviz.readers.roles import Axes, listing, size_columns
from pitviz.readers.spacing import Planes, find_planes
from pitviz.readers.table import Table, first, shown

_MAX_COORDINATE = 1e9  # beyond any map grid, in metres or feet
_FAR = 10  # empty planes
_SAME_SIZE = 1e-3  # relative


class Placement(NamedTuple):
    grid: Grid
    cells: IntArray
    size_is_known: bool


def place_rows(table: Table, named: Axes, source: Source, report: Report) -> Placement:
    sizes = _stated_sizes(table, source)
    planes = []
    for name in named.columns:
        report()
        planes.append(_planes(table, name))
    by_index = named.are_indices or _count_in_ones(table, named, planes, sizes)
    if by_index:
        axes = _axes_of_indices(table, named, sizes, source.grid)
    else:
        axes = []
        for name, along, size in zip(named.columns, planes, sizes, strict=True):
            report()
            axes.append(axis_of_centres(table, name, along, size))
    report()
    shape = _shape(table, named, axes, source.grid)
    _check_extent(table, named, axes, planes, shape)
    block_size = _block_size(table, named, axes, by_index)
    x, y, z = axes
    grid = Grid(shape, block_size, (x.origin, y.origin, z.origin))
    cells = ((z.steps * shape[1] + y.steps) * shape[0] + x.steps).astype(np.int64)
    report()
    listed = np.zeros(grid.size, dtype=np.bool_)
    listed[cells] = True
    if np.count_nonzero(listed) < len(cells):
        raise _duplicate(table, named, cells)
    if not by_index and not is_packed(grid, cells, listed):
        _object_to_gaps(table, block_size, stated=None not in sizes)
    return Placement(grid, cells, all(axis.size for axis in axes))


def first_repeat(numbers: IntArray) -> tuple[int, int] | None:
    """The first row that repeats an earlier one, after that earlier row."""
    later = first(~pl.Series(numbers).is_first_distinct().to_numpy())
    return None if later is None else (int((numbers == numbers[later]).argmax()), later)


def _duplicate(table: Table, named: Axes, cells: IntArray) -> InputError:
    earlier, later = first_repeat(cells) or (0, 0)
    where = ", ".join(f"{name} = {shown(table.numbers(name)[later])}" for name in named.columns)
    return InputError(
        f"{table.place(later)}: the block at {where} is a duplicate of line "
        f"{table.lines[earlier]}. Delete one of the two rows."
    )


def _planes(table: Table, name: str) -> Planes:
    centres = table.numbers(name)
    if max(centres.max(), -centres.min()) > _MAX_COORDINATE:
        row = int(abs(centres).argmax())
        raise InputError(
            f"{table.place(row)}: {name} = {shown(centres[row])} is too large to be a place. "
            "Correct or delete the row."
        )
    return find_planes(centres)


def _stated_sizes(table: Table, source: Source) -> list[float | None]:
    """From the user or the size columns, which must agree."""
    sizes: list[float | None] = [*(source.block_size or (None, None, None))]
    for axis, name in enumerate(size_columns(table)):
        if name is None:
            continue
        lengths = table.numbers(name)
        size, given = float(lengths[0]), sizes[axis]
        if (row := first(lengths <= 0)) is not None:
            raise InputError(
                f"{table.place(row)}: {name} = {shown(lengths[row])} cannot be a block's size. "
                "Correct it, or rename the column if it means something else."
            )
        if (row := first(abs(lengths - size) > _SAME_SIZE * size)) is not None:
            raise InputError(
                f"{table.place(row)}: {name} = {shown(lengths[row])}, but line {table.lines[0]} "
                f"has {shown(size)}, so the model has sub-blocks. Export regular parent blocks."
            )
        if given is not None and abs(given - size) > _SAME_SIZE * size:
            raise InputError(
                f"{table.place(0)}: {name} = {shown(size)}, but the block size given is "
                f"{shown(given)}. Leave the block size out, or correct it."
            )
        sizes[axis] = given or size
    return sizes


def _count_in_ones(
    table: Table, named: Axes, planes: list[Planes], sizes: list[float | None]
) -> bool:
    """Whether X, Y and Z are indices in all but name, with a block size to go with them."""
    gaps = [np.diff(along.at).min() for along in planes if len(along.at) > 1]
    if set(gaps) != {1} or any((along.at % 1).any() for along in planes):
        return False
    start = f"{table.name}: {listing(named.columns)} count in ones, so"
    if None in sizes:
        table.warnings.append(
            f"{start} blocks were taken to be 1 × 1 × 1. If they are indices, give the block "
            "size: slopes depend on it."
        )
    elif set(sizes) != {1}:
        table.warnings.append(f"{start} they were read as block indices.")
        return True
    return False


def _axes_of_indices(
    table: Table, named: Axes, sizes: list[float | None], shape: Shape | None
) -> list[Axis]:
    indices = [table.whole_numbers(name) for name in named.columns]
    lows = [int(index.min()) for index in indices]
    if shape is not None and min(lows) >= 0:
        base = min(*lows, 1)  # packages count from 0 or from 1
        if all(index.max() - base < count for index, count in zip(indices, shape, strict=True)):
            lows = [base] * 3
    return [
        Axis((index - low).astype(np.float64), low * (size or 1.0), size)
        for index, low, size in zip(indices, lows, sizes, strict=True)
    ]


def _shape(table: Table, named: Axes, axes: list[Axis], given: Shape | None) -> Shape:
    nx, ny, nz = (int(axis.steps.max()) + 1 for axis in axes)
    if given is None or tuple(given) == (nx, ny, nz):
        return nx, ny, nz
    spans = f"{table.name} spans {times((nx, ny, nz))} blocks, but the grid given is {times(given)}"
    if any(count > room for count, room in zip((nx, ny, nz), given, strict=True)):
        raise InputError(f"{spans}. Leave the grid out, or correct it.")
    if not named.are_indices:
        table.warnings.append(f"{spans}, so it was extended east, north and up.")
    return given


def _check_extent(
    table: Table, named: Axes, axes: list[Axis], planes: list[Planes], shape: Shape
) -> None:
    """Refuse a grid that is too large, and point out rows that lie far from the rest."""
    strays = []
    for name, axis, (at, rows) in zip(named.columns, axes, planes, strict=True):
        if len(at) < 2:
            continue
        gaps = np.diff(at)
        widest = int(gaps.argmax())
        if gaps[widest] / (at[-1] - at[0]) * np.ptp(axis.steps) > max(_FAR, len(at)):
            stray = at[widest + (2 * rows[: widest + 1].sum() > rows.sum())]
            row = int((table.numbers(name) == stray).argmax())
            strays.append(
                f"{table.place(row)}: {name} = {shown(stray)} is {gaps[widest]:,.10g} from the "
                "other blocks."
            )
    try:
        require_grid(shape)
    except InputError as error:
        raise InputError(f"{strays[0] if strays else table.name + ':'} {error}") from None
    table.warnings += [f"{stray} Check that the row belongs to the model." for stray in strays]


def _block_size(table: Table, named: Axes, axes: list[Axis], by_index: bool) -> Triple:
    known = [axis.size for axis in axes if axis.size]
    assumed = 1.0 if by_index else min(known, default=1.0)
    dx, dy, dz = (axis.size or assumed for axis in axes)
    if len(known) < 3:
        flat = [name for name, axis in zip(named.columns, axes, strict=True) if not axis.size]
        cause = "gives indices" if by_index else f"has a single layer in {listing(flat)}"
        table.warnings.append(
            f"{table.name} {cause}, so the block size was assumed to be {times((dx, dy, dz))}. "
            "Give the true block size if it differs."
        )
    return dx, dy, dz


def _object_to_gaps(table: Table, block_size: Triple, stated: bool) -> None:
    cause = (
        f"{table.name}: as blocks of {times(block_size)}, many rows do not touch their "
        "neighbours, so the model seems to be sub-blocked or rotated."
    )
    if not stated:
        remedy = f"{REGULARISE} If it is regular but sparse, give --block-size."
        raise MissingSettingError(cause, remedy, "block_size")
    table.warnings.append(f"{cause} Check the block size.")


def times(numbers: Triple) -> str:
    return " × ".join(map(shown, numbers))

"""The grid that a table's rows sit on, and the cell of each row."""

from typing import NamedTuple

import numpy as np
import polars as pl

from pitviz.model.caveats import Edit, GoTo, caution, grave, remark
from pitviz.model.grid import Grid, Shape, Triple
from pitviz.model.settings.source import Source
from pitviz.readers.columns.roles import Axes, listing, size_columns
from pitviz.readers.gridding.axis_indices import SUB_BLOCKS_REMEDY, Axis, OffGrid, axis_of_centres
from pitviz.readers.gridding.axis_spacing import Planes, find_planes
from pitviz.readers.gridding.contiguity import is_contiguous, is_split_in_odd_parts
from pitviz.readers.gridding.rejected_rows import RejectedRows, are_few, duplicates, strays
from pitviz.readers.table import Table, first, shown
from pitviz.readers.text.decoding import Report
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.errors import InputError, MissingSettingError
from pitviz.support.size_limits import require_grid

_FAR = 10  # blocks; a gap must be wider than this to make the rows beyond it strays
SAME_SIZE = 1e-3  # relative
_SAMPLING = 97  # one row in this many is sampled; a prime does not keep step with the grid


class Placement(NamedTuple):
    grid: Grid
    cells: IntArray
    size_is_known: bool
    shares: FloatArray | None = None  # each row's share of its cell, if the rows are sub-blocks
    # Along each of the grid's axes, from the middle of a sub-block's cell to its centre, in cells.
    offsets: tuple[FloatArray, ...] = ()


def place_rows(table: Table, named: Axes, source: Source, report: Report) -> Placement:
    sizes = _stated_sizes(table, source)
    planes = []
    for name in named.columns:
        report()
        planes.append(find_planes(table.places(name)))
    by_index = named.are_indices or _are_really_indices(table, named, planes, sizes)
    if by_index:
        axes = _axes_of_indices(table, named, sizes, source.grid)
    else:
        axes = _axes_of_centres(table, named, planes, sizes, report)
    report()
    shape = _shape(table, named, axes, source.grid)
    check_extent(table, named, [axis.steps for axis in axes], shape, source)
    block_size = _block_size(table, named, axes, by_index)
    x, y, z = axes
    grid = Grid(shape, block_size, (x.origin, y.origin, z.origin))
    cells = ((z.steps * shape[1] + y.steps) * shape[0] + x.steps).astype(np.int64)
    report()
    listed = np.zeros(grid.size, dtype=np.bool_)
    listed[cells] = True
    if np.count_nonzero(listed) < len(cells):
        raise duplicates(table, named.columns, cells)
    is_split = None in sizes and any(is_split_in_odd_parts(along.rows) for along in planes)
    if not by_index and (is_split or not is_contiguous(grid, cells, listed)):
        _refuse_or_warn_of_gaps(table, block_size, stated=None not in sizes)
    return Placement(grid, cells, all(axis.size for axis in axes))


def first_repeat(numbers: IntArray) -> tuple[int, int] | None:
    """Return the earlier and the later row of the first repeated number, or None if none does."""
    later = first(~pl.Series(numbers).is_first_distinct().to_numpy())
    return None if later is None else (int((numbers == numbers[later]).argmax()), later)


def _stated_sizes(table: Table, source: Source) -> list[float | None]:
    """Return the block sizes that the user, the title or the size columns give.

    The size columns must agree with a size from the user or the title.
    """
    sizes: list[float | None] = [*(source.block_size or table.stated.block_size or [None] * 3)]
    for axis, name in enumerate(size_columns(table)):
        if name is None:
            continue
        size, given = float(table.numbers(name)[0]), sizes[axis]
        if given is not None and abs(given - size) > SAME_SIZE * size:
            raise InputError(
                f"{table.place(0)}: {name} = {shown(size)}, but the block size given is "
                f"{shown(given)}. Leave the block size out, or correct it."
            )
        sizes[axis] = given or size
    return sizes


def _axes_of_centres(
    table: Table, named: Axes, planes: list[Planes], sizes: list[float | None], report: Report
) -> list[Axis]:
    axes, off = [], {}
    for name, along, size in zip(named.columns, planes, sizes, strict=True):
        report()
        try:
            axes.append(axis_of_centres(table, name, along, size))
        except OffGrid as fault:
            off[name] = fault.rows
    if off:
        raise strays(table, off, "is off the grid")
    return axes


def _are_really_indices(
    table: Table, named: Axes, planes: list[Planes], sizes: list[float | None]
) -> bool:
    """Return whether X, Y and Z count in ones although another block size is given."""
    gaps = [np.diff(along.at).min() for along in planes if len(along.at) > 1]
    if set(gaps) != {1} or any((along.at % 1).any() for along in planes):
        return False
    start = f"{table.name}: {listing(named.columns)} count in ones, so"
    if None in sizes:
        table.warnings.append(
            grave(
                "Block size was assumed",
                f"{start} blocks were taken to be 1 × 1 × 1. If they are indices, give the block "
                "size: slopes depend on it.",
                GoTo("source.block_size"),
            )
        )
    elif set(sizes) != {1}:
        table.warnings.append(
            remark("Centres read as indices", f"{start} they were read as block indices.")
        )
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
    spans = (
        f"{table.name} spans {dimensions((nx, ny, nz))} blocks, "
        f"but the grid given is {dimensions(given)}"
    )
    if any(count > room for count, room in zip((nx, ny, nz), given, strict=True)):
        raise InputError(f"{spans}. Leave the grid out, or correct it.")
    if not named.are_indices:
        table.warnings.append(
            remark(
                "The grid was extended",
                f"{spans}, so it was extended east, north and up.",
                GoTo("source.grid"),
            )
        )
    return given


def check_extent(
    table: Table, named: Axes, steps: list[FloatArray], shape: Shape, source: Source
) -> None:
    """Refuse a grid that is too large, and point out rows that lie far from the rest."""
    far = {name: _far_rows(along) for name, along in zip(named.columns, steps, strict=True)}
    off = {name: rows for name, rows in far.items() if rows is not None}
    rejected = strays(table, off, "is a stray") if off else None
    if rejected is not None and source.drop_strays:
        raise rejected
    try:
        require_grid(shape)
    except InputError as error:
        if rejected is None:
            raise InputError(f"{table.name}: {error}") from None
        cause = f"{rejected.cause} {str(error).partition('. ')[0]}."
        raise RejectedRows(cause, rejected.setting, rejected.rows) from None
    if rejected is not None:
        table.warnings.append(
            caution(
                "Rows lie far from the rest",
                f"{rejected.cause} Check that it belongs to the model, or drop strays.",
                Edit("Drop the stray rows", "source.drop_strays", True),
            )
        )


def _far_rows(steps: FloatArray) -> BoolArray | None:
    """Mark the few rows beyond a gap wider than all the planes together, or return None."""
    sampled = np.unique(np.append(steps[::_SAMPLING], (0, steps.max())))
    if (np.diff(sampled) <= _FAR).all():  # more rows can only make the gaps narrower
        return None
    at, rows = find_planes(steps)
    wide = np.flatnonzero(np.diff(at) > max(_FAR, len(at))) + 1
    if not len(wide):
        return None
    starts = np.append(0, wide)
    core = np.split(at, wide)[np.add.reduceat(rows, starts).argmax()]
    far = (steps < core[0]) | (steps > core[-1])
    return far if are_few(far) else None


def _block_size(table: Table, named: Axes, axes: list[Axis], by_index: bool) -> Triple:
    known = [axis.size for axis in axes if axis.size]
    assumed = 1.0 if by_index else min(known, default=1.0)
    dx, dy, dz = (axis.size or assumed for axis in axes)
    if len(known) < 3:
        flat = [name for name, axis in zip(named.columns, axes, strict=True) if not axis.size]
        cause = "gives indices" if by_index else f"has a single layer in {listing(flat)}"
        table.warnings.append(
            caution(
                "Block size was assumed",
                f"{table.name} {cause}, so the block size was assumed to be "
                f"{dimensions((dx, dy, dz))}. Give the true block size if it differs.",
                GoTo("source.block_size"),
            )
        )
    return dx, dy, dz


def _refuse_or_warn_of_gaps(table: Table, block_size: Triple, stated: bool) -> None:
    cause = (
        f"{table.name}: as blocks of {dimensions(block_size)}, many rows do not touch their "
        "neighbours, so the model seems to be sub-blocked or rotated."
    )
    if not stated:
        remedy = (
            f"{SUB_BLOCKS_REMEDY} If it is regular but sparse, give --block-size, and "
            "--bearing if it is rotated."
        )
        raise MissingSettingError(cause, remedy, "block_size")
    table.warnings.append(
        grave("Blocks do not touch", f"{cause} Check the block size.", GoTo("source.block_size"))
    )


def dimensions(numbers: Triple) -> str:
    return " × ".join(map(shown, numbers))

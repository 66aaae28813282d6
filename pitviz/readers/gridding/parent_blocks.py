"""The parent block that each sub-block lies in. ``prepare/reblocking.py`` then joins them."""

import numpy as np
import polars as pl

from pitviz.model.grid import Grid, Triple
from pitviz.model.settings.source import Source
from pitviz.readers.columns.roles import Axes, size_columns
from pitviz.readers.gridding.rejected_rows import are_few, duplicates, strays
from pitviz.readers.gridding.row_cells import SAME_SIZE, Placement, check_extent, dimensions
from pitviz.readers.table import Table, first, shown
from pitviz.support.arrays import BoolArray, FloatArray
from pitviz.support.errors import InputError, MissingSettingError

_SLACK = 0.015  # share of a parent that is allowed for rounding in the file
_OVERFULL = 1.03  # share of a parent; sizes such as 3.33 and 1.67 are rounded too
_PHASES = 1000  # positions within a parent at which its face is looked for


def row_sizes(table: Table) -> list[FloatArray | None]:
    sizes = []
    for name in size_columns(table):
        lengths = None if name is None else table.numbers(name)
        if lengths is not None and (row := first(lengths <= 0)) is not None:
            raise InputError(
                f"{table.place(row)}: {name} = {shown(lengths[row])} cannot be a block's size. "
                "Correct it, or rename the column if it means something else."
            )
        sizes.append(lengths)
    return sizes


def has_sub_blocks(table: Table, source: Source) -> bool:
    parent = source.block_size or table.stated.block_size
    return any(
        lengths.min() < (1 - SAME_SIZE) * max(lengths.max(), parent[axis] / 1.9 if parent else 0)
        for axis, lengths in enumerate(row_sizes(table))
        if lengths is not None
    )


def place_sub_blocks(table: Table, named: Axes, source: Source) -> Placement:
    sizes = [lengths for lengths in row_sizes(table) if lengths is not None]
    if len(sizes) < 3 or named.are_indices:
        raise InputError(
            f"{table.name} has sub-blocks, which need a centre and a size along each axis. "
            "Export it with all six, or as regular parent blocks."
        )
    x, y, z = (float(lengths.max()) for lengths in sizes)
    stated = source.block_size or table.stated.block_size
    parent, corner = stated or (x, y, z), table.stated.corner
    steps, origin, off = [], [], {}
    for axis, (name, lengths, size) in enumerate(zip(named.columns, sizes, parent, strict=True)):
        centres = table.numbers(name)
        start = _parent_face(centres, lengths, size) if corner is None else corner[axis]
        off[name] = _crosses(centres - start, lengths, size)
        index = np.floor((centres - start) / size)
        steps.append(index - index.min())
        origin.append(float(start + (index.min() + 0.5) * size))
    _refuse_crossing(table, off, parent)

    nx, ny, nz = (int(along.max()) + 1 for along in steps)
    check_extent(table, named, steps, (nx, ny, nz), source)
    grid = Grid((nx, ny, nz), parent, (origin[0], origin[1], origin[2]))
    cells = ((steps[2] * ny + steps[1]) * nx + steps[0]).astype(np.int64)
    shares = sizes[0] * sizes[1] * sizes[2] / np.prod(parent)
    _refuse_overlaps(table, named, np.bincount(cells, shares)[cells])
    if stated is None:
        table.warnings.append(
            f"{table.name} does not give the size of its parent blocks, so they were taken to be "
            f"its largest blocks, {dimensions(parent)}. Give the block size if it differs."
        )
    return Placement(grid, cells, True, shares)


def _crosses(centres: FloatArray, lengths: FloatArray, size: float) -> BoolArray:
    return np.asarray(abs(centres % size - size / 2) + lengths / 2 > size * (0.5 + _SLACK))


def _parent_face(centres: FloatArray, lengths: FloatArray, size: float) -> float:
    """Find a face of the parent blocks: the face of a sub-block that the fewest others cross."""
    lows = centres - lengths / 2
    lowest = float(lows.min())
    phases = np.rint((lows - lowest) / size * _PHASES).astype(np.int64) % _PHASES
    counts = np.bincount(phases, lengths)
    usual = [0, *(phase for phase in np.argsort(-counts)[:40] if counts[phase])]
    few = slice(None, None, len(centres) // 50_000 + 1)
    starts = [lowest + phase * size / _PHASES for phase in usual]
    start = min(starts, key=lambda at: _crosses(centres[few] - at, lengths[few], size).sum())
    misses = (lows - start + size / 2) % size - size / 2
    return round(start + float(np.median(misses[abs(misses) < _SLACK * size])), 6)


def _refuse_crossing(table: Table, off: dict[str, BoolArray], parent: Triple) -> None:
    rejected = np.any(list(off.values()), axis=0)
    if are_few(rejected):
        raise strays(table, off, "puts the block across two parents")
    if (row := first(rejected)) is not None:
        raise MissingSettingError(
            f"{table.place(row)}: the block does not lie inside one parent of "
            f"{dimensions(parent)}, and {np.count_nonzero(rejected):,} rows are like it.",
            "Give the size of the parent blocks with --block-size.",
            "block_size",
        )


def _refuse_overlaps(table: Table, named: Axes, filled: FloatArray) -> None:
    centres = pl.DataFrame({name: table.numbers(name).round(4) for name in named.columns})
    if centres.is_duplicated().any():
        places = centres.with_row_index("").select(pl.col("").first().over(named.columns))
        raise duplicates(table, named.columns, places.to_series().to_numpy())
    if (row := first(filled > _OVERFULL)) is not None:
        raise InputError(
            f"{table.place(row)}: this block and the others in its parent fill {filled[row]:.0%} "
            "of it, so they overlap. Export the sub-blocks without their parents."
        )

"""Joining sub-blocks into parents, or blocks into larger ones, keeping tonnes, value and metal."""

from dataclasses import replace

import numpy as np
import polars as pl

from pitviz.model.block_model import (
    BlockModel,
    Column,
    InputRows,
    Labels,
    Parcels,
    Scales,
    Topography,
    as_labels,
    ground_over,
)
from pitviz.model.grid import Grid, Shape
from pitviz.model.units import is_metal
from pitviz.readers.columns import known_names
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.valuation.rock_fractions import lay_rock, under_ground

_MOST_CODES = 255  # a column of more different whole numbers than this is an amount
_MOST_PAIRS = 40_000_000  # blocks × labels that are totalled in one array
_SAMPLING = 97
_WHOLE = 0.995  # a block that is filled to this share counts as whole


def regularise(
    model: BlockModel,
    shares: FloatArray,
    centres: tuple[FloatArray, ...],
    sizes: tuple[FloatArray, ...],
    progress: Progress,
) -> BlockModel:
    """Join sub-blocks into their parents, and keep them as its parcels.

    The arrays are those of ``Parcels``.
    """
    parents, blocks = _groups(model.cells, model.grid)
    # Sizes such as 3.33 are rounded, so the shares of a whole parent may not add up to 1.
    totals = np.bincount(blocks, shares)
    shares = shares / np.where(totals >= _WHOLE, totals, 1.0)[blocks]
    parcels = Parcels(
        blocks, model.columns, model.tonnes, model.scales, shares, centres, sizes, model.filled
    )
    merged = _merge(model, model.grid, parents, parcels, progress)
    assert merged.filled is not None
    # What sub-blocks leave empty is air down to the first whole block, and a gap below that.
    level, column = np.divmod(merged.cells, merged.ground.size)
    highest_whole = np.full(merged.ground.size, -1)
    is_whole = merged.filled >= _WHOLE
    np.maximum.at(highest_whole, column[is_whole], level[is_whole])
    filled = np.where(is_whole, 1.0, merged.filled)
    return replace(merged, filled=filled, room=np.where(level > highest_whole[column], filled, 1.0))


def reblock(model: BlockModel, counts: Shape, progress: Progress) -> BlockModel:
    if model.graph is not None:
        raise InputError(f"{model.name} has its own precedence, so it cannot be reblocked.")
    fine = model.grid
    nx, ny, nz = (-(-cells // count) for cells, count in zip(fine.shape, counts, strict=True))
    dx, dy, dz = np.multiply(fine.block_size, counts).tolist()
    grid = fine.moved(np.divide(counts, 2), shape=(nx, ny, nz), block_size=(dx, dy, dz))

    def coarse(cells: IntArray) -> IntArray:
        z, y, x = np.unravel_index(cells, fine.array_shape)
        return np.asarray((z // counts[2] * ny + y // counts[1]) * nx + x // counts[0])

    rows, joined = model.by_parcel, float(np.prod(counts))
    own = model.parcels or Parcels(
        np.arange(len(model.cells)),
        model.columns,
        model.tonnes,
        model.scales,
        np.ones(len(model.cells)),
        (np.full(len(model.cells), 0.5),) * 3,
        fine.block_size,
        model.filled,
    )
    steps = np.unravel_index(rows.cells, fine.array_shape)[::-1]
    parents, blocks = _groups(coarse(rows.cells), grid)
    parcels = own._replace(
        blocks=blocks,
        shares=own.shares / joined,
        centres=tuple(
            (step % count + centre) / count
            for step, count, centre in zip(steps, counts, own.centres, strict=True)
        ),
    )
    is_rock = under_ground(model)
    if model.topography is not None:
        parcels = parcels._replace(kept=lay_rock(model, "air").kept.astype(np.float64))
    elif not (is_listed_rock := is_rock[rows.cells]).all():  # Bare values list their air.
        tonnes = None if rows.tonnes is None else rows.tonnes * is_listed_rock
        parcels = parcels._replace(filled=is_listed_rock.astype(np.float64), tonnes=tonnes)
    merged = replace(_merge(model, grid, parents, parcels, progress), selectivity="parent")
    room = is_rock.astype(np.float64)
    if (own_room := model.filled if model.room is None else model.room) is not None:
        room[model.cells] = own_room
    rooms = np.bincount(coarse(np.flatnonzero(is_rock)), room[is_rock], grid.size) / joined
    topography = model.topography and _coarser(model.topography, counts)
    return replace(merged, room=rooms[merged.cells], topography=topography)


def _coarser(topography: Topography, counts: Shape) -> Topography:
    ny, nx, points = topography.heights.shape
    east, north, up = counts
    # Beyond the fine grid there is no rock.
    heights = np.pad(topography.heights / up, [(0, -ny % north), (0, -nx % east), (0, 0)])
    joined = heights.reshape(-1, north, heights.shape[1] // east, east * points).swapaxes(1, 2)
    return Topography(joined.reshape(*joined.shape[:2], -1), (north, east))


def _groups(cells: IntArray, grid: Grid) -> tuple[IntArray, IntArray]:
    """Return the different cells in order, and the place among them of each one that is given."""
    is_used = np.zeros(grid.size, dtype=np.bool_)
    is_used[cells] = True
    return np.flatnonzero(is_used), (is_used.cumsum() - 1)[cells]


def _merge(
    model: BlockModel, grid: Grid, parents: IntArray, parcels: Parcels, progress: Progress
) -> BlockModel:
    """Make a block in each of these cells of ``grid`` from its parcels.

    The blocks' columns serve the views and the slopes. Money is worked out from the parcels.
    """
    group = parcels.blocks
    volumes = parcels.shares if parcels.filled is None else parcels.shares * parcels.filled
    filled = np.bincount(group, volumes)
    tonnes, weights = None, volumes
    if parcels.tonnes is not None:
        tonnes, weights = np.bincount(group, parcels.tonnes).astype(np.float64), parcels.tonnes
        if not tonnes.all():
            weights = np.where(tonnes[group] > 0, weights, volumes)
    added = {model.roles.tonnes, model.roles.volume}
    added |= {name for name, unit in model.units.items() if is_metal(unit)}
    added |= {name for name in model.value_columns if name not in model.rates}

    centres = dict(zip(model.roles.centres, grid.centres(parents).T, strict=False))
    sizes = dict(zip(model.roles.sizes, grid.block_size, strict=False))
    columns: dict[str, Column] = {}
    codes: dict[str, Labels] = {}
    for at, (name, column) in enumerate(parcels.columns.items()):
        progress("Joining the blocks", at / len(parcels.columns))
        if name in centres:
            columns[name] = centres[name].copy()
        elif name in sizes:
            columns[name] = np.full(len(parents), sizes[name])
        elif isinstance(column, Labels):
            columns[name] = _commonest(group, column, weights)
        elif name in added:
            columns[name] = np.bincount(group, np.nan_to_num(column)).astype(np.float64)
        elif name == model.rock_column or known_names.key(name) in known_names.CODES:
            columns[name] = _commonest_number(group, column, weights)
        else:
            is_density = name == model.roles.density
            columns[name] = _mean(group, column, volumes if is_density else weights, len(parents))
            if labels := _as_codes(column):
                codes[name] = _commonest(group, labels, weights)
    rows = InputRows(parcels.columns, group)
    if model.rows is not None:
        rows = InputRows(model.rows.columns, model.rows.blocks.copy())
        rows.blocks[rows.blocks >= 0] = group
    return replace(
        model,
        grid=grid,
        cells=parents,
        columns=columns,
        codes=codes,
        ground=ground_over(grid, parents[filled > 0]),
        tonnes=tonnes,
        scales=Scales(),
        rows=rows,
        parcels=parcels,
        filled=np.where(filled > 0, np.minimum(filled, 1.0), 1.0),
    )


def _mean(
    group: IntArray, column: FloatArray | IntArray, weights: FloatArray, count: int
) -> FloatArray:
    """Return each group's weighted mean of the parts that have a value, or NaN if none has."""
    is_known = np.isfinite(column)
    # One negative number among grades, such as -1, is a code for no value.
    if (lowest := np.fmin.reduce(column)) < 0 < np.fmax.reduce(column):
        is_known &= (column >= 0) | ((column < 0) & (column > lowest)).any()
    if not is_known.all():
        group, column, weights = group[is_known], column[is_known], weights[is_known]
    # The mean is measured from one of the parts, so that equal parts give exactly their number.
    means = np.full(count, np.nan)
    means[group] = column
    offsets = np.bincount(group, (column - means[group]) * weights, count)
    return np.asarray(means + offsets / np.bincount(group, weights, count).clip(1e-300))


def _commonest(group: IntArray, labels: Labels, weights: FloatArray) -> Labels:
    """Return each group's label of the most weight. It is empty only if every part's is."""
    count, width = int(group.max()) + 1, len(labels.names) + 1
    if count * width > _MOST_PAIRS:
        entries = pl.Series(labels.codes).replace(-1, None)
        return labels._replace(codes=_heaviest(group, entries, weights).fill_null(-1).to_numpy())
    totals = np.bincount(group * width + (labels.codes + 1), weights, count * width)
    totals[::width] = 1e-9  # An empty cell loses to any label that has weight.
    return labels._replace(codes=totals.reshape(count, width).round(9).argmax(axis=1) - 1)


def _commonest_number(
    group: IntArray, column: FloatArray | IntArray, weights: FloatArray
) -> FloatArray | IntArray:
    if (labels := _as_codes(column)) is None:
        return _heaviest(group, pl.Series(column, nan_to_null=True), weights).to_numpy()
    numbers = np.array([*map(float, labels.names), np.nan])
    return np.asarray(numbers[_commonest(group, labels, weights).codes], dtype=np.float64)


def _heaviest(group: IntArray, entries: pl.Series, weights: FloatArray) -> pl.Series:
    parts = pl.DataFrame({"group": group, "entry": entries, "weight": weights})
    totals = parts.group_by("group", "entry").agg(pl.col("weight").sum().round(9))
    ranks = ("group", pl.col("entry").is_null(), -pl.col("weight"), "entry")
    return totals.sort(*ranks).filter(pl.col("group").is_first_distinct())["entry"]


def _as_codes(column: FloatArray | IntArray) -> Labels | None:
    """Return the column as labels if it holds only a few different whole numbers, or else None.

    Such numbers may be a class or an amount, so they are joined both ways.
    """
    for numbers in (column[::_SAMPLING], column):  # The sample rules out most grades quickly.
        if (numbers > np.floor(numbers)).any() or pl.Series(numbers).n_unique() > _MOST_CODES:
            return None
    return as_labels(column)

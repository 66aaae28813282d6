"""Joining sub-blocks into parents, or blocks into larger ones, keeping tonnes, value and metal."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np
import polars as pl

from pitviz.model.block_model import (
    BlockModel,
    Column,
    InputRows,
    Labels,
    Topography,
    as_labels,
    ground_over,
)
from pitviz.model.grid import Grid, Shape
from pitviz.readers.columns import known_names
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.valuation.rock_fractions import under_ground

_MOST_CODES = 255  # a column of more different whole numbers than this is an amount
_WHOLE = 0.995  # a block that is filled to this share counts as whole


def regularise(model: BlockModel, shares: FloatArray, progress: Progress) -> BlockModel:
    """Join sub-blocks into their parents. ``shares`` gives each one's share of its parent."""
    merged = _merge(model, model.grid, model.cells, shares, progress)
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

    is_rock, joined = under_ground(model), float(np.prod(counts))
    shares = is_rock[model.cells] * (1.0 if model.filled is None else model.filled) / joined
    merged = _merge(model, grid, coarse(model.cells), shares, progress)
    room = is_rock.astype(np.float64)
    if model.room is not None:
        room[model.cells] = model.room
    rooms = np.bincount(coarse(np.flatnonzero(is_rock)), room[is_rock], grid.size) / joined
    topography = model.topography and _coarser(model.topography, counts)
    return replace(merged, room=rooms[merged.cells], topography=topography)


def _coarser(topography: Topography, counts: Shape) -> Topography:
    ny, nx, points = topography.heights.shape
    east, north, up = counts
    # Beyond the fine grid there is no rock.
    heights = np.pad(topography.heights / up, [(0, -ny % north), (0, -nx % east), (0, 0)])
    joined = heights.reshape(-1, north, heights.shape[1] // east, east * points).swapaxes(1, 2)
    return Topography(joined.reshape(*joined.shape[:2], -1))


def _merge(
    model: BlockModel, grid: Grid, cells: IntArray, shares: FloatArray, progress: Progress
) -> BlockModel:
    """Join blocks into the cells of ``grid``, given each block's cell and its share of it."""
    parents, group = np.unique(cells, return_inverse=True)
    filled = np.bincount(group, shares)
    tonnes = None if model.tonnes is None else np.bincount(group, model.tonnes).astype(np.float64)
    by_volume = _shares_of_group(group, shares)
    weights = by_volume
    if model.tonnes is not None and tonnes is not None:
        weights = np.where(tonnes[group] > 0, _shares_of_group(group, model.tonnes), by_volume)

    centres = dict(zip(model.roles.centres, grid.centres(parents).T, strict=False))
    sizes = dict(zip(model.roles.sizes, grid.block_size, strict=False))
    columns: dict[str, Column] = {}
    codes: dict[str, Labels] = {}
    for at, (name, column) in enumerate(model.columns.items()):
        progress("Joining the blocks", at / len(model.columns))
        if name in centres:
            columns[name] = centres[name].copy()
        elif name in sizes:
            columns[name] = np.full(len(parents), sizes[name])
        elif isinstance(column, Labels):
            columns[name] = column._replace(codes=_commonest(group, column.codes, weights))
        elif name in (model.value_column, model.roles.tonnes, model.roles.volume):
            columns[name] = np.bincount(group, np.nan_to_num(column)).astype(np.float64)
        elif name == model.rock_column or known_names.key(name) in known_names.CODES:
            columns[name] = _commonest(group, column, weights)
        else:
            is_density = name == model.roles.density
            columns[name] = _mean(group, column, by_volume if is_density else weights)
            if labels := model.codes.get(name) or _as_codes(column):
                codes[name] = labels._replace(codes=_commonest(group, labels.codes, weights))
    return replace(
        model,
        grid=grid,
        cells=parents,
        columns=columns,
        codes=codes,
        ground=ground_over(grid, parents[filled > 0]),
        tonnes=tonnes,
        rows=_input_rows(model.rows, model.columns, group, weights),
        filled=np.where(filled > 0, np.minimum(filled, 1.0), 1.0),
    )


def _shares_of_group(group: IntArray, amounts: FloatArray) -> FloatArray:
    totals = np.bincount(group, amounts)[group]
    return np.asarray(amounts / np.where(totals > 0, totals, 1.0))


def _mean(group: IntArray, column: FloatArray | IntArray, weights: FloatArray) -> FloatArray:
    """Return each group's weighted mean.

    A part with no value counts as holding no metal. A group with no value in any part gets NaN.
    """
    known = np.isfinite(column)
    means = np.bincount(group, np.where(known, column, 0) * weights)
    return np.where(np.bincount(group, known) > 0, means, np.nan)


def _commonest(group: IntArray, entries: Column, weights: FloatArray) -> IntArray:
    parts = pl.DataFrame({"group": group, "entry": entries, "weight": weights})
    totals = parts.group_by("group", "entry").agg(pl.col("weight").sum().round(9))
    ranked = totals.sort("group", "weight", "entry", descending=[False, True, False])
    return ranked.filter(pl.col("group").is_first_distinct())["entry"].to_numpy()


def _as_codes(column: FloatArray | IntArray) -> Labels | None:
    """Return the column as labels if it holds only a few different whole numbers, or else None.

    Such numbers may be a class or an amount, so they are joined both ways.
    """
    if (np.nan_to_num(column) % 1).any() or pl.Series(column).n_unique() > _MOST_CODES:
        return None
    return as_labels(column)


def _input_rows(
    rows: InputRows | None, columns: Mapping[str, Column], group: IntArray, weights: FloatArray
) -> InputRows:
    if rows is None:
        return InputRows(columns, group, weights)
    blocks = np.where(rows.blocks < 0, -1, group[rows.blocks])
    return InputRows(rows.columns, blocks, rows.shares * weights[rows.blocks])

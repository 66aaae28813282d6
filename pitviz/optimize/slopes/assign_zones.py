"""Which slope zone each cell of a model is in."""

from dataclasses import replace

import numpy as np

from pitviz.model.block_model import BlockModel
from pitviz.model.caveats import Caveat, GoTo, caution, remark
from pitviz.model.grid import Grid
from pitviz.model.polygons import DEGREES, Polygon, corners_on, rings_of, seems_in_degrees
from pitviz.model.settings.slopes import MAIN_ZONE, Slopes, Span, Zone
from pitviz.model.zone_map import ZoneMap
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress, silent
from pitviz.valuation.per_block_inputs import (
    block_location,
    has_one_of,
    numbers_named,
    unknown_names,
)
from pitviz.valuation.rock_fractions import under_ground

_TASK = "Laying the slope zones"
# If a column has more distinct dips than this, each is rounded down to half a degree.
_MOST_DIPS = 180


def lay_zones(model: BlockModel, slopes: Slopes, progress: Progress = silent) -> ZoneMap:
    """Return the zone of every cell.

    A cell belongs to the first zone whose conditions it meets. Failing that it takes its dip from
    the column of dips, and failing that the main slopes.
    """
    grid = model.grid
    if not slopes.is_zoned:
        everywhere = np.broadcast_to(np.uint8(0), grid.array_shape)
        return ZoneMap((MAIN_ZONE,), (slopes.on_grid(grid.bearing),), everywhere)
    roses = [(MAIN_ZONE, slopes.rose())]
    warnings: list[Caveat] = []
    numbers: IntArray = np.zeros(grid.array_shape, dtype=np.uint8)
    if slopes.column is not None:
        progress(_TASK, None)
        dips, numbers, warnings = _dips_by_cell(model, slopes)
        roses += [(f"{slopes.column} {dip:g}°", slopes.rose(((0.0, dip),))) for dip in dips]
    first = len(roses)
    roses += [(zone.name, slopes.rose(zone.pairs)) for zone in slopes.zones]
    for number, zone in reversed(list(enumerate(slopes.zones, first))):
        progress(_TASK, None)
        numbers[_cells_of(model, zone)] = number
    in_rock = np.bincount(numbers.ravel()[under_ground(model)], minlength=len(roses))
    for zone, count in zip(slopes.zones, in_rock[first:], strict=True):
        if not count and seems_in_degrees(grid, zone.polygon):
            warnings.append(
                caution(
                    "A zone is in degrees",
                    f"The slope zone {zone.name} holds no rock. It seems to be {DEGREES}",
                    GoTo("slopes.zones"),
                )
            )
        elif not count:
            warnings.append(
                caution(
                    "A zone holds no rock",
                    f"The slope zone {zone.name} holds no rock, so it has no effect. "
                    "Check its rule, and whether an earlier zone takes its blocks.",
                    GoTo("slopes.zones"),
                )
            )
        elif zone.column and (unknown := unknown_names(model, zone.column, list(zone.values))):
            warnings.append(
                caution(
                    "A zone names no rock",
                    f"The slope zone {zone.name} names {', '.join(unknown)}, which no block has "
                    f"for {zone.column}.",
                    GoTo("slopes.zones"),
                )
            )
    used = np.flatnonzero(in_rock).tolist() or [0]
    renumbered = np.full(len(roses), len(roses), dtype=np.uint8)
    renumbered[used] = np.arange(len(used))
    numbers = renumbered[numbers]
    # Air in a zone that holds no rock joins the nearest zone that does.
    if (is_stray := numbers == len(roses)).any():
        numbers = _from_nearest(grid, numbers, ~is_stray)
    return ZoneMap(
        tuple(roses[at][0] for at in used),
        tuple(roses[at][1].on_grid(grid.bearing) for at in used),
        numbers,
        tuple(warnings),
    )


def columns_inside(grid: Grid, polygon: Polygon) -> BoolArray:
    """Return whether the polygon holds the centre of each column, indexed by [y, x]."""
    from matplotlib.path import Path

    inside = np.zeros(grid.array_shape[1:], dtype=np.bool_)
    for ring in rings_of(polygon):
        corners = corners_on(grid, ring)
        west, south = np.floor(corners.min(axis=0)).clip(0, grid.shape[:2]).astype(int)
        east, north = np.ceil(corners.max(axis=0)).clip(0, grid.shape[:2]).astype(int)
        y, x = np.mgrid[south:north, west:east]
        # The points are a hair off centre, so that a line through centres gives them to one side.
        centres = np.column_stack([x.ravel() + 0.5 + 2e-7, y.ravel() + 0.5 + 1e-7])
        inside[south:north, west:east] ^= Path(corners).contains_points(centres).reshape(x.shape)
    return inside


def _cells_of(model: BlockModel, zone: Zone) -> BoolArray:
    grid = model.grid
    inside = np.ones(grid.array_shape, dtype=np.bool_)
    if zone.column is not None:
        use = f"the slope zone {zone.name}"
        listed = np.zeros(grid.size, dtype=np.bool_)
        listed[model.cells] = (
            has_one_of(model, zone.column, zone.values, use)
            if zone.between is None
            else _within(numbers_named(model, zone.column, use), zone.between)
        )
        # Air takes the zone of the top rock in its column, so that the ground is no boundary.
        inside, lowest = listed.reshape(grid.array_shape), int(model.ground.min())
        top = np.take_along_axis(inside, (model.ground - 1).clip(0)[None], axis=0)
        is_air = np.arange(lowest, grid.shape[2])[:, None, None] >= model.ground
        np.copyto(inside[lowest:], top, where=is_air)
    if zone.elevations is not None:
        centres = grid.centres(np.arange(grid.shape[2]) * model.ground.size)[:, 2]
        inside &= _within(centres.round(9), zone.elevations)[:, None, None]
    if zone.polygon:
        inside &= columns_inside(grid, zone.polygon)
    return inside


def _within(numbers: FloatArray, span: Span) -> BoolArray:
    return (span[0] <= numbers) & (numbers < span[1])


def _dips_by_cell(model: BlockModel, slopes: Slopes) -> tuple[list[float], IntArray, list[Caveat]]:
    """Return the column's distinct dips, the number of each cell's dip, and any warnings.

    The numbers count from 1, and are 0 where the column is empty.
    """
    name, grid = slopes.column or "", model.grid
    is_rock = under_ground(model)[model.cells]
    dips, warnings = numbers_named(model, name, "the dips"), []
    is_known = is_rock & ~np.isnan(dips)
    if len(np.unique(dips[is_known])) > _MOST_DIPS:
        dips = np.floor(dips * 2) / 2
        warnings.append(
            remark(
                "Dips were rounded down",
                f"{name} has so many dips that each was rounded down to half a degree.",
            )
        )
    distinct, which = np.unique(dips[is_known], return_inverse=True)
    for dip in distinct[[0, -1]] if len(distinct) else ():
        try:
            replace(slopes.rose(), pairs=((0.0, float(dip)),))
        except InputError as fault:
            place = block_location(model, int((is_known & (dips == dip)).argmax()))
            raise InputError(f"{model.name}: {name} is {dip:g} in {place}. {fault}") from None
    if empty := int(np.count_nonzero(is_rock & ~is_known)):
        warnings.append(
            caution(
                "Some blocks have no dip",
                f"{name} is empty in {empty:,} blocks, which take the main slopes.",
            )
        )
    numbers, listed = np.zeros(grid.size, dtype=np.uint8), np.zeros(grid.size, dtype=np.bool_)
    numbers[model.cells[is_known]] = which + 1
    listed[model.cells[is_rock]] = True
    shape = grid.array_shape
    spread = _from_nearest(grid, numbers.reshape(shape), listed.reshape(shape))
    return distinct.tolist(), spread, warnings


def _from_nearest(grid: Grid, numbers: IntArray, known: BoolArray) -> IntArray:
    """Return the numbers, with each cell that is not known copied from the nearest that is."""
    from scipy.ndimage import distance_transform_edt

    if known.all() or not known.any():
        return numbers * known
    # The highest of the levels that are wholly known hides all those under it.
    start, filled = max(int(known.all(axis=(1, 2)).argmin()) - 1, 0), numbers.copy()
    nearest = distance_transform_edt(~known[start:], grid.block_size[::-1], False, True)
    filled[start:] = numbers[start:][tuple(nearest)]
    return filled

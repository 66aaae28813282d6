"""Fitting a grid to a table's rows, which may be rotated, sub-blocked or given by depth."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import polars as pl

from pitviz.model.caveats import GoTo, caution, remark
from pitviz.model.grid import Triple
from pitviz.model.settings.source import Source
from pitviz.model.units import LengthUnit
from pitviz.readers.columns import known_names
from pitviz.readers.columns.roles import Axes
from pitviz.readers.formats.datamine import parent_numbers, with_datamine_fields
from pitviz.readers.gridding.grid_header import length_unit_named
from pitviz.readers.gridding.parent_blocks import (
    has_sub_blocks,
    place_sub_blocks,
    row_sizes,
    shares_parents,
)
from pitviz.readers.gridding.rejected_rows import RejectedRows, lines_of
from pitviz.readers.gridding.rotation import find_bearing, rounding_step, turn, without_noise
from pitviz.readers.gridding.row_cells import Placement, first_repeat, place_rows
from pitviz.readers.table import MAX_COORDINATE, MIN_LENGTH, Table, shown
from pitviz.readers.text.decoding import Report
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.errors import InputError, MissingSettingError

_SAME_BEARING = 0.51  # degrees; a bearing may be typed to the nearest degree
_SIZE_CLASSES = 5  # how many sizes of sub-block are searched for a rotation
_MAX_DROP_ROUNDS = 6  # dropping some rows can bring others to light


class Located(NamedTuple):
    table: Table  # without the rows that were dropped
    kept: IntArray | None  # the kept rows' indices in the whole table; None if none was dropped
    placement: Placement


def locate(table: Table, named: Axes, source: Source, report: Report) -> Located:
    stated = with_datamine_fields(table, named)
    table = replace(table, columns=dict(table.columns), stated=stated)
    _check_stated(table)
    kept, rounds = None, 0
    while True:
        try:
            return Located(table, kept, _place(table, named, source, report))
        except RejectedRows as rejected:
            if not getattr(source, rejected.setting):
                raise
            if (rounds := rounds + 1) > _MAX_DROP_ROUNDS:
                raise InputError(f"{rejected.cause} Too many rows are at fault to drop.") from None
            dropped = np.flatnonzero(rejected.rows)
            kind = rejected.setting.removeprefix("drop_").removesuffix("s")
            table.warnings.append(
                caution(
                    "Rows were dropped",
                    f"{table.name}: {len(dropped):,} {kind} "
                    f"{'row was' if len(dropped) == 1 else 'rows were'} dropped "
                    f"({lines_of(table, dropped)}).",
                )
            )
            rest = np.flatnonzero(~rejected.rows)
            table, kept = table.take(rest), rest if kept is None else kept[rest]


def _check_stated(table: Table) -> None:
    sizes, corner = table.stated.block_size or (1.0,), table.stated.corner or ()
    if min(sizes) < MIN_LENGTH or not all(abs(n) <= MAX_COORDINATE for n in (*sizes, *corner)):
        raise InputError(
            f"{table.name}: the block size or the origin in its header is not possible. Correct it."
        )


def _place(table: Table, named: Axes, source: Source, report: Report) -> Placement:
    """Try each way to read the coordinates, and return the first placement that fits a grid.

    The table gains the warnings of that way, and any size columns that it worked out.
    """
    unit, z_down = _length_unit(table, named, source), _z_down(table, named, source)
    faults: list[InputError] = []
    for attempt in _attempts(table, named, source, report):
        trial = replace(table, columns=dict(table.columns), warnings=[])
        if z_down:
            trial.columns[named.columns[2]] = -table.numbers(named.columns[2])
        try:
            placement = attempt(trial)
        except RejectedRows as rejected:
            # A slight rotation puts only the farthest rows off a square grid, so it is tried too.
            may_turn = rejected.setting == "drop_strays" and _may_be_rotated(table, source)
            if not (isinstance(faults[0], RejectedRows) if faults else may_turn):
                raise
            faults.append(rejected)
        except InputError as fault:
            faults.append(fault)
        else:
            table.warnings.extend(trial.warnings)
            table.columns |= {n: c for n, c in trial.columns.items() if n not in table.columns}
            table.sizes = trial.sizes
            return placement._replace(grid=replace(placement.grid, unit=unit, z_down=z_down))
    raise faults[0]


def _may_be_rotated(table: Table, source: Source) -> bool:
    return source.bearing is None and table.stated.bearing is None


def _attempts(
    table: Table, named: Axes, source: Source, report: Report
) -> Iterator[Callable[[Table], Placement]]:
    bearing = table.stated.bearing if source.bearing is None else source.bearing
    square = partial(_along_own_axes, named, source, report, bearing or 0.0)
    turned = partial(_in_mine_coordinates, named, source, report)
    if named.are_indices or (bearing is not None and not bearing % 360):
        yield square
    elif bearing is None:
        yield square
        if found := _bearing_found(table, named):
            # The centres do not show which axis is x; the sizes along x and y may.
            yield partial(turned, found, True)
            yield partial(turned, found - 90 * float(np.sign(found)), True)
    else:
        if table.stated.world_corner is not None:
            yield square
        found = _bearing_found(table, named)
        miss = 45.0 if found is None else (found - bearing + 45) % 90 - 45
        refined = bearing + miss if abs(miss) < _SAME_BEARING else bearing
        yield partial(turned, round(float(refined), 9), False)
        if source.bearing is not None or table.stated.block_size is None:
            yield square


def _on_grid(table: Table, named: Axes, source: Source, report: Report) -> Placement:
    if has_sub_blocks(table, source) or shares_parents(table, named, source):
        return place_sub_blocks(table, named, source)
    placement = place_rows(table, named, source, report)
    if (parents := parent_numbers(table)) is not None and (repeat := first_repeat(parents)):
        earlier, later = repeat
        raise InputError(
            f"{table.place(later)} has the IJK of {table.row_name} {table.lines[earlier]}, so the "
            "model has sub-blocks. Export it with XINC, YINC and ZINC."
        )
    return placement


def _along_own_axes(
    named: Axes, source: Source, report: Report, bearing: float, table: Table
) -> Placement:
    placement = _on_grid(table, named, source, report)
    if not bearing % 360 and table.stated.world_corner is None:
        return placement
    x, y, z = placement.grid.corner.tolist()
    corner, world = table.stated.corner or (x, y, z), table.stated.world_corner
    if world is None:
        table.warnings.append(
            remark(
                "The grid was turned",
                f"{table.name}: the blocks are placed along the grid's own axes, so the grid was "
                f"turned to {shown(bearing)}° about its corner. Exported surfaces are turned "
                "likewise.",
                GoTo("source.bearing"),
            )
        )
    elif not bearing % 360:
        table.warnings.append(
            remark(
                "The origin was moved",
                f"{table.name}: the centres are in the model's own coordinates, so its origin was "
                f"moved to X0, Y0 and Z0, at {', '.join(map(shown, world))}.",
            )
        )
    return _turned(placement, bearing, corner, world or corner)


def _in_mine_coordinates(
    named: Axes, source: Source, report: Report, bearing: float, was_found: bool, table: Table
) -> Placement:
    horizontal = _horizontal_centres(table, named)
    stated = table.stated
    pivot = (
        stated.world_corner
        or stated.corner
        or (float(horizontal[0, 0]), float(horizontal[0, 1]), 0.0)
    )
    if stated.corner is not None:
        table.stated = stated._replace(corner=pivot)
    printed = rounding_step(horizontal)
    is_regular = not (has_sub_blocks(table, source) or shares_parents(table, named, source))
    for axis, along in enumerate(turn(horizontal - pivot[:2], bearing).T):
        report()
        # Whole numbers come from a round bearing and size, and not from printing.
        along = without_noise(along, min(printed, 0.5)) if is_regular else along
        table.columns[named.columns[axis]] = along + pivot[axis]
    placement = _turned(_on_grid(table, named, source, report), bearing, pivot, pivot)
    if was_found:
        table.warnings.append(
            remark(
                "The grid is rotated",
                f"{table.name} does not say that it is rotated, but its centres lie on a grid with "
                f"a bearing of {shown(placement.grid.bearing)}°. Slope azimuths are from true "
                "north.",
                GoTo("source.bearing"),
            )
        )
    return placement


def _turned(placement: Placement, bearing: float, pivot: Triple, onto: Triple) -> Placement:
    offset = np.subtract(placement.grid.origin, pivot)
    x, y = (turn(offset[None, :2], -bearing)[0] + onto[:2]).tolist()
    origin = (x, y, float(offset[2] + onto[2]))
    grid = replace(placement.grid, origin=origin, bearing=round(bearing % 360, 9))
    return placement._replace(grid=grid)


def _horizontal_centres(table: Table, named: Axes) -> FloatArray:
    return np.column_stack([table.places(name) for name in named.columns[:2]])


def _bearing_found(table: Table, named: Axes) -> float | None:
    horizontal, (dx, dy, _) = _horizontal_centres(table, named), row_sizes(table)
    if dx is None or dy is None:
        return find_bearing(horizontal, None)
    classes = pl.DataFrame({"dx": dx, "dy": dy}).group_by("dx", "dy").len()
    by_area = classes.sort(pl.col("dx") * pl.col("dy") * pl.col("len"), "dx", descending=True)
    for east, north, _ in by_area.head(_SIZE_CLASSES).iter_rows():
        found = find_bearing(horizontal[(dx == east) & (dy == north)], min(east, north))
        if found is not None:
            return found
    return None


def _length_unit(table: Table, named: Axes, source: Source) -> LengthUnit:
    given = next(filter(None, map(table.unit, named.columns)), "")
    unit = source.length_unit or length_unit_named(given) or table.stated.length_unit
    if unit is None and given and given.lower() not in known_names.TYPES and not named.are_indices:
        raise MissingSettingError(
            f"{table.name} gives its coordinates in {given[:20]}, and not in metres or feet.",
            "Convert them, or say which they are with --length-unit.",
            "length_unit",
        )
    return unit or "m"


def _z_down(table: Table, named: Axes, source: Source) -> bool:
    if source.z_down is not None:
        return source.z_down
    if is_depth := known_names.key(named.columns[2]) in known_names.DEPTHS:
        if (table.numbers(named.columns[2]) <= 0).all():
            return False  # these depths are negative, so they already grow upward
        table.warnings.append(
            remark(
                "z was read as a depth",
                f"{table.name}: {named.columns[2]} was taken to grow downward.",
                GoTo("source.z_down"),
            )
        )
    return is_depth

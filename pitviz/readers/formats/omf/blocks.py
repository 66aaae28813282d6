"""A table from an OMF block model, with a row for each block or sub-block."""

import math
import re
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from pitviz.model.block_model import Column, Labels
from pitviz.model.caveats import GoTo, caution, grave, remark
from pitviz.model.grid import Grid
from pitviz.model.settings.source import Source
from pitviz.readers.columns import known_names
from pitviz.readers.columns.grades import NO_VALUE_CODES, grade_units
from pitviz.readers.columns.rates import stated_rate
from pitviz.readers.columns.roles import listing
from pitviz.readers.formats.omf.project import Blocks, Damaged, SubBlocks, picked
from pitviz.readers.gridding.grid_header import GridHeader, length_unit_named, tilted
from pitviz.readers.gridding.implicit_centres import with_centres
from pitviz.readers.table import Table, first, quoted
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.errors import InputError

_MAX_TILT = 1e-6  # radians
_MAX_SKEW = 1e-4  # radians, or a share of an axis's length
_MAX_PLACE = 1e9  # beyond any map grid, in metres or feet
_SLACK = 1e-6  # share of a parent; free-form corners may be in single precision
_CLEARLY_SMOOTHER = 0.9
_MASSES = ("g", "kg", "oz", "lb", "t")  # the units of contained metal
_OTHER_LENGTHS = re.compile(r"(kilo|centi|milli)met(re|er)s?|[kcm]m|inch(es)?|in|yards?|yd|miles?")


class _Layout(NamedTuple):
    """How the file's axes u, v and w make the x, y and z of a level grid."""

    grid: Grid
    axes: list[int]  # which of u, v and w is x, which is y and which is z
    backward: list[bool]  # whether the file counts against x, y and z


def block_table(name: str, blocks: Blocks, unit: str, source: Source) -> Table:
    layout = _layout(name, blocks)
    if not blocks.attributes:
        raise InputError(
            f"{name}: the block model has no attributes that are numbers, categories or text. "
            "Export it with its grades or values."
        )
    names = known_names.distinct(attribute.name for attribute in blocks.attributes)
    named = dict(zip(names, blocks.attributes, strict=True))
    if any(
        len(_entries(a.cells)) != layout.grid.size and not a.on_sub_blocks for a in named.values()
    ):
        raise InputError(f"{name}: an attribute does not fill the grid. Export it again.")
    table = Table(
        name,
        {column: attribute.cells for column, attribute in named.items()},
        range(1, layout.grid.size + 1),
        row_name="cell",
        stated=GridHeader(length_unit=length_unit_named(unit)),
        units={column: attribute.unit for column, attribute in named.items() if attribute.unit},
    )
    if blocks.unread:
        table.warnings.append(
            remark(
                "Attributes were left out",
                f"{name}: only numbers, categories and text that belong to blocks are read, so "
                f"these attributes were left out: {listing(blocks.unread)}.",
            )
        )
    if blocks.sub_blocks is None:
        table = with_centres(table.take(_cell_order(table, blocks, layout)), layout.grid)
    else:
        on_parents = [column for column, attribute in named.items() if not attribute.on_sub_blocks]
        table = _sub_block_table(table, on_parents, blocks, blocks.sub_blocks, layout, source)
    return _with_unit(table, unit.strip(), source)


def _layout(name: str, blocks: Blocks) -> _Layout:
    if not np.allclose(blocks.axes @ blocks.axes.T, np.eye(3), rtol=0, atol=_MAX_SKEW):
        raise Damaged("the axes of its grid are not at right angles")
    extent = np.multiply(blocks.counts, blocks.sizes)
    if not (abs(blocks.corner) + extent < _MAX_PLACE).all():
        raise Damaged("its grid lies beyond any map")
    leans = np.arctan2(np.hypot(*blocks.axes[:, :2].T), abs(blocks.axes[:, 2]))
    if leans.min() > _MAX_TILT:
        raise tilted(name, math.degrees(leans[2]))
    up = int(leans.argmin())
    axes = [*(axis for axis in range(3) if axis != up), up]
    u, v, w = directions = blocks.axes[axes]
    nx, ny, nz = (blocks.counts[axis] for axis in axes)
    dx, dy, dz = (blocks.sizes[axis] for axis in axes)
    backward = [bool(np.cross(u, v)[2] < 0), False, bool(w[2] < 0)]
    steps = np.where(backward, np.subtract((nx, ny, nz), 0.5), 0.5) * (dx, dy, dz)
    x, y, z = (blocks.corner + steps @ directions).tolist()
    bearing = round(math.degrees(math.atan2(v[0], v[1])), 9) % 360
    return _Layout(Grid((nx, ny, nz), (dx, dy, dz), (x, y, z), bearing), axes, backward)


def _with_unit(table: Table, unit: str, source: Source) -> Table:
    """Deal with a unit of length that is neither metres nor feet."""
    if not unit or table.stated.length_unit or source.length_unit:
        return table
    if _OTHER_LENGTHS.fullmatch(unit.lower()):  # the user is asked when the grid is fitted
        return replace(table, units={**table.units, **dict.fromkeys(table.axes or (), unit)})
    table.warnings.append(
        caution(
            "Length unit is unknown",
            f"{table.name} gives its unit of length as {quoted(unit)}, which pitviz does not know. "
            "Check that the model's unit is set rightly.",
            GoTo("source.length_unit"),
        )
    )
    return table


def _entries(column: Column) -> Any:
    return column.codes if isinstance(column, Labels) else column


def _cell_order(table: Table, blocks: Blocks, layout: _Layout) -> IntArray:
    """Return the position in the file of each of the grid's cells."""
    places = np.arange(layout.grid.size)
    order = places.reshape(blocks.counts[::-1]).T  # indexed by (u, v, w)
    if not blocks.order_is_known:
        order = _smoother(table, order, places.reshape(blocks.counts))
    flips = tuple(np.flatnonzero(layout.backward).tolist())
    return np.flip(order.transpose(layout.axes), flips).T.ravel()


def _smoother(table: Table, x_fastest: Any, z_fastest: Any) -> Any:
    """Return the order of the cells under which neighbours are most alike.

    OMF 1 does not fix the order, and writers differ. Read in the wrong one, a deposit is scrambled.
    """
    if np.array_equal(z_fastest, x_fastest):
        return z_fastest

    def roughness(cells: Any, order: Any) -> float:
        filled = np.nan_to_num(cells.astype(np.float64), nan=-1, posinf=-1, neginf=-1)[order]
        return sum(float(np.sqrt(abs(np.diff(filled, axis=axis))).sum()) for axis in range(3))

    entries = [_entries(column) for column in table.columns.values()][:8]
    pairs = [(roughness(cells, x_fastest), roughness(cells, z_fastest)) for cells in entries]
    ratio = float(np.median([by_x / by_z for by_x, by_z in pairs if by_z] or [1.0]))
    if _CLEARLY_SMOOTHER < ratio < 1 / _CLEARLY_SMOOTHER:
        table.warnings.append(
            grave(
                "Cell order was guessed",
                f"{table.name} does not show in which order its cells run, and was read with "
                f"{'x' if ratio < 0.99 else 'z'} fastest. Check the model in 3D, or export it as "
                "CSV.",
            )
        )
    return x_fastest if ratio < 0.99 else z_fastest


def _sub_block_table(
    table: Table,
    on_parents: list[str],
    blocks: Blocks,
    listed: SubBlocks,
    layout: _Layout,
    source: Source,
) -> Table:
    _check_sub_blocks(listed, blocks.counts)
    cells = np.ravel_multi_index(tuple(listed.parents.T), blocks.counts, order="F")
    whole = _undivided(table, on_parents, cells)
    cells = np.append(cells, whole)
    lows = np.concatenate([listed.lows, np.zeros((len(whole), 3))])
    spans = np.concatenate([listed.highs - listed.lows, np.ones((len(whole), 3))])
    if not len(cells):
        raise InputError(f"{table.name} has no value in any cell. Export the model again.")
    own_rows = np.append(np.arange(len(listed.parents)), np.full(len(whole), -1))
    columns = {
        name: picked(column, cells if name in on_parents else own_rows)
        for name, column in table.columns.items()
    }
    table = replace(table, columns=columns, lines=range(1, len(cells) + 1), row_name="sub-block")
    # As a single row of cells, the sub-blocks that have no value are left out as cells would be.
    table = with_centres(table, Grid((len(cells), 1, 1)))
    kept = np.asarray(table.lines) - 1
    cells, lows, spans = cells[kept], lows[kept], spans[kept]
    _share_out(table, on_parents, cells, spans.prod(axis=1), source)

    parents = np.column_stack(np.unravel_index(cells, blocks.counts, order="F"))
    centres = blocks.corner + ((parents + lows + spans / 2) * blocks.sizes) @ blocks.axes
    lengths = (spans * blocks.sizes)[:, layout.axes]
    sizes = known_names.distinct([*table.columns, "XINC", "YINC", "ZINC"])[-3:]
    placing = dict(
        zip((*(table.axes or ()), *sizes), [*centres.T.copy(), *lengths.T.copy()], strict=True)
    )
    grid = layout.grid
    east, north, up = grid.corner.tolist()
    stated = GridHeader(grid.block_size, (east, north, up), grid.bearing)._replace(
        length_unit=table.stated.length_unit
    )
    return replace(table, columns=placing | table.columns | placing, stated=stated, sizes=sizes)


def _check_sub_blocks(listed: SubBlocks, counts: tuple[int, ...]) -> None:
    parents, lows, highs = listed
    in_grid = (parents >= 0) & (parents < counts)
    in_parent = (lows >= -_SLACK) & (lows < highs) & (highs <= 1 + _SLACK)
    if (row := first(np.asarray(~(in_grid & in_parent).all(axis=1)))) is not None:
        raise Damaged(f"sub-block {row + 1:,} does not lie inside a block of the grid")


def _undivided(table: Table, on_parents: list[str], divided: IntArray) -> IntArray:
    """Return the parents that have values of their own, but no sub-block."""
    is_wanted = np.zeros(len(table.lines), dtype=np.bool_)
    for column in map(table.columns.__getitem__, on_parents):
        is_wanted |= column.codes >= 0 if isinstance(column, Labels) else ~np.isnan(column)
    is_wanted[divided] = False
    cells = np.flatnonzero(is_wanted)
    if len(cells) and len(on_parents) < len(table.columns):
        others = [name for name in table.columns if name not in on_parents]
        table.warnings.append(
            remark(
                "Some parents are whole",
                f"{table.name}: {len(cells):,} parent blocks have no sub-block. They were read as "
                f"whole blocks, with no value in {listing(others)}.",
            )
        )
    return cells


def _share_out(
    table: Table, on_parents: list[str], cells: IntArray, volumes: FloatArray, source: Source
) -> None:
    """Divide each parent's value, tonnes, volume and metal among its sub-blocks."""
    if not on_parents:
        return
    numeric = [name for name in on_parents if name in table.numeric_names()]
    values = [*known_names.VALUES, *map(known_names.key, source.values)]
    money = [
        name for name in known_names.matching(numeric, values) if _is_whole(table, name, source)
    ]
    weights = (*known_names.TONNES, *known_names.VOLUMES, known_names.key(source.tonnes or ""))
    metal = [name for name, unit in grade_units(table).items() if unit in _MASSES]
    shared = [n for n in numeric if n in money or n in metal or known_names.key(n) in weights]
    shares = volumes / np.bincount(cells, volumes)[cells]
    for name in shared:
        amounts = np.asarray(table.columns[name])
        is_code = np.isin(amounts, NO_VALUE_CODES if name not in money else ())
        table.columns[name] = np.where(is_code, amounts, amounts * shares)
    if shared:
        table.warnings.append(
            remark(
                "Parents' totals shared out",
                f"{table.name} gives {listing(shared)} for whole parent blocks, so each sub-block "
                "took its share by volume.",
            )
        )
    if copied := [name for name in on_parents if name not in shared]:
        table.warnings.append(
            remark(
                "Parents' entries copied",
                f"{table.name} gives {listing(copied)} for whole parent blocks, so each sub-block "
                "took its parent's entry.",
            )
        )


def _is_whole(table: Table, name: str, source: Source) -> bool:
    """Return whether a value is of the whole block, and not of each tonne or cubic metre."""
    per = source.value_per or stated_rate(name) or stated_rate(table.unit(name))
    return per in (None, "block")

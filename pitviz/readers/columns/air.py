"""Rows that list air, and not rock."""

import re
from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np
import polars as pl

from pitviz.model.block_model import Labels
from pitviz.model.caveats import Caveat, GoTo, caution, remark
from pitviz.model.settings.source import Source
from pitviz.readers.columns import known_names
from pitviz.readers.columns.grades import SGEMS_CODES
from pitviz.readers.columns.roles import rock_column
from pitviz.readers.columns.tonnes import weight_columns
from pitviz.readers.columns.values import value_columns
from pitviz.readers.gridding.row_cells import Placement
from pitviz.readers.table import Table
from pitviz.readers.text.column_types import LEADING_ZERO
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.errors import InputError

NO_DATA = "SGeMS's code for no data"
_AIR = ("air", "aire", known_names.key("воздух"), "airblock", "abovetopo", "abovesurface")
_LIGHTEST = 0.002  # t/m³; some files give air its true density of 0.0012


def air_rows(
    table: Table, source: Source, placing: Collection[str], under: FloatArray | None
) -> BoolArray | None:
    """Return which rows are air, or None if none is, and say why in the table's warnings.

    ``under`` is the share of each row that is under the ground, if the file gives it.
    """
    values: list[FloatArray] = []
    with suppress(InputError):
        values = [table.numbers_or_nan(name) for name in value_columns(table, source)]
    signs = [*_named_air(table, source), *_no_data(table, values, placing)]
    signs += _weightless(table, source, values)
    if under is not None:
        signs.append(("none of it is under the ground", under == 0))
    if not (signs := [(why, rows) for why, rows in signs if rows.any()]):
        return None
    is_air: BoolArray = np.any([rows for _, rows in signs], axis=0)
    reasons = ", or ".join(why for why, _ in signs)
    if is_air.all():
        raise InputError(f"Every row of {table.name} is air: {reasons}. Check the export.")
    note = left_out(table.name, int(is_air.sum()), reasons)
    if paying := sum(int((worth[is_air] > 0).sum()) for worth in values[:1]):
        doubt = f"Of them, {paying:,} had a value above zero: check that they are not ore."
        note = caution("Ore may be taken for air", f"{note} {doubt}")
    table.warnings.append(note)
    return is_air


def left_out(name: str, count: int, reasons: str) -> Caveat:
    rows = "1 row is air, and was" if count == 1 else f"{count:,} rows are air, and were"
    return remark("Rows of air were left out", f"{name}: {rows} left out ({reasons}).")


def rock_rows(table: Table, kept: IntArray) -> Table:
    """Return the kept rows, without any trace of the text that only the air had."""
    table = table.take(kept)
    for name, column in table.columns.items():
        if not isinstance(column, Labels):
            continue
        used = [code for code in pl.Series(column.codes).unique(maintain_order=True) if code >= 0]
        renumbered = np.full(len(column.names) + 1, -1, dtype=np.int32)
        renumbered[used] = np.arange(len(used))
        names = tuple(column.names[code] for code in used)
        table.columns[name] = Labels(renumbered[column.codes], names)
        if len(used) < len(column.names) and not any(re.fullmatch(LEADING_ZERO, n) for n in names):
            numbers = table.numbers_or_nan(name)
            if np.isfinite(numbers[column.codes >= 0]).all():
                table.columns[name] = numbers
    return table


def without_rows(placement: Placement, kept: IntArray, source: Source) -> Placement:
    """Return the placement of the kept rows alone.

    The grid shrinks to fit them, unless the user gave it.
    """
    grid = placement.grid
    placement = placement._replace(
        cells=placement.cells[kept],
        shares=None if placement.shares is None else placement.shares[kept],
        offsets=tuple(along[kept] for along in placement.offsets),
    )
    if source.grid is not None:
        return placement
    steps = np.unravel_index(placement.cells, grid.array_shape)[::-1]
    lows = np.array([along.min() for along in steps])
    x, y, z = (along - low for along, low in zip(steps, lows, strict=True))
    nx, ny, nz = (int(along.max()) + 1 for along in (x, y, z))
    cropped = replace(grid, shape=(nx, ny, nz))
    return placement._replace(
        grid=cropped.moved(lows + 0.5) if lows.any() else cropped, cells=(z * ny + y) * nx + x
    )


def _named_air(table: Table, source: Source) -> Iterator[tuple[str, BoolArray]]:
    if (rock := rock_column(table, source.rock)) is None:
        return
    for name in dict.fromkeys([rock, *known_names.matching(table.columns, known_names.ROCKS)]):
        if isinstance(column := table.columns[name], Labels):
            for code, label in enumerate(column.names):
                if known_names.key(label) in _AIR:
                    yield f"{name} is {label.strip()[:20]}", column.codes == code
                elif known_names.key(label) == "ar":
                    table.warnings.append(
                        caution(
                            "A rock type may be air",
                            f"{table.name}: {name} is {label.strip()[:20]} in some rows. That is "
                            "Portuguese for air, but also a code for rock. It was taken for rock "
                            "wherever it has a density. If it is air, rename it AIR.",
                        )
                    )


def _no_data(
    table: Table, values: list[FloatArray], placing: Collection[str]
) -> Iterator[tuple[str, BoolArray]]:
    """Yield the rows with SGeMS's code for their value, or without values, in every column."""
    others = (table.numbers_or_nan(name) for name in table.numeric_names() if name not in placing)
    coded = None
    for numbers in values or others:
        coded = np.isin(numbers, SGEMS_CODES) & (True if coded is None else coded)
        if not coded.any():
            return
    if coded is not None:
        yield NO_DATA, coded


def _weightless(
    table: Table, source: Source, values: list[FloatArray]
) -> Iterator[tuple[str, BoolArray]]:
    try:
        tonnes, density = weight_columns(table, source)
    except InputError:  # This is reported when the rows are weighed.
        return
    has_tonnes = False if tonnes is None else table.numbers_or_nan(tonnes) > 0
    if density is not None:
        densities = table.numbers_or_nan(density)
        if (densities > _LIGHTEST).any():
            is_light = (densities >= 0) & (densities <= _LIGHTEST)
            yield f"{density} is 0", is_light & ~np.asarray(has_tonnes)
            has_tonnes |= is_light
    elif tonnes is None:
        _warn_of_unused_zeros(table)
    volumes = known_names.matching(table.numeric_names(), known_names.VOLUMES)
    for name in [tonnes] if tonnes else volumes[:1]:
        amounts = table.numbers_or_nan(name)
        if (
            not (amounts > 0).any()
            or not (is_zero := (amounts == 0) & ~np.asarray(has_tonnes)).any()
        ):
            continue
        # A row that weighs nothing and yet costs money may be waste, in a column of ore tonnes.
        has_value = np.any([abs(worth) > 0 for worth in values], axis=0)
        yield f"{name} is 0", is_zero & ~has_value
        if count := int((is_zero & has_value).sum()):
            table.warnings.append(
                caution(
                    "Some rock weighs nothing",
                    f"{table.name}: {count:,} rows have a value, but {name} is 0. They were kept "
                    "as rock that weighs nothing. If they are air, give them a value of 0.",
                    GoTo("source.density"),
                )
            )


def _warn_of_unused_zeros(table: Table) -> None:
    """Warn of rows that look like air in a column of densities that the user has set aside."""
    for name in known_names.matching(table.numeric_names(), known_names.DENSITIES):
        if 0 < (count := int((table.numbers_or_nan(name) == 0).sum())) < len(table.lines):
            table.warnings.append(
                caution(
                    "Some rock may be air",
                    f"{table.name}: {name} is 0 in {count:,} rows, as it is in air. That column is "
                    "not used, so they were taken for rock.",
                    GoTo("source.density"),
                )
            )

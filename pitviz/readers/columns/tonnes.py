"""The tonnes of each row, from its own column or from density and volume."""

from typing import NamedTuple

import numpy as np

from pitviz.model.block_model import Labels
from pitviz.model.caveats import GoTo, caution, grave
from pitviz.model.settings.source import Source
from pitviz.model.units import CUBIC_METRES, GRAMS, METRES, TONNES
from pitviz.readers.columns import known_names
from pitviz.readers.columns.roles import column_for
from pitviz.readers.columns.unit_names import standard_unit
from pitviz.readers.gridding.row_cells import Placement
from pitviz.readers.table import Table, first, shown
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError, MissingSettingError
from pitviz.support.size_limits import MAX_DENSITY, MAX_VALUE

_CUBIC_FOOT = CUBIC_METRES["ft3"]
_MASSES = {"t": 1.0, "st": TONNES["ton"], "kt": 1e3, "kg": 1e-3}
_DENSITIES = {
    **dict.fromkeys(("t/m3", "ton/m3", "g/cm3", "kg/dm3", "sg"), 1.0),
    "kg/m3": 1e-3,
    "lb/ft3": GRAMS["lb"] / GRAMS["t"] / _CUBIC_FOOT,
    **dict.fromkeys(("ton/ft3", "st/ft3"), TONNES["ton"] / _CUBIC_FOOT),
}
_ROCK_DENSITIES = (1.0, 8.0)  # t/m³: the range for the typical block of any model


class Weight(NamedTuple):
    tonnes: FloatArray | None = None
    tonnes_column: str | None = None
    density_column: str | None = None
    volume_column: str | None = None
    volume_unit: float = 1.0  # in m³
    fault: InputError | None = None  # why there are no tonnes


def weight_columns(table: Table, source: Source) -> tuple[str | None, str | None]:
    """Return the names of the columns of tonnes and of density.

    If the user gives a density and names no column of tonnes, the file's tonnes are not used.
    """
    density = None
    if not isinstance(source.density, int | float):
        density = column_for(table, "density", source.density, known_names.DENSITIES)
    if source.density and not source.tonnes:
        return None, density
    return column_for(table, "tonnes", source.tonnes, known_names.TONNES), density


def weigh(table: Table, placement: Placement, source: Source) -> Weight:
    """Work out the tonnes of each row.

    Only economics need tonnes, so a fault is just a warning unless the user chose how to weigh.
    """
    try:
        return _weigh(table, placement, source)
    except InputError as fault:
        if source.tonnes or source.density or source.default_density:
            raise
        table.warnings.append(
            caution(
                "Tonnes are not reported",
                f"Tonnes are not reported. {fault}",
                GoTo("source.density"),
            )
        )
        return Weight(fault=fault)


def _weigh(table: Table, placement: Placement, source: Source) -> Weight:
    tonnes, density = weight_columns(table, source)
    volume = next(iter(known_names.matching(table.numeric_names(), known_names.VOLUMES)), None)
    if volume is not None and "%" in volume + table.unit(volume):
        volume = None  # It is the share of the block that is under the ground.
    grid = placement.grid
    columns = (tonnes, density, volume, volume_scale(table, volume, grid.unit) if volume else 1.0)

    def volumes() -> FloatArray:
        if volume is not None:
            scale = volume_scale(table, volume, grid.unit)
            return _amounts(table, volume, scale, MAX_VALUE, None)
        if not placement.size_is_known:
            raise MissingSettingError(
                f"{table.name} does not show its block size, which a density needs.",
                "Give it with --block-size.",
                "block_size",
            )
        shares = np.ones(len(table.lines)) if placement.shares is None else placement.shares
        return shares * grid.block_volume

    default = source.default_density
    if tonnes is not None:
        scale = _tonnes_scale(table, tonnes, source, grid.unit)
        fill = None if default is None else default * volumes()
        weights = _amounts(table, tonnes, scale, MAX_VALUE, fill)
        if placement.size_is_known and grid.unit == "m" and source.length_unit is None:
            _warn_of_feet(table, weights / volumes().clip(1e-12))
        return Weight(weights, *columns)
    if density is not None:
        scale = density_scale(table, density, grid.unit)
        return Weight(_amounts(table, density, scale, MAX_DENSITY, default) * volumes(), *columns)
    constant = source.density if isinstance(source.density, int | float) else default
    return Weight(None if constant is None else constant * volumes(), *columns)


def _unit(table: Table, name: str) -> str:
    unit = standard_unit(table.unit(name))
    return "" if unit in known_names.TYPES else unit


def _tonnes_scale(table: Table, name: str, source: Source, length_unit: str) -> float:
    if source.mass_unit is not None:
        return TONNES[source.mass_unit]
    unit = _unit(table, name)
    if unit in _MASSES:
        return _MASSES[unit]
    # "Tons" are tonnes in a metric model, and may be either in one in feet.
    if unit in ("", "ton") and (length_unit == "m" or "tonne" in known_names.key(name)):
        return 1.0
    raise MissingSettingError(
        f"{table.name}: {name} could be in tonnes or in short tons.",
        "Say which with --mass-unit t or --mass-unit ton.",
        "mass_unit",
    )


def volume_scale(table: Table, name: str, length_unit: str) -> float:
    """Return the factor that turns a column of volumes into m³."""
    return CUBIC_METRES.get(_unit(table, name), METRES[length_unit] ** 3)


def density_scale(table: Table, name: str, length_unit: str) -> float:
    """Return the factor that turns a column of densities into t/m³, or ask for its unit."""
    unit, column = _unit(table, name), table.columns[name]
    if unit in _DENSITIES:
        return _DENSITIES[unit]
    known = np.zeros(0) if isinstance(column, Labels) else column[column > 0]
    usual = (
        float(np.median(known[:: len(known) // 10_000 + 1])) if len(known) else _ROCK_DENSITIES[0]
    )
    is_like_rock = _ROCK_DENSITIES[0] <= usual <= _ROCK_DENSITIES[1]
    if (unit and unit != "-") or (length_unit == "ft" and not is_like_rock):
        raise MissingSettingError(
            f"{table.name}: {name} is about {usual:.3g}, in a unit that is not known.",
            "Put t/m3, kg/m3, lb/ft3 or ton/ft3 in brackets in its heading, or give --density.",
            "density",
        )
    return 1.0


def _amounts(
    table: Table, name: str, scale: float, most: float, fill: FloatArray | float | None
) -> FloatArray:
    column = table.columns[name]
    given = table.numbers(name) if isinstance(column, Labels) else column
    amounts: FloatArray = np.asarray(given, dtype=np.float64) * scale
    empty = np.isnan(amounts)
    if (row := first(empty)) is not None:
        if fill is None:
            raise MissingSettingError(
                f"{table.place(row)}: {name} has no value, in {np.count_nonzero(empty):,} of "
                f"{len(empty):,} rows.",
                "Fill it in, or give --default-density for those rows.",
                "default_density",
            )
        amounts = np.where(empty, fill, amounts)
    if (row := first((amounts < 0) | (amounts > most))) is not None:
        remedy = "Give it in t/m³, or put its unit in its heading." if most == MAX_DENSITY else ""
        raise InputError(
            f"{table.place(row)}: {name} = {shown(given[row])} is not possible. "
            + (remedy or "Correct it.")
        )
    return amounts


def _warn_of_feet(table: Table, densities: FloatArray) -> None:
    usual = float(np.quantile(densities[:: len(densities) // 10_000 + 1], 0.9))
    if _ROCK_DENSITIES[0] * 1.4 < usual / _CUBIC_FOOT < _ROCK_DENSITIES[1] * 0.7:
        table.warnings.append(
            grave(
                "Lengths may be in feet",
                f"{table.name}: the blocks weigh only {usual:.2g} t/m³, so their lengths may be in "
                "feet. If so, set the length unit.",
                GoTo("source.length_unit"),
            )
        )

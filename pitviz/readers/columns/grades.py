"""Grades as packages export them: codes for no value, and units in their names."""
# ruff: noqa: RUF001

import re
from collections.abc import Iterable

import numpy as np

from pitviz.model.block_model import Labels
from pitviz.model.caveats import caution, remark
from pitviz.readers.columns import known_names
from pitviz.readers.columns.roles import listing
from pitviz.readers.columns.unit_names import standard_unit, without_accents
from pitviz.readers.table import Table, shown

# SGeMS's code, in full and printed to six digits. No amount is ever this by chance.
SGEMS_CODES = (-9966699, -9966700)
_DECIMAL_CODES = (-99.9, -99.99, -999.25, -999.9, -999.99, -9999.9, -9999.99)
NO_VALUE_CODES: tuple[float, ...] = (
    *(-99, -999, -9999, -99999, -999999, -9999999, -32767, -32768),
    *SGEMS_CODES,
    *_DECIMAL_CODES,
    *np.array(_DECIMAL_CODES, np.float32).tolist(),  # as a file in single precision holds them
)
# GSLIB and Datamine mark no value with a number at least this large, of either sign.
_ABSENT = 1e20
_GRADE_UNITS = {
    **{unit: unit for unit in ("%", "ppm", "ppb", "fraction", "oz/t")},
    **dict.fromkeys(("g/t", "gpt", "gt", "g/ton"), "g/t"),
    **dict.fromkeys(("oz/ton", "oz/st"), "oz/ton"),
}
_METAL_UNITS = ("g", "kg", "oz", "lb", "t")
_ENDING = re.compile(r"(?:(?<=[_\s])(?:g|oz)_(?:t|ton|st)|[^_\s%]+|%)$")
_JOINED_ENDING = re.compile(r"(?:ppm|ppb|pct|gpt)$")  # as in AUPPM
_CONTAINED = r"metal\w*|metaux|contained|contenido|contido|contenu|finos?|металл\w*"
_METAL = re.compile(
    rf"{_CONTAINED}|(?:au|ag|cu|mo|ni|co|zn|pb|fe|mn|sn|sb|pt|pd|rh|li|cr|ti|nb|ta|u|v|w)(?:eq)?"
    r"|u3o8|li2o|wo3|v2o5|p2o5|treo|gold|silver|copper|nickel|cobalt|zinc|lead|iron|oro|plata|cobre"
    r"|plomo|hierro|ouro|prata|zinco|chumbo|ferro|niquel|or|argent|cuivre|plomb|fer|золот[оа]"
    r"|серебр[оа]|мед[ьи]|цинка?|никел[ья]|свинец|желез[оа]"
)
_ROCK = re.compile(r"ore|waste|rock|mineral|esteril|minerio|minerai|sterile|руд[аы]|conc\w*")
_MOST_PERCENT = 100


def clear_codes(table: Table, spared: Iterable[str | None]) -> bool:
    """Replace codes for no value with NaN, and return whether there were any."""
    spared, cleared, example = set(spared), [], 0.0
    for name, column in table.columns.items():
        if isinstance(column, Labels):
            continue
        if name in spared:
            _warn_of_default(table, name)
            continue
        codes = (*NO_VALUE_CODES, table.no_value.get(name, NO_VALUE_CODES[0]))
        if np.fmin.reduce(column) > max(codes) and not np.fmax.reduce(column) >= _ABSENT:
            continue
        absent = abs(column) >= _ABSENT
        low = np.flatnonzero((column <= max(codes)) & ~absent)
        lows = column[low]
        coded = np.isin(lows, codes)
        # Where a column has lower numbers, as money may, -99 is a true number and not a code.
        absent[low[coded & (lows < lows[~coded].min(initial=0))]] = True
        if absent.any():
            example = example or float(column[absent.argmax()])
            table.columns[name] = np.where(absent, np.nan, column)
            cleared.append(name)
    if cleared:
        table.warnings.append(
            remark(
                "Codes read as no value",
                f"{table.name}: codes such as {example:.7g} were read as no value in "
                f"{listing(cleared)}.",
            )
        )
    return bool(cleared)


def _warn_of_default(table: Table, name: str) -> None:
    """Warn of a column that is used as it stands, although some rows hold the file's default."""
    default = table.no_value.get(name)
    if default is not None and (count := np.count_nonzero(table.columns[name] == default)):
        table.warnings.append(
            caution(
                "Blocks hold a default",
                f"{table.name}: {name} is {shown(default)} in {count:,} of {len(table.lines):,} "
                "rows. The header gives that as its default, so those blocks may never have been "
                "given one.",
            )
        )


def grade_units(table: Table) -> dict[str, str]:
    """Return the unit of each grade column whose heading or row of units gives one.

    A column of the metal that a block contains has a unit of mass: g, kg, oz, lb or t.
    """
    units = {name: _grade_unit(table, name) for name in table.numeric_names()}
    return {name: unit for name, unit in units.items() if unit}


def _grade_unit(table: Table, name: str) -> str | None:
    heading, stated = without_accents(name), standard_unit(table.unit(name))
    words = re.findall(r"[^\W_]+", heading)
    if stated in _METAL_UNITS:
        return stated if _names_metal(name, words) else None
    found = _ENDING.search(heading)
    ending = standard_unit(found[0].replace("_", "/")) if found else ""
    if unit := _GRADE_UNITS.get(stated) or _GRADE_UNITS.get(ending):
        return unit
    if joined := _JOINED_ENDING.search(heading):
        return _GRADE_UNITS[standard_unit(joined[0])]
    if stated or ending not in _METAL_UNITS or not _names_metal(name, words[:-1]):
        return None
    if words[-1] in ("t", "gr") and not re.search(_CONTAINED, heading):
        # Cu_T is usually total copper in percent, and Au_gr a grade.
        is_mass = words[-1] == "t" and (np.asarray(table.columns[name]) > _MOST_PERCENT).any()
        return ending if is_mass else None
    return ending


def _names_metal(name: str, words: list[str]) -> bool:
    if known_names.key(name) in known_names.TONNES or any(map(_ROCK.fullmatch, words)):
        return False
    return any(map(_METAL.fullmatch, words))

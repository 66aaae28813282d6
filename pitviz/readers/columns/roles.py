"""Finding the columns that give a block's place, size, value and rock type."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from pitviz.model.caveats import GoTo, remark
from pitviz.readers.columns import known_names
from pitviz.readers.columns.unit_names import standard_unit
from pitviz.readers.table import Table, quoted
from pitviz.support.errors import InputError, MissingSettingError

_LISTED = 24  # the most names in one message
_LIKE_MONEY = re.compile(r"nsr|val|prof|ebv|bev|net|rev|margin|cash|usd|npv|benef|lucro")
_PLACING = {*known_names.PLACES, *(name for usual in known_names.SIZES for name in usual)}

_WITH_FLAG = {
    "axes": "with --axes",
    "density": "with --density",
    "rock": "with --rock",
    "sizes": "with --sizes",
    "tonnes": "with --tonnes",
    "under_ground": "with --under-ground",
}


class Axes(NamedTuple):
    columns: tuple[str, ...]  # east, north, up
    are_indices: bool


def axis_columns(table: Table, wanted: tuple[str, str, str] | None) -> Axes:
    """Return the columns that place a block. Centres are preferred to indices."""
    if wanted := wanted or table.axes:
        given = tuple(_column_named(table, name, "axes") for name in wanted)
        pairs = zip(given, known_names.INDICES, strict=True)
        return Axes(given, all(known_names.key(name) in usual for name, usual in pairs))
    centres = centre_columns(table)
    indices = [known_names.matching(table.columns, usual) for usual in known_names.INDICES]
    if not centres[2] and not all(indices):
        centres[2] = known_names.matching(table.columns, known_names.DEPTHS)
    for found in (centres, indices):
        if all(found):
            _check_rivals(table, found)
            return Axes(tuple(rivals[0] for rivals in found), found is indices)
    nearest = max(centres, indices, key=lambda found: sum(map(bool, found)))
    axes = "XYZ" if nearest is centres else ("IX", "IY", "IZ")
    missing = " or ".join(axis for axis, found in zip(axes, nearest, strict=True) if not found)
    cause = f"{table.name} has no {missing} column; its columns are {listing(table.columns)}."
    if table.encoding_is_unsure and not "".join(table.columns).isascii():
        cause += " If those names look wrong, set the file's encoding."
    raise MissingSettingError(
        cause,
        "Head the block centres X, Y and Z, or name their columns with --axes.",
        "axes",
        table.numeric_names(),
    )


def centre_columns(table: Table) -> list[list[str]]:
    """Return the columns that could give the centres along each axis, best first."""
    names = [name for name in table.columns if not _is_micromine_size(table, name)]
    return [known_names.matching(names, usual) for usual in known_names.CENTRES]


def _is_micromine_size(table: Table, name: str) -> bool:
    """Return whether the column is like _EAST beside EAST, which is how Micromine heads a size."""
    if not name.startswith("_"):
        return False
    plain = (other for other in table.columns if not other.startswith("_"))
    return known_names.key(name) in map(known_names.key, plain)


def _check_rivals(table: Table, found: list[list[str]]) -> None:
    used = [rivals[0] for rivals in found]
    for best, *others in found:
        if others and known_names.key(others[0]) == known_names.key(best):
            raise InputError(
                f"{table.name} has two columns named {quoted(best)}. Rename or delete one."
            )
    if unused := [name for rivals in found for name in rivals[1:]]:
        table.warnings.append(
            remark(
                "Two sets of coordinates",
                f"{table.name}: blocks were placed by {listing(used)}, not by {listing(unused)}.",
                GoTo("source.axes"),
            )
        )
    if len({unit[0] for name in used if (unit := standard_unit(table.unit(name)))}) > 1:
        raise InputError(
            f"{table.name}: {listing(used)} are in different units. Export all three in one."
        )


def size_columns(table: Table) -> list[str | None]:
    if table.sizes:
        return list(table.sizes)
    marked = [name for name in table.columns if _is_micromine_size(table, name)]
    found = (
        known_names.matching(table.columns, sizes) or known_names.matching(marked, centres)
        for sizes, centres in zip(known_names.SIZES, known_names.CENTRES, strict=True)
    )
    return [next(iter(names), None) for names in found]


def column_for(table: Table, setting: str, wanted: str | None, usual: Sequence[str]) -> str | None:
    """Return the column that the user names, or else the one with a usual name, if any."""
    if wanted is not None:
        return _column_named(table, wanted, setting) if wanted else None
    found = known_names.matching(table.columns, usual)
    if len(found) > 1:
        raise MissingSettingError(
            f"{table.name}: any of {listing(found)} could give the {setting}.",
            f"Choose one {_WITH_FLAG[setting]}.",
            setting,
            tuple(found),
        )
    return next(iter(found), None)


def rock_column(table: Table, wanted: str | None) -> str | None:
    if wanted is not None:
        return column_for(table, "rock", wanted, ())
    found = known_names.matching(table.columns, known_names.ROCKS)
    return next((name for name in found if "%" not in name), None)


def _column_named(table: Table, wanted: str, setting: str) -> str:
    found = (
        [wanted]
        if wanted in table.columns
        else known_names.matching(table.columns, [known_names.key(wanted)])
    )
    if len(found) != 1:
        raise MissingSettingError(
            f"{table.name} has no column {quoted(wanted)}.",
            f"Choose from {listing(table.columns)} {_WITH_FLAG[setting]}.",
            setting,
            tuple(table.columns),
        )
    return found[0]


def listing(headings: Iterable[str]) -> str:
    """Name the headings for a message. Of too many, those least likely to be wanted are cut."""
    every = list(headings)
    kept = sorted(sorted(range(len(every)), key=lambda at: _rank(every[at]))[:_LISTED])
    more = f" and {len(every) - _LISTED} more" if len(every) > _LISTED else ""
    return ", ".join(quoted(every[at])[1:-1] for at in kept) + more


def _rank(heading: str) -> int:
    name = known_names.key(heading)
    if name in _PLACING:
        return 2
    return 0 if _LIKE_MONEY.search(name) or "$" in heading else 1

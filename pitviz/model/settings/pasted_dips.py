"""Azimuths and dips, as they are copied from a spreadsheet or a report."""

import math
import re

from pitviz.model.settings.slopes import Pairs, check_pairs
from pitviz.support.errors import InputError

_COMPASS = "n nne ne ene e ese se sse s ssw sw wsw w wnw nw nnw"
_AZIMUTHS = {point: 22.5 * at for at, point in enumerate(_COMPASS.split())}
_AZIMUTHS |= {"north": 0.0, "east": 90.0, "south": 180.0, "west": 270.0}
_AZIMUTH = re.compile(r"azi|bearing|direction|sector|wall$", re.IGNORECASE)
_DIP = re.compile(r"dip|slope|angle", re.IGNORECASE)
_REMEDY = "Copy two columns, azimuth and dip."
_MOST_ROWS = 721


def pasted_pairs(text: str) -> Pairs:
    """Read two columns or two rows, with or without headings. One number is a dip all round."""
    rows = [cells for line in text.splitlines()[: _MOST_ROWS + 1] if (cells := _cells(line))]
    if not rows or len(rows) > _MOST_ROWS:
        raise InputError(f"The clipboard holds {'too many' if rows else 'no'} rows. {_REMEDY}")
    if [len(row) for row in rows] == [1]:
        rows = [["0", *rows[0]]]
    if len(rows) == 2 and len(rows[0]) == len(rows[1]) > 2 and not _are_headings(rows[0]):
        rows = [list(pair) for pair in zip(*rows, strict=True)]
    columns, width = (0, 1), 2
    if _are_headings(rows[0]):
        width = len(rows[0])
        columns = _columns(rows.pop(0))
    for row in rows:
        if len(row) != width:
            raise InputError(f'"{" ".join(row)[:40]}" is not an azimuth and a dip. {_REMEDY}')
    pairs = tuple(
        (_degrees(row[columns[0]], _AZIMUTHS), _degrees(row[columns[1]], {})) for row in rows
    )
    check_pairs(pairs)
    return pairs


def _cells(line: str) -> list[str]:
    line = re.sub(r"\s*[°º˚]", "", line).strip("\ufeff")
    separators = (mark for mark in ("\t", ";", ":", "|", ", ", " ", ",") if mark in line.strip())
    separator = next(separators, "\t")
    # A CSV's headings may have spaces in them, and are split at the commas.
    if separator == " " and "," in line and _DIP.search(line):
        separator = ","
    return [cell for part in line.split(separator) if (cell := part.strip().strip('"'))]


def _are_headings(row: list[str]) -> bool:
    return not any(cell.casefold() in _AZIMUTHS or re.match(r"[-−+.\d]", cell) for cell in row)


def _columns(headings: list[str]) -> tuple[int, int]:
    """Return the indices of the column of azimuths and the column of dips."""
    azimuths = [at for at, heading in enumerate(headings) if _AZIMUTH.search(heading)]
    dips = [at for at, name in enumerate(headings) if _DIP.search(name) and at not in azimuths]
    if any(re.search(r"dip.?dir", heading, re.IGNORECASE) for heading in headings):
        raise InputError(
            "A wall's dip direction is opposite to its azimuth from the pit's floor. "
            "Add 180° to that column, and head it Azimuth."
        )
    if len(azimuths) == len(dips) == 1:
        return azimuths[0], dips[0]
    if len(headings) != 2:
        raise InputError(f"It is not clear which of the {len(headings)} columns to take. {_REMEDY}")
    return (1, 0) if dips == [0] or azimuths == [1] else (0, 1)


def _degrees(cell: str, named: dict[str, float]) -> float:
    try:
        degrees = float(named.get(cell.casefold(), cell.replace(",", ".").replace("−", "-")))
    except ValueError:
        degrees = math.nan
    if not math.isfinite(degrees):
        raise InputError(f'"{cell[:30]}" is not a number of degrees. {_REMEDY}')
    return degrees

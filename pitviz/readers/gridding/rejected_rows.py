"""Rows that keep a table off its grid, and that the user may choose to drop."""

import numpy as np

from pitviz.readers.columns.known_names import SUB_BLOCK_NUMBERS, matching
from pitviz.readers.table import Table, shown
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.errors import InputError, MissingSettingError

_FEW = 0.05  # share of the rows
_DROPS = {"drop_strays": "pass --drop-strays", "drop_duplicates": "pass --drop-duplicates"}
_NAMED = 8  # the most lines that one list in a message names
_SHOWN = 3  # the most stray rows whose cause a message gives


class RejectedRows(MissingSettingError):
    def __init__(self, cause: str, setting: str, rows: BoolArray) -> None:
        them = "row" if np.count_nonzero(rows) == 1 else "rows"
        super().__init__(cause, f"Correct the {them}, or {_DROPS[setting]}.", setting)
        self.rows = rows


def are_few(rows: BoolArray) -> bool:
    return 0 < int(np.count_nonzero(rows)) <= min(max(2, _FEW * len(rows)), len(rows) - 1)


def lines_of(table: Table, rows: IntArray) -> str:
    """Name the rows' lines for a message, such as "lines 12, 16 and 20"."""
    lines = [str(table.lines[row]) for row in rows[:_NAMED]]
    if len(rows) > _NAMED:
        lines.append(f"{len(rows) - _NAMED:,} more")
    listed = " and ".join(filter(None, [", ".join(lines[:-1]), lines[-1]]))
    noun = f"{table.row_name}s" if len(rows) > 1 else table.row_name
    return f"{noun} {listed}"


def strays(table: Table, off: dict[str, BoolArray], fault: str) -> RejectedRows:
    """Return the error for stray rows. ``off`` marks the faulty rows of each column of centres."""
    rejected = np.any(list(off.values()), axis=0)
    rows, causes = np.flatnonzero(rejected), []
    for row in rows[:_SHOWN]:
        name = next(name for name in off if off[name][row])
        centres = table.numbers(name)
        others = centres[~rejected]
        apart = max(others.min() - centres[row], centres[row] - others.max())
        far = f", {apart:,.6g} from the other blocks" if apart > 0 else ""
        causes.append(
            f"{table.row_name} {table.lines[row]}: {name} = {shown(centres[row])} {fault}{far}"
        )
    more = f" So too {lines_of(table, rows[_SHOWN:])}." if len(rows) > _SHOWN else ""
    return RejectedRows(f"{table.name}, {'; '.join(causes)}.{more}", "drop_strays", rejected)


def duplicates(table: Table, axes: tuple[str, ...], places: IntArray) -> RejectedRows:
    """Return the error for repeated blocks. Rows at one place have one number in ``places``.

    Raise ``InputError`` instead if the rows are numbered sub-blocks, which must not be dropped.
    """
    _, firsts, which = np.unique(places, return_index=True, return_inverse=True)
    rejected = firsts[which] != np.arange(len(places))
    rows = np.flatnonzero(rejected)
    where = ", ".join(f"{name} = {shown(table.numbers(name)[rows[0]])}" for name in axes)
    more = f" Blocks also repeat in {lines_of(table, rows[1:])}." if len(rows) > 1 else ""
    for name in matching(table.numeric_names(), SUB_BLOCK_NUMBERS):
        numbers = np.asarray(table.columns[name])
        if numbers[rows[0]] != numbers[firsts[which[rows[0]]]]:
            raise InputError(
                f"{table.place(rows[0])}: {name} numbers the sub-blocks of the parent at {where}, "
                "but the file does not give their places or sizes. Export it with each "
                "sub-block's centre and size, or as regular parent blocks."
            )
    if not are_few(rejected):
        more += (
            " So many repeats may be sub-blocks that are listed by their parent; if so, export "
            "each one's own centre and size."
        )
    return RejectedRows(
        f"{table.place(rows[0])}: the block at {where} is a duplicate of {table.row_name} "
        f"{table.lines[firsts[which[rows[0]]]]}.{more}",
        "drop_duplicates",
        rejected,
    )

"""Limits on the size of a table, and the sign that Excel has cut one short."""

from pitviz.model.caveats import Caveat, grave
from pitviz.support.errors import InputError
from pitviz.support.size_limits import require_memory

# A compressed file may always expand to this many bytes, and beyond them by this factor.
FREE_EXPANSION = 256_000_000
MAX_EXPANSION = 200
MAX_COLUMNS = 16_384  # as many as Excel has
MAX_TABLE_CELLS = 1_000_000_000  # rows times columns, in a workbook or a Parquet file
_EXCEL_ROWS = {1_048_576: "Excel", 65_536: "an .xls workbook"}


def check_expansion(name: str, packed: int, unpacked: int) -> None:
    """Refuse a compressed file whose ``packed`` bytes expand too far."""
    if unpacked > max(FREE_EXPANSION, MAX_EXPANSION * packed):
        raise InputError(
            f"{name} expands past the limit for a compressed file, which is "
            f"{FREE_EXPANSION // 10**6} MB or {MAX_EXPANSION} times its size, whichever is more. "
            "If it is sound, save it as plain text."
        )


def check_columns(name: str, columns: int) -> None:
    if columns > MAX_COLUMNS:
        raise InputError(
            f"{name} has {columns:,} columns or more, and the limit is {MAX_COLUMNS:,}. "
            "Export only the columns that you need."
        )


def check_cells(name: str, rows: int, columns: int, bytes_a_cell: int) -> None:
    """Refuse a table that claims more cells than the limit, or than fit in memory."""
    check_columns(name, columns)
    if rows * columns > MAX_TABLE_CELLS:
        raise InputError(
            f"{name} spans {rows:,} rows of {columns:,} columns, and the limit is "
            f"{MAX_TABLE_CELLS:,} cells. Export only the rows and columns that you need."
        )
    require_memory(rows * columns * bytes_a_cell, f"{name}, with {rows:,} × {columns:,} cells,")


def excel_warnings(name: str, last_line: int) -> list[Caveat]:
    """Return a warning if the table ends on the last row that a spreadsheet has."""
    if last_line not in _EXCEL_ROWS:
        return []
    return [
        grave(
            "The file may be cut off",
            f"{name} ends at exactly {last_line:,} lines, the most that {_EXCEL_ROWS[last_line]} "
            "holds, so the rest of its rows may have been cut off. Export it again without Excel.",
        )
    ]

"""A table from GSLIB's format: a title, a count of variables, their names, then rows."""

import math
import re
from collections.abc import Iterable
from pathlib import Path

import polars as pl

from pitviz.model.caveats import GoTo, grave
from pitviz.model.grid import Grid, Shape
from pitviz.model.settings.source import Source
from pitviz.readers.columns.known_names import axes_named, distinct
from pitviz.readers.gridding.implicit_centres import with_centres
from pitviz.readers.gridding.row_cells import dimensions
from pitviz.readers.table import MAX_COORDINATE, Table
from pitviz.readers.text.decoding import Report, load_text
from pitviz.readers.text.header import SPACES, Layout
from pitviz.readers.text.numbers import is_number
from pitviz.readers.text.parse_table import parse_table
from pitviz.support.errors import InputError, MissingSettingError
from pitviz.support.size_limits import MAX_CELLS, require_grid

_SHAPE_IN_TITLE = re.compile(r"\((\d+)x(\d+)x(\d+)\)")  # as SGeMS writes it


def is_gslib(lines: list[str], source: Source) -> bool:
    rows = [line.split() for line in lines]
    numeric = [bool(row) and all(map(_is_number, row)) for row in rows]
    if numeric[:3] != [False, True, False] or True not in numeric[2:]:
        return False
    start = numeric.index(True, 2)
    return rows[1][0] == str(start - 2) == str(len(rows[start]))


def _is_number(word: str) -> bool:
    return is_number(word) or word.lower() == "nan"


def _numbers(words: Iterable[str]) -> list[float]:
    """Return the numbers of a line of the header, with NaN for any that is not a plain one."""
    cells = pl.Series([word.replace(",", ".") for word in words], dtype=pl.String)
    return cells.cast(pl.Float64, strict=False).fill_null(math.nan).to_list()


def read_gslib(path: Path, source: Source, report: Report) -> Table:
    text = load_text(path, report, source.encoding)
    title, counts, *rest = text.head()
    count, *geometry = _numbers(counts.split())
    names = distinct(rest[: int(count)])
    table = parse_table(text, Layout(SPACES, names, len(names), len(names) + 3), report)
    if source.axes is not None or axes_named(names) == 3:
        return table
    grid = _grid(table, [title, counts], geometry, source)
    if (rows := len(table.lines)) != grid.size:
        grids = rows // grid.size if rows % grid.size == 0 else 0
        raise MissingSettingError(
            f"{table.name} has {rows:,} rows, but a grid of {dimensions(grid.shape)} needs "
            f"{grid.size:,}.",
            f"It holds {grids} realisations: give --realisations {grids}."
            if grids
            else "Check the file and --grid.",
            "grid",
        )
    return with_centres(table, grid)


def stated_shape(lines: list[str]) -> Shape | None:
    """Return the grid's shape from line 2, or else from the title, or None if neither gives it."""
    in_title = _SHAPE_IN_TITLE.search(lines[0])
    counts = _numbers(lines[1].split()[1:4] or (in_title.groups() if in_title else ()))
    if len(counts) < 3 or not all(
        count.is_integer() and 0 < count <= MAX_CELLS for count in counts
    ):
        return None
    nx, ny, nz = map(int, counts)
    return nx, ny, nz


def _grid(table: Table, head: list[str], geometry: list[float], source: Source) -> Grid:
    """Build the grid from the settings and from line 2.

    After the count of variables, that line may give the grid's shape, its first centre and its
    block size. Those numbers are ``geometry``.
    """
    if (counts := source.grid or stated_shape(head)) is None:
        raise MissingSettingError(
            f"{table.name} is a GSLIB file with neither coordinates nor a grid on line 2.",
            "Give the blocks east, north and up with --grid NX NY NZ.",
            "grid",
        )
    nx, ny, nz = counts
    is_placed = len(geometry) >= 9
    dx, dy, dz = source.block_size or (geometry[6:9] if is_placed else (1.0, 1.0, 1.0))
    x, y, z = geometry[3:6] if is_placed else (dx / 2, dy / 2, dz / 2)
    if not is_placed and source.block_size is None:
        table.warnings.append(
            grave(
                "Block size was assumed",
                f"{table.name} gives no block size, so it was assumed to be 1 × 1 × 1. "
                "Give the true block size if it differs.",
                GoTo("source.block_size"),
            )
        )
    if not all(abs(number) <= MAX_COORDINATE for number in (x, y, z, dx, dy, dz)):
        raise InputError(
            f"{table.name}, line 2: the first centre or the block size is not possible. Correct it."
        )
    try:
        require_grid((nx, ny, nz))
        return Grid((nx, ny, nz), (dx, dy, dz), (x, y, z))
    except InputError as error:
        raise InputError(f"{table.name}, line 2: {error}") from None

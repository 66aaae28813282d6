"""MineLib's text, its block ids, and the objective function of a .upit or .cpit file."""

import re
from pathlib import Path

import numpy as np
import polars as pl

from pitviz.readers.columns.values import block_values
from pitviz.readers.gridding.row_cells import first_repeat
from pitviz.readers.table import Table, first
from pitviz.readers.text.column_types import typed_table
from pitviz.readers.text.decoding import Report, Text, load_text
from pitviz.readers.text.split_cells import word_lists
from pitviz.support.arrays import IntArray
from pitviz.support.errors import InputError

ID, VALUE = "id", "value"
_WORDS = pl.col("words")
_KEYWORD = r"(?i)^(?:NAME|TYPE|NBLOCKS|NPERIODS|NDEST|N?RESOURCE|N?GENERAL|DISCOUNT|OBJECTIVE|EOF)"


def load(path: Path, report: Report) -> Text:
    """Load the text with its colons turned into spaces, since MineLib separates with either."""
    text = load_text(path, report)
    pieces = [piece._replace(data=piece.data.replace(b":", b" ")) for piece in text.pieces]
    return text._replace(pieces=pieces)


def check_ids(table: Table, ids: IntArray, count: int, counted_in: str) -> None:
    """Refuse the table unless every id from 0 to ``count`` - 1 has exactly one row."""
    if (row := first((ids < 0) | (ids >= count))) is not None:
        raise unknown_id(table.place(row), int(ids[row]), count, counted_in)
    if repeat := first_repeat(ids):
        earlier, later = repeat
        raise InputError(
            f"{table.place(later)}: block {ids[later]} is a duplicate of line "
            f"{table.lines[earlier]}. Delete one of the two lines."
        )
    if len(ids) < count:
        missing = first(np.sort(ids) != np.arange(len(ids)))
        raise InputError(
            f"{table.name} lists {len(ids):,} blocks, but {counted_in} has {count:,}; the first "
            f"one missing is block {len(ids) if missing is None else missing}. "
            "Check that the file is complete."
        )


def unknown_id(place: str, block: int, count: int, counted_in: str) -> InputError:
    return InputError(
        f"{place}: there is no block {block}; {counted_in} has {count:,} blocks, numbered from 0. "
        "Correct the id, and check that the files belong together."
    )


def read_objective(path: Path, report: Report) -> Table:
    """Read and check the objective function, as a table of the columns ``ID`` and ``VALUE``."""
    parts = []
    for piece in load(path, report).pieces:
        report()
        parts.append(word_lists(piece))
    lines = pl.concat(parts)
    keywords = lines.filter(_WORDS.list.first().str.contains(_KEYWORD))
    entries = [(line, " ".join(words).upper()) for line, words in keywords.iter_rows()]
    count = _block_count(path.name, entries)
    rows = lines.filter(_objective_lines(path.name, entries))
    for line in rows.filter(_WORDS.list.len() != 2)["line"].head(1):
        raise InputError(
            f"{path.name}, line {line}: the line must hold a block's id and one value. Correct it."
        )
    cells = rows.select(_WORDS.list.first().alias(ID), _WORDS.list.last().alias(VALUE))
    table = typed_table(path.name, cells, rows["line"].to_numpy(), True, report)
    check_ids(table, table.whole_numbers(ID), count, "its NBLOCKS line")
    block_values(table, VALUE)
    return table


def _block_count(name: str, entries: list[tuple[int, str]]) -> int:
    for _, entry in entries:
        if found := re.fullmatch("NBLOCKS ([1-9][0-9]{0,11})", entry):
            return int(found[1])
    raise InputError(
        f'{name} has no line such as "NBLOCKS: 1060" to count its blocks. '
        "Check that it is a MineLib file."
    )


def _objective_lines(name: str, entries: list[tuple[int, str]]) -> pl.Expr:
    starts = [line for line, entry in entries if entry.startswith("OBJECTIVE")]
    if len(starts) != 1:
        raise InputError(
            f'{name} needs one line "OBJECTIVE_FUNCTION:" above its values, and has '
            f"{len(starts)}. Check that it is a MineLib file."
        )
    end = next((line for line, _ in entries if line > starts[0]), np.inf)
    return pl.col("line").is_between(starts[0], end, closed="none")

"""Splitting lines into cells of text, however untidy the table is."""

import polars as pl

from pitviz.readers.table import quoted
from pitviz.readers.text.decoding import Piece
from pitviz.readers.text.header import COMMENT, SPACES, Layout, count_numbers, split_line
from pitviz.support.errors import InputError

LINE = ""  # the column of line numbers; no heading is empty
_QUOTED = '"(?:[^"]|"")*"'
_TEXT = pl.col("text")


def numbered_lines(piece: Piece) -> pl.DataFrame:
    lines = pl.read_lines(piece.data, name="text")
    return lines.with_columns(line=pl.int_range(pl.len()) + piece.first_line)


def word_lists(piece: Piece) -> pl.DataFrame:
    """Return the columns ``line`` and ``words``, for each line that is not blank or a comment."""
    lines = numbered_lines(piece).filter(~_TEXT.str.contains(COMMENT))
    words = lines.select("line", words=_TEXT.str.extract_all(r"\S+"))
    return words.filter(pl.col("words").list.len() > 0)


def split_rows(name: str, piece: Piece, layout: Layout) -> pl.DataFrame:
    """Return a frame of trimmed cells, null if empty, with the line numbers in ``LINE``.

    Blank rows and comments are left out.
    """
    has_quotes = b'"' in piece.data
    rows = numbered_lines(piece)
    comments = rows["text"].str.contains(COMMENT)
    _refuse_blocks_in_comments(name, rows.filter(comments), layout)
    rows = rows.filter(~comments)
    if has_quotes and layout.separator != SPACES:
        rows = _join_broken_cells(name, rows, layout)
    rows = rows.filter(_TEXT.str.contains(rf'[^\s"{_escaped(layout)}]'))
    rows = rows.with_columns(cells=_cells(layout, has_quotes))
    _refuse_ragged(name, rows, layout)
    cells = (_trimmed(pl.col("cells").list.get(at), has_quotes) for at in range(len(layout.names)))
    named = (cell.alias(heading) for cell, heading in zip(cells, layout.names, strict=True))
    return rows.select(*named, pl.col("line").alias(LINE))


def _escaped(layout: Layout) -> str:
    return rf"\x{ord(layout.separator):02x}"


def _cells(layout: Layout, has_quotes: bool) -> pl.Expr:
    if layout.separator == SPACES:
        return _TEXT.str.extract_all(rf"{_QUOTED}|\S+")
    if not has_quotes:
        return _TEXT.str.split(layout.separator)
    mark = _escaped(layout)
    cells = (_TEXT + layout.separator).str.extract_all(f" *{_QUOTED} *{mark}|[^{mark}]*{mark}")
    return cells.list.eval(pl.element().str.strip_suffix(layout.separator))


def _trimmed(cell: pl.Expr, has_quotes: bool) -> pl.Expr:
    cell = cell.str.strip_chars()
    if has_quotes:
        inner = cell.str.strip_prefix('"').str.strip_suffix('"').str.replace_all('""', '"')
        is_quoted = cell.str.contains(f"^{_QUOTED}$")
        cell = pl.when(is_quoted).then(inner.str.strip_chars()).otherwise(cell)
    return cell.replace("", None)


def _refuse_blocks_in_comments(name: str, comments: pl.DataFrame, layout: Layout) -> None:
    # "#N/A,5,5,5,100" is a block, and "#7,5,5,5,100" may have been struck out: only the user knows.
    for text, line in comments.filter(_TEXT.str.contains("[0-9]")).iter_rows():
        cells = split_line(text.lstrip("#/%! "), layout.separator)
        if len(cells) == layout.width and count_numbers(cells) >= min(max(layout.width - 1, 1), 3):
            raise InputError(
                f"{name}, line {line}: {quoted(text)} starts like a comment but holds a row. "
                "Delete the line, or the mark at its start."
            )


def _join_broken_cells(name: str, rows: pl.DataFrame, layout: Layout) -> pl.DataFrame:
    """Join the lines of a row that has a line break inside a quoted cell."""
    mark = _escaped(layout)
    cell = f'(?: *{_QUOTED} *| *(?:[^ "{mark}][^{mark}]*)?)'
    opens = _TEXT.str.contains(f'^(?:{cell}{mark})* *"(?:[^"]|"")*$')
    if rows.filter(opens).is_empty():
        return rows
    odd = _TEXT.str.count_matches('"', literal=True) % 2
    continues = (odd.cum_sum() - odd) % 2 == 1
    is_full = _TEXT.str.count_matches(mark) >= layout.width - 1
    joined = rows.group_by((~continues).cum_sum().alias("row"), maintain_order=True).agg(
        _TEXT.str.join("\n"), pl.col("line").first(), full_lines=is_full.sum()
    )
    # Two stray quotes would otherwise swallow the blocks between them.
    for line in joined.filter(opens | (pl.col("full_lines") > 1))["line"].head(1):
        raise InputError(
            f'{name}, line {line}: a quote (") opens and is not closed in this row. '
            "Close it or delete it."
        )
    return joined.select("text", "line")


def _refuse_ragged(name: str, rows: pl.DataFrame, layout: Layout) -> None:
    cells, named = pl.col("cells"), len(layout.names)
    ragged = cells.list.len() != layout.width
    if layout.width > named:
        ragged |= cells.list.slice(named).list.join("").str.contains(r'[^\s"]')
    for line, count in rows.filter(ragged).select("line", cells.list.len()).head(1).iter_rows():
        expected = named if count == layout.width else layout.width
        hint = (
            "Look for a decimal comma, a thousands mark or a separator inside a cell."
            if count > expected
            else "Complete the row or delete it; if it is the last, the file may be cut off."
        )
        raise InputError(
            f"{name}, line {line}: the row has {count} {'cell' if count == 1 else 'cells'}, "
            f"but the table has {expected} columns. {hint}"
        )

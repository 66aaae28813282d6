"""The input's rows as CSV, with results beside them."""

from collections.abc import Mapping
from pathlib import Path

import polars as pl

from pitviz.model.block_model import BlockModel, Column, Labels

_FORMULA = r"^\s*[=+\-@]|^[\t\r]"  # what a spreadsheet would run
_HARMLESS = r"^(?:-|[+-]?[0-9]*[.,]?[0-9]+(?:[eE][+-]?[0-9]+)?)$"  # a dash or a signed number


def write_rows(model: BlockModel, extra: Mapping[str, Column], path: Path) -> None:
    """Write the model's columns and then ``extra``, which replaces columns of the same name."""
    replaced = {name.casefold() for name in extra}
    kept = {name: cells for name, cells in model.columns.items() if name.casefold() not in replaced}
    columns = {**kept, **extra}
    header = _as_text(pl.Series(list(columns), dtype=pl.String))
    frame = pl.DataFrame({str(at): _cells(column) for at, column in enumerate(columns.values())})
    texts = [header, *(pl.Series(c.names) for c in columns.values() if isinstance(c, Labels))]
    # Excel needs the byte-order mark to see UTF-8; some mining packages trip on it, so plain
    # ASCII goes without.
    needs_mark = any(text.cast(pl.String).str.contains(r"[^\x00-\x7f]").any() for text in texts)
    with path.open("wb") as file:
        header.to_frame().transpose().write_csv(file, include_header=False, include_bom=needs_mark)
        frame.write_csv(file, include_header=False)


def _cells(column: Column) -> pl.Series:
    if isinstance(column, Labels):
        names = _as_text(pl.Series([None, *column.names], dtype=pl.String))
        return names.gather(pl.Series(column.codes).cast(pl.Int64) + 1)
    cells = pl.Series(column, nan_to_null=True)
    return cells.cast(pl.Int8) if cells.dtype == pl.Boolean else cells


def _as_text(texts: pl.Series) -> pl.Series:
    """With an apostrophe before whatever a spreadsheet would take for a formula."""
    is_formula = texts.str.contains(_FORMULA) & ~texts.str.contains(_HARMLESS)
    return ("'" + texts).zip_with(is_formula.fill_null(False), texts)

"""A table from a Parquet file, or from any frame of typed columns such as a workbook's sheet."""

from pathlib import Path

import numpy as np
import polars as pl

from pitviz.model.settings.source import Source
from pitviz.readers.columns.known_names import distinct
from pitviz.readers.table import EXACT_INTEGERS, Table
from pitviz.readers.text.column_types import typed_table
from pitviz.readers.text.decoding import Report
from pitviz.readers.text.limits import check_cells
from pitviz.readers.text.numbers import Mark
from pitviz.readers.text.parse_table import no_rows
from pitviz.support.arrays import IntArray
from pitviz.support.errors import InputError

_BYTES_A_CELL = 24  # for the frame, the table's column and the model's arrays


def read_parquet(path: Path, source: Source, report: Report) -> Table:
    try:
        with path.open("rb") as file:  # polars would take brackets in a name for a pattern
            scan = pl.scan_parquet(file)
            rows = scan.select(pl.len()).collect().item()
            check_cells(path.name, rows, len(scan.collect_schema()), _BYTES_A_CELL)
            frame = scan.collect()
    except (pl.exceptions.PolarsError, pl.exceptions.PanicException, OSError):
        raise InputError(
            f"{path.name} is a damaged or cut-off Parquet file. Export it again."
        ) from None
    return frame_table(path.name, frame, range(1, len(frame) + 1), source.decimal, report)


def frame_table(
    name: str, frame: pl.DataFrame, rows: IntArray | range, decimal: Mark | None, report: Report
) -> Table:
    if frame.is_empty():
        raise no_rows(name)
    frame.columns = list(distinct(frame.columns))
    texts = [_as_text(cells) for cells in frame if not cells.dtype.is_numeric()]
    table = typed_table(name, pl.DataFrame(texts), rows, True, report, decimal)
    table.columns = {
        cells.name: _as_numbers(cells) if cells.dtype.is_numeric() else table.columns[cells.name]
        for cells in frame
    }
    table.row_name = "row"
    return table


def _as_text(cells: pl.Series) -> pl.Series:
    if cells.dtype.is_nested() or cells.dtype in (pl.Binary, pl.Duration):
        cells = pl.Series(cells.name, [None if c is None else str(c) for c in cells.to_list()])
    return cells.cast(pl.String).str.strip_chars().replace("", None)


def _as_numbers(cells: pl.Series) -> IntArray:
    if cells.dtype.is_integer() and not cells.has_nulls() and cells.dtype != pl.UInt64:
        return cells.cast(pl.Int64).to_numpy()
    numbers = cells.cast(pl.Float64).to_numpy()
    is_whole = (abs(numbers) < EXACT_INTEGERS).all() and (numbers == np.rint(numbers)).all()
    return numbers.astype(np.int64) if is_whole else numbers

"""The input's rows as CSV or Parquet, with results beside them."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
import polars as pl

from pitviz.export.data.row_results import (
    design_by_row,
    destination_by_row,
    pit_by_row,
    probability_by_row,
    shell_by_row,
    value_by_row,
)
from pitviz.export.options import ExportOptions
from pitviz.model.block_model import Column, Labels
from pitviz.model.pit_series import SERIES
from pitviz.study.result import Result
from pitviz.support.progress import Progress

_FORMULA = r"^\s*[=+\-@]|^[\t\r]"  # what a spreadsheet would run
_HARMLESS = r"^(?:-|[+-]?[0-9]*[.,]?[0-9]+(?:[eE][+-]?[0-9]+)?)$"  # a dash or a signed number
_PREFIX = "pitviz_"  # It marks a result column whose plain name the input already uses.
_SERIES_COLUMNS = {key: series.row_column for key, series in SERIES.items() if series.row_column}
_BATCH = 200_000  # rows written between two reports of progress
_TASK = "Writing the rows"


def write_csv(result: Result, path: Path, progress: Progress, options: ExportOptions) -> None:
    columns = _columns(result, options)
    header = _as_text(pl.Series(list(columns), dtype=pl.String))
    texts = [header, *(cells for cells in columns.values() if cells.dtype == pl.String)]
    # Excel needs the byte-order mark to see UTF-8; some mining packages trip on it, so plain
    # ASCII goes without.
    needs_mark = any(text.str.contains(r"[^\x00-\x7f]").any() for text in texts)
    frame = pl.DataFrame({str(at): cells for at, cells in enumerate(columns.values())})
    with path.open("wb") as file:
        header.to_frame().transpose().write_csv(file, include_header=False, include_bom=needs_mark)
        for start in range(0, len(frame), _BATCH):
            progress(_TASK, start / len(frame))
            batch = frame.slice(start, _BATCH)
            safe = [_as_text(cells) if cells.dtype == pl.String else cells for cells in batch]
            pl.DataFrame(safe).write_csv(file, include_header=False)


def write_parquet(result: Result, path: Path, progress: Progress, options: ExportOptions) -> None:
    frame = pl.DataFrame(_columns(result, options))
    progress(_TASK, None)
    with path.open("wb") as file:
        frame.write_parquet(file)


def _columns(result: Result, options: ExportOptions) -> dict[str, pl.Series]:
    model = result.model
    given = model.columns if model.rows is None else model.rows.columns
    results = {
        "in_pit": _cells(pit_by_row(*options.pit_in(result)).view(np.int8)),
        "shell": _cells(shell_by_row(result)),
        "destination": _cells(destination_by_row(result)),
        "value": _cells(value_by_row(result)),
    }
    for key, column in _SERIES_COLUMNS.items():
        if column not in results and result.pits_of(key) is not None:
            results[column] = _cells(shell_by_row(result, key))
    if (found := result.risk_result) is not None:
        results["probability"] = _cells(probability_by_row(result, found))
    if result.design is not None:
        results["in_design"] = _cells(design_by_row(model, result.design))
    return _joined({name: _cells(column) for name, column in given.items()}, results)


def _joined(
    given: Mapping[str, pl.Series], results: Mapping[str, pl.Series]
) -> dict[str, pl.Series]:
    """Return the input's columns and then the results.

    A result replaces an input column only if an earlier export wrote that column.
    """
    spelt = {name.casefold(): name for name in given}
    columns = dict(given)
    is_export = "in_pit" in spelt and "shell" in spelt
    for name, cells in results.items():
        if _PREFIX + name in spelt:
            name = _PREFIX + name
            del columns[spelt[name]]
        elif (
            is_export
            and name in ("in_pit", "in_design", "probability", *_SERIES_COLUMNS.values())
            and name in spelt
        ):
            del columns[spelt[name]]
        elif name in spelt:
            if _same(given[spelt[name]], cells):
                continue
            name = _PREFIX + name
        columns[name] = cells
    return columns


def _same(theirs: pl.Series, ours: pl.Series) -> bool:
    if theirs.dtype.is_numeric() and ours.dtype.is_numeric():
        return theirs.cast(pl.Float64).equals(ours.cast(pl.Float64))
    return theirs.dtype == ours.dtype and theirs.equals(ours)


def _cells(column: Column) -> pl.Series:
    if isinstance(column, Labels):
        names = pl.Series([None, *column.names], dtype=pl.String)
        return names.gather(pl.Series(column.codes).cast(pl.Int64) + 1)
    return pl.Series(column, nan_to_null=True)


def _as_text(texts: pl.Series) -> pl.Series:
    """Put an apostrophe before any text that a spreadsheet would take for a formula."""
    is_formula = texts.str.contains(_FORMULA) & ~texts.str.contains(_HARMLESS)
    return ("'" + texts).zip_with(is_formula.fill_null(False), texts).alias(texts.name)

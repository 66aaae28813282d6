"""A table from a sheet of an Excel workbook."""

import csv
import io
import logging
from dataclasses import replace
from pathlib import Path

import fastexcel
import numpy as np
import polars as pl

from pitviz.model.settings.source import Source
from pitviz.readers.columns.known_names import axes_named
from pitviz.readers.columns.roles import listing
from pitviz.readers.formats.parquet import frame_table
from pitviz.readers.table import Table, quoted
from pitviz.readers.text.decoding import Report
from pitviz.readers.text.header import find_layout
from pitviz.support.errors import InputError, MissingSettingError

_HEAD = 200  # rows that are searched for a header

logging.getLogger("fastexcel").setLevel(logging.ERROR)  # it remarks on every empty column


def read_workbook(path: Path, source: Source, report: Report) -> Table:
    try:
        return _read(path.name, fastexcel.read_excel(path.read_bytes()), source, report)
    except fastexcel.FastExcelError:
        raise InputError(
            f"{path.name} is damaged, has a password, or is not a workbook. "
            "Open it in Excel, and save it again as .xlsx or CSV."
        ) from None


def _read(name: str, book: fastexcel.ExcelReader, source: Source, report: Report) -> Table:
    sheets = tuple(book.sheet_names)
    if source.part is not None and source.part not in sheets:
        raise _which_sheet(f"{name} has no sheet {quoted(source.part)}.", sheets)
    heads = {}
    for sheet in sheets if source.part is None else [source.part]:
        report()
        top = book.load_sheet(sheet, header_row=None, skip_rows=0, n_rows=_HEAD, dtypes="string")
        if rows := [[cell or "" for cell in row] for row in top.to_polars().iter_rows()]:
            heads[sheet] = rows
    if not heads:
        where = " in that sheet" if source.part else ""
        raise InputError(f"{name} has no cells{where}. Check it.")
    found = [sheet for sheet, rows in heads.items() if max(map(axes_named, rows)) == 3]
    if len(found := found or list(heads)) > 1:
        raise _which_sheet(f"{name} has more than one sheet that could be the model.", sheets)

    layout = find_layout(name, [_as_line(row) for row in heads[found[0]]], source.columns, "\t")
    report()
    frame = book.load_sheet(
        found[0], header_row=None, skip_rows=layout.first_line - 1, schema_sample_rows=None
    ).to_polars()
    filled = frame.select(pl.any_horizontal(pl.all().is_not_null())).to_series()
    frame = frame.filter(filled)[:, : len(layout.names)]
    frame.columns = list(layout.names)
    rows_kept = np.flatnonzero(filled.to_numpy()) + layout.first_line
    table = frame_table(name, frame, rows_kept, source.decimal, report)
    return replace(
        table, stated=layout.stated, units=layout.units, warnings=[*layout.warnings], parts=sheets
    )


def _as_line(row: list[str]) -> str:
    line = io.StringIO()
    csv.writer(line, delimiter="\t", lineterminator="").writerow(" ".join(c.split()) for c in row)
    return line.getvalue()


def _which_sheet(cause: str, sheets: tuple[str, ...]) -> MissingSettingError:
    return MissingSettingError(cause, f"Choose with --part from {listing(sheets)}.", "part", sheets)

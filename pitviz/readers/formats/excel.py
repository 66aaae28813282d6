"""A table from a sheet of an Excel workbook."""

import csv
import io
import logging
import zipfile
import zlib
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
from pitviz.readers.text.limits import check_cells, check_expansion, excel_warnings
from pitviz.readers.text.parse_table import no_rows
from pitviz.support.errors import InputError, MissingSettingError

_HEAD = 200  # rows that are searched for a header
_BYTES_A_CELL = 40  # a sheet is held as one rectangle, however few of its cells are filled
_PIECE_BYTES = 4 << 20
_LONGEST_TAG = 200  # bytes
_FILLED_CELL = r"""<(?:\w+:)?c\s[^<>]*?\br=["'][A-Za-z]+[0-9]+["'](?:[^<>]*[^/<>])?>"""
_PLACE = r"""\br=["'](?<letters>[A-Za-z]+)(?<row>[0-9]+)"""
_DAMAGE = (
    fastexcel.FastExcelError,
    pl.exceptions.PolarsError,
    zipfile.BadZipFile,
    zlib.error,
    EOFError,
    NotImplementedError,  # the archive names an unknown compression
    RuntimeError,  # the archive has a password
    OSError,
    ValueError,
)

logging.getLogger("fastexcel").setLevel(logging.ERROR)  # it remarks on every empty column


def read_workbook(path: Path, source: Source, report: Report) -> Table:
    try:
        content = path.read_bytes()
        if content.startswith(b"PK"):
            _check_archive(path.name, content, report)
        return _read(path.name, fastexcel.read_excel(content), source, report)
    except InputError:
        raise
    except BaseException as error:
        # A panic in fastexcel's Rust code has a class that cannot be imported.
        if not isinstance(error, _DAMAGE) and type(error).__name__ != "PanicException":
            raise
        raise InputError(
            f"{path.name} is damaged, has a password, or is not a workbook. "
            "Open it in Excel, and save it again as .xlsx or CSV."
        ) from None


def _check_archive(name: str, content: bytes, report: Report) -> None:
    """Refuse a workbook that expands too far, or has a sheet that spans too many cells."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        check_expansion(name, len(content), sum(entry.file_size for entry in archive.infolist()))
        for entry in archive.infolist():
            rows, columns, end = 0, 0, b""
            with archive.open(entry) as part:  # reading it all checks the size that it claims
                while piece := part.read(_PIECE_BYTES):
                    report()
                    if "worksheets/" in entry.filename:
                        last_row, last_column = _last_cell(end + piece)
                        rows, columns = max(rows, last_row), max(columns, last_column)
                        end = piece[-_LONGEST_TAG:]
            check_cells(name, rows, columns, _BYTES_A_CELL)


def _last_cell(xml: bytes) -> tuple[int, int]:
    """Return the last row and the last column, counted from 1, in which a cell is filled."""
    tags = pl.Series([xml.decode("latin-1")]).str.extract_all(_FILLED_CELL)[0]
    if tags.is_empty():
        return 0, 0
    letters, rows = tags.str.extract_groups(_PLACE).struct.unnest()
    last = max(letters.str.to_uppercase().unique(), key=lambda text: (len(text), text))
    column = sum((ord(letter) - ord("@")) * 26**at for at, letter in enumerate(last[:6][::-1]))
    return int(rows.str.head(15).cast(pl.Int64).to_numpy().max()), column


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
        raise _which_sheet(f"{name} has more than one sheet that could be meant.", sheets)

    layout = find_layout(name, [_as_line(row) for row in heads[found[0]]], source.columns, "\t")
    report()
    frame = book.load_sheet(
        found[0], header_row=None, skip_rows=layout.first_line - 1, schema_sample_rows=None
    ).to_polars()
    filled = frame.select(pl.any_horizontal(pl.all().is_not_null())).to_series()
    frame = frame.filter(filled)[:, : len(layout.names)]
    if frame.width < len(layout.names):
        raise no_rows(name)
    frame.columns = list(layout.names)
    rows_kept = np.flatnonzero(filled.to_numpy()) + layout.first_line
    table = frame_table(name, frame, rows_kept, source.decimal, report)
    table.warnings += [*layout.warnings, *excel_warnings(name, int(rows_kept[-1]))]
    return replace(
        table, stated=layout.stated, units=layout.units, no_value=layout.no_value, parts=sheets
    )


def _as_line(row: list[str]) -> str:
    line = io.StringIO()
    csv.writer(line, delimiter="\t", lineterminator="").writerow(" ".join(c.split()) for c in row)
    return line.getvalue()


def _which_sheet(cause: str, sheets: tuple[str, ...]) -> MissingSettingError:
    return MissingSettingError(cause, f"Choose with --part from {listing(sheets)}.", "part", sheets)

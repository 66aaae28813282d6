"""The point records that Surpac's string and DTM files share, as text or as binary.

A record has a string number, a northing, an easting, an elevation and descriptions. String 0 ends a
segment, and with the description END it ends the points. A binary file has its header lines as
text, then five zero bytes, and then each record as big-endian numbers and text that ends in a zero.
"""

import re
import struct
from array import array
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pitviz.model.caveats import Caveat, caution
from pitviz.readers.table import quoted
from pitviz.readers.text.decoding import Report, first_bytes, load_text
from pitviz.readers.text.header import is_comment
from pitviz.support.arrays import BoolArray, FloatArray
from pitviz.support.errors import InputError
from pitviz.support.size_limits import require_memory

REPORT_EVERY = 20_000  # records
_BINARY_HEADER = re.compile(rb"(?:[^\0\n]{0,4096}\n){1,2}\0{5}")
_RECORD = struct.Struct(">i3d")
_MAX_STRING = 1 << 20  # Surpac's own strings end at 32,000.


class Records(NamedTuple):
    """Every record after the header, with those that end a segment, since a DTM counts them."""

    strings: FloatArray  # whole numbers
    points: FloatArray  # (n, 3): east, north and elevation

    @property
    def is_point(self) -> BoolArray:
        return np.asarray(self.strings != 0)


class Row(NamedTuple):
    line: int
    cells: list[str]


def binary_body(path: Path) -> bytes | None:
    """Return what follows the header of a binary file, or None if the file is text."""
    first_bytes(path)  # This explains a file that cannot be opened.
    with path.open("rb") as file:
        if not (header := _BINARY_HEADER.match(file.read(8200))):
            return None
        require_memory(4 * path.stat().st_size, path.name)
        file.seek(header.end())
        return file.read()


def binary_records(path: Path, body: bytes, report: Report) -> tuple[Records, int]:
    """Return the records, and where in ``body`` they end."""
    numbers, at = array("d"), 0
    while (end := body.find(b"\0", at + _RECORD.size)) >= 0:
        record = _RECORD.unpack_from(body, at)
        if not 0 <= record[0] < _MAX_STRING:
            break
        if record[0] == 0 and body[at + _RECORD.size : end].strip() == b"END":
            return _records(numbers), end + 1
        if len(numbers) % (4 * REPORT_EVERY) == 0:
            report(at / len(body))
        numbers.extend(record)
        at = end + 1
    raise damaged(path)


def text_rows(path: Path, report: Report) -> Iterator[Row]:
    """Yield the cells of each line that is not blank or a comment."""
    pieces = load_text(path, report).pieces
    for done, piece in enumerate(pieces):
        report(done / len(pieces))
        for line, text in enumerate(piece.data.decode().split("\n"), piece.first_line):
            if '"' in text:
                text = text.replace('"', "")
            # A spreadsheet may have saved the file with its own separator and decimal commas.
            if len(cells := text.split(",")) < 4 or ";" in text or "\t" in text:
                cells = _other_cells(text) or cells
            if any(map(str.strip, cells)) and (cells[0].isdigit() or not is_comment(text)):
                yield Row(line, cells)


def _other_cells(text: str) -> list[str] | None:
    if found := re.match(r"\s*\w+\s*([;\t])", text):
        return text.replace(",", ".").split(found[1])
    return None


def text_record(path: Path, row: Row) -> tuple[float, ...]:
    try:
        string, north, east, elevation = map(float, row.cells[:4])
        if 0 <= string < _MAX_STRING and string.is_integer():
            return string, north, east, elevation
    except ValueError:
        if row.cells[0].strip() == "0":
            return 0, 0, 0, 0
    raise InputError(
        f"{path.name}, line {row.line}: {quoted(','.join(row.cells).strip())} is not a string "
        "number, a northing, an easting and an elevation. Correct it, or save the file again."
    )


def is_end(row: Row) -> bool:
    first = row.cells[0].strip().upper()
    return first == "END" or (first == "0" and "END" in (c.strip().upper() for c in row.cells))


def read_records(path: Path, report: Report) -> tuple[Records, tuple[Caveat, ...]]:
    """Return the records of a string file, and any warnings."""
    if (body := binary_body(path)) is not None:
        return binary_records(path, body, report)[0], ()
    rows, numbers, is_header = text_rows(path, report), array("d"), True
    for count, row in enumerate(rows):
        if count and is_end(row):
            if extra := next((row for row in rows if not is_end(row)), None):
                raise InputError(
                    f"{path.name}, line {extra.line} comes after the END on line {row.line}. "
                    "Delete one or the other, or save the file again."
                )
            return _records(numbers), ()
        if count == 0 and not _is_record(path, row):
            continue  # This is the title.
        record = text_record(path, row)
        if not (is_header and record[0] == 0):  # The axis record is not counted.
            numbers.extend(record)
        is_header = False
    warning = caution(
        "A file may be cut off",
        f"{path.name} has no END line, so it may be cut off. Check that all of it is there.",
    )
    return _records(numbers), (warning,)


def _is_record(path: Path, row: Row) -> bool:
    try:
        text_record(path, row)
    except InputError:
        return False
    return len(row.cells) > 3 and bool(row.cells[3].strip())


def _records(numbers: "array[float]") -> Records:
    table = np.array(numbers).reshape(-1, 4)
    return Records(table[:, 0], table[:, [2, 1, 3]])


def damaged(path: Path) -> InputError:
    return InputError(f"{path.name} is damaged or cut off. Save it again from Surpac.")

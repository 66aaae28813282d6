"""Opening a file to find its row in the table of formats."""

from functools import cache
from pathlib import Path

from pitviz.model.settings.source import Source
from pitviz.readers.formats.catalogue.row import GZIP, is_binary
from pitviz.readers.formats.registry import (
    EXPORTS,
    Content,
    Format,
    UnreadFormat,
    candidates,
    resolve,
    wrong_content,
)
from pitviz.readers.text.decoding import first_bytes, peek_lines
from pitviz.support.errors import InputError

_ROLES: dict[Content, str] = {"blocks": "model", "surface": "topography", "outlines": "outline"}
_IS_POINT_LIST = "catalogue.signs.is_point_list"  # imported on use, because it needs polars
# A file with one of these suffixes and another start is damaged, unless it is a table of text.
_BINARY_SUFFIXES = {
    **dict.fromkeys((".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"), "workbook"),
    **dict.fromkeys((".tif", ".tiff"), "GeoTIFF"),
    **dict.fromkeys((".zip", ".7z", ".rar", ".tar", ".bz2", ".xz"), "archive"),
    ".parquet": "Parquet file",
    ".omf": "OMF file",
}


def format_of(source: Source, wanted: Content) -> Format:
    """Return the row that reads ``wanted`` from the file, or raise ``InputError`` with why not."""
    path, row = Path(source.path), recognise(source, wanted)
    if not row.holds(wanted):
        raise wrong_content(path, row, wanted)
    # Without a grid, rows of three numbers would be asked about as bare values.
    is_doubtful = wanted == "blocks" and source.grid is None and row.name == "Bare values"
    if (
        is_doubtful
        and path.suffix.lower() == ".xyz"
        and resolve(_IS_POINT_LIST)(peek_lines(path, source.encoding), source)
    ):
        raise InputError(
            f"{path.name} is a list of points, not a block model. Open the model, then add this "
            "as its topography."
        )
    return row


def recognise(source: Source, wanted: Content) -> Format:
    """Return the file's row, which may not hold ``wanted``. A file that has none is refused."""
    path, role = Path(source.path), _ROLES[wanted]
    if path.is_dir():
        raise InputError(f"{path} is a folder. Choose the {role}'s file inside it.")
    try:
        start = first_bytes(path)
    except UnreadFormat as fault:
        raise UnreadFormat(path, fault.row, wanted) from None
    lines = cache(lambda: peek_lines(path, source.encoding))
    if len(start) < 100 and not any(line.strip().strip("\x1a") for line in lines()):
        raise InputError(f"{path.name} is empty. Export the {role} again.")
    row = next(
        row
        for row in candidates(path, start)
        if (row.holds(wanted) or not row.is_a_guess)
        and (not row.first_lines or resolve(row.first_lines)(lines(), source))
        and not (wanted in row.tried_as_points and resolve(_IS_POINT_LIST)(lines(), source))
    )
    if (row.first_bytes or row.needs_unpacking) and _is_gzipped(path):
        raise InputError(f"{path.name} is a gzip archive ({row.name} inside). Unpack it first.")
    if row.refusal:
        raise UnreadFormat(path, row, wanted)
    is_text = (row.table or row.model) and not row.first_bytes
    if is_text and source.encoding is None and is_binary(start):
        raise _not_text(path, start, wanted)
    return row


def binary_format(path: Path) -> Format | None:
    """Return the row that knows the file by its first bytes, or None if it may be text."""
    row = next(row for row in candidates(path, first_bytes(path)) if not row.first_lines)
    return row if row.first_bytes else None


def _is_gzipped(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(GZIP)) == GZIP


def _not_text(path: Path, start: bytes, wanted: Content) -> InputError:
    suffix = path.suffix.lower()
    if not start.strip(b"\0") and suffix != ".dat":
        return InputError(
            f"{path.name} starts with nothing but zeros, so it is not a text file, or is damaged. "
            "Copy or export it again."
        )
    if kind := _BINARY_SUFFIXES.get(suffix):
        return InputError(
            f"{path.name} is a damaged {kind}, or another kind of file under that suffix. "
            "Copy or export it again."
        )
    guess = "It may be a MinePlan or Micromine binary file. " if suffix == ".dat" else ""
    return InputError(f"{path.name} is not a text file, or is damaged. {guess}{EXPORTS[wanted]}")

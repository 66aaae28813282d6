"""Formats that are recognised but not read, and what to export in their place."""

from pathlib import Path

from pitviz.model.errors import InputError
from pitviz.readers.numerals import is_number

_EXPORT = "Export the block model as CSV, with block centres and a value column."
_SAVE_AS = "Save the sheet as CSV, and open that."

_BY_SUFFIX = {
    ".dm": ("a Datamine binary file", _EXPORT),
    ".dmx": ("a Datamine binary file", _EXPORT),
    ".bmf": ("a Vulcan binary model", _EXPORT),
    ".mdl": ("a Surpac binary model", _EXPORT),
    ".omf": ("an OMF file", _EXPORT),
    ".parquet": ("a Parquet file", _EXPORT),
    ".dwg": ("a DWG drawing", _EXPORT),
    ".dxf": ("a DXF drawing", _EXPORT),
    **dict.fromkeys((".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"), ("a spreadsheet", _SAVE_AS)),
}
_BY_FIRST_BYTES = {
    b"PK\x03\x04": ("a spreadsheet or a zip archive", "Save it as CSV, or unpack it."),
    b"\xd0\xcf\x11\xe0": ("a spreadsheet or another Office file", _SAVE_AS),
    b"%PDF-": ("a PDF document", _EXPORT),
}


def refuse_known_binary(path: Path, start: bytes) -> None:
    by_content = (kind for mark, kind in _BY_FIRST_BYTES.items() if start.startswith(mark))
    if known := _BY_SUFFIX.get(path.suffix.lower()) or next(by_content, None):
        kind, remedy = known
        raise InputError(f"{path.name} is {kind}, which pitviz cannot read. {remedy}")


def refuse_gslib(path: Path, lines: list[str]) -> None:
    """GSLIB is a title, a count of variables, a line to name each, and then rows of numbers."""
    rows = [line.split() for line in lines]
    numeric = [bool(row) and all(map(is_number, row)) for row in rows]
    if numeric[:3] != [False, True, False] or True not in numeric[2:]:
        return
    start = numeric.index(True, 2)
    if rows[1][0] == str(start - 2) == str(len(rows[start])):
        raise InputError(f"{path.name} is a GSLIB file, which pitviz cannot read. {_EXPORT}")


def not_text(path: Path) -> InputError:
    return InputError(f"{path.name} is not a text file, or is damaged. {_EXPORT}")

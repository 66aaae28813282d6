"""Telling binary formats apart, and what to export in place of those that are not read."""

from pathlib import Path
from typing import Literal, TypeAlias

from pitviz.support.errors import InputError

Binary: TypeAlias = Literal["workbook", "parquet", "omf"]

_EXPORT = "Export the block model as CSV, with each block's centre, size, density and grades."
_ZIP, _OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_WORKBOOKS = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")
_DWG = ("a DWG drawing", "Save it as DXF, if it is the topography.")
_SURFACE = ("a surface, not a block model", "Open the model, then add this as its topography.")

_BY_SUFFIX = {
    ".dm": ("a Datamine binary file, which pitviz cannot read", _EXPORT),
    ".dmx": ("a Datamine binary file, which pitviz cannot read", _EXPORT),
    ".bmf": ("a Vulcan binary model, which pitviz cannot read", _EXPORT),
    ".mdl": ("a Surpac binary model, which pitviz cannot read", _EXPORT),
    ".00t": ("a Vulcan triangulation, which pitviz cannot read", "Export it as DXF."),
    ".dtm": ("a Surpac surface, which pitviz cannot read", "Export it as DXF."),
    ".dwg": _DWG,
}
_BY_FIRST_BYTES = {
    _ZIP: ("a zip archive, or a spreadsheet under another name", "Unpack it, or end it in .xlsx."),
    _OFFICE: ("an Office file, or a spreadsheet under another name", "Save it as .xlsx or CSV."),
    b"%PDF-": ("a PDF document", _EXPORT),
    b"AC10": _DWG,
}
SURFACE_SUFFIXES = (".dxf", ".obj", ".stl")


def binary_kind(path: Path, start: bytes) -> Binary | None:
    """None for what may be text. A binary format that is not read is refused by name."""
    suffix = path.suffix.lower()
    if suffix in _WORKBOOKS and start.startswith((_ZIP, _OFFICE)):
        return "workbook"
    if start.startswith(b"PAR1"):
        return "parquet"
    if start.startswith(b"\x84\x83\x82\x81"):
        return "omf"
    by_content = (kind for mark, kind in _BY_FIRST_BYTES.items() if start.startswith(mark))
    known = _BY_SUFFIX.get(suffix) or next(by_content, None)
    if suffix == ".omf" and start.startswith(_ZIP):
        known = ("an OMF 2 file, which pitviz cannot read", "Export it as OMF 1 or as CSV.")
    if known:
        raise InputError(f"{path.name} is {known[0]}. {known[1]}")
    return None


def refuse_surface(path: Path) -> None:
    if path.suffix.lower() in SURFACE_SUFFIXES:
        kind = path.suffix[1:].upper()
        raise InputError(f"{path.name} ({kind}) is {_SURFACE[0]}. {_SURFACE[1]}")


def not_text(path: Path) -> InputError:
    return InputError(f"{path.name} is not a text file, or is damaged. {_EXPORT}")

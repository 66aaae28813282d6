"""The table of every format that pitviz reads, or refuses by name.

The file dialogs, dropping, reading and the refusals all follow ``FORMATS``. The window imports it
at start-up, so a row only names its functions, and ``resolve`` imports them on use.
"""

from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import Any, get_args

from pitviz.model.settings.source import MINELIB_SUFFIXES
from pitviz.readers.formats.catalogue.row import GZIP, OFFICE, OMF_1, ZIP
from pitviz.readers.formats.catalogue.row import Content as Content
from pitviz.readers.formats.catalogue.row import Format as Format
from pitviz.readers.formats.catalogue.unread import UNREAD_FILES, UNREAD_TEXTS
from pitviz.support.errors import InputError

START_BYTES = 512  # how much of a file's start is looked at to recognise a binary format
EXPORT_AS_CSV = "Export the block model as CSV, with each block's centre, size, density and grades."
# How to come by a file that can be read, for each role that a file may be given.
EXPORTS: dict[Content, str] = {
    "blocks": EXPORT_AS_CSV,
    "surface": "Export the topography as DXF, or as a CSV file of X, Y and Z.",
    "outlines": "Export the outline as DXF, or as a CSV file of X and Y.",
}


class UnreadFormat(InputError):
    """The file is of a format that is refused. The remedy suits the role that it was given."""

    def __init__(self, path: Path, row: Format, wanted: Content) -> None:
        remedy = row.remedies.get(wanted, "{export}").format(export=EXPORTS[wanted], stem=path.stem)
        super().__init__(f"{path.name} is {row.refusal.format(export=remedy, stem=path.stem)}")
        self.row = row


_POINTS, _CORNERS = "surveys.read_survey", "corner_lists.read_corners"
_OMF: dict[str, Any] = {
    "table": "omf.reader.read_omf",
    "surface": "omf.reader.read_omf_surface",
    "outlines": "omf.reader.read_omf_outlines",
    "contents": "omf.reader.omf_contents",
}
_DXF: dict[str, Any] = {
    "surface": "dxf.surface.read_dxf_surface",
    "outlines": "dxf.outlines.read_dxf_outlines",
    "needs_unpacking": True,
}
_STRINGS: dict[str, Any] = {
    "surface": "surpac.strings.read_string_surface",
    "outlines": "surpac.strings.read_string_outlines",
}
_LANDXML: dict[str, Any] = {
    "surface": "gis.landxml.read_landxml",
    "needs_unpacking": True,
    "holds_more": True,
}
_GEOJSON: dict[str, Any] = {"outlines": "gis.geojson.read_geojson", "holds_more": True}

# The first row that recognises a file takes it, so the order matters.
FORMATS = (
    # Binary formats that are known by their first bytes.
    Format(
        "Workbook",
        (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
        first_bytes=(ZIP, OFFICE),
        table="excel.read_workbook",
        surface=_POINTS,
        outlines=_CORNERS,
    ),
    Format(
        "Parquet",
        (".parquet",),
        any_suffix=True,
        first_bytes=(b"PAR1",),
        table="parquet.read_parquet",
        surface=_POINTS,
        outlines=_CORNERS,
    ),
    Format("OMF 1", (".omf",), any_suffix=True, first_bytes=(OMF_1,), **_OMF),
    Format("OMF 2", (".omf",), first_bytes=(ZIP,), **_OMF),
    Format(
        "GeoTIFF",
        (".tif", ".tiff"),
        any_suffix=True,
        first_bytes=(b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
        surface="gis.geotiff.read_geotiff",
    ),
    # Formats that are refused. A zip archive that is to be read needs its row above these.
    *UNREAD_FILES,
    # Formats that are known by their suffix. A plain table may have some of these suffixes too.
    Format("DXF", (".dxf",), **_DXF),
    Format("Surpac strings", (".str",), first_lines="catalogue.signs.is_surpac", **_STRINGS),
    Format("Surpac DTM", (".dtm",), surface="surpac.dtm.read_dtm", main_suffix=".dtm"),
    Format(
        "LandXML",
        (".xml", ".landxml"),
        first_lines="catalogue.signs.is_xml",
        is_a_guess=True,
        **_LANDXML,
    ),
    Format(
        "Shapefile",
        (".shp",),
        outlines="gis.shapefile.read_shapefile",
        holds_more=True,
        main_suffix=".shp",
    ),
    Format(
        "GeoJSON",
        (".geojson", ".json"),
        first_lines="catalogue.signs.is_json",
        is_a_guess=True,
        **_GEOJSON,
    ),
    Format("OBJ", (".obj",), surface="mesh.read_mesh", tried_as_points=("outlines",)),
    Format("STL", (".stl",), surface="mesh.read_mesh", tried_as_points=("outlines",)),
    Format(
        "MineLib",
        MINELIB_SUFFIXES,
        model="minelib.instance.read_minelib",
        tried_as_points=("surface", "outlines"),
        main_suffix=".upit",
    ),
    # Text that is known by its first lines. The last row takes whatever is left.
    Format("DXF", (), any_suffix=True, first_lines="catalogue.signs.is_dxf", **_DXF),
    Format("LandXML", (), any_suffix=True, first_lines="catalogue.signs.is_landxml", **_LANDXML),
    Format("GeoJSON", (), any_suffix=True, first_lines="catalogue.signs.is_geojson", **_GEOJSON),
    Format(
        "Surpac strings",
        (),
        any_suffix=True,
        first_lines="catalogue.signs.has_axis_record",
        **_STRINGS,
    ),
    *UNREAD_TEXTS,
    Format(
        "ESRI ASCII grid",
        (".asc",),
        any_suffix=True,
        first_lines="gis.ascii_grid.is_ascii_grid",
        surface="gis.ascii_grid.read_ascii_grid",
    ),
    Format(
        "GSLIB",
        (".out", ".dat"),
        any_suffix=True,
        first_lines="gslib.is_gslib",
        table="gslib.read_gslib",
        surface=_POINTS,
        outlines=_CORNERS,
    ),
    Format(
        "Bare values",
        (".dat", ".txt", ".gz"),
        any_suffix=True,
        first_lines="bare_values.is_bare",
        model="bare_values.read_bare",
        surface=_POINTS,  # without a header, rows of two or three numbers look like bare values
        outlines=_CORNERS,
    ),
    Format(
        "Delimited text",
        (".csv", ".txt", ".tsv", ".xyz", ".gz"),
        any_suffix=True,
        table="delimited.read_delimited",
        surface=_POINTS,
        outlines=_CORNERS,
    ),
)

# What a message calls each content, and what to do with a file that holds it.
_WORDS: dict[Content, tuple[str, str]] = {
    "blocks": ("a block model", "Open it as the model."),
    "surface": ("a surface", "Open the model, then add this as its topography."),
    "outlines": ("an outline", "Open the model, then choose this for a limit or a slope zone."),
}
_EITHER = "Open the model, then add this as its topography, a limit or a slope zone."


def resolve(function: str) -> Any:
    """Import and return a function that a row names."""
    module, name = function.rsplit(".", 1)
    return getattr(import_module(f"pitviz.readers.formats.{module}"), name)


def suffixes_of(content: Content) -> list[str]:
    """Return the suffixes of every format that holds ``content``, in alphabetical order."""
    return sorted({suffix for row in FORMATS if row.holds(content) for suffix in row.suffixes})


def main_file(paths: Iterable[Path]) -> Path:
    """Return the one to open of several files that belong together, or else the first."""
    mains = {row.main_suffix for row in FORMATS if row.main_suffix}
    readable = {suffix for content in get_args(Content) for suffix in suffixes_of(content)}

    def rank(path: Path) -> tuple[bool, bool, int]:
        suffix = path.suffix.lower()
        return suffix not in mains, suffix not in readable, len(path.suffixes)

    return min(paths, key=rank)


def candidates(path: Path, start: bytes) -> list[Format]:
    """Return, in order, the rows that fit the file's suffix and first bytes."""
    return [row for row in FORMATS if row.fits(path, start)]


def refuse_unsupported(path: Path, start: bytes) -> None:
    """Raise ``InputError`` if the suffix and first bytes alone show a format that is not read."""
    if start.startswith(GZIP):  # only what it unpacks to can tell
        start = b""
    row = next(row for row in candidates(path, start) if not row.first_lines)
    if row.refusal:
        raise UnreadFormat(path, row, "blocks")


def wrong_content(path: Path, row: Format, wanted: Content) -> InputError:
    held = [content for content in get_args(Content) if row.holds(content)]
    what, asked = " or ".join(_WORDS[content][0] for content in held), _WORDS[wanted][0]
    if wanted == "blocks":
        remedy = _WORDS[held[0]][1] if len(held) == 1 else _EITHER
        return InputError(f"{path.name} ({row.name}) is {what}, not {asked}. {remedy}")
    cause = f"is read only as {what}, not as" if row.holds_more else f"is {what}, not"
    return InputError(f"{path.name} ({row.name}) {cause} {asked}. {EXPORTS[wanted]}")

"""The table of every format that pitviz reads, or refuses by name.

The file dialogs, dropping, reading and the refusals all follow ``FORMATS``. The window imports it
at start-up, so a row only names its functions, and ``resolve`` imports them on use.
"""

from collections.abc import Iterable
from importlib import import_module
from pathlib import Path
from typing import Any, Literal, NamedTuple, TypeAlias, get_args

from pitviz.model.settings.source import MINELIB_SUFFIXES
from pitviz.support.errors import InputError

Content: TypeAlias = Literal["blocks", "surface", "outlines"]

START_BYTES = 8  # how much of a file is compared with a row's first_bytes
EXPORT_AS_CSV = "Export the block model as CSV, with each block's centre, size, density and grades."


class Format(NamedTuple):
    """How to recognise one format, and how to read each kind of content that it holds.

    A file is of this format if it passes every test that the row gives. A function is named as
    ``module.function``, within ``pitviz.readers.formats``.
    """

    name: str
    suffixes: tuple[str, ...]  # lower case, with their dots; the file dialogs offer them

    any_suffix: bool = False  # whether a file with another suffix can be of this format too
    first_bytes: tuple[bytes, ...] = ()  # the file starts with one of these; for binary formats
    first_lines: str = ""  # (lines, source) -> bool

    # Blocks come either as a table, which is then fitted to a grid, or as a finished model.
    table: str = ""  # (path, source, report) -> Table
    model: str = ""  # (path, source, report, needs_value) -> BlockModel
    surface: str = ""  # (path, part, report) -> Surface
    outlines: str = ""  # (path, report) -> Linework

    refusal: str = ""  # for a format that is not read; it follows "<the file's name> is"
    # Asked for content that it does not hold, a file is refused by name. For the content that is
    # listed here, it is tried as a plain table of points instead.
    tried_as_points: tuple[Content, ...] = ()
    main_suffix: str = ""  # says which file to open when several of one name are dropped together

    def holds(self, content: Content) -> bool:
        return bool((self.table or self.model) if content == "blocks" else getattr(self, content))

    def fits(self, path: Path, start: bytes) -> bool:
        """Test the file's suffix and first bytes, but not its first lines."""
        if not self.any_suffix and path.suffix.lower() not in self.suffixes:
            return False
        return not self.first_bytes or start.startswith(self.first_bytes)


_ZIP, _OFFICE = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"
_POINTS, _CORNERS = "point_lists.read_points", "corner_lists.read_corners"
_DWG = "a DWG drawing. Save it as DXF, if it is the topography."


def _unreadable(name: str, suffixes: tuple[str, ...], remedy: str) -> Format:
    return Format(name, suffixes, refusal=f"a {name}, which pitviz cannot read. {remedy}")


# The first row that recognises a file takes it, so the order matters.
FORMATS = (
    # Binary formats that are known by their first bytes.
    Format(
        "Workbook",
        (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods"),
        first_bytes=(_ZIP, _OFFICE),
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
    Format(
        "OMF 1",
        (".omf",),
        any_suffix=True,
        first_bytes=(b"\x84\x83\x82\x81",),
        table="omf.read_omf",
        surface="omf.read_omf_surface",
        tried_as_points=("outlines",),
    ),
    Format(
        "GeoTIFF",
        (".tif", ".tiff"),
        any_suffix=True,
        first_bytes=(b"II*\0", b"MM\0*", b"II+\0", b"MM\0+"),
        surface="gis.geotiff.read_geotiff",
    ),
    # Formats that are refused. A zip archive that is to be read needs its row above these.
    Format(
        "OMF 2",
        (".omf",),
        first_bytes=(_ZIP,),
        refusal="an OMF 2 file, which pitviz cannot read. Export it as OMF 1 or as CSV.",
    ),
    _unreadable("Datamine binary file", (".dm", ".dmx"), EXPORT_AS_CSV),
    _unreadable("Vulcan binary model", (".bmf",), EXPORT_AS_CSV),
    _unreadable("Surpac binary model", (".mdl",), EXPORT_AS_CSV),
    _unreadable("Vulcan triangulation", (".00t",), "Export it as DXF."),
    Format("DWG", (".dwg",), refusal=_DWG),
    Format("DWG under another name", (), any_suffix=True, first_bytes=(b"AC10",), refusal=_DWG),
    Format(
        "Zip archive",
        (),
        any_suffix=True,
        first_bytes=(_ZIP,),
        refusal="a zip archive, or a spreadsheet under another name. "
        "Unpack it, or end it in .xlsx.",
    ),
    Format(
        "Office file",
        (),
        any_suffix=True,
        first_bytes=(_OFFICE,),
        refusal="an Office file, or a spreadsheet under another name. Save it as .xlsx or CSV.",
    ),
    Format(
        "PDF",
        (),
        any_suffix=True,
        first_bytes=(b"%PDF-",),
        refusal=f"a PDF document. {EXPORT_AS_CSV}",
    ),
    # Formats that are known by their suffix.
    Format(
        "DXF",
        (".dxf",),
        surface="dxf.surface.read_dxf_surface",
        outlines="dxf.outlines.read_dxf_outlines",
    ),
    Format(
        "Surpac strings",
        (".str",),
        surface="surpac.strings.read_string_surface",
        outlines="surpac.strings.read_string_outlines",
    ),
    Format("Surpac DTM", (".dtm",), surface="surpac.dtm.read_dtm", main_suffix=".dtm"),
    Format("LandXML", (".xml", ".landxml"), surface="gis.landxml.read_landxml"),
    Format("Shapefile", (".shp",), outlines="gis.shapefile.read_shapefile", main_suffix=".shp"),
    Format("GeoJSON", (".geojson", ".json"), outlines="gis.geojson.read_geojson"),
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


def resolve(function: str) -> Any:
    """Import and return a function that a row names."""
    module, name = function.rsplit(".", 1)
    return getattr(import_module(f"pitviz.readers.formats.{module}"), name)


def suffixes_of(content: Content) -> list[str]:
    """Return the suffixes of every format that holds ``content``, in alphabetical order."""
    return sorted({suffix for row in FORMATS if row.holds(content) for suffix in row.suffixes})


def is_topography(path: Path) -> bool:
    """Return whether the file's suffix is that of a surface, and of no block model."""
    suffix = path.suffix.lower()
    return suffix in suffixes_of("surface") and suffix not in suffixes_of("blocks")


def main_file(paths: Iterable[Path]) -> Path:
    """Return the one to open of several files that belong together, or else the first."""
    mains = {row.main_suffix for row in FORMATS if row.main_suffix}
    return min(paths, key=lambda path: path.suffix not in mains)


def candidates(path: Path, start: bytes) -> list[Format]:
    """Return, in order, the rows that fit the file's suffix and first bytes."""
    return [row for row in FORMATS if row.fits(path, start)]


def refuse_unsupported(path: Path, start: bytes) -> None:
    """Raise ``InputError`` if the suffix and first bytes alone show a format that is not read."""
    row = next(row for row in candidates(path, start) if not row.first_lines)
    if row.refusal:
        raise unsupported(path, row)


def unsupported(path: Path, row: Format) -> InputError:
    return InputError(f"{path.name} is {row.refusal}")


def wrong_content(path: Path, row: Format, wanted: Content) -> InputError:
    held, remedy = _WORDS[next(filter(row.holds, get_args(Content)))]
    return InputError(f"{path.name} ({row.name}) is {held}, not {_WORDS[wanted][0]}. {remedy}")

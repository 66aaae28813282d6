"""The formats that pitviz names but does not read, because files of them are given by mistake."""

from typing import Any

from pitviz.model.settings.source import STUDY_SUFFIX
from pitviz.readers.formats.catalogue.row import GZIP, OFFICE, ZIP, Format

_UNPACK = "Unpack it, and choose the file inside."
_FROM_THE_SHP = "Choose {stem}.shp, and keep the other files beside it."
_REPROJECT = "Convert it to the mine's coordinates in a GIS program. {export}"


def _unread(name: str, suffixes: str = "", *starts: bytes, **more: Any) -> Format:
    """Return the row of a refused format. Without ``suffixes``, it may have any."""
    article = "an" if name[0] in "AEIOUaeiou" else "a"
    more.setdefault("refusal", f"{article} {name}, which pitviz cannot read. {{export}}")
    any_suffix = not suffixes
    return Format(name, tuple(suffixes.split()), any_suffix, starts, **more)


def _archive(kind: str, *starts: bytes, **more: Any) -> Format:
    refusal = f"an archive ({kind}). {_UNPACK}"
    return _unread(f"{kind} archive", "", *starts, refusal=refusal, **more)


# These are known by their suffix or their first bytes.
UNREAD_FILES = (
    _unread("Datamine binary file", ".dm .dmx"),
    _unread("Vulcan binary model", ".bmf"),
    _unread("Vulcan triangulation", ".00t", usual_content="surface"),
    _unread("Vulcan design database", ".isis .isix .dgd", binary=True),
    _unread("Surpac binary model", ".mdl"),
    _unread("Deswik binary file", ".duf .dcf .vdcl .gmdlb", binary=True),
    _unread("MinePlan binary file", ".msr .pcf", binary=True),
    _unread("Micromine binary file", ".tridb .mmpro", binary=True),
    _unread("Leapfrog file", ".aproj .lfview .lfm", binary=True),
    _unread("MicroStation DGN drawing", ".dgn", binary=True, usual_content="surface"),
    _unread("DWG drawing", ".dwg", usual_content="surface"),
    _unread("DWG drawing", "", b"AC10", binary=True, usual_content="surface"),
    _unread("GeoPackage", ".gpkg", b"SQLite format 3", usual_content="outlines"),
    _unread("database", "", b"SQLite format 3\0", b"\0\1\0\0Standard "),
    _unread("LAS or LAZ point cloud", "", b"LASF", binary=True, usual_content="surface"),
    _unread("E57 point cloud", "", b"ASTM-E57", usual_content="surface"),
    _unread("Surfer grid", ".grd", b"DSAA", b"DSBB", b"DSRB", usual_content="surface"),
    _unread("NetCDF or HDF5 file", "", b"CDF\1", b"CDF\2", b"\x89HDF"),
    _unread(
        "raster of a GIS program",
        ".ecw .jp2 .sid .img .adf .bil .flt .hgt",
        binary=True,
        usual_content="surface",
    ),
    _unread(
        "3D scene or mesh",
        ".glb .fbx .3ds .skp .msh .ply .vtk .vtp .vtu",
        binary=True,
        usual_content="surface",
    ),
    _unread("PLY or VTK mesh", ".ply .vtk", b"ply", b"# vtk", usual_content="surface"),
    _unread(
        "KML or KMZ",
        ".kml .kmz",
        *(ZIP, b"<", b"\xef\xbb\xbf<"),
        refusal=f"a Google Earth file, in longitude and latitude. {_REPROJECT}",
        usual_content="outlines",
    ),
    _unread(
        "Part of a shapefile",
        ".shx .prj .cpg .sbn .sbx .qix .qpj",
        refusal="a side file of a shapefile or a grid, and holds no shapes or heights. {export}",
        remedies={"outlines": _FROM_THE_SHP},
        usual_content="outlines",
    ),
    _unread(
        "dBase table",
        ".dbf",
        binary=True,
        refusal="a dBase table, such as a shapefile keeps its attributes in. {export}",
        remedies={"outlines": _FROM_THE_SHP},
        usual_content="outlines",
    ),
    _unread(
        "Picture",
        "",
        *(b"\x89PNG", b"\xff\xd8\xff", b"GIF87a", b"GIF89a"),
        refusal="a picture, which holds no coordinates. {export}",
    ),
    _unread(
        "Picture",
        ".bmp .webp .heic .emf .wmf",
        binary=True,
        refusal="a picture, which holds no coordinates. {export}",
    ),
    _unread("PDF", "", b"%PDF-", refusal="a PDF document. {export}"),
    _unread("Document", ".doc .docx .ppt .pptx .odt", ZIP, OFFICE, refusal="a document. {export}"),
    _unread(
        "Windows shortcut",
        "",
        b"L\0\0\0\1\x14\2\0",
        refusal="a Windows shortcut. Choose the file that it points to.",
    ),
    _unread(
        "Study",
        STUDY_SUFFIX,
        refusal="a pitviz study, which only links to its model and topography. {export}",
        remedies={
            "blocks": "Choose the model's own file, or open the study itself.",
            "surface": "Choose the topography's own file.",
            "outlines": "Choose the outline's own file, or apply the study's settings.",
        },
    ),
    _unread(
        "Settings",
        ".toml",
        refusal="a file of settings. {export}",
        remedies={
            "blocks": "Open the model, then apply these settings to it.",
            "surface": "Choose the topography's own file.",
            "outlines": "Choose the outline's own file.",
        },
    ),
    _unread("Zip archive", ".zip", ZIP, refusal=f"a zip archive. {_UNPACK}"),
    _unread(
        "Zip archive",
        "",
        *(ZIP, b"PK\5\6", b"PK\7\x08"),
        refusal="a zip archive, or a spreadsheet or OMF file under another name. "
        "Unpack it, or end it in .xlsx or .omf.",
    ),
    _archive("7z", b"7z\xbc\xaf\x27\x1c"),
    _archive("RAR", b"Rar!\x1a\7"),
    _archive("bzip2", b"1AY&SY", offset=4),
    _archive("xz", b"\xfd7zXZ\0"),
    _archive("Zstandard", b"\x28\xb5\x2f\xfd"),
    _archive("LZ4, lzip or compress", b"\4\x22\x4d\x18", b"LZIP\1", b"\x1f\x9d"),
    _archive("cabinet", b"MSCF\0"),
    _archive("tar", b"ustar", offset=257, binary=True),
    _archive("gzip inside gzip", GZIP),
    _unread(
        "Office file",
        "",
        OFFICE,
        refusal="an Office file, or a spreadsheet under another name. Save it as .xlsx or CSV.",
    ),
    _unread(
        "Git LFS pointer",
        "",
        b"version https://git-lfs.",
        refusal="only a Git LFS pointer to the real file. Fetch that with git lfs pull.",
    ),
)

# These are text, and are tried only after the formats that are read.
UNREAD_TEXTS = (
    _unread(
        "MineLib PCPSP file",
        ".pcpsp",
        remedies={"blocks": "Open {stem}.cpit or {stem}.upit in its place."},
    ),
    _unread(
        "JSON",
        ".json .geojson",
        first_lines="catalogue.signs.is_json",
        refusal="JSON, but not GeoJSON. {export}",
    ),
    _unread(
        "World file",
        ".tfw .tifw .jgw .pgw .wld",
        first_lines="catalogue.signs.is_world_file",
        refusal="a world file, which only places a picture or a grid on the map. {export}",
        usual_content="surface",
    ),
    _unread(
        "KML or GPX",
        first_lines="catalogue.signs.is_kml",
        refusal=f"a KML or GPX file, in longitude and latitude. {_REPROJECT}",
        usual_content="outlines",
    ),
    _unread(
        "Web page",
        first_lines="catalogue.signs.is_web_page",
        refusal="a web page, as a download that failed may leave. {export}",
    ),
    _unread("XML", first_lines="catalogue.signs.is_xml", refusal="XML, but not LandXML. {export}"),
)

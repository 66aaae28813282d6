"""A surface from a DEM in GeoTIFF, or in plain TIFF with a world file."""

import logging
import math
from pathlib import Path
from typing import Any

import numpy as np
import tifffile
from defusedxml import ElementTree

from pitviz.model.caveats import GoTo, grave
from pitviz.readers.geometry.companions import world_file_of
from pitviz.readers.geometry.surfaces import Surface, Units, damaged_surface, is_on_a_map
from pitviz.readers.ground.parts import choose_parts, unused_part
from pitviz.readers.ground.placement import in_degrees
from pitviz.readers.ground.raster import Heights, Raster, require_raster
from pitviz.readers.text.decoding import Report, peek_lines
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import Cancelled, InputError

_PIXEL_SCALE, _TIE_POINTS, _TRANSFORMATION = 33550, 33922, 34264  # TIFF tags
_GDAL_METADATA, _GDAL_NO_DATA = 42112, 42113
_GEOGRAPHIC, _PIXEL_IS_POINT = 2, 2  # values of GTModelTypeGeoKey and GTRasterTypeGeoKey
_METRES = {9001: 1.0, 9002: 0.3048, 9003: 1200 / 3937}  # by EPSG's code for the unit
_UNIT_CODES = {
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), 9001),
    **dict.fromkeys(("ft", "foot", "feet"), 9002),
    "us survey foot": 9003,
}
_GREYS = (tifffile.PHOTOMETRIC.MINISBLACK, tifffile.PHOTOMETRIC.MINISWHITE)
_ALPHAS = (tifffile.EXTRASAMPLE.ASSOCALPHA, tifffile.EXTRASAMPLE.UNASSALPHA)
_USUAL_CODES = (-32768, -32767, 65535)
_MOST_PAGES = 64  # A mask is sought among this many, which are otherwise smaller copies.

# Without a handler, tifffile's remarks on a faulty file would be printed among pitviz's own.
logging.getLogger("tifffile").addHandler(logging.NullHandler())


def read_geotiff(path: Path, part: str | None, report: Report) -> Surface:
    try:
        with tifffile.TiffFile(path) as tiff, np.errstate(all="ignore"):
            return _read(path, tiff, part, report)
    except (InputError, Cancelled):
        raise
    except Exception:  # The library lets through whatever its parsers and codecs raise.
        raise damaged_surface(path) from None


def _read(path: Path, tiff: Any, part: str | None, report: Report) -> Surface:
    name, page = path.name, tiff.pages.first
    alphas = [at + 1 for at, kind in enumerate(page.extrasamples) if kind in _ALPHAS]
    bands = [str(at + 1) for at in range(page.samplesperpixel) if at not in alphas]
    if page.photometric not in _GREYS or (page.bitspersample <= 8 and len(bands) > 1):
        raise InputError(
            f"{name} is a colour picture, such as an orthophoto, and holds no elevations. "
            "Choose the DEM, which has one band."
        )
    keys = page.geotiff_tags or {}
    if keys.get("GTModelTypeGeoKey") == _GEOGRAPHIC:
        raise in_degrees(name)
    first, steps = _place(path, page, keys.get("GTRasterTypeGeoKey") == _PIXEL_IS_POINT)
    if not is_on_a_map(np.vstack([first, steps])).all() or not abs(np.linalg.det(steps)) > 1e-24:
        raise InputError(f"{name} gives its pixels no size or no place. Export the DEM again.")
    chosen = choose_parts(name, "band", bands, part if len(bands) > 1 else None)
    if len(chosen) > 1:
        raise InputError(f"Only one band of {name} can be the ground. Choose one.")
    band = int(chosen[0]) - 1
    warnings = unused_part(name, part) if len(bands) == 1 else ()

    heights = _decoded(name, page, band, report)
    for other in (tiff.pages[at] for at in range(1, min(len(tiff.pages), _MOST_PAGES))):
        if other.is_mask and other.shape == heights.shape:
            heights[_decoded(name, other, 0, report) == 0] = np.nan
    for alpha in alphas:
        heights[_decoded(name, page, alpha, report) == 0] = np.nan

    stated = _band_metadata(page, band)
    scale, offset = _scale_and_offset(page, keys, stated)
    code = float(str(page.tags.valueof(_GDAL_NO_DATA, "nan")).replace(",", "."))
    if page.dtype.kind == "f":
        code = float(page.dtype.type(code))  # The cells hold it rounded.
    if (scale, offset) != (1, 0):
        # Scaling would disguise the codes, so their cells are emptied first.
        for raw in (code, *_USUAL_CODES):
            heights[heights == raw] = np.nan
        heights *= scale
        heights += offset
        code = math.nan
    elif page.bitspersample <= 8:
        warnings += (
            grave(
                "Ground may be a picture",
                f"{name} holds only whole numbers up to 255, as a hillshade or a photograph does. "
                "They were taken for elevations. Check that it is the DEM.",
                GoTo("source.topography"),
            ),
        )
    raster = Raster(heights, first, steps, code)
    return Surface(raster=raster, warnings=warnings, units=_units(keys, stated))


def _scale_and_offset(page: Any, keys: Any, stated: dict[str, str]) -> tuple[float, float]:
    scale, offset = 1.0, 0.0
    sizes, tie = (page.tags.valueof(tag, ()) for tag in (_PIXEL_SCALE, _TIE_POINTS))
    # With a vertical datum, GDAL keeps them as the third coordinate of the pixels.
    if "VerticalCSTypeGeoKey" in keys and len(sizes) > 2 and len(tie) > 5 and sizes[2]:
        scale, offset = sizes[2], tie[5] - tie[2] * sizes[2]
    return float(stated.get("scale", scale)), float(stated.get("offset", offset))


def _units(keys: Any, stated: dict[str, str]) -> Units:
    plan = keys.get("ProjLinearUnitsGeoKey", 0)
    height = keys.get("VerticalUnitsGeoKey") or _UNIT_CODES.get(stated.get("unittype", ""), 0)
    # GeoTIFF 1.1 shows its units only in a name, as in "UTM zone 10N + NAVD88 height (ftUS)".
    names = str(keys.get("GTCitationGeoKey", "")).split(" + ")
    if len(names) == 2 and "VerticalCSTypeGeoKey" in keys:
        named = [9003 if "(ftUS)" in name else 9002 if "(ft)" in name else 9001 for name in names]
        plan, height = plan or named[0], height or named[1]
    return Units(_METRES.get(plan), _METRES.get(height))


def _decoded(name: str, page: Any, band: int, report: Report) -> Heights:
    """Return one band, which is decoded strip by strip or tile by tile."""
    rows, columns = page.imagelength, page.imagewidth
    precision = require_raster(name, rows, columns)
    require_raster(f"A tile of {name}", page.chunks[0], math.prod(page.chunks[1:]))
    if page.compression not in tifffile.TIFF.DECOMPRESSORS:
        raise InputError(f"{name} has an unknown compression. Save it with LZW or Deflate.")
    count, size = math.prod(page.chunked), page.parent.filehandle.size
    ends = (at + length for at, length in zip(page.dataoffsets, page.databytecounts, strict=True))
    if not rows * columns or len(page.dataoffsets) != count or max(ends) > size:
        raise damaged_surface(Path(name))
    heights = np.full((rows, columns), np.nan, precision)  # A sparse file omits its empty tiles.
    is_planar = page.planarconfig == tifffile.PLANARCONFIG.SEPARATE
    segments = page.segments(maxworkers=1, buffersize=1 << 24)
    for done, (cells, (plane, _, top, left, _), _) in enumerate(segments):
        if done % 16 == 0:
            report(done / count)
        if cells is not None and plane == (band if is_planar else 0):
            cells = cells[0, : rows - top, : columns - left, 0 if is_planar else band]
            heights[top : top + cells.shape[0], left : left + cells.shape[1]] = cells
    return heights


def _place(path: Path, page: Any, is_point: bool) -> tuple[FloatArray, FloatArray]:
    """Return the centre of the first pixel, and the steps to the next column and the next row."""
    scale, listed, matrix = (
        np.array(page.tags.valueof(tag, ()), dtype=np.float64).ravel()
        for tag in (_PIXEL_SCALE, _TIE_POINTS, _TRANSFORMATION)
    )
    ties: FloatArray = listed.reshape(-1, 6)
    if len(scale) and len(ties):
        steps = np.diag([scale[0], -scale[1]])
        origin = ties[0, 3:5] - ties[0, :2] @ steps
    elif len(matrix):
        steps, origin = matrix.reshape(4, 4)[:2, :2].T, matrix.reshape(4, 4)[:2, 3]
    elif world := world_file_of(path):
        return _from_world_file(world)
    elif len(ties) >= 3 and np.isfinite(ties).all():
        pixels = np.column_stack([ties[:, :2], np.ones(len(ties))])
        fit, _, rank, _ = np.linalg.lstsq(pixels, ties[:, 3:5])
        steps, origin = fit[:2], fit[2]
        if rank < 3 or abs(pixels @ fit - ties[:, 3:5]).max() > abs(steps).max() / 2:
            raise InputError(
                f"{path.name} is placed by control points that fit no regular grid. Resample it, "
                "as with Warp in QGIS."
            )
    else:
        raise InputError(
            f"{path.name} does not say where it lies. Export it as GeoTIFF, or put its world file "
            f"{path.stem}.tfw beside it."
        )
    return origin if is_point else origin + steps.sum(axis=0) / 2, steps


def _from_world_file(path: Path) -> tuple[FloatArray, FloatArray]:
    words = " ".join(peek_lines(path)).replace(",", ".").strip("\x1a \t").split()
    try:
        numbers = np.array(words, dtype=np.float64).reshape(3, 2)
    except ValueError:
        raise InputError(
            f"{path.name} is not a world file of six numbers. Export the DEM again."
        ) from None
    return numbers[2], numbers[:2]


def _band_metadata(page: Any, band: int) -> dict[str, str]:
    """Return what GDAL recorded of the band, such as its scale, offset and unit."""
    items = ElementTree.fromstring(page.tags.valueof(_GDAL_METADATA) or "<none/>").iter("Item")
    return {
        item.get("role", ""): (item.text or "").strip().lower()
        for item in items
        if item.get("sample") == str(band)
    }

"""Laying a topography over a block model."""

from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.ndimage import distance_transform_edt
from scipy.spatial import Delaunay, QhullError

from pitviz.model.block_model import BlockModel, Topography
from pitviz.model.caveats import GoTo, caution, grave, remark
from pitviz.model.grid import Grid
from pitviz.model.settings.source import Source
from pitviz.readers.geometry.companions import companions_of
from pitviz.readers.geometry.surfaces import Surface, read_surface
from pitviz.readers.ground.no_data import Cleaned, without_no_data
from pitviz.readers.ground.placement import elsewhere, in_model_units, with_columns_settled
from pitviz.readers.ground.raster import Raster, Sampler, as_raster
from pitviz.readers.prepare.padding import with_topography
from pitviz.readers.text.decoding import Report
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.support.size_limits import MAX_RISE, require_memory

_SAMPLES = 4  # samples along each side of a column
_BATCH = 1_000_000  # samples or scan lines between two chances to cancel
_EDGE = 1e-7  # share of the samples' spacing; it keeps a sample on a shared edge in a triangle
_MANY_POINTS = 100_000  # More points than this are not triangulated if they lie on a regular grid.


def under_topography(model: BlockModel, source: Source, progress: Progress) -> BlockModel:
    path, grid = Path(str(source.topography)), model.grid
    if model.graph is not None:
        raise InputError(f"{model.name} has its own precedence, so a topography cannot apply.")
    report = Report(progress, f"Reading {path.name}")
    surface, patches = _read_ground(path, source.topography_part, grid, report)
    ny, nx = model.ground.shape
    require_memory(48 * _SAMPLES**2 * nx * ny, path.name)
    shape = (ny * _SAMPLES, nx * _SAMPLES)
    if surface.raster is not None:
        top = bottom = _sample_raster(surface.raster, grid, shape, report)
    else:
        top, bottom = _sample(grid.from_mine(_triangles(path.name, surface)), shape, report)
    if len(patches):
        is_hole = ~np.isfinite(top)
        top[is_hole] = bottom[is_hole] = _sample(grid.from_mine(patches), shape, report)[0][is_hole]
    covered = np.isfinite(top)
    _check_place(path.name, model, surface, top[covered])

    warnings = [*surface.warnings]
    if np.mean(top[covered] - bottom[covered] > 0.5) > 0.25:
        warnings.append(
            grave(
                "The ground may be a solid",
                f"{path.name} lies over itself, as a solid or a stope does and terrain does not. "
                "Its highest face was taken for the ground. Check that it is the topography.",
                GoTo("source.topography"),
            )
        )
    if surface.raster is None and not len(surface.triangles) and _is_stacked(surface.points):
        warnings.append(
            grave(
                "Ground may be a model",
                f"{path.name} has several elevations at the same places, as a block model does and "
                "terrain does not. Only one of each was used. Check that it is the topography.",
                GoTo("source.topography"),
            )
        )
    edge = model.padding * _SAMPLES
    if (share := covered[edge : -edge or None, edge : -edge or None].mean()) < 0.98:
        warnings.append(
            caution(
                "Ground covers only part",
                f"{path.name} covers {100 * share:.2g} % of the model. Elsewhere the ground is the "
                "top of the highest block, or where there is none, level with the nearest ground.",
                GoTo("source.topography"),
            )
        )
    heights = (
        _fill_uncovered(top, covered, model).reshape(ny, _SAMPLES, nx, _SAMPLES).swapaxes(1, 2)
    )
    shaped = with_topography(model, Topography(heights.reshape(ny, nx, -1)))
    if (added := shaped.grid.shape[2] - grid.shape[2]) > 1:
        warnings.append(
            remark(
                "The grid was raised",
                f"{path.name} rises {added} benches above the model, so the grid was raised to it.",
            )
        )
    files = (*model.files, path, *companions_of(path))
    return replace(shaped, files=files, warnings=(*model.warnings, *warnings))


def _read_ground(path: Path, part: str | None, grid: Grid, report: Report) -> Cleaned:
    surface = with_columns_settled(path.name, read_surface(path, part, report), grid)
    if not len(surface.triangles) and len(surface.points) > _MANY_POINTS:
        surface = surface._replace(raster=as_raster(surface.points))
    report()
    # The codes are sought before any change of unit, which would disguise them.
    ends = grid.to_mine(np.array([(0.0, 0, 0), (0, 0, grid.shape[2])]))
    surface, patches = without_no_data(path.name, surface, ends[:, 2].min())
    surface, scale = in_model_units(path.name, surface, grid)
    return Cleaned(surface, patches * scale)


def _sample_raster(
    raster: Raster, grid: Grid, shape: tuple[int, int], report: Report
) -> FloatArray:
    """Return the raster's height over each sample, in cells, or NaN where it has none."""
    sampler, top = Sampler(raster), np.empty(shape[0] * shape[1])
    for start in range(0, len(top), _BATCH):
        report()
        y, x = np.divmod(np.arange(start, min(start + _BATCH, len(top))), shape[1])
        places = grid.to_mine((np.column_stack([x, y, np.zeros(len(x))]) + 0.5) / _SAMPLES)
        places[:, 2] = sampler.at(places[:, :2])
        top[start : start + _BATCH] = grid.from_mine(places)[:, 2]
    return top.reshape(shape)


def _is_stacked(points: FloatArray) -> bool:
    steps = np.diff(points[np.lexsort(points.T[::-1])], axis=0)
    return bool(np.mean(~steps[:, :2].any(axis=1) & (steps[:, 2] != 0)) > 0.25)


def _triangles(name: str, surface: Surface) -> FloatArray:
    if len(surface.triangles):
        return surface.triangles
    horizontal = surface.points[:, :2]
    try:
        return np.asarray(surface.points[Delaunay(horizontal - horizontal.mean(axis=0)).simplices])
    except QhullError:
        raise InputError(f"{name}: the points lie on one line, and make no surface.") from None


def _sample(
    triangles: FloatArray, shape: tuple[int, int], report: Report
) -> tuple[FloatArray, FloatArray]:
    """Return the heights of the highest and lowest face over each sample.

    Both ``triangles`` and the heights are measured in cells.
    """
    top, bottom = np.full(shape, -np.inf), np.full(shape, np.inf)
    corners = triangles * (_SAMPLES, _SAMPLES, 1) - (0.5, 0.5, 0)
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    has_area = abs(normals[:, 2]) > 1e-12
    corners, normals = corners[has_area], normals[has_area]
    first_rows, rows = _span(corners[:, :, 1].min(axis=1), corners[:, :, 1].max(axis=1), shape[0])
    for batch in _batches(rows):
        face, y = _spread(batch, first_rows[batch], rows[batch])
        start, end = corners[face], np.roll(corners[face], 1, axis=1)
        rise = end[:, :, 1] - start[:, :, 1]
        along = (y[:, None] - start[:, :, 1]) / np.where(rise == 0, np.nan, rise)
        is_met = abs(along - 0.5) <= 0.5 + 2 * _EDGE / np.maximum(abs(rise), _EDGE)
        met = start[:, :, 0] + along.clip(0, 1) * (end[:, :, 0] - start[:, :, 0])
        left, right = np.where(is_met, met, np.inf), np.where(is_met, met, -np.inf)
        firsts, counts = _span(left.min(axis=1), right.max(axis=1), shape[1])
        for lines in _batches(counts):
            report()
            line, x = _spread(lines, firsts[lines], counts[lines])
            corner, normal = corners[face[line], 0], normals[face[line]]
            fall = normal[:, 0] * (x - corner[:, 0]) + normal[:, 1] * (y[line] - corner[:, 1])
            z = corner[:, 2] - fall / normal[:, 2]
            np.maximum.at(top, (y[line], x), z)
            np.minimum.at(bottom, (y[line], x), z)
    return top, bottom


def _span(low: FloatArray, high: FloatArray, size: int) -> tuple[IntArray, IntArray]:
    """Return the first whole number in each range, and how many there are, within the grid."""
    first = np.ceil(low - _EDGE).clip(0, size).astype(np.int64)
    last = np.floor(high + _EDGE).clip(-1, size - 1).astype(np.int64)
    return first, (last - first + 1).clip(0)


def _batches(counts: IntArray) -> list[IntArray]:
    cuts = np.flatnonzero(np.diff(counts.cumsum() // _BATCH)) + 1
    return np.split(np.arange(len(counts)), cuts)


def _spread(owners: IntArray, firsts: IntArray, counts: IntArray) -> tuple[IntArray, IntArray]:
    steps = np.arange(counts.sum()) - (counts.cumsum() - counts).repeat(counts)
    return owners.repeat(counts), firsts.repeat(counts) + steps


def _check_place(name: str, model: BlockModel, surface: Surface, heights: FloatArray) -> None:
    grid = model.grid
    if not len(heights):
        raise elsewhere(name, surface, grid)
    if heights.max() <= 0:
        raise InputError(
            f"{name} lies under the whole model, which would leave no rock. "
            "Check that it has elevations, on the model's datum."
        )
    if (above := (heights.max() - grid.shape[2]) * grid.block_size[2]) > MAX_RISE:
        raise InputError(
            f"{name} rises {above:,.0f} {grid.unit} above the model. "
            "Check its datum and units, and look for a stray point."
        )


def _fill_uncovered(top: FloatArray, covered: BoolArray, model: BlockModel) -> FloatArray:
    if covered.all():
        return top
    own = model.ground.repeat(_SAMPLES, axis=0).repeat(_SAMPLES, axis=1)
    distances, nearest = distance_transform_edt(~covered, return_indices=True)
    # Points at the blocks' centres stop half a block short of the model's edge.
    use_own = (own > 0) & (distances > _SAMPLES)
    if edge := model.padding * _SAMPLES:
        inner = (slice(edge, -edge),) * 2
        if not use_own[inner].any():
            use_own[:] = False
    return np.where(use_own, own, top[tuple(nearest)])

"""The surfaces and bench outlines of a result, in exact mine coordinates."""

from collections.abc import Iterator

import contourpy
import numpy as np
from scipy.ndimage import binary_dilation

from pitviz.export.geometry.design_surface import design_surface
from pitviz.export.geometry.named_surface import Line, NamedSurface, facing_the_air
from pitviz.export.options import DESIGN_SURFACE, SINGLE_SURFACES, ExportOptions
from pitviz.model.block_model import BlockModel
from pitviz.model.pit_series import EXPORTED_SERIES
from pitviz.study.result import Result
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.views.scene.meshes.block_faces import at_corners, relief_faces
from pitviz.views.scene.meshes.lattice import Lattice

_OUTER = "OUTER_BOUND"


def surfaces_of(
    result: Result, options: ExportOptions, progress: Progress
) -> Iterator[NamedSurface]:
    model, grid = result.model, result.model.grid
    if result.design is None and DESIGN_SURFACE in (options.surfaces or ()):
        raise InputError("There is no pit design to export. Design the pit first.")
    if not model.located:
        raise InputError(
            f"{model.name} has no coordinates, so it has no surfaces. Put its .blocks beside it."
        )
    is_empty, count = True, 2 + len(result.factors)
    for done, (name, floor) in enumerate(_floors(result, options)):
        progress("Making the surfaces", min(done / count, 1))
        if (dug := floor < model.ground).any():
            is_empty = False
            corners = _smooth(model, floor, dug) if options.smooth else _stepped(floor, dug)
            rings = _outlines(floor, model.ground, options.smooth) if options.outlines else ()
            points, triangles = _triangulated(corners)
            crests = _crests(model, dug) if name == _OUTER else ()
            benches, crest = (
                [Line(grid.to_mine(ring), is_closed=True) for ring in own]
                for own in (rings, crests)
            )
            triangles = facing_the_air(triangles, grid)
            yield NamedSurface(
                name, grid.to_mine(points), triangles, {"BENCHES": benches, "CREST": crest}
            )
    if result.design is not None and DESIGN_SURFACE in (options.surfaces or [DESIGN_SURFACE]):
        is_empty = False
        yield design_surface(result.design.geometry)
    if is_empty:
        alone = {"outer": "outer bound", "bound": "bound"}
        what = alone.get(",".join(options.surfaces or ()), "pit")
        raise InputError(f"The {what} is empty, so there is no surface to export.")


def _floors(result: Result, options: ExportOptions) -> Iterator[tuple[str, IntArray]]:
    made = [key for key in EXPORTED_SERIES if result.pits_of(key) is not None]
    kinds = options.surfaces or (*SINGLE_SURFACES, *made)
    pits, shell = options.pit_in(result)
    if "pit" in kinds and not (shell and pits.series in kinds):
        yield "PIT" if shell is None else _layer_name(pits, shell), pits.floor_of(shell)
    for key in (key for key in EXPORTED_SERIES if key in kinds):
        if key not in made:
            raise InputError(f"The result has no {key} to export. Make them first.")
        pits = result.with_series(key)
        for number in range(1, len(pits.factors) + 1):
            yield _layer_name(pits, number), pits.floor_of(number)
    if "bound" in kinds and result.bound is not None:
        nz = result.model.grid.shape[2]
        yield "BOUND", np.minimum(nz - result.bound.depths, result.model.ground)
    if "outer" in kinds and result.outer_bound is not None:
        yield _OUTER, result.outer_bound.floor


def _layer_name(result: Result, number: int) -> str:
    pattern, figures = EXPORTED_SERIES[result.series].layer_name, result.figures_of(number)
    if result.series != "shells":
        return pattern.format(figures.factor).replace(".", "_")
    digits = max(len(str(len(result.factors))), 2)
    name = pattern.format(f"{number:0{digits}}")
    if result.study.shells_by != "revenue" or figures.is_cut:
        return name
    factor = f"{figures.factor:.4f}".removesuffix("0").removesuffix("0")
    return f"{name}_RF{factor.replace('.', '_')}"


def _stepped(floor: IntArray, dug: BoolArray) -> FloatArray:
    """Return the faces of the remaining blocks that the pit lays bare."""
    faces = relief_faces(floor, floor >= 0)
    return faces.where(faces.across(dug)).corners.astype(np.float64)


def _smooth(model: BlockModel, floor: IntArray, dug: BoolArray) -> FloatArray:
    """Return faces that run through the middle of the steps, out to the ground."""
    ground = model.ground if model.topography is None else model.topography.by_column()
    has_rock = (model.ground > 0).astype(np.float64)
    heights = at_corners(np.where(dug, floor, ground) * has_rock)
    heights /= np.maximum(at_corners(has_rock), 1e-9)
    y, x = np.nonzero(binary_dilation(dug, np.ones((3, 3))) & (model.ground > 0))
    y, x = y[:, None] + (0, 0, 1, 1), x[:, None] + (0, 1, 1, 0)
    return np.stack([x, y, heights[y, x]], axis=-1)


def _triangulated(corners: FloatArray) -> tuple[FloatArray, IntArray]:
    points, shared = np.unique(corners.reshape(-1, 3), axis=0, return_inverse=True)
    return points, shared.reshape(-1, 4)[:, (0, 1, 2, 0, 2, 3)].reshape(-1, 3)


def _outlines(floor: IntArray, ground: IntArray, smooth: bool) -> Iterator[FloatArray]:
    for level in range(int(floor.min()), int(ground.max())):
        for ring in _rings((floor <= level) & (level < ground), smooth):
            before, after = ring - np.roll(ring, 1, axis=0), np.roll(ring, -1, axis=0) - ring
            turns = ring[before[:, 0] * after[:, 1] != before[:, 1] * after[:, 0]]
            yield np.column_stack([turns, np.full(len(turns), float(level))])


def _crests(model: BlockModel, dug: BoolArray) -> Iterator[FloatArray]:
    """Lay the outlines of these columns on the ground. Smooth ones would cut their corners off."""
    ground = Lattice(model).corner_ground
    for ring in _rings(dug, smooth=False):
        x, y = np.rint(ring).astype(np.intp).T
        yield np.column_stack([ring, ground[y, x]])


def _rings(columns: BoolArray, smooth: bool) -> Iterator[FloatArray]:
    """Yield the closed outlines of these columns as (x, y) in cells, with no point repeated."""
    inside = np.pad(columns.astype(np.float64), 1)
    y, x = (np.arange(count) - 0.5 for count in inside.shape)
    if not smooth:
        # With a sample at each corner of each block, the contours follow the blocks' edges.
        inside = inside.repeat(2, axis=0).repeat(2, axis=1)
        x, y = ((at[:, None] + (-0.5, 0.5)).ravel() for at in (x, y))
    for line in contourpy.contour_generator(x, y, inside, line_type="Separate").lines(0.5):
        ring = np.asarray(line)
        yield from _simple_rings(ring[1:][np.diff(ring, axis=0).any(axis=1)])


def _simple_rings(ring: FloatArray) -> Iterator[FloatArray]:
    """Split a ring wherever it touches itself, as it does where two columns meet at a corner."""
    path: dict[tuple[float, ...], int] = {}  # the points so far, each with its place among them
    for point in map(tuple, ring.tolist()):
        if point in path:
            loop = [path.popitem()[0] for _ in range(len(path) - path[point])]
            yield np.array(loop[::-1])
        path[point] = len(path)
    yield np.array(list(path))

"""The lines on a design: its toes and crests, and the edges and the middle of its road."""

import numpy as np
import pyvista as pv
import scipy

from pitviz.design.geometry import Geometry
from pitviz.support.arrays import FloatArray
from pitviz.views.scene.design.surfaces import road_lift, stands
from pitviz.views.scene.meshes import vtk_meshes
from pitviz.views.scene.meshes.ground_and_pit import Digging

_DASH = 0.4  # road widths


def design_lines(
    geometry: Geometry, digging: Digging, with_benches: bool
) -> dict[str, pv.PolyData]:
    ramps, benches = geometry.ramps, geometry.benches
    ends = {
        "road edges": _segments([edge for ramp in ramps for edge in (ramp.left, ramp.right)]),
        "road middle": _segments([dash for r in ramps for dash in _dashes(r.centre, r.width)]),
    }
    if with_benches:
        strings = [string for bench in benches for string in (*bench.toes, *bench.crests)]
        ends["toes and crests"] = _off_road(_segments(strings), geometry)
        ends["crest"] = _segments(list(geometry.rims))
    lift, meshes = (0, 0, 2.2 * road_lift(geometry)), {}
    for name, own in ends.items():
        own = _shortened(geometry.to_cells(own + lift))
        meshes[name] = vtk_meshes.segments(geometry.grid, own[stands(own.mean(axis=1), digging)])
    return meshes


def _segments(strings: list[FloatArray]) -> FloatArray:
    ends = (np.stack([string[:-1], string[1:]], axis=1) for string in strings)
    return np.concatenate([np.zeros((0, 2, 3)), *ends])


def _off_road(ends: FloatArray, geometry: Geometry) -> FloatArray:
    """Leave out the segments that cross a road, as the strings do at each landing."""
    for ramp in geometry.ramps:
        halves = np.linalg.norm(ramp.left - ramp.right, axis=1) / 2
        middles = ends.mean(axis=1)
        tree = scipy.spatial.KDTree(ramp.centre)
        apart, nearest = tree.query(middles, distance_upper_bound=halves.max())
        nearest = nearest.clip(max=len(halves) - 1)
        rise = abs(middles[:, 2] - ramp.centre[nearest, 2])
        ends = ends[(apart > 0.97 * halves[nearest]) | (rise > 0.1 * halves[nearest])]
    return ends


def _shortened(ends: FloatArray) -> FloatArray:
    """Split segments that are longer than half a block, so that none reaches far past a cut."""
    runs = ends[:, 1] - ends[:, 0]
    counts = np.ceil(2 * abs(runs).max(axis=1)).astype(np.intp)
    of = np.arange(len(ends)).repeat(counts)
    part = np.arange(len(of)) - (counts.cumsum() - counts)[of]
    shares = (part[:, None] + (0, 1)) / counts[of, None]
    return np.asarray(ends[of, :1] + shares[..., None] * runs[of, None])


def _dashes(centre: FloatArray, width: float) -> FloatArray:
    along = np.append(0, np.linalg.norm(np.diff(centre, axis=0), axis=1).cumsum())
    starts = np.arange(0, along[-1] - _DASH * width, 2 * _DASH * width)
    places = starts[:, None] + np.linspace(0, _DASH * width, 3)
    return np.stack([np.interp(places, along, axis) for axis in centre.T], axis=-1)

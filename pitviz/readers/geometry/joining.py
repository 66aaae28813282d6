"""Joining lines whose ends meet into closed loops."""

import math
import re
from collections import defaultdict
from collections.abc import Callable, Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
import shapely
from scipy.spatial import KDTree

from pitviz.readers.geometry.linework import Line, Linework, level_of
from pitviz.support.arrays import FloatArray

JOINING_GAP = 0.5  # Ends this near to each other meet. It is in the file's unit of length.
_GAP_SHARE = 0.02  # A line also closes over a gap of this share of its length.
_SAME_POINT = 1e-6


class Loop(NamedTuple):
    line: Line  # Its last point joins its first.
    gap: float = 0.0  # the widest gap that was bridged to close it
    is_open: bool = False  # It is an open line, which only a straight side would close.


def loops_of(drawn: Linework) -> list[Loop]:
    """Return every line as a loop, or as part of one."""
    loops: list[Loop] = []
    pieces: list[Line] = []
    for line in (part for whole in drawn.lines for part in _split_at_returns(_trimmed(whole))):
        gap, length = _gap_and_length(line.points)
        if line.closed or gap <= _SAME_POINT:
            loops.append(Loop(line))
        elif gap <= min(JOINING_GAP, _GAP_SHARE * length):
            loops.append(Loop(line, gap))
        else:
            pieces.append(line if drawn.are_all_outlines else line._replace(closed=False))
    # Lines join within a layer, then across layers of like names, and then across all. The sides
    # of a loop are not offered again.
    steps: tuple[Callable[[str], str], ...] = (str, _first_word, lambda _: "")
    for step, family_of in enumerate(steps):
        families = defaultdict(list)
        for piece in pieces:
            families[family_of(piece.layer), piece.is_hidden].append(piece)
        pieces = []
        for own in families.values():
            is_new = step == 0 or len({piece.layer for piece in own}) > 1
            joined, left = _join(own) if is_new else ([], own)
            loops += joined
            pieces += left
    return [*loops, *_unjoined(pieces)]


def _first_word(layer: str) -> str:
    word = re.search(r"[^\W\d_]+", layer.casefold())
    return word[0] if word else layer


def _trimmed(line: Line) -> Line:
    """Return a line without the end that runs past its start and along itself again."""
    points = line.points
    if line.closed or len(points) < 5:
        return line
    gap, length = _gap_and_length(points)
    reach = min(JOINING_GAP, 1e-3 * length)
    if gap <= reach:
        return line
    sides = np.diff(points, axis=0)
    lengths = np.hypot(*sides.T)
    along = ((points[0] - points[:-1]) * sides).sum(axis=1) / np.maximum(lengths**2, 1e-30)
    nearest = points[:-1] + along.clip(0, 1)[:, None] * sides
    misses = np.where(lengths.cumsum() > length / 2, np.hypot(*(nearest - points[0]).T), np.inf)
    at = int(misses.argmin())  # the side that passes the start
    if misses[at] > reach:
        return line
    end = points[0] if misses[at] <= _SAME_POINT else nearest[at]
    ring, overrun = np.vstack([points[: at + 1], end]), np.vstack([end, points[at + 1 :]])
    if shapely.LineString(ring).buffer(reach).covers(shapely.LineString(overrun)):
        return line._replace(points=ring)
    return line


def _gap_and_length(points: FloatArray) -> tuple[float, float]:
    gap = np.hypot(*(points[0] - points[-1]))
    return float(gap), float(np.hypot(*np.diff(points, axis=0).T).sum())


def _split_at_returns(line: Line) -> Iterator[Line]:
    """Yield the rings of a line that comes back to its start and then goes on to another."""
    points = line.points[np.append(True, np.diff(line.points, axis=0).any(axis=1))]
    corners = list(map(tuple, points.tolist()))
    start = 0
    while line.closed is None:
        try:
            end = corners.index(corners[start], start + 3) + 1
        except ValueError:
            break
        following = end + (start > 0 and corners[end : end + 1] == corners[:1])
        if len(corners) - following < 3:
            break
        yield line._replace(points=points[start:end])
        start = following
    rest = points[start:]
    if start and corners[-1] == corners[0] and corners[-2] == corners[start]:
        rest = rest[:-1]
    elif start and corners[-1] == corners[0] != corners[start]:  # two rings that share a corner
        rest = points[start - 1 :]
    yield line._replace(points=rest)


def _join(pieces: list[Line]) -> tuple[list[Loop], list[Line]]:
    """Return the loops that the pieces form, and the pieces that are in none."""
    if len(pieces) < 2:
        return [], pieces
    strings, gaps = _bridged(pieces)
    distinct = list({shapely.normalize(string).wkb: string for string in strings}.values())
    faces, _, _, crossing = shapely.polygonize_full(distinct)
    rings = [face.exterior for face in faces.geoms]
    # A ring that crosses itself comes back twice, once in each direction.
    rings += {frozenset(ring.coords): ring for ring in crossing.geoms}.values()
    sides = [frozenset(string.coords[:2]) for string in strings]
    owners = defaultdict(list)
    for at, side in enumerate(sides):
        owners[side].append(at)
    loops, used = [], set()
    for ring in rings:
        corners = list(ring.coords)
        steps = map(frozenset, pairwise(corners))
        members = [at for step in steps for at in owners.get(step, ())]
        own = [pieces[at] for at in members]
        layers = sorted({piece.layer for piece in own})
        # Whole outlines, and lines of several layers, can meet by chance.
        if not own or (not ring.is_simple and (len(layers) > 1 or _are_whole(own))):
            continue
        used.update(members)
        layer = " + ".join(layers)
        line = Line(np.array(corners), True, layer, None, own[0].is_hidden, _level(own))
        loops.append(Loop(line, float(gaps[members].max())))
    return loops, [piece for at, piece in enumerate(pieces) if at not in used]


def _level(pieces: list[Line]) -> float | None:
    return level_of([math.nan if piece.elevation is None else piece.elevation for piece in pieces])


def _are_whole(pieces: list[Line]) -> bool:
    return all(piece.closed is None and len(piece.points) > 2 for piece in pieces)


def _bridged(pieces: list[Line]) -> tuple[list[Any], FloatArray]:
    """Return the pieces, with each loose end drawn on to an end near it, and the gaps bridged."""
    ends = np.concatenate([piece.points[[0, -1]] for piece in pieces])
    places, which = np.unique(ends, axis=0, return_inverse=True)
    near = KDTree(places).query(places, k=8, distance_upper_bound=_SAME_POINT)[1]
    which = near.min(axis=1)[which.ravel()]  # Ends that differ only by rounding are one place.
    ends = places[which]
    # A piece that is drawn twice does not meet itself.
    pairs = np.unique(np.sort(which.reshape(-1, 2)), axis=0)
    is_loose = np.bincount(pairs.ravel(), minlength=len(places)) == 1
    reach = min(JOINING_GAP, 2 * _GAP_SHARE * float(np.ptp(ends, axis=0).max()))
    gaps, nearest = KDTree(ends).query(ends, k=8, distance_upper_bound=reach)
    moves: dict[int, int] = {}
    options = [
        (not is_loose[which[other]], gap, which[end], which[other])
        for end in np.flatnonzero(is_loose[which])
        for gap, other in zip(gaps[end], nearest[end], strict=True)
        if other < len(ends) and which[other] not in (which[end], which[end ^ 1])
    ]
    settled: set[int] = set()
    for _, _, place, target in sorted(options):
        if place not in settled and target not in moves:
            moves[place] = target
            settled |= {place, target}
    targets = places[[moves.get(place, place) for place in which]]
    strings = [
        shapely.LineString(
            np.vstack(
                [
                    targets[2 * at],
                    ends[2 * at],
                    piece.points[1:-1],
                    ends[2 * at + 1],
                    targets[2 * at + 1],
                ]
            )
        )
        for at, piece in enumerate(pieces)
    ]
    widths = np.hypot(*(targets - ends).T).reshape(-1, 2).max(axis=1)
    return list(shapely.remove_repeated_points(strings)), widths


def _unjoined(pieces: list[Line]) -> Iterator[Loop]:
    """Yield the pieces that form no loop, with those that follow each other made one."""
    by_layer = defaultdict(list)
    for piece in pieces:
        if _are_whole([piece]):
            yield Loop(piece)  # A list of corners need not repeat its first.
        else:
            by_layer[piece.layer, piece.is_hidden].append(piece)
    for own in by_layer.values():
        first = own[0]._replace(elevation=_level(own))
        chains = shapely.line_merge(shapely.MultiLineString(_bridged(own)[0]))
        for chain in shapely.get_parts(chains):
            points = shapely.get_coordinates(chain)
            gap, length = _gap_and_length(points)
            yield Loop(first._replace(points=points), gap, gap > _GAP_SHARE * length)

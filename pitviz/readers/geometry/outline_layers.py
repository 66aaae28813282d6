"""Telling the layers of a drawing's frame, and of its lease, from the other layers."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import shapely

from pitviz.readers.geometry.rings import Ring, widened

_FRAME = re.compile(
    r"\b(?:(?<!head )frames?|sheets?(?! pil)|view ?ports?|vports?|marco|cadre|moldura|рамка)\b"
)
_TITLE = re.compile(r"\b(?:title ?(?:block|blk|box)|cajetin|cartouche)\b")
_BORDER = re.compile(r"\bborders?\b")  # It may be the border of a sheet or of a lease.
_LEASE = re.compile(
    r"(?<!re)(?:lease|(?<!dis)claim)|tenement|tenure|conces|licen[cs]|permit|permis|property|"
    r"propiedad|(?<!водо)отвод|лиценз"
)
_PEG = 0.01  # A lease has more than this share of the area of any other ring in its file.
_SYMBOL = 0.002  # A ring with less than this share of the area around it is a mere symbol.


class Enclosure(NamedTuple):
    outer: Ring
    inner: Ring  # It is on another layer.


def frame_layers(rings: Sequence[Ring]) -> set[str]:
    """Return the layers whose names and shapes show that they only frame the others."""
    titles = {ring.layer for ring in rings if _is_named(_TITLE, ring)}
    named = [
        ring
        for ring in rings
        if (ring.layer in titles or _is_named(_FRAME, ring)) and not _is_named(_LEASE, ring)
    ]
    layers = {ring.layer for ring in named}
    others = [ring for ring in rings if ring.layer not in layers]
    others = [ring for ring in others if not ring.loop.is_open] or others
    if not named or not others:
        return set()
    drawn = shapely.multipoints([corner for ring in others for corner in ring.corners]).convex_hull
    frames = {
        ring.layer for ring in named if _is_rectangle(ring) and widened(ring.area).covers(drawn)
    }
    return frames | (titles & layers) if frames else set()


def lease_layers(rings: Sequence[Ring]) -> set[str]:
    """Return the layers that are named like a lease, unless they hold only such things as pegs."""
    named = [ring for ring in rings if _is_named(_LEASE, ring)]
    least = _PEG * max(ring.area.area for ring in rings)
    is_lease = any(ring.fault or ring.area.area > least for ring in named)
    return {ring.layer for ring in named} if is_lease else set()


def may_be_frame(rings: Sequence[Ring], hole: Ring) -> bool:
    """Return whether the largest ring of a hole's layer has the shape of a sheet's frame."""
    own = (ring for ring in rings if ring.layer == hole.layer)
    return _is_rectangle(max(own, key=lambda ring: ring.area.area))


def enclosures(rings: Sequence[Ring]) -> Iterator[Enclosure]:
    """Yield each ring that surrounds one of another layer, with the largest such of each layer."""
    if len({ring.layer for ring in rings}) < 2:
        return
    tree = shapely.STRtree([ring.area for ring in rings])
    for outer in rings:
        by_layer = defaultdict(list)
        for at in tree.query(widened(outer.area), "covers"):
            inner = rings[at]
            if inner.layer != outer.layer and inner.area.area < 0.999 * outer.area.area:
                by_layer[inner.layer].append(inner)
        for inside in by_layer.values():
            yield Enclosure(outer, max(inside, key=lambda ring: ring.area.area))


def is_in_doubt(enclosure: Enclosure, is_lease: bool) -> bool:
    """Return whether the inner ring may be the one that is meant, and not the outer."""
    outer, inner = enclosure
    if _is_named(_LEASE, outer):
        return not is_lease
    if _is_named(_LEASE, inner) or any(_is_named(w, outer) for w in (_FRAME, _TITLE, _BORDER)):
        return True
    is_symbol = is_lease and inner.area.area < _SYMBOL * outer.area.area
    return _is_rectangle(outer) and not is_symbol


def unclosed_lease(rings: Sequence[Ring]) -> Ring | None:
    """Return an open line on a layer named as a lease, if no such layer has a closed one."""
    named = [ring for ring in rings if _is_named(_LEASE, ring) and not ring.loop.line.is_hidden]
    return named[0] if named and all(ring.loop.is_open for ring in named) else None


def _is_named(words: re.Pattern[str], ring: Ring) -> bool:
    letters = unicodedata.normalize(
        "NFKD", re.sub(r"(?<=[a-z])(?=[A-Z])", " ", ring.layer).casefold()
    )
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return words.search(re.sub(r"[\W\d_]+", " ", plain)) is not None


def _is_rectangle(ring: Ring) -> bool:
    return bool(ring.area.area > 0.99 * shapely.oriented_envelope(ring.area).area)

"""Telling the layer of a drawing's frame from the layers of the outlines inside it."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import shapely

from pitviz.readers.geometry.rings import Ring, widened

_FRAME = re.compile(
    r"frame|sheet(?! ?pil)|view ?port|vport|title ?bl|cajetin|marco|cadre|cartouche|moldura|рамк"
)
_LEASE = re.compile(
    r"lease|tenement|tenure|conces|licen[cs]|permit|permis|claim|property|propiedad|"
    r"отвод|лиценз"
)
_SYMBOL = 0.002  # A ring with less than this share of the area around it is a mere symbol.


class Enclosure(NamedTuple):
    outer: Ring
    inner: Ring  # It is on another layer.


def frame_layers(rings: Sequence[Ring]) -> set[str]:
    """Return the layers whose names and shapes show that they only frame the others."""
    frames = {
        ring.layer
        for ring in rings
        if _is_named(_FRAME, ring) and not _is_named(_LEASE, ring) and _is_rectangle(ring)
    }
    others = [ring for ring in rings if ring.layer not in frames]
    if not others:
        return set()
    tree = shapely.STRtree([shapely.MultiPoint(ring.corners) for ring in others])
    return {
        ring.layer
        for ring in rings
        if ring.layer in frames and len(tree.query(ring.area, "intersects"))
    }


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
    if _is_named(_LEASE, inner) or _is_named(_FRAME, outer):
        return True
    is_symbol = is_lease and inner.area.area < _SYMBOL * outer.area.area
    return _is_rectangle(outer) and not is_symbol


def unclosed_lease(rings: Sequence[Ring]) -> Ring | None:
    """Return an open line on a layer named as a lease, if no such layer has a closed one."""
    named = [ring for ring in rings if _is_named(_LEASE, ring) and not ring.loop.line.is_hidden]
    return named[0] if named and all(ring.loop.is_open for ring in named) else None


def _is_named(words: re.Pattern[str], ring: Ring) -> bool:
    letters = unicodedata.normalize("NFKD", ring.layer.casefold())
    plain = "".join(letter for letter in letters if not unicodedata.combining(letter))
    return words.search(re.sub(r"[\W_]+", " ", plain)) is not None


def _is_rectangle(ring: Ring) -> bool:
    return bool(ring.area.area > 0.99 * shapely.oriented_envelope(ring.area).area)

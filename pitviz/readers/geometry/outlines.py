"""Outlines, as seen from above, from a file of any format that holds them."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from scipy.spatial import KDTree

from pitviz.model.areas import parts_of
from pitviz.model.polygons import Polygon
from pitviz.model.settings.source import Source
from pitviz.readers.columns.roles import listing
from pitviz.readers.formats.recognition import format_of
from pitviz.readers.formats.registry import resolve
from pitviz.readers.geometry.joining import JOINING_GAP, loops_of
from pitviz.readers.geometry.linework import SLACK, Line, Linework, Role
from pitviz.readers.geometry.outline_layers import (
    enclosures,
    frame_layers,
    is_in_doubt,
    lease_layers,
    may_be_frame,
    unclosed_lease,
)
from pitviz.readers.geometry.rings import (
    ENCLOSES_NOTHING,
    Ring,
    in_role,
    nest,
    place,
    ring_of,
    within_limit,
)
from pitviz.readers.text.decoding import Report
from pitviz.support.errors import InputError, MissingSettingError
from pitviz.support.progress import Progress, silent

MAX_OUTLINES = 10_000  # the closed lines on the chosen layers of one file
MAX_COORDINATE = 1e9

ALL_LAYERS = "*"
_NEAR_MISS = 0.2  # Two lines nearly meet if their gap is under this share of the gap in one.


@dataclass
class OutlineFile:
    """The rings of a file, and those of them that it seems to mean."""

    name: str
    rings: list[Ring]
    notes: list[str]  # what was left out, bridged or assumed
    left_out: dict[int, str] = field(default_factory=dict)  # why, by the number of the ring
    doubt: InputError | None = None  # why the user must choose among the rings

    @property
    def proposed(self) -> list[Ring]:
        return [ring for at, ring in enumerate(self.rings) if at not in self.left_out]

    def polygons(self) -> list[Polygon]:
        """Return the proposed outlines, of which there is at least one, or raise the doubt."""
        if self.doubt is not None:
            raise self.doubt
        if not (polygons := polygons_of(self.proposed, self.name)):
            raise InputError(f"{self.name} {ENCLOSES_NOTHING}, as its holes fill its outlines.")
        return polygons

    def summary(self) -> str:
        rings = self.proposed
        return f"read {described(rings)} from {self.name}{_on_layers(rings)}."

    def leave_out(
        self, test: Callable[[Ring], bool], what: str, reason: str, end: str = ""
    ) -> None:
        """Leave out the proposed rings that pass the test, unless they are all that there is."""
        found = [at for at, ring in enumerate(self.rings) if at not in self.left_out and test(ring)]
        if found and len(found) + len(self.left_out) < len(self.rings):
            self.left_out |= dict.fromkeys(found, reason)
            rings = [self.rings[at] for at in found]
            self.notes.append(
                f"{self.name}: left out {_count(len(rings), what)}{_on_layers(rings)} ({reason}), "
                f"{'the first ' if len(rings) > 1 else ''}from {rings[0].start}.{end}"
            )


def read_outlines(
    path: Path, progress: Progress = silent, layers: str | None = None, role: Role = "zone"
) -> OutlineFile:
    """Read a file's rings. ``layers`` lists the layers that the user chose, with commas."""
    report = Report(progress, f"Reading {path.name}")
    drawn: Linework = resolve(format_of(Source(str(path)), "outlines").outlines)(path, report)
    lines = [line for line in drawn.lines if len(line.points)]
    if not lines:
        remedy = "Draw it as a closed polyline or a polygon."
        raise InputError(" ".join([f"{path.name} holds no outline. {remedy}", *drawn.warnings]))
    found = OutlineFile(path.name, [], list(drawn.warnings))
    if layers not in (None, ALL_LAYERS):
        lines = _on_chosen_layers(found, lines, str(layers))
    _check_coordinates(path.name, lines)
    report()
    loops = loops_of(drawn._replace(lines=lines))
    if (count := sum(not loop.is_open for loop in loops)) > MAX_OUTLINES:
        raise InputError(
            f"{path.name} has {count:,} outlines, and the limit is {MAX_OUTLINES:,}. "
            "Save only those that you need."
        )
    for loop in loops:
        report()
        found.rings.append(in_role(ring_of(loop), role))
    _propose(found, layers is not None, role == "lease")
    return found


def polygons_of(rings: Sequence[Ring], name: str) -> list[Polygon]:
    """Return the polygons, with their holes, that these rings of a file make."""
    parts = (part for area in nest(rings).areas for part in parts_of(area))
    return list(dict.fromkeys(within_limit(part, f"An outline of {name}") for part in parts))


def described(rings: Sequence[Ring]) -> str:
    """Return words such as "2 outlines with 1 hole"."""
    nesting = nest(rings)
    words = _count(len(nesting.areas), "outline")
    return f"{words} with {_count(len(nesting.holes), 'hole')}" if nesting.holes else words


def _on_chosen_layers(found: OutlineFile, lines: list[Line], layers: str) -> list[Line]:
    names = {line.layer.casefold(): line.layer for line in lines if line.layer}
    chosen = [layers] if layers.casefold() in names else [n.strip() for n in layers.split(",")]
    for layer in chosen:
        if layer.casefold() not in names:
            remedy = f"Choose from {listing(names.values())}." if names else "It has no layers."
            cause = f'{found.name} has no lines on a layer "{layer}".'
            raise MissingSettingError(cause, remedy, "layers", tuple(names.values()))
    wanted = {layer.casefold() for layer in chosen}
    if others := [name for plain, name in names.items() if plain not in wanted]:
        found.notes.append(f"{found.name}: left out the layers not chosen: {listing(others)}.")
    return [line._replace(is_hidden=False) for line in lines if line.layer.casefold() in wanted]


def _check_coordinates(name: str, lines: list[Line]) -> None:
    for line in lines:
        if not (is_sound := (abs(line.points) <= MAX_COORDINATE).all(axis=1)).all():
            east, north = line.points[is_sound.argmin()]
            raise InputError(
                f"{name} has a corner at X = {east:g}, Y = {north:g}, which is no place on a map. "
                "Correct it."
            )


def _propose(found: OutlineFile, are_layers_chosen: bool, is_lease: bool) -> None:
    def is_hidden(ring: Ring) -> bool:
        return ring.loop.line.is_hidden

    def is_flat(ring: Ring) -> bool:
        return ring.fault == ENCLOSES_NOTHING

    # A straight piece may be a side of an outline with a gap, so the gaps are sought first.
    near_miss = _near_miss([ring for ring in found.rings if ring.loop.is_open], found.name)
    found.leave_out(is_flat, "line", "no area inside")
    found.leave_out(is_hidden, "line", "frozen, off or invisible")
    if not are_layers_chosen:
        frames = frame_layers(found.proposed)
        found.leave_out(lambda ring: ring.layer in frames, "line", "the sheet's frame")
    hint = f" Ends meet if they are within {JOINING_GAP:g} of each other."
    found.leave_out(lambda ring: ring.loop.is_open, "line", "not closed", hint)
    if is_lease and not are_layers_chosen and (leases := lease_layers(found.proposed)):
        hint = " To use it, choose its layer. To keep the pit out of it, give it as an exclusion."
        found.leave_out(lambda r: r.layer not in leases, "outline", "not named as a lease", hint)
    rings = found.proposed
    unclosed = unclosed_lease(found.rings) if is_lease and not are_layers_chosen else None
    if near_miss and any(ring.loop.is_open for ring in rings):
        found.doubt = near_miss
    elif unclosed and not any(ring.loop.is_open for ring in rings):
        layer = listing([unclosed.layer])
        found.doubt = MissingSettingError(
            f"{found.name}: the line on layer {layer} stops at {unclosed.start} and is not closed, "
            f"so the only outlines are{_on_layers(rings)}.",
            f"Close it, or name the layers after the file, as in {found.name}:{layer}.",
            "layers",
            tuple(_layers(found.rings)),
        )
    elif faulty := [ring for ring in rings if ring.fault]:
        ring = faulty[0]
        remedy = "Give it three corners or more." if is_flat(ring) else "Correct its corners there."
        if len(_layers(rings)) > 1:
            remedy = f"{remedy[:-1]}, or choose other layers."
        found.doubt = InputError(
            f"{found.name}: the outline{_on_layers([ring])} from {ring.start} {ring.fault}. "
            f"{remedy}"
        )
    faults = {at: ring.fault for at, ring in enumerate(found.rings) if ring.fault}
    found.left_out = faults | found.left_out
    if found.doubt is None:
        if all(map(is_hidden, rings)):
            found.notes.append(f"{found.name}: every outline is hidden, and all were used.")
        _note_gaps(found)
        _note_nesting(found)
        _weigh_layers(found, are_layers_chosen, is_lease)


def _near_miss(rings: list[Ring], name: str) -> InputError | None:
    """Return a refusal if open lines seem to be pieces of one outline that fail to meet."""
    if len(rings) < 2:
        return None
    ends = np.array([ring.corners[at] for ring in rings for at in (0, -1)])
    gaps, nearest = KDTree(ends).query(ends, k=3)
    misses = [
        (gap, end, other)
        for end in range(len(ends))
        for gap, other in zip(gaps[end], nearest[end], strict=True)
        if other // 2 != end // 2 and gap < _NEAR_MISS * math.dist(ends[end], ends[end ^ 1])
    ]
    if not misses:
        return None
    gap, end, other = min(misses, key=lambda miss: (miss[0] == 0, miss[0]))
    return InputError(
        f"{name} has no closed outline: its lines leave a gap of {gap:.3g} between "
        f"{place(ends[end])} and {place(ends[other])}. Join them there."
        if gap
        else f"{name} has no closed outline: its lines branch or stop. Draw a closed polyline."
    )


def _note_gaps(found: OutlineFile) -> None:
    if bridged := [ring for ring in found.proposed if ring.loop.gap > SLACK]:
        widest = max(bridged, key=lambda ring: ring.loop.gap)
        found.notes.append(
            f"{found.name}: closed {_count(len(bridged), 'open outline')} with a straight side. "
            f"The widest gap was {widest.loop.gap:,.2f}, in the outline from {widest.start}."
        )


def _note_nesting(found: OutlineFile) -> None:
    rings = found.proposed
    nesting = nest(rings)
    if nesting.repeats:
        repeats = _count(len(nesting.repeats), "outline")
        found.notes.append(f"{found.name}: {repeats} that repeated another counted only once.")
    if holes := [rings[at] for at in nesting.holes if rings[at].loop.line.feature is None]:
        note = (
            f"{found.name}: an outline inside another of its layer was taken as a hole, "
            f"such as the one from {holes[0].start}."
        )
        if may_be_frame(rings, holes[0]):
            note += (
                " If the rectangle around it is the sheet's frame, the wrong ground was used: "
                "delete the frame, or move it to a layer named FRAME."
            )
        found.notes.append(note)
    if nesting.inside:
        ring = rings[nesting.inside[0]]
        reason = (
            "so all of it is excluded. For a hole, give a hatch with an island, or a GIS polygon"
            if ring.is_solid
            else "as their elevations differ. For a hole, draw both at one elevation"
        )
        found.notes.append(
            f"{found.name}: the outline from {ring.start} lies inside another and was not taken "
            f"as a hole, {reason}."
        )


def _weigh_layers(found: OutlineFile, are_layers_chosen: bool, is_lease: bool) -> None:
    rings = found.proposed
    enclosed = list(enclosures(rings))
    doubts = [each for each in enclosed if not are_layers_chosen and is_in_doubt(each, is_lease)]
    layers = _layers(rings)
    if doubts:
        outer, inner = doubts[0]
        found.doubt = MissingSettingError(
            f"{found.name}: an outline on layer {listing([outer.layer])} surrounds one on layer "
            f"{listing([inner.layer])}, so it is not clear which is meant.",
            f"Name the layers after the file, as in {found.name}:{listing([inner.layer])}. "
            f"Choose from {listing(layers)}, or {ALL_LAYERS} for all.",
            "layers",
            (*layers, ALL_LAYERS),
        )
        return
    if is_lease and not are_layers_chosen and len(layers) > 1:
        found.notes.append(
            f"{found.name}: the outlines{_on_layers(rings)} were all taken as the lease. If some "
            f"are not part of it, choose the layers, as in {found.name}:{_plain(layers[0])}."
        )
    if enclosed:
        inside = [each.inner for each in enclosed]
        found.notes.append(
            f"{found.name}: an outline{_on_layers(inside)} lies inside one"
            f"{_on_layers(each.outer for each in enclosed)}. It was not taken as a hole."
        )


def _plain(layer: str) -> str:
    """Return the layers of a ring, which may be joined from several, as a user would list them."""
    return listing([layer.replace(" + ", ",")])


def _layers(rings: Iterable[Ring]) -> list[str]:
    return list(dict.fromkeys(ring.layer for ring in rings if ring.layer))


def _on_layers(rings: Iterable[Ring]) -> str:
    layers = _layers(rings)
    return f" on {'layer' if len(layers) == 1 else 'layers'} {listing(layers)}" if layers else ""


def _count(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"

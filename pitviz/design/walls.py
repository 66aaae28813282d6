"""How far a wall steps back on each bench: across its face, and across its berm."""

import math
from typing import NamedTuple

import numpy as np

from pitviz.design import offsets
from pitviz.design.wall_rules import AZIMUTHS, WallRules, cot, whole_azimuths
from pitviz.model.areas import Area
from pitviz.support.arrays import FloatArray, IntArray

_WIDENED = 3  # the most berms over a floor that are widened to hold the overall dip

# A face is this much wider than its angle needs, since its curves are made of straight sides.
_SPARE, _SPARE_IF_VARIED = 1.015, 1.03
_BERM_TAPER = 0.8
_SLANTS = np.cos(np.radians(AZIMUTHS[:, None] - AZIMUTHS))


class Step(NamedTuple):
    """A distance in plan on one bench, by slope zone and by the wall's azimuth."""

    rules: WallRules
    table: FloatArray  # [zone, azimuth]
    levels: FloatArray  # a height in each layer of blocks that the bench crosses
    least: float  # of the zones on this bench
    most: float
    taper: float

    @property
    def is_even(self) -> bool:
        return self.most - self.least < 1e-9

    def at(self, places: FloatArray, directions: FloatArray) -> FloatArray:
        """Return the distance at each place. Where it crosses several zones, the widest counts."""
        if self.is_even:
            return np.full(len(places), self.most)
        azimuths = whole_azimuths(directions[:, 0], directions[:, 1])
        return np.asarray(self.table[self._zones_at(places, directions), azimuths].max(axis=0))

    def grow(self, area: Area, extra: float = 0.0) -> Area:
        if self.is_even:
            return offsets.offset(area, self.most + extra)
        spacing = min(self.rules.grid.block_size[:2]) if len(self.table) > 1 else math.inf
        return offsets.offset_by(area, self.table + extra, self._zones_at, spacing, self.taper)

    def _zones_at(self, places: FloatArray, directions: FloatArray) -> IntArray:
        if len(self.table) == 1:
            return np.zeros((1, len(places)), dtype=np.intp)
        points = np.empty((3, len(self.levels), len(places), 3))
        for share in range(3):
            points[share, :, :, :2] = places + directions * (share * self.most / 2)
        points[..., 2] = self.levels[:, None]
        return self.rules.zones_at(points).reshape(-1, len(places))

    def reversed(self) -> "Step":
        """Return the step as it is seen from above the wall, going down."""
        return self._replace(table=np.roll(self.table, 180, axis=1))


class Walls:
    """The steps of each bench. Benches count from 0 at the lowest level."""

    def __init__(self, rules: WallRules, levels: FloatArray, lowest_rim: float) -> None:
        self.rules, self.levels, self._lowest_rim = rules, levels, lowest_rim
        self.gap = rules.height / 40  # No two outlines are nearer than about this.
        self._runs = _by_wall(rules.height * cot(rules.faces))
        self._runs *= _SPARE if np.ptp(self._runs) < 1e-9 else _SPARE_IF_VARIED
        self._runs = self._runs.clip(self.gap)
        self.keeping_berms = self._berms_for(rules.dips)
        self._berms = np.where(np.isnan(rules.berms), self.keeping_berms, rules.berms)
        self._steps: dict[tuple[str, int], Step] = {}

    @property
    def may_be_too_steep(self) -> bool:
        """Whether faces and berms alone might not hold the dips."""
        return bool((self._berms < self.keeping_berms).any())

    @property
    def credit(self) -> float:
        """How much a ramp or a catch berm adds to a wall, which narrow berms may win back."""
        widest = max(self.rules.road.width, self.rules.catch_berm)
        return max(widest - float(self.keeping_berms.min()), 0.0)

    def face(self, bench: int) -> Step:
        return self._step("face", bench)

    def least(self, bench: int) -> Step:
        """Return the step from this bench's toe to the next, across its face and its least berm."""
        return self._step("least", bench)

    def at_dip(self, bench: int) -> Step:
        """Return the step from this bench's toe to the next that holds the overall dip."""
        return self._step("dip", bench)

    def widest(self, bench: int) -> Step:
        """Return the step from this bench's toe to the next that allows for all the rules."""
        return self._step("widest", bench)

    def over_floor(self, floor: int, bench: int) -> Step | None:
        """Return the step that holds the overall dip from a floor to the rim, if it is still wider.

        A wall has one berm fewer than it has faces, so the lowest berms of a low one are wider.
        """
        rules, stack = self.rules, int(self.rules.stacks.max())
        depth = self._lowest_rim - self.levels[floor]
        berms = min(max(int(depth // (stack * rules.height)) - 1, 1), _WIDENED)
        if bench - floor >= berms * stack:
            return None
        step = self.at_dip(bench)
        if (bench + 1) % stack == 0:
            benches = np.maximum(depth // (rules.stacks * rules.height), 2)
            gain = self.keeping_berms - self._berms_for(rules.dips + rules.tolerance)
            # The zone that allows the least gain on each bench may hold most of the wall.
            lacking = self.keeping_berms - benches * gain.min(axis=0)
            extra = (lacking.max(axis=0) + self.gap * berms).clip(
                0
            ) / berms  # The gaps are to spare.
            step = step._replace(
                table=step.table + extra,
                least=step.least + extra.min(),
                most=step.most + extra.max(),
            )
        return step

    def _berms_for(self, dips: FloatArray) -> FloatArray:
        """Return the berms with which the walls stand at these dips from toe to toe."""
        return np.asarray(
            self.rules.stacks * (_by_wall(self.rules.height * cot(dips)) - self._runs)
        )

    def _step(self, kind: str, bench: int) -> Step:
        if (kind, bench) not in self._steps:
            rules, table = self.rules, self._table(kind, bench)
            block, top = rules.grid.block_size[2], rules.grid.shape[2] - 1
            ends = (self.levels[bench] + np.array([1e-6, rules.height - 1e-6])) // block
            first, last = ends.clip(0, top).astype(int).tolist()
            own = table
            if len(table) > 1:
                counts = np.bincount(rules.zone_map.numbers[first : last + 1].ravel())
                own = table[np.flatnonzero(counts)]
            self._steps[kind, bench] = Step(
                rules,
                table,
                (np.arange(first, last + 1) + 0.5) * block,
                float(own.min()),
                float(own.max()),
                offsets.TAPER if kind == "face" else _BERM_TAPER,
            )
        return self._steps[kind, bench]

    def _table(self, kind: str, bench: int) -> FloatArray:
        if kind == "face":
            return self._runs
        rules = self.rules
        has_berm = (bench + 1) % rules.stacks == 0
        keeping, berms = (
            np.where(has_berm, widths, 0).clip(self.gap)
            for widths in (self.keeping_berms, self._berms)
        )
        is_catch = (bench + 1) % (rules.stacks * rules.catch_berm_every) == 0
        berms = np.maximum(berms, rules.catch_berm * is_catch)
        if kind == "least":
            return _by_wall(self._runs + berms)
        return _by_wall(self._runs + (keeping if kind == "dip" else np.maximum(keeping, berms)))


def _by_wall(runs: FloatArray) -> FloatArray:
    """Return how far a straight wall must step back so that lines across it at a slant hold too."""
    return np.array([(_SLANTS * rose).max(axis=1) if np.ptp(rose) else rose for rose in runs])

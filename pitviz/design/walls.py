"""How far a wall steps back on each bench: across its face, and across its berm."""

from typing import NamedTuple

import numpy as np

from pitviz.design import offsets
from pitviz.design.wall_rules import AZIMUTHS, WallRules, cot
from pitviz.model.areas import Area
from pitviz.support.arrays import FloatArray

LEAST_WALL = 4  # benches. The overall angle of a lower wall is mostly that of its faces.

# A face is this much wider than its angle needs, since its curves are made of straight sides.
_SPARE, _SPARE_IF_VARIED = 1.012, 1.025
_BERM_TAPER = 0.5


class Step(NamedTuple):
    """A distance in plan on one bench, by slope zone and by the wall's azimuth."""

    rules: WallRules
    table: FloatArray  # [zone, azimuth]
    levels: FloatArray  # a height in each layer of blocks that the bench crosses
    least: float  # of the zones on this bench
    most: float
    taper: float

    def at(self, places: FloatArray, directions: FloatArray) -> FloatArray:
        """Return the distance at each place. Where it crosses several zones, the widest counts."""
        if self.least == self.most:
            return np.full(len(places), self.most)
        azimuths = np.rint(np.degrees(np.arctan2(*directions.T))).astype(np.intp) % 360
        if len(self.table) == 1:
            return np.asarray(self.table[0, azimuths])
        points = np.empty((3, len(self.levels), len(places), 3))
        for share in range(3):
            points[share, :, :, :2] = places + directions * (share * self.most / 2)
        points[..., 2] = self.levels[:, None]
        return np.asarray(self.table[self.rules.zones_at(points), azimuths].max(axis=(0, 1)))

    def grow(self, area: Area, extra: float = 0.0) -> Area:
        if self.least == self.most:
            return offsets.offset(area, self.most + extra)
        spacing = min(self.rules.grid.block_size[:2])
        return offsets.offset_by(area, lambda *wall: self.at(*wall) + extra, spacing, self.taper)

    def reversed(self) -> "Step":
        """Return the step as it is seen from above the wall, going down."""
        return self._replace(table=np.roll(self.table, 180, axis=1))


class Walls:
    """The steps of each bench. Benches count from 0 at the lowest level."""

    def __init__(self, rules: WallRules, levels: FloatArray, lowest_wall: float) -> None:
        self.rules, self.levels = rules, levels
        self.gap = rules.height / 40  # No two outlines are nearer than about this.
        self._runs = _by_wall(rules.height * cot(rules.faces))
        self._runs *= _SPARE if np.ptp(self._runs) < 1e-9 else _SPARE_IF_VARIED
        self._runs = self._runs.clip(self.gap)
        self.keeping_berms = self._keeping_berms(lowest_wall)
        self._berms = np.where(np.isnan(rules.berms), self.keeping_berms, rules.berms)
        self._steps: dict[tuple[str, int], Step] = {}

    @property
    def may_be_too_steep(self) -> bool:
        """Whether faces and berms alone might not hold the dips."""
        is_varied = np.ptp(self._runs) > 1e-9
        return bool(is_varied or (self._berms < self.keeping_berms).any())

    def face(self, bench: int) -> Step:
        return self._step("face", bench)

    def berm(self, bench: int) -> Step:
        """Return the least berm on top of this bench."""
        return self._step("berm", bench)

    def at_dip(self, bench: int) -> Step:
        """Return the step from this bench's toe to the next that holds the overall dip."""
        return self._step("dip", bench)

    def widest(self, bench: int) -> Step:
        """Return the step from this bench's toe to the next that allows for all the rules."""
        return self._step("widest", bench)

    def _keeping_berms(self, lowest_wall: float) -> FloatArray:
        """Return the berms that hold the dips from toe to toe, and from the floor to the rim.

        A wall has one berm fewer than it has faces, so a low one needs slightly wider berms.
        """
        rules = self.rules
        height, run = rules.stacks * rules.height, rules.stacks * self._runs
        from_toes = rules.stacks * _by_wall(rules.height * cot(rules.dips)) - run
        benches = np.maximum(lowest_wall // height, LEAST_WALL)
        at_limit = rules.stacks * _by_wall(rules.height * cot(rules.dips + rules.tolerance)) - run
        return np.asarray(np.maximum(from_toes, at_limit * benches / (benches - 1)))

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
            most = float(own.max())
            self._steps[kind, bench] = Step(
                rules,
                table,
                (np.arange(first, last + 1) + 0.5) * block,
                most if np.ptp(own) < 1e-9 else float(own.min()),
                most,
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
        if kind == "berm":
            return np.asarray(berms)
        return np.asarray(self._runs + (keeping if kind == "dip" else np.maximum(keeping, berms)))


def _by_wall(runs: FloatArray) -> FloatArray:
    """Return how far a straight wall must step back so that lines across it at a slant hold too."""
    slants = np.cos(np.radians(AZIMUTHS[:, None] - AZIMUTHS))
    return np.array([(slants * rose).max(axis=1) for rose in runs])

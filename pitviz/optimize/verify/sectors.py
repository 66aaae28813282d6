"""The slope audit as an engineer signs it off: by sector and zone, with what would mend it."""

from dataclasses import dataclass, replace
from itertools import compress
from typing import NamedTuple

import numpy as np

from pitviz.model.block_model import BlockModel
from pitviz.model.zone_map import ZoneMap
from pitviz.optimize.slopes.pattern import minimum_search_pattern
from pitviz.optimize.verify.slope_audit import Audit, Lines, audit_slopes
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.support.size_limits import MAX_LEVELS

SECTORS = ("N", "NE", "E", "SE", "S", "SW", "W", "NW")


class Sector(NamedTuple):
    """The walls that rise in one compass direction, and whose feet are in one zone.

    The dips and the height are those of the line that is steepest against its design dip.
    """

    sector: str
    zone: str
    design: float  # the design dip, in degrees
    achieved: float  # degrees
    height: float
    violations: int


@dataclass(frozen=True, eq=False)
class SlopeCheck:
    audit: Audit
    sectors: tuple[Sector, ...]
    levels_needed: int | None  # the levels that mend the violations, if too few are a cause
    verdict: str
    walled: tuple[str, ...]  # the zones that the pit has a wall in, even with no line of their own

    @property
    def violations(self) -> int:
        return len(self.audit.violations.feet)


def check_slopes(
    model: BlockModel, zone_map: ZoneMap, mined: BoolArray, rock: BoolArray, progress: Progress
) -> SlopeCheck:
    audit = audit_slopes(model.grid, zone_map, mined, rock, progress)
    found, slopes = audit.violations, zone_map.roses[0]
    limit = f"the design dip plus {slopes.steeper:g}°" if slopes.steeper else "the design dip"
    levels, verdict = None, f"No wall is steeper than {limit}."
    if count := len(found.feet):
        blocks = "1 block lies" if count == 1 else f"{count:,} blocks lie"
        verdict = (
            f"{blocks} under a wall steeper than {limit}, "
            f"by up to {max(found.excess[0] - slopes.steeper, 0.01):.2f}°. "
        )
        levels, cause = _cause(model, zone_map, found, progress)
        verdict += cause
    sectors, walled = _sectors(model, zone_map, audit), _walled(zone_map, mined, rock)
    return SlopeCheck(audit, sectors, levels, verdict, walled)


def _cause(
    model: BlockModel, zone_map: ZoneMap, found: Lines, progress: Progress
) -> tuple[int | None, str]:
    """Return the levels that would mend the violations, if any would, and their cause in words."""
    slopes, height = zone_map.roses[0], int(model.ground.max()) - 1
    if found.levels.max() > slopes.levels:
        few = f"The pattern spans too few levels ({slopes.levels}) for walls this high"
        try:
            # Levels above a pattern's highest arc add nothing, but where zones meet they may.
            whole = (replace(rose, levels=min(height, MAX_LEVELS)) for rose in zone_map.roses)
            built = [minimum_search_pattern(r, model.grid.block_size, progress) for r in whole]
        except InputError:
            return None, f"{few}, and cannot span them all. Widen the tolerance."
        needed = built[0].max_level if zone_map.is_uniform else min(height, MAX_LEVELS)
        if needed > slopes.levels:
            return needed, f"{few}: {needed} levels mend that."
    if zone_map.is_uniform:
        return None, "The pattern's chains are broken at the model's sides. Pad the model."
    return None, (
        "Whole blocks cannot follow the dips more closely where these zones meet. "
        "Allow the walls to be flatter by more."
    )


def _walled(zone_map: ZoneMap, mined: BoolArray, rock: BoolArray) -> tuple[str, ...]:
    """Return the zones in which mined rock lies beside rock that is left."""
    zones = zone_map.numbers
    dug, left = (mined & rock).reshape(zones.shape), (~mined & rock).reshape(zones.shape)
    has_wall = np.zeros(len(zone_map.names), dtype=np.bool_)
    for one, other in ((np.s_[:, 1:], np.s_[:, :-1]), (np.s_[:, :, 1:], np.s_[:, :, :-1])):
        is_face = (dug[one] & left[other]) | (left[one] & dug[other])
        has_wall[zones[one][is_face]] = has_wall[zones[other][is_face]] = True
    return tuple(compress(zone_map.names, has_wall))


def _sectors(model: BlockModel, zone_map: ZoneMap, audit: Audit) -> tuple[Sector, ...]:
    def groups_of(lines: Lines) -> IntArray:
        zones = zone_map.numbers[np.unravel_index(lines.feet, model.grid.array_shape)]
        return np.asarray(zones.astype(np.int64) * 8 + (lines.azimuths + 22.5) // 45 % 8, np.int64)

    parts = [audit.violations, audit.walls]
    if len(zone_map.names) > 1:
        # The steepest lines of an upper zone's columns may all start in the zone under it.
        measured = np.concatenate([groups_of(part) for part in parts])
        lesser = audit.lesser_walls
        is_wall = lesser.dips > lesser.design_dips / 2  # A flatter line only looks at a far hill.
        parts.append(lesser.where(is_wall & ~np.isin(groups_of(lesser), measured)))
    lines = Lines._make(map(np.concatenate, zip(*parts, strict=True)))
    groups, sectors = groups_of(lines), []
    for group in np.unique(groups).tolist():
        own = np.flatnonzero(groups == group)
        worst = own[lines.excess[own].argmax()]
        sectors.append(
            Sector(
                SECTORS[group % 8],
                zone_map.names[group // 8],
                float(lines.design_dips[worst]),
                float(lines.dips[worst]),
                float(lines.levels[worst] * model.grid.block_size[2]),
                int(np.count_nonzero(own < len(audit.violations.feet))),
            )
        )
    return tuple(sectors)

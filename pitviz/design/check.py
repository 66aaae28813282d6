"""A design's angles and its ramps, measured from its own geometry."""

import math
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pitviz.design.geometry import Geometry, Ramp
from pitviz.design.offsets import lengths_along
from pitviz.design.wall_lines import (
    WallLines,
    face_lines,
    inter_ramp_lines,
    overall_lines,
)
from pitviz.design.wall_rules import WallRules
from pitviz.model.settings.slopes import MAIN_ZONE
from pitviz.optimize.verify.sectors import SECTORS
from pitviz.support.arrays import FloatArray, IntArray

# Curves are drawn as chords, so a measure may pass its rule by this much.
_ANGLE_SLACK = 0.05  # degrees
_GRADE_SLACK, _WIDTH_SLACK, _RADIUS_SLACK = 0.005, 0.005, 0.02  # shares
_LEVEL = 1e-6  # A smaller rise is no rise.


class WallAngles(NamedTuple):
    """The steepest of each kind of angle in one compass sector and slope zone, in degrees.

    An angle is None where the wall is too short to have one.
    """

    sector: str
    zone: str
    face: float | None
    face_limit: float
    inter_ramp: float | None  # from toe to toe
    inter_ramp_limit: float
    overall: float | None  # from the toe of a floor to the rim
    design_dip: float  # of the overall line, through all the zones that it climbs
    height: float  # of the overall line
    holds: bool


class RampFigures(NamedTuple):
    """The measures of one ramp. Its ends are in mine coordinates."""

    length: float  # along the centre line, on the slope
    level_length: float  # the part of that which is level
    rise: float
    steepest: float  # percent, along the steeper edge
    mean_grade: float  # percent, along the centre line where it climbs
    least_width: float
    least_radius: float  # of the centre line; infinite if it is straight
    switchbacks: int
    start: tuple[float, float, float]
    end: tuple[float, float, float]
    holds: bool


class DesignCheck(NamedTuple):
    walls: tuple[WallAngles, ...]
    ramps: tuple[RampFigures, ...]
    faults: tuple[str, ...]  # a sentence for each rule that is broken

    @property
    def verdict(self) -> str:
        road = ", and the road keeps its grade, width and radius" if self.ramps else ""
        sound = f"Every wall is within its angles{road}."
        if all(wall.overall is None for wall in self.walls):
            sound += " No wall is two benches high, so none has an overall angle to check."
        return " ".join(self.faults) or sound


def check_design(geometry: Geometry, rules: WallRules) -> DesignCheck:
    """Measure the walls and the ramps, and hold them to the rules."""
    kinds = {
        "A face": (face_lines(geometry, rules), 0.0),
        "From toe to toe, a wall": (inter_ramp_lines(geometry, rules), 0.0),
        "From floor to rim, a wall": (overall_lines(geometry, rules), rules.tolerance),
    }
    faults, broken, worst = [], set[int](), []
    for subject, (lines, tolerance) in kinds.items():
        lines = lines.where(np.argsort(lines.limits - lines.dips, kind="stable"))
        groups = _groups(lines, rules)
        is_steep = lines.dips > lines.limits + tolerance + _ANGLE_SLACK
        if is_steep.any():
            faults.append(_wall_fault(subject, lines, tolerance, geometry, rules))
            broken.update(groups[is_steep].tolist())
        found, firsts = np.unique(groups, return_index=True)
        worst.append({int(group): lines.where(at) for group, at in zip(found, firsts, strict=True)})
    walls = (
        _wall(group, [each.get(group) for each in worst], group not in broken, rules)
        for group in sorted(set[int]().union(*worst))
    )
    ramps = []
    for number, ramp in enumerate(geometry.ramps, 1):
        figures = _measured(ramp, geometry, rules)
        own = list(_ramp_faults(ramp, figures, rules))
        faults += [
            f"{f'Ramp {number}' if number > 1 else 'The main ramp'} {fault}." for fault in own
        ]
        ramps.append(figures._replace(holds=not own))
    return DesignCheck(tuple(walls), tuple(ramps), tuple(faults))


def _groups(lines: WallLines, rules: WallRules) -> IntArray:
    """Number each line by its zone and then by its compass sector."""
    sectors = (lines.azimuths + rules.grid.bearing + 22.5) // 45 % 8
    return np.asarray(lines.zones.astype(np.int64) * 8 + sectors, dtype=np.int64)


def _wall(group: int, worst: list[WallLines | None], holds: bool, rules: WallRules) -> WallAngles:
    """Return a row from the worst line of each kind. One that is missing has its sector's limit."""
    zone, sector = divmod(group, 8)
    azimuth = round(45 * sector - rules.grid.bearing) % 360
    face, inter_ramp, overall = (
        (None, float(table[zone, azimuth]))
        if line is None
        else (float(line.dips), float(line.limits))
        for line, table in zip(worst, (rules.faces, rules.inter_ramp_dips, rules.dips), strict=True)
    )
    height = 0.0 if worst[2] is None else float(worst[2].heights)
    name = rules.zone_map.names[zone]
    return WallAngles._make((SECTORS[sector], name, *face, *inter_ramp, *overall, height, holds))


def _wall_fault(
    subject: str, lines: WallLines, tolerance: float, geometry: Geometry, rules: WallRules
) -> str:
    """Describe the first of these lines, which is the worst."""
    zone, sector = divmod(int(_groups(lines, rules)[0]), 8)
    name = rules.zone_map.names[zone]
    return (
        f"{subject} in the {SECTORS[sector]}{'' if name == MAIN_ZONE else f' of {name}'} rises "
        f"from {geometry.elevation(lines.levels[0]):,.0f} {rules.grid.unit} at "
        f"{lines.dips[0]:.1f}°, which is steeper than {lines.limits[0]:.1f}°"
        f"{f' plus the tolerance of {tolerance:g}°' if tolerance else ''}."
    )


def _measured(ramp: Ramp, geometry: Geometry, rules: WallRules) -> RampFigures:
    runs, rises = np.diff(lengths_along(ramp.centre)), abs(np.diff(ramp.centre[:, 2]))
    lengths, climbs = np.hypot(runs, rises), rises > _LEVEL
    grades = [
        abs(np.diff(edge[:, 2])) / np.diff(lengths_along(edge)).clip(1000 * _LEVEL)
        for edge in (ramp.left, ramp.right)
    ]
    start, end = map(tuple, geometry.to_mine(ramp.centre[[0, -1]]).tolist())
    return RampFigures(
        length=float(lengths.sum()),
        level_length=float(lengths[~climbs].sum()),
        rise=float(ramp.centre[-1, 2] - ramp.centre[0, 2]),
        steepest=100 * float(np.max(grades)),
        mean_grade=100 * float(rises.sum() / max(runs[climbs].sum(), _LEVEL)),
        least_width=float(_widths(ramp).min()),
        least_radius=_least_radius(ramp.centre, rules.road.radius / 2),
        switchbacks=len(ramp.switchbacks),
        start=start,
        end=end,
        holds=True,
    )


def _ramp_faults(ramp: Ramp, figures: RampFigures, rules: WallRules) -> Iterator[str]:
    road, unit = rules.road, rules.grid.unit
    if figures.steepest > 100 * road.grade * (1 + _GRADE_SLACK):
        yield f"climbs at {figures.steepest:.1f} %, over its grade of {100 * road.grade:g} %"
    climbed, widths = ramp.centre[:, 2] - ramp.centre[0, 2], _widths(ramp)
    needs = np.full(len(widths), float(road.width))
    if road.single_lane_benches:
        lane_rise = road.single_lane_benches * rules.stacks.max() * rules.height
        needs[climbed < lane_rise + _LEVEL] = road.single_lane_width
    at = (widths / needs).argmin()
    if widths[at] < needs[at] * (1 - _WIDTH_SLACK):
        yield f"narrows to {widths[at]:.1f} {unit} where it should be {needs[at]:g} {unit} wide"
    if figures.least_radius < road.radius * (1 - _RADIUS_SLACK):
        yield (
            f"turns in a radius of {figures.least_radius:.1f} {unit}, "
            f"which is under the least of {road.radius:g} {unit}"
        )


def _widths(ramp: Ramp) -> FloatArray:
    """Return the width at each cross-section, square to the centre line."""
    steps = np.diff(ramp.centre[:, :2], axis=0)
    steps = np.pad(steps / np.hypot(*steps.T).clip(_LEVEL)[:, None], [(1, 1), (0, 0)])
    ahead, across = steps[:-1] + steps[1:], (ramp.left - ramp.right)[:, :2]
    sizes = np.hypot(*ahead.T)
    square = abs(_cross(ahead, across)) / sizes.clip(_LEVEL)
    # An end has only one side to give it a direction, which on a curve is askew.
    return np.asarray(np.where(sizes > 1.01, square, np.hypot(*across.T)))


def _least_radius(line: FloatArray, reach: float) -> float:
    """Return the least radius of the circles through points of a line that are ``reach`` apart.

    The points are the line's own, which lie on its curves, with more on its long straights.
    """
    along = lengths_along(line)
    counts = np.ceil(np.diff(along) / reach).astype(np.intp)
    places = np.interp(np.arange(counts.sum() + 1), np.append(0, counts.cumsum()), along)
    points = np.column_stack([np.interp(places, along, axis) for axis in line.T[:2]])
    behind = np.searchsorted(places, places - reach, side="right") - 1
    ahead = np.searchsorted(places, places + reach)
    is_inside = (behind >= 0) & (ahead < len(places))
    back, on = (points[ends[is_inside]] - points[is_inside] for ends in (behind, ahead))
    sides = np.hypot(*back.T) * np.hypot(*on.T) * np.hypot(*(on - back).T)
    bend = float((2 * abs(_cross(back, on)) / sides.clip(_LEVEL)).max(initial=0.0))
    return 1 / bend if bend > _LEVEL else math.inf


def _cross(one: FloatArray, other: FloatArray) -> FloatArray:
    return np.asarray(one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0])

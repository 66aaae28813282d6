"""A design's settings with every default filled in, as tables by slope zone and azimuth."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pitviz.model.grid import Grid
from pitviz.model.settings.design_kinds import ByWall
from pitviz.model.settings.pit_design import Design
from pitviz.model.settings.slopes import MAIN_ZONE
from pitviz.model.units import METRES
from pitviz.model.zone_map import ZoneMap
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.errors import InputError

AZIMUTHS = np.arange(360.0)
"""The directions in which a wall can rise, from the grid's y axis. Each table has one a column."""

_USUAL_FACE, _FACE_OVER_DIP, _STEEPEST_USUAL_FACE = 70.0, 10.0, 89.0
_USUAL_BENCH, _USUAL_FLOOR, _USUAL_RAMP = 10.0, 30.0, 25.0  # metres
_LEAST_BERM = 1 / 3  # A berm under this share of what keeps the dip is refused.
_MOST_BENCHES = 400


class Road(NamedTuple):
    width: float  # 0 for benches alone
    grade: float  # rise over run
    radius: float  # the least, of the centre line
    single_lane_benches: int
    single_lane_width: float


@dataclass(frozen=True, eq=False)
class WallRules:
    """Each table is indexed by [zone, azimuth]. Angles are in degrees."""

    grid: Grid
    zone_map: ZoneMap
    height: float  # the least bench height, which is the step between the design's levels
    stacks: IntArray  # how many of those make one bench
    faces: FloatArray
    berms: FloatArray  # the least widths; NaN where the berm is whatever keeps the dip
    dips: FloatArray
    tolerance: float  # how much steeper than its dip a wall may come out
    catch_berm: float  # 0 for none
    catch_berm_every: int
    min_floor: float
    road: Road

    @property
    def keeping_berms(self) -> FloatArray:
        """The berms with which the walls stand at their dips from toe to toe."""
        return np.asarray(self.stacks * self.height * (cot(self.dips) - cot(self.faces)))

    @property
    def inter_ramp_dips(self) -> FloatArray:
        """The steepest that the walls may be from toe to toe, between one ramp and the next."""
        berms = np.where(np.isnan(self.berms), self.keeping_berms, self.berms)
        return np.asarray(
            np.degrees(np.arctan2(1, cot(self.faces) + berms / (self.stacks * self.height)))
        )

    def zones_at(self, points: FloatArray) -> IntArray:
        """Return the zone at each of these (..., 3) local points, or that of the nearest cell."""
        cells = np.clip(points // self.grid.block_size, 0, np.subtract(self.grid.shape, 1))
        x, y, z = np.moveaxis(cells.astype(np.intp), -1, 0)
        return np.asarray(self.zone_map.numbers[z, y, x])


def whole_azimuths(east: FloatArray, north: FloatArray) -> IntArray:
    """Return the column of the tables for each of these directions."""
    return np.asarray(np.rint(np.degrees(np.arctan2(east, north))).astype(np.intp) % len(AZIMUTHS))


def cot(degrees: FloatArray) -> FloatArray:
    return np.asarray(np.tan(np.radians(90 - degrees)))


def rules_of(
    design: Design, grid: Grid, zone_map: ZoneMap, bottom_width: float | None
) -> WallRules:
    """Return the rules, or raise ``InputError`` if no wall could be built to them."""
    dips = np.array([rose.dip_at(AZIMUTHS) for rose in zone_map.roses])
    metre, block = 1 / METRES[grid.unit], grid.block_size[2]
    blocks = math.ceil(_USUAL_BENCH * metre / block - 0.1)
    heights = _table(design.bench_height, grid, zone_map, is_stepped=True)
    heights[np.isnan(heights)] = max(blocks, 1) * block
    faces = _table(design.face_angle, grid, zone_map)
    usual = np.clip(dips.max(axis=1) + _FACE_OVER_DIP, _USUAL_FACE, _STEEPEST_USUAL_FACE)
    least = float(heights.min())
    rules = WallRules(
        grid,
        zone_map,
        least,
        _stacks(heights, least, grid),
        np.where(np.isnan(faces), np.maximum(usual[:, None], dips), faces),
        _table(design.berm, grid, zone_map),
        dips,
        zone_map.roses[0].steeper,
        design.catch_berm or 0.0,
        design.catch_berm_every,
        design.min_floor or bottom_width or round(_USUAL_FLOOR * metre),
        _road(design, metre, grid.unit),
    )
    _check_walls(rules)
    return rules


def by_sector(rules: WallRules, middle: tuple[float, float]) -> WallRules:
    """Split each zone whose bench height changes with the azimuth into sectors about a place.

    A change of height turns the wall, so it could not go by the way that the wall itself faces.
    """
    if not np.ptp(rules.stacks, axis=1).any():
        return rules
    grid, zone_map = rules.grid, rules.zone_map
    y, x = np.indices(grid.array_shape[1:]) + 0.5
    east, north = x * grid.block_size[0] - middle[0], y * grid.block_size[1] - middle[1]
    azimuths = whole_azimuths(east, north)
    parts = [(zone, stack) for zone, own in enumerate(rules.stacks) for stack in np.unique(own)]
    if len(parts) > 255:
        raise InputError("The bench height changes in too many zones and sectors. Give fewer.")
    numbers = np.zeros(rules.stacks.shape, dtype=np.uint8)
    names = []
    for number, (zone, stack) in enumerate(parts):
        numbers[zone, rules.stacks[zone] == stack] = number
        size = f", {stack * rules.height:g} {grid.unit} benches"
        names.append(zone_map.names[zone] + (size if np.ptp(rules.stacks[zone]) else ""))
    zones, stacks = np.array(parts).T
    roses = tuple(zone_map.roses[zone] for zone in zones)
    return replace(
        rules,
        zone_map=ZoneMap(tuple(names), roses, numbers[zone_map.numbers, azimuths]),
        stacks=stacks[:, None].repeat(len(AZIMUTHS), axis=1),
        **{name: getattr(rules, name)[zones] for name in ("faces", "berms", "dips")},
    )


def _table(given: ByWall, grid: Grid, zone_map: ZoneMap, is_stepped: bool = False) -> FloatArray:
    """Return a setting by zone and azimuth, with NaN where it is not given.

    It is linear between its azimuths, or if ``is_stepped`` it is that of the nearest one.
    """
    roses = {name.casefold(): rose for name, rose in given}
    table = np.full((len(zone_map.names), len(AZIMUTHS)), np.nan)
    for zone, name in enumerate(zone_map.names):
        if rose := roses.get(name.strip().casefold(), roses.get("")):
            azimuths, numbers = np.array(rose).T
            apart = abs((AZIMUTHS[:, None] + grid.bearing - azimuths + 180) % 360 - 180)
            table[zone] = numbers[apart.argmin(axis=1)]
            if not is_stepped:
                table[zone] = np.interp(AZIMUTHS + grid.bearing, azimuths, numbers, period=360)
    return table


def _stacks(heights: FloatArray, least: float, grid: Grid) -> IntArray:
    stacks, unit = np.rint(heights / least), grid.unit
    if (is_odd := abs(stacks * least - heights) > 1e-6 * least).any():
        odd = heights[is_odd][0]
        raise InputError(
            f"Benches of {odd:g} {unit} cannot meet benches of {least:g} {unit}. Give heights "
            f"that are whole multiples of the least, such as {least:g} and {2 * least:g}."
        )
    if (depth := grid.shape[2] * grid.block_size[2]) > _MOST_BENCHES * least:
        raise InputError(
            f"Benches of {least:g} {unit} cut the model into more than {_MOST_BENCHES}. "
            f"Give a bench height of {math.ceil(10 * depth / _MOST_BENCHES) / 10:g} {unit} or more."
        )
    return np.asarray(stacks, dtype=np.int64)


def _road(design: Design, metre: float, unit: str) -> Road:
    width = round(_USUAL_RAMP * metre) if design.ramp_width is None else design.ramp_width
    radius, lane = design.switchback_radius or 0.8 * width, design.single_lane_width or 0.6 * width
    if radius < 0.6 * width:
        raise InputError(
            f"A road {width:g} {unit} wide cannot turn in a radius of {radius:g} {unit}, which is "
            f"measured to its centre line. Give a radius of {0.6 * width:g} {unit} or more."
        )
    if width and design.single_lane_benches and lane > width:
        raise InputError(
            f"A single lane of {lane:g} {unit} is wider than the ramp. Give {width:g} or less."
        )
    return Road(width, design.ramp_grade / 100, radius, design.single_lane_benches or 0, lane)


def _check_walls(rules: WallRules) -> None:
    """Refuse a berm that is far too narrow for even the steepest dip that it is meant for."""
    keeping, unit = rules.keeping_berms, rules.grid.unit
    for berm in np.unique(rules.berms[np.isfinite(rules.berms)]):
        needs = np.where(rules.berms == berm, keeping, np.inf)
        wall = np.unravel_index(needs.argmin(), needs.shape)
        if berm < _LEAST_BERM * needs[wall]:
            name = rules.zone_map.names[wall[0]]
            raise InputError(
                f"A berm of {berm:.3g} {unit} breaks the dip"
                f"{'' if name == MAIN_ZONE else f' of {name}'}: with faces at "
                f"{rules.faces[wall]:.3g}° the wall would stand at "
                f"{rules.inter_ramp_dips[wall]:.0f}°, which no ramp can bring down to "
                f"{rules.dips[wall]:.3g}°. A berm of {math.ceil(10 * needs[wall]) / 10:g} {unit} "
                "keeps the dip, and so does leaving --berm out."
            )

"""All that the layouts of one design share: the levels, the shell's outlines and the limits."""

import math
from collections.abc import Callable
from functools import cached_property

import numpy as np
import shapely

from pitviz.design.ground import Heights, drivable, ground_of, shell_of
from pitviz.design.offsets import NOTHING, joined, offset, opened
from pitviz.design.wall_rules import WallRules, by_sector
from pitviz.design.walls import Step, Walls
from pitviz.model.areas import Area, area_of, merged, parts_of
from pitviz.model.block_model import BlockModel
from pitviz.model.polygons import Polygon
from pitviz.model.settings.design_kinds import Place
from pitviz.model.settings.limits import Limits
from pitviz.optimize.slopes.out_of_bounds import SEAM
from pitviz.support.arrays import BoolArray, FloatArray, IntArray

SKIN = 1e-4  # Rock that is thinner than this length is not cut.


class Site:
    """A shell in its ground. It keeps the outlines that it works out, since layouts share them."""

    def __init__(
        self,
        model: BlockModel,
        floor: IntArray,
        rules: WallRules,
        limits: Limits,
        barred_sectors: tuple[tuple[float, ...], ...] = (),
    ) -> None:
        """``floor`` gives the cells of each column that the shell leaves standing."""
        self.model, self.grid, self.limits = model, model.grid, limits
        is_dug = floor < model.ground
        y, x = np.argwhere(is_dug & (floor == floor[is_dug].min())).mean(axis=0) + 0.5
        self.rules = rules = by_sector(
            rules, (x * self.grid.block_size[0], y * self.grid.block_size[1])
        )
        self.barred_sectors, self.ground = barred_sectors, ground_of(model)
        height, block = rules.height, self.grid.block_size[2]
        rise = math.tan(math.radians(rules.dips.max()))
        self.shell = shell_of(model, floor, self.ground, rise)
        bottom = self._lowest_floor(floor, is_dug) * block
        count = math.ceil((self.ground.by_column.max() - bottom) / height - 1e-9)
        self.levels = bottom + height * np.arange(count + 1.0)  # The last is a top alone.
        self.highest_floor = float(floor[is_dug].max() * block)
        self.footprint = self._columns(is_dug)
        around = [self.footprint, offset(self.footprint, rules.road.width + height)]
        rim = self.ground.at(shapely.get_coordinates(around))
        self.walls = Walls(rules, self.levels, float(rim.min()))
        self.tolerance = self.walls.gap / 5  # how far an outline may be simplified
        self.speck = (4 * self.walls.gap) ** 2  # the least area that is kept
        self._outlines: dict[int, Area] = {}
        self._toes: dict[tuple[int, float, float], Area] = {}

    @property
    def benches(self) -> range:
        return range(len(self.levels) - 1)

    def to_local(self, place: Place, elevation: float = 0.0) -> FloatArray:
        return self.grid.from_mine(np.array([*place, elevation])) * self.grid.block_size

    def to_mine(self, place: FloatArray, level: float = 0.0) -> tuple[float, float, float]:
        point = self.grid.to_mine(np.array([*place[:2], level]) / self.grid.block_size)
        east, north, elevation = point.round(3).tolist()
        return east, north, elevation

    def level_of(self, elevation: float) -> float:
        return float(self.to_local(self.grid.origin[:2], elevation)[2])

    def elevation_of(self, bench: int) -> float:
        return self.to_mine(np.zeros(2), self.levels[bench])[2]

    def outline(self, bench: int) -> Area:
        """Return the shell's outline half way up a bench."""
        if bench not in self._outlines:
            level = self.levels[bench] + self.rules.height / 2 + SKIN
            inside = self.shell.between(-math.inf, level) & self._box
            self._outlines[bench] = inside.simplify(3 * self.tolerance)
        return self._outlines[bench]

    def toe(self, bench: int, inset: float, margin: float | None) -> Area:
        """Return the toe that follows the shell. It keeps any margin from the limits."""
        key = bench, inset, -1 if margin is None else margin
        if key not in self._toes:
            # The radius allows for the simplifying that follows.
            radius = self.rules.min_floor / 2 * 1.01 + 2 * self.tolerance
            inward = inset + self.walls.face(bench).least / 2
            if margin is None:
                toe = offset(offset(self.outline(bench), -inward - radius), radius)
            else:
                toe = offset(self.outline(bench), -inward)
                toe = opened(toe - offset(self.keep_outs[bench], margin), radius)
            self._toes[key] = toe.simplify(self.tolerance)
        return self._toes[key]

    def off_ledges(self, toe: Area, bench: int) -> Area:
        """Return a toe without its parts that would be half way up a double bench."""
        has_berm = bench % self.rules.stacks[:, 0] == 0
        if has_berm.all():
            return toe
        level = int((self.levels[bench] - self.rules.height / 2) // self.grid.block_size[2])
        columns = has_berm[self.rules.zone_map.numbers[min(level, self.grid.shape[2] - 1)]]
        return (
            toe if columns.all() else opened(toe & self._columns(columns), self.rules.min_floor / 2)
        )

    def is_in_rock(self, area: Area, level: float) -> BoolArray:
        """Return whether the ground is over this level, at places all round the area's outline."""
        outline = shapely.segmentize(area, min(self.grid.block_size[:2]))
        return self.ground.at(shapely.get_coordinates(outline)) > level + SKIN

    def is_drivable(self, places: FloatArray) -> BoolArray:
        """Return whether a road could come out on the ground at each of these places."""
        last = np.subtract(self.grid.shape[:2], 1)
        x, y = (places[:, :2] // self.grid.block_size[:2]).clip(0, last).astype(np.intp).T
        return np.asarray(self._drivable[y, x])

    def opens_onto_ground(self, floor: Area, level: float) -> bool:
        """Return whether trucks could drive straight off a floor."""
        places = shapely.get_coordinates(shapely.segmentize(floor, min(self.grid.block_size[:2])))
        depths = self.ground.at(places) - level
        is_way_out = self.is_drivable(places) & (depths > -self.rules.height / 2)
        if not self.has_way_out:
            return bool((depths <= self.walls.gap).any())
        return bool((is_way_out & (depths <= self.walls.gap)).any())

    @cached_property
    def has_way_out(self) -> bool:
        """Whether some of the shell's rim is drivable, so that a road should seek it."""
        return bool(self.is_drivable(shapely.get_coordinates(self.footprint)).mean() > 0.1)

    def is_barred(self, places: FloatArray, middle: tuple[float, float]) -> bool:
        """Return whether any place is in a barred sector, as seen from a floor's middle."""
        east, north = (places[:, :2] - middle).T
        azimuths = np.degrees(np.arctan2(east, north)) + self.grid.bearing
        return any(
            ((azimuths - first) % 360 < (last - first) % 360).any()
            for first, last in self.barred_sectors
        )

    @cached_property
    def modelled(self) -> Area:
        """The ground that has rock under it. Nothing is known of the rock beyond."""
        has_rock = self.model.ground > 0
        return self._box if has_rock.all() else self._columns(has_rock)

    @cached_property
    def allowed(self) -> Area:
        """The ground that may be dug: in the model and the lease, and outside the exclusions."""
        allowed = self.modelled
        if self.limits.lease:
            allowed &= self._area(merged(self.limits.lease, SEAM))
        return allowed - joined(map(self._area, self.limits.exclusions))

    @cached_property
    def is_near_limits(self) -> bool:
        """Whether the shell itself comes near to ground that may not be dug."""
        return not self.allowed.covers(offset(self.footprint, self.rules.height / 2))

    def trespasses(self, crest: Area, bench: int) -> bool:
        """Return whether a bench with this crest would cut ground that may not be dug."""
        if self.allowed.covers(crest):
            return False
        return bool(self.is_in_rock(crest - self.allowed, self.levels[bench]).any())

    @cached_property
    def barred_rock(self) -> list[Area]:
        """By bench: the ground that may not be dug, wherever it is above the bench's floor."""
        reach = self.levels[-1] / math.tan(math.radians(self.rules.dips.min()))
        barred = offset(self._box, reach) - self.allowed
        in_rock = (self.ground.between(level + SKIN, math.inf) for level in self.levels[:-1])
        return [joined(parts_of(barred & area)) for area in in_rock]

    @cached_property
    def keep_outs(self) -> list[Area]:
        """By bench: where a toe would push walls at their dips into ground that may not be dug."""
        return self._under_barred_rock(self.walls.widest)

    @cached_property
    def least_keep_outs(self) -> list[Area]:
        """The same for walls with their least berms, as they may be above a ramp."""
        is_less = self.walls.may_be_too_steep
        return self._under_barred_rock(self.walls.least) if is_less else self.keep_outs

    def _under_barred_rock(self, step_of: Callable[[int], Step]) -> list[Area]:
        found, above = [], NOTHING
        for bench in reversed(self.benches):
            own = self.walls.face(bench).reversed().grow(self.barred_rock[bench], self.tolerance)
            above = step_of(bench).reversed().grow(above, 2 * self.tolerance)
            above = joined([own, above]).simplify(self.tolerance)
            found.append(above)
        return found[::-1]

    @cached_property
    def _drivable(self) -> BoolArray:
        return drivable(self.model, self.ground)

    @cached_property
    def _box(self) -> Area:
        return shapely.box(0, 0, *np.multiply(self.grid.shape, self.grid.block_size)[:2])

    def _lowest_floor(self, floor: IntArray, is_dug: BoolArray) -> float:
        """Return the shell's lowest level that holds the least floor, or else its lowest of all."""
        levels = np.unique(floor[is_dug]).tolist()
        for level in levels:
            area = self._columns(is_dug & (floor <= level))
            if not offset(area, -0.45 * self.rules.min_floor).is_empty:
                return float(level)
        return float(levels[0])

    def _columns(self, columns: BoolArray) -> Area:
        """Return the area of these columns, with the corners of its steps cut off."""
        heights = Heights(columns.astype(np.float64), self.grid.block_size[:2])
        return joined(parts_of(heights.between(0.5, math.inf) & self._box))

    def _area(self, polygon: Polygon) -> Area:
        def to_local(places: FloatArray) -> FloatArray:
            cells = self.grid.from_mine(np.pad(places, ((0, 0), (0, 1))))
            return np.asarray(cells * self.grid.block_size)[:, :2]

        return shapely.transform(area_of(polygon), to_local)

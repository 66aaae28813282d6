"""Small seeded deposits, as files for pitviz and as plain facts for the checker."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely

import pitviz
from tests import deposit
from tests.design.checker import Asked, Rows, faults_of, read_obj

FOOT = 0.3048
LOBES = {  # each one's place from the middle, and its radii along x and y, in metres
    "round": [(0, 0, 55, 55)],
    "long": [(0, 0, 115, 36)],
    "two-lobed": [(-88, -8, 42, 42), (88, 12, 38, 40)],
    "three-lobed": [(-85, -40, 40, 40), (85, -35, 38, 38), (0, 60, 36, 36)],
    "bent": [(-25, -35, 85, 32), (45, 15, 32, 70)],
}
_SIZE, _TOP, _WEATHERED = (520.0, 420.0, 110.0), 80.0, 50.0


class Exported(NamedTuple):
    corners: np.ndarray
    summary: dict
    rows: Rows
    asked: Asked

    @property
    def faults(self):
        return faults_of(self.corners, self.summary["design"], self.rows, self.asked)


@dataclass(frozen=True)
class Deposit:
    """Its lengths are in metres along the grid's axes, whatever unit its files are in."""

    seed: int = 0
    shape: str = "round"
    block: tuple[float, float, float] = (10.0, 10.0, 10.0)
    hillside: float = 0.0  # the rise of the ground in a unit of length
    bearing: float = 0.0
    dips: tuple[tuple[float, float], ...] = ((0, 45),)
    zone: str = ""  # "upper" or "east": the rock that has flatter dips and faces
    limit: str = ""  # "lease" or "exclusion"
    barred: tuple[float, float] | None = None
    in_feet: bool = False
    z_down: bool = False
    has_sub_blocks: bool = False
    bench: float = 10.0
    face: float = 70.0
    berm: float | None = None
    width: float = 12.0
    grade: float = 10.0
    floor: float = 20.0
    lane_benches: int = 0
    more: dict = field(default_factory=dict)  # other keys of the design

    @property
    def metre(self):
        return 1 / FOOT if self.in_feet else 1.0

    def to_mine(self, points):
        return deposit.turned(np.asarray(points) * self.metre, self.bearing)

    def to_local(self, points):
        flat = deposit.turned(points.reshape(-1, 3) - deposit.CORNER, -self.bearing)
        return (flat - deposit.CORNER).reshape(points.shape) / self.metre

    def ground(self, places):
        """Return the elevation of the ground over these places in mine coordinates."""
        x, y, _ = (self.to_local(np.pad(places, [(0, 0), (0, 1)])) - np.divide(_SIZE, 2)).T
        down, *phases = np.random.default_rng([self.seed, 1]).uniform(0, 2 * np.pi, 3)
        slope = self.hillside * (x * np.cos(down) + y * np.sin(down))
        waves = 3 * np.sin(x / 70 + phases[0]) * np.sin(y / 60 + phases[1])
        return deposit.CORNER[2] + self.metre * (_TOP + 70 * np.tanh(slope / 70) + waves)

    def is_weak(self, points):
        x, _, z = np.moveaxis(self.to_local(points), -1, 0)
        return {"upper": z > _WEATHERED, "east": x > 300, "": np.zeros(x.shape, bool)}[self.zone]

    @cached_property
    def rows(self):
        counts = np.rint(np.divide(_SIZE, self.block)).astype(int)
        counts[2] += round(min(250 * self.hillside, 50) / self.block[2])
        centres = (np.indices(counts).reshape(3, -1).T + 0.5) * self.block
        sizes = np.broadcast_to(self.block, centres.shape)
        if self.has_sub_blocks:
            is_split = abs(self._richness(centres) - 0.4) < 0.15
            steps = (np.indices((2, 2, 2)).reshape(3, -1).T - 0.5) * self.block / 2
            parts = (centres[is_split, None] + steps).reshape(-1, 3)
            centres = np.vstack([centres[~is_split], parts])
            sizes = np.vstack([sizes[~is_split], np.broadcast_to(self.block, parts.shape) / 2])
        noise = np.random.default_rng([self.seed, 2]).lognormal(0, 0.25, len(centres))
        richness = self._richness(centres) * noise
        tonnes = sizes.prod(axis=1) * np.where(richness > 0.4, 2.9, 2.5)
        values = (tonnes * (40 * richness * (richness > 0.4) - 2)).round(2)
        mine = self.to_mine(centres)
        return Rows(mine, sizes * self.metre, tonnes, values, values > 0, self.bearing)

    def _richness(self, centres):
        random, total = np.random.default_rng([self.seed, 3]), 0
        for east, north, *radii in LOBES[self.shape]:
            middle = np.add(
                (_SIZE[0] / 2 + east, _SIZE[1] / 2 + north, 40), random.uniform(-7, 7, 3)
            )
            apart = (centres - middle) / (*radii, 26) / random.uniform(0.9, 1.15, 3)
            total = total + np.exp(-(apart**2).sum(axis=1))
        return total

    def _outline(self, west, south, east, north):
        corners = [(west, south, 0), (east, south, 0), (east, north, 0), (west, north, 0)]
        return shapely.Polygon(self.to_mine(corners)[:, :2])

    @cached_property
    def asked(self):
        def dip(points, azimuths):
            dips = np.interp(azimuths, *zip(*self.dips, strict=True), period=360)
            return dips - 8 * self.is_weak(points) if self.zone else dips

        metre = self.metre
        return Asked(
            self.ground,
            lambda points, _: self.face - 10 * self.is_weak(points),
            dip,
            self.bench * metre,
            self.width * metre,
            self.grade / 100,
            radius=0.8 * self.width * metre,
            floor=self.floor * metre,
            lane=(0.6 * self.width * metre, self.lane_benches * self.bench * metre)
            if self.lane_benches
            else (0, 0),
            ground_slack=0.5 * metre,
            lease=self._outline(20, 20, 350, 400) if self.limit == "lease" else None,
            exclusion=self._outline(230, 290, 280, 340) if self.limit == "exclusion" else None,
            barred=self.barred,
        )

    def settings(self, folder):
        """Write the model and the topography, and return the model's path and the settings."""
        rows, asked, signs = self.rows, self.asked, (1, 1, -1 if self.z_down else 1)
        table = dict(zip("XYZ", (rows.centres * signs).T, strict=True))
        table |= dict(zip(("DX", "DY", "DZ"), rows.sizes.T, strict=True))
        table |= {"Tonnes": rows.tonnes, "Value": rows.values}
        table["Weak"] = self.is_weak(rows.centres).astype(int)
        path = deposit.write(folder / "model.csv", {k: v.tolist() for k, v in table.items()})
        places = self.to_mine(np.mgrid[-30:560:13, -30:460:13, :1].reshape(3, -1).T)
        places[:, 2] = self.ground(places[:, :2])
        ground = dict(zip("XYZ", (places * signs).T.tolist(), strict=True))
        model = {"topography": str(deposit.write(folder / "ground.csv", ground))}
        model |= {"length_unit": "ft" if self.in_feet else "m", "mass_unit": "t"}
        model |= {"z_down": self.z_down, "already_cut": False}
        if self.has_sub_blocks:
            model["selectivity"] = "sub-block"
        slopes = {"dips": [list(pair) for pair in self.dips]}
        design = {"bench_height": asked.bench, "face_angle": self.face, "min_floor": asked.floor}
        design |= {"ramp_width": asked.width, "ramp_grade": self.grade}
        if self.zone:
            flatter = [[azimuth, dip - 8] for azimuth, dip in self.dips]
            slopes["zone"] = [{"name": "Weak", "dips": flatter, "column": "Weak", "values": ["1"]}]
            design["face_angle"] = {"*": self.face, "Weak": self.face - 10}
        if self.berm is not None:
            design["berm"] = self.berm * self.metre
        if self.lane_benches:
            design["single_lane_benches"] = self.lane_benches
        if self.barred:
            design["barred_sectors"] = [list(self.barred)]
        outlines = {"lease": asked.lease, "exclusions": asked.exclusion}
        limits = {k: [list(v.exterior.coords[:-1])] for k, v in outlines.items() if v}
        return path, {
            "model": model,
            "slopes": slopes,
            "limits": limits,
            "design": design | self.more,
        }

    def designed(self, folder):
        path, settings = self.settings(folder)
        return exported(
            pitviz.design_pit(path, settings=settings), folder, self.rows, self.asked, self.z_down
        )


def exported(design, folder, rows, asked, z_down=False):
    """Save a design, and return what the checker reads of it, with z up."""
    design.save(folder / "design.obj")
    corners, summary = read_obj(folder / "design.obj"), design.to_dict()
    if z_down:  # Mirroring a triangle also turns it over.
        corners = corners[:, ::-1] * (1, 1, -1)
        for ramp in summary["design"]["ramps"]:
            ramp["centre_line"] = np.multiply(ramp["centre_line"], (1, 1, -1))
    return Exported(corners, summary, rows, asked)

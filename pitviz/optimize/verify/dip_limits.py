"""The design dips of the slope zones, tabled for the audit."""

from typing import NamedTuple

import numpy as np

from pitviz.model.grid import Triple
from pitviz.model.zone_map import ZoneMap
from pitviz.support.arrays import FloatArray, IntArray

_OVERHEAD = 1e30  # the steepness of a vertical line


class DipLimits(NamedTuple):
    """Tables of the steepest dips that are allowed.

    A knot is one of the azimuths at which every zone's dip is tabled. The arrays that are by offset
    are indexed by [north + ny - 1, east + nx - 1], from the foot of a line to its head.
    """

    block_size: Triple
    azimuths: FloatArray  # by knot, in degrees
    dips: FloatArray  # [zone, knot], in radians
    runs: FloatArray  # [knot, zone]: the longest run for one unit of height, up to the next knot
    knot: FloatArray  # by offset: the knot before the line's azimuth, plus the share to the next
    rise: FloatArray  # by offset: the tangent of a line that is one level high
    per_level: FloatArray  # by offset: the steepness for each level of height; empty with zones
    zones: IntArray  # (nz, ny, nx); a single cell if there is one zone

    @property
    def is_zoned(self) -> bool:
        return not self.per_level.size

    def turned(self) -> "DipLimits":
        """Return the limits of the model turned through its centre, so that up is down."""
        return self._replace(zones=np.flip(self.zones).copy())


def limits_of(zone_map: ZoneMap, block_size: Triple) -> tuple[DipLimits, DipLimits]:
    """Table the design dips of the zones, and those dips plus the "steeper" tolerance."""
    _, ny, nx = zone_map.numbers.shape
    dx, dy, dz = map(float, block_size)
    given = (azimuth % 360 for rose in zone_map.roses for azimuth, _ in rose.pairs)
    knots = np.unique([*range(0, 361, 5), *given]).astype(np.float64)
    design = np.array([rose.dip_at(knots) for rose in zone_map.roses])
    north, east = np.ogrid[1 - ny : ny, 1 - nx : nx]
    azimuths = np.degrees(np.arctan2(east * dx, north * dy))
    azimuths[:, : nx - 1] += 360
    knot = np.interp(azimuths, knots, np.arange(len(knots)))
    distance = np.hypot(east[:, nx - 1 :] * dx, north[ny - 1 :] * dy)
    rise = np.divide(dz, distance, out=np.full(distance.shape, _OVERHEAD), where=distance > 0)
    rise = np.pad(rise, ((ny - 1, 0), (nx - 1, 0)), mode="reflect")
    is_uniform = zone_map.is_uniform
    zones = np.zeros((1, 1, 1), np.uint8) if is_uniform else np.array(zone_map.numbers, order="C")

    def tabled(dips: FloatArray) -> DipLimits:
        per_level = rise / np.tan(np.interp(azimuths, knots, dips[0])) if is_uniform else rise[:0]
        dips = np.concatenate([dips, dips[:, -1:]], axis=1)
        runs = 1 / np.tan(np.minimum(dips[:, :-1], dips[:, 1:]))
        return DipLimits((dx, dy, dz), knots, dips, runs.T.copy(), knot, rise, per_level, zones)

    return tabled(np.radians(design)), tabled(np.radians(design + zone_map.roses[0].steeper))

"""A design's angles and its ramps, measured from its own geometry."""

from typing import NamedTuple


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
    least_radius: float  # of the centre line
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
        return " ".join(self.faults) or f"Every wall is within its angles{road}."

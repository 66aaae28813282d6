"""The overall dip of a wall, from the shape of its benches."""

import math
from dataclasses import dataclass

from pitviz.support.errors import InputError


@dataclass(frozen=True)
class Wall:
    """A wall of equal benches. Its lengths are in any one unit."""

    bench_height: float
    face_angle: float  # degrees
    berm_width: float
    benches: int
    ramp_width: float = 0.0
    ramps: int = 0  # how many cross the wall; each takes the place of a berm

    def __post_init__(self) -> None:
        if not (self.bench_height > 0 and self.benches >= 1):
            raise InputError("The wall has no height. Give a bench height, and one bench or more.")
        if not 0 < self.face_angle <= 90:
            raise InputError("Give a face angle above 0°, up to 90°.")
        if self.ramps >= self.benches:
            raise InputError("A ramp lies between two benches. Give fewer ramps, or more benches.")

    @property
    def inter_ramp_dip(self) -> float:
        """The dip from one bench's toe to the next one's, in degrees."""
        return math.degrees(math.atan2(self.bench_height, self._face_run + self.berm_width))

    @property
    def overall_dip(self) -> float:
        """The dip from the lowest toe to the highest crest, in degrees."""
        berms = (self.benches - 1 - self.ramps) * self.berm_width
        run = self.benches * self._face_run + berms + self.ramps * self.ramp_width
        return math.degrees(math.atan2(self.benches * self.bench_height, run))

    @property
    def _face_run(self) -> float:
        return self.bench_height / math.tan(math.radians(self.face_angle))

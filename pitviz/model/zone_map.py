"""Slope zones, laid on a grid."""

from dataclasses import dataclass

import numpy as np

from pitviz.model.caveats import Caveat
from pitviz.model.settings.slopes import Slopes
from pitviz.support.arrays import IntArray


@dataclass(frozen=True, eq=False)
class ZoneMap:
    """The zones that hold any rock, and where they are. Slopes without zones are one zone."""

    names: tuple[str, ...]
    roses: tuple[Slopes, ...]  # each without zones, and with azimuths from the grid's y axis
    numbers: IntArray  # (nz, ny, nx), uint8: the zone of each cell, air included, from 0
    warnings: tuple[Caveat, ...] = ()

    @property
    def is_uniform(self) -> bool:
        """Whether every zone has the same dips, however they are written."""
        azimuths = np.array([azimuth for rose in self.roses for azimuth, _ in rose.pairs])
        dips = self.roses[0].dip_at(azimuths)
        return all(np.array_equal(rose.dip_at(azimuths), dips) for rose in self.roses)

    @property
    def flattest(self) -> float:
        return min(rose.flattest for rose in self.roses)

    @property
    def steepest(self) -> float:
        return max(rose.steepest for rose in self.roses)

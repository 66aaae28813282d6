"""A camera's pose, in terms that can be interpolated."""

import math
from typing import Any, NamedTuple

import numpy as np


class Pose(NamedTuple):
    x: float  # x, y and z give the point looked at, in metres from the grid's corner
    y: float
    z: float
    azimuth: float  # degrees from the grid's y axis
    plunge: float  # degrees below the horizontal
    half_height: float  # metres from the middle of the view to its top

    @classmethod
    def of(cls, camera: Any) -> "Pose":
        east, north, up = camera.GetDirectionOfProjection()
        azimuth, plunge = math.atan2(east, north), math.atan2(-up, math.hypot(east, north))
        x, y, z = camera.GetFocalPoint()
        return cls(x, y, z, math.degrees(azimuth), math.degrees(plunge), camera.GetParallelScale())

    def take(self, camera: Any, distance: float | None = None) -> None:
        """Move a VTK camera to this pose."""
        turn, tilt = math.radians(self.azimuth), math.radians(self.plunge)
        level = math.cos(tilt)
        ahead = np.array([math.sin(turn) * level, math.cos(turn) * level, -math.sin(tilt)])
        position = np.array(self[:3]) - ahead * (distance or camera.GetDistance())
        camera.SetFocalPoint(*self[:3])
        camera.SetPosition(*position)
        camera.SetViewUp(0, 0, 1)
        camera.SetParallelScale(self.half_height)

    def towards(self, other: "Pose", share: float) -> "Pose":
        """Return the pose partway to another, turning the short way and zooming at an even rate."""
        nearest = self.azimuth + (other.azimuth - self.azimuth + 180) % 360 - 180
        ends = zip(self, other._replace(azimuth=nearest), strict=True)
        zoom = (other.half_height / self.half_height) ** share
        between = Pose._make(start + (end - start) * share for start, end in ends)
        return between._replace(half_height=self.half_height * zoom)

"""Where the camera is, and where it looks, as it drives down a ramp."""

from typing import NamedTuple

import numpy as np
import scipy

from pitviz.design.geometry import Geometry
from pitviz.model.units import METRES
from pitviz.support.arrays import FloatArray

_EYE = 5.5  # metres from the road to the eyes of a haul truck's driver
# These lengths are in widths of the road.
_HIGHEST_EYE, _STEP, _SMOOTHING, _AHEAD = 0.3, 0.04, 0.6, 2.5
_A_RADIAN = 7.0  # Turning by a radian takes as long as driving this far does.
_SPEED = 7.0  # in a second, on a straight
_EASE = 0.05  # the share of the time that is spent in starting, and in stopping
_SECONDS = 8.0, 45.0


class Drive(NamedTuple):
    """Each array has a row for each place, from the top of the ramp. Points are in metres."""

    eyes: FloatArray
    headings: FloatArray  # radians from the x axis, with no jump at a whole turn
    falls: FloatArray  # how far the line of sight falls, as a share of its length
    driven: FloatArray  # the distance from the top
    effort: FloatArray  # It grows with time: by the distance, and more in the bends.
    eye_height: float

    @property
    def seconds(self) -> float:
        """A length for the film at which the bends are easy to follow."""
        return float(np.clip(self.effort[-1] / _SPEED, *_SECONDS))

    def filmed(self, count: int) -> "Drive":
        """Return the places of this many frames, from a standing start to a stop."""
        times = np.linspace(0, 1, count + 1)
        speeds = np.minimum(np.minimum(times, 1 - times) / _EASE, 1)
        effort = speeds[:-1].cumsum() / speeds.sum() * self.effort[-1]
        along = scipy.interpolate.make_interp_spline(self.effort, np.column_stack(self[:4]), k=1)
        rows = along(effort)
        return Drive(rows[:, :3], rows[:, 3], rows[:, 4], rows[:, 5], effort, self.eye_height)

    @property
    def sights(self) -> FloatArray:
        """The direction in which the driver looks."""
        return np.column_stack([np.cos(self.headings), np.sin(self.headings), -self.falls])


def drive_down(geometry: Geometry) -> Drive:
    """Follow the middle of the main ramp from the ground to the floor."""
    ramp = geometry.ramps[0]
    line, width = ramp.centre[::-1], ramp.width
    along = np.append(0, np.linalg.norm(np.diff(line, axis=0), axis=1).cumsum())
    driven = np.linspace(0, along[-1], int(along[-1] / (_STEP * width)) + 3)
    road = np.column_stack([np.interp(driven, along, axis) for axis in line.T])

    def smoothed(values: FloatArray, widths: float = _SMOOTHING) -> FloatArray:
        return np.asarray(
            scipy.ndimage.gaussian_filter1d(values, widths / _STEP, 0, mode="nearest")
        )

    # A driver looks into a bend. At the foot, the road gives way to the middle of the floor.
    ahead, floor = round(_AHEAD / _STEP), geometry.floors[0]
    middle = (*floor.area.representative_point().coords[0], floor.level)
    onward = np.concatenate([road, np.linspace(road[-1], middle, ahead + 1)[1:]])
    east, north, up = (onward[ahead:] - road).T
    headings = smoothed(np.unwrap(np.arctan2(north, east)))
    falls = -smoothed(up / (_AHEAD * width)) / 2  # Half of the road's fall keeps the rim in sight.
    turns = smoothed(abs(np.diff(headings)), 2 * _SMOOTHING)
    effort = np.append(0, (np.diff(driven) / width + _A_RADIAN * turns).cumsum())
    eye = min(_EYE / METRES[geometry.grid.unit], _HIGHEST_EYE * width)
    eyes = np.add(smoothed(road, _SMOOTHING / 2), (0, 0, eye))
    return Drive(eyes, headings, falls, driven, effort, eye)

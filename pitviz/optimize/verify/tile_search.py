"""The search for the steepest lines under one slope, where only a column's top target matters."""

from typing import NamedTuple

import numpy as np

from pitviz.optimize.verify.dip_limits import DipLimits
from pitviz.optimize.verify.sight_lines import (
    NO_LINE,
    TOO_STEEP,
    Report,
    SightLines,
    joined,
    sought,
)
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.jit import kernel

# A tile is this many columns a side. One that is too low to matter is passed over whole.
_TILE = 6


class _Tiles(NamedTuple):
    tops: IntArray  # (ny, nx): the level of each column's highest target; -1 for none
    tile_tops: IntArray  # the highest level in each tile
    per_level: FloatArray  # as in DipLimits
    most_near: FloatArray  # by offset: the greatest ``per_level`` in the tile that starts there


class TileSearch:
    """A ``Search`` for one slope."""

    def __init__(self, limits: DipLimits, tops: IntArray, report: Report) -> None:
        from scipy.ndimage import maximum_filter

        ny, nx = tops.shape
        tiled = np.pad(tops, ((0, -ny % _TILE), (0, -nx % _TILE)), constant_values=-1)
        tile_tops = tiled.reshape(len(tiled) // _TILE, _TILE, -1, _TILE).max(axis=(1, 3))
        most_near = maximum_filter(limits.per_level, _TILE, mode="nearest", origin=-(_TILE // 2))
        self._tiles, self._report = _Tiles(tops, tile_tops, limits.per_level, most_near), report

    def steepest(self, feet: IntArray, least: float) -> SightLines:
        return sought(feet, lambda *part: _search(self._tiles, least, *part), self._report).found()

    def too_steep_over(self, dug: BoolArray, floors: IntArray, failing: IntArray) -> SightLines:
        """Climb each failing column. Its lines grow flatter, so none above a sound one fails."""
        found: list[SightLines] = []
        while len(failing) or not found:
            lines = self.steepest(failing + dug[0].size, TOO_STEEP)
            found.append(lines.where(dug.ravel()[lines.feet]))
            failing = lines.feet
        return joined(*found)


@kernel
def _search(
    tiles: _Tiles, least: float, feet: IntArray, heads: IntArray, steepest: FloatArray
) -> None:
    ny, nx = tiles.tops.shape
    head = NO_LINE
    for index, foot in enumerate(feet):
        z, y, x = foot // (ny * nx), foot // nx % ny, foot % nx
        best = least
        if head != NO_LINE:  # The last foot is close by, so its head is a good first guess.
            per_level = tiles.per_level[head // nx % ny - y + ny - 1, head % nx - x + nx - 1]
            best = max(least, (head // (ny * nx) - z) * per_level)
            head = head if best > least else NO_LINE
        for row in range(0, ny, _TILE):
            for column in range(0, nx, _TILE):
                height = tiles.tile_tops[row // _TILE, column // _TILE] - z
                if height * tiles.most_near[row - y + ny - 1, column - x + nx - 1] <= best:
                    continue
                for to_y in range(row, min(row + _TILE, ny)):
                    for to_x in range(column, min(column + _TILE, nx)):
                        to_z = tiles.tops[to_y, to_x]
                        per_level = tiles.per_level[to_y - y + ny - 1, to_x - x + nx - 1]
                        if (to_z - z) * per_level > best:
                            best, head = (to_z - z) * per_level, (to_z * ny + to_y) * nx + to_x
        heads[index], steepest[index] = head, best

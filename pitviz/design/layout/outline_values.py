"""A quick estimate of what a plan holds, from its outlines alone."""

import numpy as np
import shapely

from pitviz.design.offsets import rings_of
from pitviz.design.site import Site
from pitviz.model.areas import Area
from pitviz.support.arrays import BoolArray, FloatArray
from pitviz.valuation.block_values import BlockValues
from pitviz.valuation.pit_totals import amounts_of


class OutlineValues:
    """Gives the value, the rock and the ore inside an outline on a bench, as an array of three.

    It keeps running totals along each row of blocks, so that the sum over an area is a sum round
    its outline (Green's theorem), however many blocks it holds.
    """

    def __init__(self, site: Site, values: BlockValues) -> None:
        self.site, self.values = site, values
        self._totals: dict[int, FloatArray] = {}

    def of_cells(self, cells: BoolArray) -> FloatArray:
        held = np.flatnonzero(cells & self.values.rock)
        rock, ore, _ = amounts_of(self.values, held).sum(axis=1)
        return np.array([self.values.base[held].sum(), rock, ore])

    def inside(self, area: Area, bench: int) -> FloatArray:
        totals, size = self._running_totals(bench), self.site.grid.block_size[:2]
        rows, ends, _ = totals.shape
        found = np.zeros(3)
        for ring in rings_of(shapely.segmentize(area, min(size) / 3)):
            cells = ring / size
            x, y = ((cells[1:] + cells[:-1]) / 2).T
            rises, x = np.diff(cells[:, 1].clip(0, rows)), x.clip(0, ends - 1 - 1e-9)
            row, column = y.clip(0, rows - 1).astype(np.intp), x.astype(np.intp)
            before, after = totals[row, column], totals[row, column + 1]
            found += rises @ (before + (x - column)[:, None] * (after - before))
        return found

    def _running_totals(self, bench: int) -> FloatArray:
        if bench not in self._totals:
            nz, ny, nx = self.site.grid.array_shape
            low, high = self.site.levels[bench : bench + 2] / self.site.grid.block_size[2]
            held = np.zeros((3, ny * nx))
            tops = (self.site.ground.by_column / self.site.grid.block_size[2]).ravel()
            for level in range(int(low), min(int(np.ceil(high)), nz)):
                cells = slice(level * ny * nx, (level + 1) * ny * nx)
                # The rock of a block at the ground lies in its lower part.
                top = tops.clip(level + 0.01, level + 1)
                shares = (top.clip(None, high) - max(low, level)).clip(0) / (top - level)
                held[0] += shares * self.values.base[cells]
                held[1:] += shares * amounts_of(self.values, cells)[:2]
            by_row = held.T.reshape(ny, nx, 3).cumsum(axis=1)
            self._totals[bench] = np.pad(by_row, ((0, 0), (1, 0), (0, 0)))
        return self._totals[bench]

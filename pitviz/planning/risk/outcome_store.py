"""The values of every outcome, kept on disk so that memory holds one at a time."""

import shutil
import tempfile
from collections.abc import Callable, Iterator

import numpy as np

from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.errors import InputError


class OutcomeStore:
    def __init__(self, cells: int, count: int, report: Callable[[], object], of: int = 1) -> None:
        """``of`` is the number of such stores that the disk must hold."""
        self.cells, self.count, self._report = cells, count, report
        folder = tempfile.gettempdir()
        if (size := 8 * cells * count * of) > shutil.disk_usage(folder).free:
            raise InputError(
                f"{count:,} outcomes need {size / 1e9:,.1f} GB of disk in {folder}, which is not "
                "free. Make room, or use fewer outcomes."
            )
        self._file = tempfile.TemporaryFile(prefix="pitviz-")  # noqa: SIM115

    def add(self, values: FloatArray) -> None:
        self._file.write(values.astype(np.float64, copy=False).data)

    def close(self) -> None:
        self._file.close()

    def __iter__(self) -> Iterator[FloatArray]:
        """Yield each outcome's values in one array, which the next outcome overwrites."""
        self._file.seek(0)
        values = np.empty(self.cells)
        for _ in range(self.count):
            self._report()
            self._file.readinto(values.data)
            yield values

    def weighted(self, weights: FloatArray) -> FloatArray:
        total = np.zeros(self.cells)
        for weight, values in zip(weights, self, strict=True):
            if weight:
                total += np.multiply(values, weight, out=values)
        return total

    def pit_values(self, cells: IntArray) -> FloatArray:
        """Return the total value of these cells in each outcome."""
        return np.array([values[cells].sum() for values in self])

    def by_group(self, groups: IntArray, count: int) -> FloatArray:
        """Return the total value of each group of cells, as [outcome, group]."""
        return np.array([np.bincount(groups, values, count) for values in self], dtype=np.float64)

    def by_shell(self, numbers: IntArray, count: int) -> FloatArray:
        """Return the values of nested pits as [pit, outcome], given each cell's first, from 1."""
        return self.by_group(numbers.astype(np.intp), count + 1)[:, 1:].cumsum(axis=1).T

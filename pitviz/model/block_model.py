"""A block model: the rows of a file, each placed in a cell of a grid."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np

from pitviz.model.arrays import FloatArray, IntArray
from pitviz.model.grid import Grid


class Labels(NamedTuple):
    """A column of text, such as rock types."""

    codes: IntArray  # index into names; -1 for an empty cell
    names: tuple[str, ...]


Column: TypeAlias = FloatArray | IntArray | Labels
"""One entry a row. NaN is no value."""


class Graph(NamedTuple):
    """Explicit, acyclic precedence: row r needs rows ``heads[first[r]:first[r + 1]]``."""

    first: IntArray
    heads: IntArray


@dataclass(frozen=True, eq=False)
class BlockModel:
    name: str
    grid: Grid
    cells: IntArray  # the cell of each row, in the file's order; no cell twice
    columns: Mapping[str, Column]  # every column of the file, in its order
    value_column: str  # numeric and finite
    ground: IntArray  # (ny, nx): cells of each column that are not air, counted from the bottom
    tonnes: FloatArray | None = None  # of each row
    graph: Graph | None = None  # replaces the slopes
    located: bool = True  # False for a graph without coordinates, whose grid is one long row
    synthetic: bool = False
    units: Mapping[str, str] = field(default_factory=dict)  # by column, where known
    files: tuple[Path, ...] = ()  # all that was read; an export never replaces one
    warnings: tuple[str, ...] = ()

    @property
    def values(self) -> FloatArray:
        """The block value of each row."""
        return np.asarray(self.columns[self.value_column], dtype=np.float64)


def ground_over(grid: Grid, cells: IntArray) -> IntArray:
    """The ground that lies on each column's highest listed cell."""
    listed = np.zeros(grid.size, dtype=np.bool_)
    listed[cells] = True
    from_top = listed.reshape(grid.array_shape)[::-1]
    return np.where(from_top.any(axis=0), len(from_top) - from_top.argmax(axis=0), 0)

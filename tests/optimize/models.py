"""Models in memory, and the whole path from one to its result."""

import numpy as np

from pitviz.model.block_model import BlockModel, Graph, ground_over
from pitviz.model.grid import Grid
from pitviz.model.settings.slopes import Slopes
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.study.runner import Runner
from pitviz.support.progress import silent

THREE_ABOVE = Slopes(steeper=0, flatter=0, levels=1)  # three on a section, five in 3D
MINELIB = Slopes(steeper=0, flatter=0, levels=8)


def grid_model(listed, block_size=(1.0, 1.0, 1.0), bearing=0.0, **others):
    """Build a model from values indexed by [z, y, x], with NaN where there is no block."""
    grid = Grid(listed.shape[::-1], block_size, bearing=bearing)
    cells = np.flatnonzero(~np.isnan(listed))
    columns = {
        name: np.ravel(by_cell)[cells] for name, by_cell in {"value": listed, **others}.items()
    }
    return BlockModel("grid", grid, cells, columns, "value", ground_over(grid, cells))


def section_model(rows):
    """Build a model of one section from rows of values, with the top row first."""
    return grid_model(np.array(rows, dtype=float)[::-1, None, :])


def graph_model(values, arcs, cells=None):
    """Build a model from values by row, and (tail, head) pairs where the tail needs the head."""
    count = len(values)
    tails, heads = np.array(sorted(arcs), dtype=np.int64).reshape(-1, 2).T
    graph = Graph(np.searchsorted(tails, np.arange(count + 1)), heads)
    cells = np.arange(count) if cells is None else cells
    columns = {"value": np.array(values, dtype=float)}
    grid = Grid((int(cells.max()) + 1, 1, 1))
    ground = ground_over(grid, cells)
    return BlockModel("graph", grid, cells, columns, "value", ground, graph=graph, located=False)


def solve(model, slopes=THREE_ABOVE, progress=silent, **settings):
    """Return the finished result, after checking that it was proven."""
    result = Runner.holding(model).run(Study(Source(model.name), slopes, **settings), progress)
    assert result.proven
    return result


def solve_case(case, **settings):
    model = grid_model(case.listed, case.block_size)
    return solve(model, case.slopes, edges=case.edges, missing=case.missing, **settings)


def depths(result):
    """Return how many cells are mined from each column, indexed by [y, x]."""
    return result.mined.reshape(result.model.grid.array_shape).sum(axis=0)

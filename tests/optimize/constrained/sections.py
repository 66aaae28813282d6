"""Small vertical sections as plain arrays, for testing a method without a study."""

from typing import NamedTuple

import numpy as np

from pitviz.model.grid import Grid
from pitviz.optimize.integer_values import ScaledValues
from pitviz.optimize.slopes.build_precedence import build_walls
from pitviz.optimize.slopes.precedence import GridPrecedence
from pitviz.support.progress import silent
from pitviz.valuation.block_values import BlockValues
from tests.optimize.models import THREE_ABOVE, section_model


class Section(NamedTuple):
    grid: Grid
    ground: np.ndarray
    precedence: GridPrecedence  # Each block needs the three above it.
    values: BlockValues
    scaled: ScaledValues


def section(rows):
    """Return the section that has these values, top row first."""
    model, values = section_model(rows), BlockValues.of_rock(by_cell(rows).astype(float))
    precedence = build_walls(model, THREE_ABOVE, False, silent).precedence
    return Section(model.grid, model.ground, precedence, values, ScaledValues(values))


def by_cell(rows):
    return np.array(rows)[::-1].ravel()


def as_rows(cells, grid):
    return cells.reshape(grid.shape[2], -1)[::-1].astype(int).tolist()

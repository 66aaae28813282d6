"""Which pit and shell hold each row of the input, and what becomes of it."""

import numpy as np
from numpy.typing import NDArray

from pitviz.model.block_model import BlockModel, Labels
from pitviz.model.settings.economics import WASTE
from pitviz.study.result import Result
from pitviz.study.risk_result import RiskResult
from pitviz.support.arrays import BoolArray, FloatArray, IntArray

AIR, DROPPED = "air", "dropped"


def is_kept(model: BlockModel) -> BoolArray:
    """Return, for each row, False if it was dropped as a stray or a duplicate."""
    if model.rows is None:
        return np.ones(len(model.cells), dtype=np.bool_)
    return model.rows.blocks >= 0


def pit_by_row(result: Result, shell: int | None = None) -> BoolArray:
    return result.cells_in(shell)[_cells(result.model)] & is_kept(result.model)


def shell_by_row(result: Result, series: str = "shells") -> NDArray[np.int32]:
    """Return the first shell that holds each row, from 1, or 0 for none.

    The type is signed, so that a caller can safely subtract from it.
    """
    kept = is_kept(result.model)
    if (pits := result.pits_of(series)) is None:
        return np.zeros(len(kept), dtype=np.int32)
    return (pits.numbers[_cells(result.model)] * kept).astype(np.int32)


def probability_by_row(result: Result, found: RiskResult) -> FloatArray:
    """Return, for each row, the share of the outcomes whose own optimal pit holds it."""
    return np.asarray(
        found.times_mined[_cells(result.model)] * is_kept(result.model) / len(found.optima)
    )


def destination_by_row(result: Result) -> Labels:
    """Return where each row goes if it is mined."""
    values, cells = result.values, _cells(result.model)
    names = (WASTE, *values.processes, AIR, DROPPED)
    codes = values.destinations_of(cells).astype(np.int32)
    codes[~values.rock[cells]] = len(names) - 2
    return Labels(np.where(is_kept(result.model), codes, len(names) - 1), names)


def value_by_row(result: Result) -> FloatArray:
    """Return each row's share of its block's value at factor 1, or NaN for a dropped row."""
    model = result.model
    values = result.values.base[_cells(model)]
    if model.rows is None:
        return values
    return np.where(is_kept(model), values * model.rows.shares, np.nan)


def _cells(model: BlockModel) -> IntArray:
    return model.cells if model.rows is None else model.cells[model.rows.blocks]

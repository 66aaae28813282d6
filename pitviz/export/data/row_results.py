"""Which pit and shell hold each row of the input, and what becomes of it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pitviz.model.block_model import AIR_ROW, BlockModel, Labels
from pitviz.model.settings.economics import WASTE
from pitviz.study.design_result import PitDesign
from pitviz.study.result import Result
from pitviz.study.risk_result import RiskResult
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.valuation.block_values import Cells

AIR, DROPPED = "air", "dropped"


def is_kept(model: BlockModel) -> BoolArray:
    """Return, for each row, False if it is air or was dropped as a stray or a duplicate."""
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


def design_by_row(model: BlockModel, design: PitDesign) -> FloatArray:
    """Return, for each row, the share of its rock that the design cuts."""
    cut = design.reconciliation.cut
    if (shares := cut.of_parcels) is None:
        by_cell = np.zeros(model.grid.size)
        by_cell[cut.cells] = cut.shares
        shares = by_cell[model.by_parcel.cells]
    return _by_row(model, shares, 0.0, 0.0)


def destination_by_row(result: Result) -> Labels:
    """Return where each row goes if it is mined."""
    model, values = result.model, result.values
    names = (WASTE, *values.processes, AIR, DROPPED)
    air, dropped = len(names) - 2, len(names) - 1
    entries: Cells = model.cells
    if values.parcels is not None:
        values, entries = values.parcels().values, slice(len(model.by_parcel.cells))
    codes = np.where(values.rock[entries], values.destinations_of(entries).astype(np.int32), air)
    return Labels(_by_row(model, codes, air, dropped), names)


def value_by_row(result: Result) -> FloatArray:
    """Return each row's value at factor 1, or NaN for a dropped row.

    The sub-blocks of a parent share the cost of any waste that fills the rest of it.
    """
    model, values = result.model, result.values
    worth = values.base[model.cells]
    if model.parcels is not None and values.parcels is not None:
        blocks, parcels = model.parcels.blocks, values.parcels()
        own, filled = np.split(parcels.values.base, [len(blocks)])
        rest = np.bincount(parcels.cells[len(blocks) :], filled, model.grid.size)[model.cells]
        shares = model.parcels.shares * parcels.values.rock[: len(blocks)]
        worth = own + shares * (rest / model.joined(shares).clip(1e-300))[blocks]
    return _by_row(model, worth, 0.0, np.nan)


def _by_row(model: BlockModel, by_parcel: NDArray[Any], air: float, dropped: float) -> NDArray[Any]:
    if model.rows is None:
        return by_parcel
    by_row = np.where(model.rows.blocks == AIR_ROW, air, dropped).astype(by_parcel.dtype)
    by_row[is_kept(model)] = by_parcel
    return by_row


def _cells(model: BlockModel) -> IntArray:
    return model.cells if model.rows is None else model.cells[model.rows.blocks.clip(0)]

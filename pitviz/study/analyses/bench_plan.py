"""The tonnes that a plan takes from each bench of each pushback, in each period."""

from typing import NamedTuple

import numpy as np

from pitviz.planning.pushbacks.pit_by_pit import bench_totals
from pitviz.study.analyses.breakdown import bench_floors
from pitviz.study.result import Result
from pitviz.support.arrays import FloatArray
from pitviz.valuation.ledger import ORE, ROCK
from pitviz.valuation.pit_totals import amounts_of


class Lift(NamedTuple):
    """What one period takes from one bench of one pushback. Both count from 1."""

    pushback: int
    floor: float  # the bench's elevation
    period: int
    rock: float
    ore: float

    @property
    def waste(self) -> float:
        return self.rock - self.ore


def lifts(result: Result) -> list[Lift]:
    """Return the lifts of the study's cash flow: by pushback, from the top bench down, by period.

    A schedule without pushbacks counts as one pushback.
    """
    if result.cash_flow is None or not result.model.located:
        return []
    rock, ore = _of_pushbacks(result) if result.schedule is None else _of_schedule(result)
    floors = bench_floors(result.model.grid)[::-1]
    return [
        Lift(at[0] + 1, floors[at[1]], at[2] + 1, float(rock[at]), float(ore[at]))
        for at in map(tuple, np.argwhere(rock > 1e-12 * rock.sum()).tolist())
    ]


def _of_schedule(result: Result) -> FloatArray:
    """Return the tonnes as [rock or ore, pushback, bench from the top, period]."""
    assert result.schedule is not None
    periods, benches = result.schedule.pits.numbers, result.model.grid.shape[2]
    cells = np.flatnonzero((periods > 0) & result.values.rock)
    pushbacks = result.pits_of("pushbacks")
    owners = np.ones_like(cells) if pushbacks is None else pushbacks.numbers[cells].clip(1)
    shape = int(owners.max(initial=1)), benches, len(result.schedule.active)
    bench = benches - 1 - cells // result.model.ground.size
    places = np.ravel_multi_index((owners - 1, bench, periods[cells] - 1), shape)
    amounts = amounts_of(result.values, cells)[:2]
    totals = [np.bincount(places, row, int(np.prod(shape))) for row in amounts]
    return np.reshape(totals, (2, *shape)).astype(np.float64)


def _of_pushbacks(result: Result) -> FloatArray:
    """Return the same for pushbacks whose benches are mined one after another, each evenly."""
    pushbacks, cash_flow = result.pits_of("pushbacks"), result.cash_flow
    assert pushbacks is not None and cash_flow is not None
    count = len(pushbacks.figures)
    rock, ore = bench_totals(result.values, result.model.grid, pushbacks.numbers, count).rows[
        [ROCK, ORE]
    ]
    before = (rock.cumsum() - rock.ravel()).reshape(*rock.shape, 1)
    ends = np.append(0, cash_flow.mined.rows[ROCK].cumsum())
    shares = np.diff(((ends - before) / rock[..., None].clip(1e-100)).clip(0, 1))
    return np.array([shares * rock[..., None], shares * ore[..., None]])

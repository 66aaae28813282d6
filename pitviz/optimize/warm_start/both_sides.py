"""Solving on both sides of a guessed pit. The guess changes the time, never the answer.

Pseudoflow is quick when what it seeks is plentiful. So inside the guess the waste seeks ore, and
outside it the ore seeks waste. What pays inside is surely in the pit. What fails to pay outside,
even with the whole guess mined for free, is surely not. That leaves a thin band along the wall for
a third solve.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from typing import NamedTuple

import numpy as np

from pitviz.optimize.nested_pits import Flows
from pitviz.optimize.solvers.closure import Closure
from pitviz.optimize.warm_start.split_by_guess import Side, Sides
from pitviz.support.arrays import IntArray


class _Settled(NamedTuple):
    """The result of one side's solve, in the indices of the whole region."""

    doubtful: IntArray  # the cells where it differs from the guess
    doubtful_flows: Flows  # the flows among those cells
    sure_flows: Flows  # the flows among the others


def solve_both_sides(
    sides: Sides,
    solve_side: Callable[[Side, bool], Closure],
    solve_band: Callable[[IntArray, Flows], Closure],
) -> Closure:
    """Return the closure of the whole region. The smaller side is solved on a second thread.

    ``solve_side`` is also told whether its side is the inside. ``solve_band`` is given the band's
    indices in the region, and the flows so far between such indices.
    """
    mined = np.zeros(sides.sizes.sum(), np.bool_)

    def settle(is_inside: bool) -> _Settled:
        side = sides.gather(is_inside)
        pit, flows = solve_side(side, is_inside)
        mined[side.indices[pit]] = True
        is_doubtful = pit != is_inside
        is_in_band = is_doubtful.take(flows.cells)
        return _Settled(
            side.indices[is_doubtful],
            flows.where(is_in_band).between(side.indices),
            flows.where(~is_in_band).between(side.indices),
        )

    with ThreadPoolExecutor(1, "pitviz-side") as thread:
        smaller = thread.submit(settle, not sides.is_inside_larger)
        one, other = settle(sides.is_inside_larger), smaller.result()
    in_band = Flows.joined([one.doubtful_flows, other.doubtful_flows])
    # If only one side differs from the guess, its solve is already the answer.
    if len(one.doubtful) and len(other.doubtful):
        band = np.sort(np.append(one.doubtful, other.doubtful))
        mined[band], flows = solve_band(band, in_band)
        in_band = flows.between(band)
    return Closure(mined, Flows.joined([one.sure_flows, other.sure_flows, in_band]))

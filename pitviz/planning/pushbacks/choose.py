"""Choosing the shells at which the pushbacks end."""

from collections.abc import Callable, Iterator, Sequence
from itertools import compress
from typing import NamedTuple

import numpy as np

from pitviz.model.grid import Grid
from pitviz.model.settings.plan import Plan
from pitviz.planning.pushbacks.pit_by_pit import Benches, bench_totals
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.errors import InputError
from pitviz.valuation.block_values import BlockValues

_COMPARED = 4  # proposals that are given their mining width before the best is chosen


class Pushbacks(NamedTuple):
    ends: tuple[int, ...]  # the shells at which they end
    numbers: IntArray  # by cell: its pushback, from 1; 0 outside the final pit
    kept_ends: tuple[int, ...]  # the ends without those of the pushbacks that came out empty
    npv: float
    shell_sizes: FloatArray  # by end: the rock that its shell adds
    sizes: FloatArray  # by end: the rock of its pushback, once slivers are joined

    @property
    def total(self) -> int:
        return len(self.kept_ends)


def shells_within(numbers: IntArray, final_pit: BoolArray, last: int) -> IntArray:
    """Return each cell's first shell, with the shells cut off where they leave the final pit.

    A constrained pit is not itself a shell. Whatever it holds beyond the shells before ``last``
    is given the number ``last``.
    """
    return np.where(numbers == 0, last, np.minimum(numbers, last)) * final_pit


def numbered(shells: IntArray, ends: Sequence[int]) -> IntArray:
    """Return each cell's pushback, from 1, or 0 beyond the last end. ``shells`` is by cell."""
    by_shell = np.searchsorted([0, *ends], np.arange(max(int(shells.max()), ends[-1]) + 1))
    by_shell[ends[-1] + 1 :] = 0
    return by_shell.astype(np.uint16)[shells]


def choose_pushbacks(
    values: BlockValues,
    grid: Grid,
    shells: IntArray,
    last: int,
    plan: Plan,
    with_width: Callable[[IntArray], IntArray],
) -> Pushbacks:
    """Return the pushbacks that the plan names, or the best found of the count that it asks for.

    ``shells`` gives each cell's first shell, from 1 to ``last``, or 0 outside the final pit.
    ``with_width`` takes each cell's pushback and returns it adjusted for the mining width.
    """
    choices = [(*(end for end in plan.pushbacks if end < last), last)]
    if plan.pushback_count:
        benches = Benches(bench_totals(values, grid, shells, last, plan.reprices), plan)
        choices = benches.proposals(last, plan.pushback_count, plan.min_pushback_tonnage)
    found: list[Pushbacks] = []
    for ends in _sampled(choices):
        numbers = numbered(shells, ends)
        sizes = [_sizes(values, numbers, len(ends))]
        if plan.min_mining_width and len(ends) > 1:
            numbers = with_width(numbers)
            sizes.append(_sizes(values, numbers, len(ends)))
        numbers, kept = _without_empty(numbers, values.rock, ends)
        count = len(kept)
        mined = Benches(bench_totals(values, grid, numbers, count, plan.reprices), plan)
        is_whole = count == len(ends) and np.diff(mined.sizes).min() >= plan.min_pushback_tonnage
        if is_whole or not plan.pushback_count:
            found.append(
                Pushbacks(
                    ends, numbers, kept, mined.npv(range(1, count + 1))[0], sizes[0], sizes[-1]
                )
            )
        if len(found) == (_COMPARED if plan.min_mining_width else 1):
            break
    if not found:
        raise InputError(
            f"No {plan.pushback_count} pushbacks were found that each have the least tonnage and "
            "width. Ask for fewer, lower those limits, or make more shells."
        )
    return max(found, key=lambda pushbacks: pushbacks.npv)


def _sampled(choices: list[tuple[int, ...]]) -> Iterator[tuple[int, ...]]:
    """Yield the best choice and then ever fewer of the rest, since neighbours are much alike."""
    if choices:
        for rank in np.unique(np.geomspace(1, len(choices), 4 * _COMPARED).astype(int)).tolist():
            yield choices[rank - 1]


def _sizes(values: BlockValues, numbers: IntArray, count: int) -> FloatArray:
    rock = values.rock if values.tonnes is None else values.tonnes
    return np.bincount(numbers, rock, count + 1)[1:].astype(np.float64)


def _without_empty(
    numbers: IntArray, rock: BoolArray, ends: tuple[int, ...]
) -> tuple[IntArray, tuple[int, ...]]:
    """Return the numbers and the ends without the pushbacks that hold no rock. One always stays."""
    has_rock = np.bincount(numbers[rock], minlength=len(ends) + 1)[1:] > 0
    renumbered = np.append(0, np.maximum(has_rock.cumsum(), 1))[numbers].astype(np.uint16)
    return renumbered, tuple(compress(ends, has_rock)) or ends[-1:]

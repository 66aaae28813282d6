"""The grades at which a block starts to pay."""

from typing import NamedTuple

import numpy as np

from pitviz.model.block_model import BlockModel
from pitviz.model.settings.economics import ByRock, Economics
from pitviz.model.units import as_grade
from pitviz.support.arrays import BoolArray, FloatArray
from pitviz.valuation.per_block_inputs import ByBlock, rock_types
from pitviz.valuation.terms import Terms, settle_terms

_MOST_ROCKS = 50  # With more rock types than this, one row stands for them all.


class Cutoff(NamedTuple):
    """The cut-off grades of one product alone, in one process.

    They are grades in the ground, at the reference elevation and at revenue factor 1.
    """

    process: str
    column: str
    unit: str
    rock: str | None  # None if it is the same in every rock
    marginal: float  # the grade that pays for processing a block that must be mined anyway
    break_even: float  # the grade that pays for mining it too
    starts_at: float | None  # the grade from which it is the best destination; None if it never is


def cutoff_grades(model: BlockModel, economics: Economics) -> tuple[Cutoff, ...]:
    """Return the cut-offs of each process and product, by rock type where they differ.

    Where a number comes from a column, a cut-off is the median over the blocks that may be ore.
    """
    terms = settle_terms(model, economics)
    groups: list[tuple[str | None, BoolArray]] = [(None, terms.may_be_ore)]
    if any(isinstance(amount, ByRock) for amount in economics.amounts()):
        rocks = rock_types(model.by_parcel)
        if rocks is not None and len(rocks.names) <= _MOST_ROCKS:
            named = enumerate(rocks.names)
            groups = [(name, terms.may_be_ore & (rocks.codes == code)) for code, name in named]
    volumes, cutoffs = None if model.parcels is None else model.parcels.shares, []
    for number, (process, route) in enumerate(zip(economics.processes, terms.routes, strict=True)):
        for at, (product, earning) in enumerate(
            zip(economics.products, route.earnings, strict=True)
        ):
            found = {
                rock: _paying_grades(terms, number, at, earning_blocks, volumes)
                for rock, blocks in groups
                if (earning_blocks := blocks & (earning > 0)).any()
            }
            if len(found) == len(groups) and len(set(found.values())) == 1:
                found = {None: found.popitem()[1]}
            names = process.name, product.column, as_grade(product.grade_unit)
            cutoffs += [Cutoff(*names, rock, *grades) for rock, grades in found.items()]
    return tuple(cutoffs)


def _paying_grades(
    terms: Terms, process: int, product: int, blocks: BoolArray, volumes: FloatArray | None
) -> tuple[float, float, float | None]:
    """Return the median marginal, break-even and starting grades of these blocks."""

    def of(numbers: ByBlock) -> ByBlock:
        return numbers if isinstance(numbers, float) else numbers[blocks]

    def median(grades: ByBlock) -> float:
        if volumes is None or isinstance(grades, float) or grades.min() == grades.max():
            return float(np.median(grades))
        # Sub-blocks count by their volume, so that how a block is split makes no difference.
        order = np.argsort(grades)
        reached = volumes[blocks][order].cumsum()
        middle = np.searchsorted(reached, reached[-1] * np.array([0.5 - 1e-10, 0.5 + 1e-10]))
        return float(grades[order[middle]].mean())

    offers = [(of(route.cost), of(route.earnings[product])) for route in terms.routes]
    cost, earning = offers[process]
    starts_at = median(_best_from(offers, process))
    break_even = median((cost + of(terms.mining_cost)) / earning)
    return median(cost / earning), break_even, starts_at if starts_at < np.inf else None


def _best_from(offers: list[tuple[ByBlock, ByBlock]], process: int) -> ByBlock:
    """Return the grade from which a process beats the dump and the others, or else infinity.

    Each offer is a process's cost, and its earning from a unit of grade. A tie goes to the first.
    """
    cost, earning = offers[process]
    low, high = np.asarray(cost / earning), np.asarray(np.inf)
    for number, (other_cost, other_earning) in enumerate(offers):
        dearer, richer = np.subtract(cost, other_cost), np.subtract(earning, other_earning)
        crossing = dearer / np.where(richer == 0, 1, richer)
        is_beaten = (richer == 0) & ((dearer > 0) | ((dearer == 0) & (number < process)))
        low = np.maximum(low, np.where(richer > 0, crossing, 0))
        high = np.minimum(high, np.where(richer < 0, crossing, np.where(is_beaten, 0, np.inf)))
    starts = np.where(low < high, low, np.inf)
    return starts if starts.ndim else float(starts)

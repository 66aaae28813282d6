"""The grades at which a block starts to pay."""

from typing import NamedTuple

import numpy as np

from pitviz.model.block_model import BlockModel
from pitviz.model.settings.economics import ByRock, Economics
from pitviz.model.units import as_grade
from pitviz.support.arrays import BoolArray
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
    cutoffs = []
    for process, route in zip(economics.processes, terms.routes, strict=True):
        for product, earning in zip(economics.products, route.earnings, strict=True):
            found = {
                rock: grades
                for rock, blocks in groups
                if (grades := _paying_grades(terms, route.cost, earning, blocks & (earning > 0)))
            }
            if len(found) == len(groups) and len(set(found.values())) == 1:
                found = {None: found.popitem()[1]}
            names = process.name, product.column, as_grade(product.grade_unit)
            cutoffs += [Cutoff(*names, rock, *grades) for rock, grades in found.items()]
    return tuple(cutoffs)


def _paying_grades(
    terms: Terms, cost: ByBlock, earning: ByBlock, blocks: BoolArray
) -> tuple[float, float] | None:
    """Return the median marginal and break-even grades of these blocks, or None without any."""
    if not blocks.any():
        return None

    def of(numbers: ByBlock) -> ByBlock:
        return numbers if isinstance(numbers, float) else numbers[blocks]

    marginal, whole = of(cost) / of(earning), (of(cost) + of(terms.mining_cost)) / of(earning)
    return float(np.median(marginal)), float(np.median(whole))

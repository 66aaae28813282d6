"""The pit-by-pit cases, and pushbacks."""

from itertools import combinations

import numpy as np
import pytest

from pitviz.model.settings.plan import Plan
from pitviz.support.errors import InputError
from tests.optimize.models import grid_model, section_model, solve
from tests.planning.models import cross_arcs
from tests.planning.pushbacks.slivers import count_slivers
from tests.planning.schedule.checker import check

FACTORS = tuple(np.linspace(0.1, 1, 10).round(1).tolist())


def two_shells(**settings):
    """The first shell is the 20 and the three blocks over it; the second is the rest."""
    model = section_model([[-1] * 6, [-9, 20, -9, -9, 4, -9]])
    return solve(
        model, factors=(0.5, 1.0), plan=Plan(mining_capacity=(4,), **settings)
    ).pushback_plan


def cone(**settings):
    z, y, x = np.indices((9, 27, 27))
    values = 12 * np.exp(-((x - 13) ** 2 + (y - 12) ** 2) / 40 - (z - 5) ** 2 / 14) - 1
    plan = Plan(mining_capacity=(200,), **settings)
    return values, solve(grid_model(values), factors=FACTORS, plan=plan)


def test_best_and_worst_by_hand():
    cases = two_shells(capital=3, fixed_cost=1).cases
    overheads = 3 + 1 / 1.1 + 1 / 1.21
    assert cases.best == pytest.approx([17 / 1.1 - 3 - 1 / 1.1, 17 / 1.1 + 1 / 1.21 - overheads])
    assert cases.worst[1] == pytest.approx(-4 / 1.1 + 22 / 1.21 - overheads)
    assert two_shells(cash_at="start").cases.worst[1] == pytest.approx(-4 + 22 / 1.1)
    assert two_shells(pushbacks=(1,)).npv == pytest.approx(17 / 1.1 + 1 / 1.21)


def test_the_cases_agree_without_discounting():
    result = cone(discount_rate=0, processing_capacity=(90,), pushbacks=(3,))[1]
    for case in result.pushback_plan.cases[:3]:
        assert case == pytest.approx([shell.value for shell in result.shells.figures])


def test_the_proposal_is_the_best_choice_of_that_size():
    result = cone(pushback_count=3, min_pushback_tonnage=250)[1]
    sizes = [0, *(shell.blocks for shell in result.shells.figures)]
    choices = [
        ends
        for ends in combinations(range(1, 10), 2)
        if np.diff([sizes[end] for end in (0, *ends, 10)]).min() >= 250
    ]
    assert len(choices) > 2
    assert result.pushback_plan.npv == pytest.approx(
        max(cone(pushbacks=e)[1].pushback_plan.npv for e in choices)
    )
    with pytest.raises(InputError, match="No 3 pushbacks"):
        cone(pushback_count=3, min_pushback_tonnage=5000)


def test_slivers_join_a_neighbour_and_slopes_hold():
    def slivers(width):
        values, result = cone(pushbacks=(5,), min_mining_width=width)
        phases = result.pushback_plan.pushbacks.numbers
        assert np.array_equal(phases > 0, result.mined) and (phases == 1).any()
        check(phases.tolist(), values.ravel(), cross_arcs(values.shape), [], lambda _: 1)
        return count_slivers(result.model, phases, 4)

    assert slivers(0) > 10 and slivers(4) == 0


def test_a_capacity_in_the_wrong_unit_is_doubted():
    assert not two_shells().note
    assert "Check the capacities" in two_shells(waste_capacity=(0.01,)).note

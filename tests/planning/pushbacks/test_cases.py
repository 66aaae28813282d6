"""The specified case under a mining width, and the warnings about pushbacks that are lost."""

import numpy as np
import pytest

from pitviz.model.settings.limits import Limits
from pitviz.model.settings.plan import Plan
from tests.optimize.models import grid_model, section_model, solve
from tests.planning.pushbacks.test_pushbacks import cone


def test_the_specified_case_is_the_npv_of_the_same_pushbacks_with_their_width():
    settings = {"pushbacks": (3, 5), "fixed_cost": 7, "capital": 90}
    narrow = cone(**settings)[1].pushback_plan.cases.specified
    wide = cone(min_mining_width=4, **settings)[1].pushback_plan.cases.specified
    for final in (4, 7, 10):
        own = cone(final_shell=final, min_mining_width=4, **settings)[1].pushback_plan
        assert wide[final - 1] == pytest.approx(own.npv)
    assert wide[-1] != pytest.approx(narrow[-1])


def test_a_pushback_that_the_width_empties_is_named():
    result = cone(pushbacks=(8, 9), min_mining_width=6)[1]
    assert any("emptied the pushback that ends at shell" in said for said in result.warnings)
    assert not any("emptied" in said for said in cone(pushbacks=(8, 9))[1].warnings)


@pytest.mark.parametrize(
    ("settings", "said"),
    [
        ({"pushbacks": (1, 2)}, "ends at shell 2 adds no rock"),
        ({"pushbacks": (3,), "final_shell": 2}, "none ends at 3"),
    ],
)
def test_a_pushback_that_holds_nothing_is_named(settings, said):
    model = section_model([[-1] * 6, [-9, 20, -9, -9, 4, -9]])
    result = solve(model, factors=(0.4, 0.5, 1.0), plan=Plan(**settings))
    assert any(said in warning for warning in result.warnings)


@pytest.mark.parametrize("final_shell", [None, 1])
def test_a_final_shell_says_that_it_lacks_the_bottom_width(final_shell):
    model = grid_model(np.pad([[[30.0]]], ((0, 0), (1, 1), (1, 1)), constant_values=-1))
    settings = {"plan": Plan(final_shell=final_shell), "limits": Limits(min_bottom_width=2)}
    result = solve(model, factors=(1.0,), **settings)
    assert result.final_pit.blocks == (1 if final_shell else 4)
    assert any("keep to the bottom width" in said for said in result.warnings) == bool(final_shell)

"""Forbidden blocks so many that their costs, added up, would overflow. The proof is the judge."""

from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest

from pitviz.model.settings.risk import Risk
from pitviz.model.settings.slopes import Slopes
from pitviz.optimize.warm_start import two_sided_solve
from pitviz.study.file.loading import demo_study
from pitviz.study.runner import run
from pitviz.study.stages.risk import assessed
from pitviz.support.progress import silent
from tests.optimize.models import grid_model, solve


@pytest.mark.parametrize("smallest", [10_000, 10**9], ids=["guessed", "not guessed"])
def test_shells_by_bench_are_proven(smallest):
    with patch.object(two_sided_solve, "SMALLEST", smallest):
        result = run(replace(demo_study(), shells_by="bench", factors=(), bound=False, audit=False))
    values = [shell.value for shell in result.shells.figures]
    assert result.proven
    assert values == sorted(values) and values[0] >= 0


@pytest.mark.parametrize("seed", range(2))
def test_the_optimum_of_each_outcome_is_the_value_of_its_proven_pit(seed):
    random, (z, y, x) = np.random.default_rng(seed), np.indices((15, 60, 60))
    is_ore = (z < 9) & (np.hypot(x - 30, y - 30) < 22)
    values = random.integers(-4, 1, z.shape) + random.integers(0, 40, z.shape) * is_ore
    values = np.where(abs(x - 30) < 4, -1e30, values)
    result = solve(grid_model(values, r0=values, r1=values), Slopes(), risk=Risk(columns=("r*",)))
    assert result.pit.value > 0
    assert list(assessed(result, silent, False, None).risk_result.optima) == [result.pit.value] * 2

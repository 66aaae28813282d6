"""Every long task reports, can be cancelled, and leaves nothing behind when it is."""

import threading

import numpy as np
import pytest
from numpy.testing import assert_array_equal

from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.optimize.solvers import pseudoflow
from pitviz.study.runner import Runner
from pitviz.support.errors import Cancelled
from tests.optimize import naive
from tests.optimize.models import MINELIB, grid_model

TASKS = [
    "Building the pattern",
    "Preparing the blocks",
    "Optimizing the pit",
    "Nesting the shells",
    "Checking the proof",
    "Finding the bound",
]
STUDY = Study(Source("grid"), MINELIB, "closed", factors=(0.4, 0.6, 0.8, 1.5, 2), bound=True)
LISTED = np.random.default_rng(1).choice([-2.0, -1.0, -1.0, -1.0, 0.0, 6.0], (6, 14, 14))


@pytest.fixture(autouse=True)
def short_slices(monkeypatch):
    """Make a small model pause as often as a large one."""
    monkeypatch.setattr(pseudoflow, "_SLICE", 50)


@pytest.fixture(scope="module")
def shells():
    deposit = naive.Deposit(LISTED, (1, 1, 1), STUDY.slopes, STUDY.edges, STUDY.missing)
    return [deposit.pit(factor) for factor in STUDY.factors]


@pytest.mark.parametrize("task", TASKS)
def test_a_task_reports_often_with_a_share_from_zero_to_one(task):
    reports = []
    Runner.holding(grid_model(LISTED)).run(STUDY, lambda *report: reports.append(report))
    shares = [share for name, share in reports if name == task]
    assert len(shares) > 3
    known = [share for share in shares if share is not None]
    assert all(0 <= share <= 1 for share in known)


@pytest.mark.parametrize("task", TASKS)
def test_a_cancelled_task_stops_and_the_next_run_is_right(task, shells):
    reports = []

    def cancel(name, share):
        if name == task:
            reports.append(share)
            if len(reports) > 2:
                raise Cancelled

    runner = Runner.holding(grid_model(LISTED))
    with pytest.raises(Cancelled):
        runner.run(STUDY, cancel)
    assert len(reports) <= 4  # Two rings may be under way.
    assert not [thread for thread in threading.enumerate() if "pitviz-shells" in thread.name]

    result = runner.run(STUDY)
    assert result.proven
    for shell, expected in enumerate(shells, 1):
        assert_array_equal(result.cells_in(shell), expected)

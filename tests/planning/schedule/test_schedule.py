"""Schedules, each confirmed by the checker."""

from itertools import pairwise

import numpy as np
import pytest

from pitviz.model.settings.plan import Plan
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.study.runner import run
from pitviz.study.stages.schedule import scheduled, schedules
from pitviz.support.errors import InputError
from pitviz.support.progress import silent
from tests.optimize.integer_programs import best
from tests.optimize.models import grid_model, solve
from tests.planning.models import cross_arcs, write_cpit
from tests.planning.schedule.checker import check, check_minelib


def of_file(path, seconds, enough=lambda _: False):
    study = Study(Source(str(path)), plan=Plan(time_limit=seconds))
    result = run(study)
    for schedule in schedules(result, silent):
        if enough(schedule):
            break
    check_minelib(
        path, schedule.pits.numbers[result.model.cells].tolist(), schedule.cash_flow.present_value
    )
    return schedule


def deposit(seed, shape=(4, 5, 6)):
    random = np.random.default_rng(seed)
    return np.where(random.random(shape) < 0.35, random.integers(1, 12, shape), -1).astype(float)


def confirm(values, plan, schedule):
    flat, count = values.ravel(), len(schedule.periods)

    def each(amounts, otherwise):
        return [*amounts, *(amounts[-1:] or (otherwise,)) * count][:count]

    resources = [
        (np.ones(flat.size), each((), 0), each(plan.mining_capacity, np.inf)),
        (flat > 0, each(plan.min_feed, 0), each(plan.processing_capacity, np.inf)),
        (flat <= 0, each((), 0), each(plan.waste_capacity, np.inf)),
    ]
    periods, arcs = schedule.pits.numbers.tolist(), cross_arcs(values.shape)
    npv = check(periods, flat, arcs, resources, lambda period: 1.1**-period)
    assert (
        npv == pytest.approx(schedule.cash_flow.present_value)
        and npv <= schedule.run.upper_bound + 1e-9
    )


def of_grid(values, factors=(), **settings):
    plan = Plan(**{"time_limit": 1, **settings})
    result = scheduled(solve(grid_model(values), plan=plan, factors=factors), silent)
    confirm(values, plan, result.schedule)
    return result


def test_the_small_example(tmp_path):
    schedule = of_file(write_cpit(tmp_path), 60)
    assert (round(schedule.cash_flow.present_value, 4), round(schedule.run.upper_bound, 4)) == (
        102.0528,
        102.9349,
    )


def test_newman1(data):
    schedule = of_file(
        data / "minelib" / "newman1.cpit",
        90,
        lambda s: s.run.is_converged and s.cash_flow.npv > 24e6,
    )
    assert schedule.run.upper_bound == pytest.approx(24_486_184, rel=1e-3)
    assert schedule.cash_flow.present_value >= 23_950_000


def test_marvin_is_feasible_however_early_it_stops(data):
    schedule = of_file(data / "minelib" / "marvin.cpit", 0.01)
    assert 0 < schedule.cash_flow.present_value < 863_916_131 <= schedule.run.upper_bound


@pytest.mark.parametrize("seed", range(8))
def test_the_bound_is_the_linear_program_s_and_the_npv_is_near_the_optimum(seed):
    values, count = deposit(seed, (3, 3, 5)), 3
    schedule = of_grid(
        values, mining_capacity=(9,), processing_capacity=(4,), periods=3, time_limit=60
    ).schedule
    flat, size = values.ravel(), values.size
    rows = []  # variable t × size + block: mined by the end of period t
    for start in range(0, count * size, size):
        rows += [({start + a: 1, start + b: -1}, -np.inf, 0) for a, b in cross_arcs(values.shape)]
        rows += [({start - size + b: 1, start + b: -1}, -np.inf, 0) for b in range(size) if start]
        for blocks, most in ((range(size), 9), (np.flatnonzero(flat > 0), 4)):
            terms = {start + b: 1 for b in blocks} | {start - size + b: -1 for b in blocks if start}
            rows.append((terms, -np.inf, most))
    gains = np.outer(-np.diff(1.1 ** -np.arange(1, count + 1), append=0), flat).ravel()
    assert schedule.run.upper_bound == pytest.approx(
        best(gains, rows, np.zeros(len(gains))), rel=1e-5
    )
    assert 0.97 * best(gains, rows) <= schedule.cash_flow.present_value


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("aggregate", [1, 2])
def test_every_kind_of_limit_holds(seed, aggregate):
    limits = {"mining_capacity": (12, 20), "processing_capacity": (7,), "waste_capacity": (14,)}
    result = of_grid(deposit(seed), min_feed=(3, 5), periods=4, aggregate=aggregate, **limits)
    assert result.schedule.cash_flow.present_value > 0


def test_pushbacks_are_followed_a_few_benches_a_period():
    values = deposit(5, (6, 7, 7))
    settings = {"pushbacks": (1,), "follow_pushbacks": True, "max_benches": 2}
    result = of_grid(values, (0.25, 1.0), mining_capacity=(60,), **settings)
    periods = result.schedule.pits.numbers.reshape(values.shape)
    phases = result.pushback_plan.pushbacks.numbers.reshape(values.shape)
    assert set(np.unique(phases[periods > 0])) == {1, 2}
    for phase in (1, 2):
        benches = [own[own > 0] for own in np.where(phases == phase, periods, 0)[::-1]]
        benches = [own for own in benches if len(own)]
        assert all(a.max() <= b.min() for a, b in pairwise(benches))
        assert all(a.max() < b.min() for a, b in zip(benches, benches[2:], strict=False))


def test_each_schedule_on_the_way_is_feasible_and_no_worse():
    values, plan = deposit(1), Plan(mining_capacity=(15,), time_limit=0.4)
    found = list(schedules(solve(grid_model(values), plan=plan), silent))
    for schedule in found:
        confirm(values, plan, schedule)
    npvs = [schedule.cash_flow.npv for schedule in found]
    assert len(found) > 2 and npvs == sorted(npvs)


@pytest.mark.parametrize(
    ("settings", "sentence"),
    [
        ({"min_feed": (2, 9), "processing_capacity": (5,)}, "In period 2 the least mill feed, 9"),
        ({"min_feed": (15,), "periods": 5}, r"least mill feed of 15 in period \d: there is only"),
        ({"min_feed": (18, 0), "mining_capacity": (19,), "periods": 3}, "feed of 18 in period 1"),
    ],
)
def test_limits_that_cannot_be_met_name_the_period(settings, sentence):
    with pytest.raises(InputError, match=sentence):
        of_grid(deposit(0), **settings)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("NPERIODS: 5", "NPERIODS: 6", "no limit for resource 0 in its period 5"),
        ("NPERIODS: 5", "NPERIODS: 500000", "needs a line NPERIODS"),
        ("0 2 L 9", "0 2 X 9", "line 99"),
        ("\n87 0 1", "\n88 0 1", "a block, a resource and an amount"),
    ],
)
def test_a_faulty_cpit_is_solved_but_not_scheduled(tmp_path, old, new, cause):
    path = write_cpit(tmp_path)
    path.write_text(path.read_text().replace(old, new))
    result = run(Study(Source(str(path))))
    assert result.proven
    with pytest.raises(InputError, match=cause):
        scheduled(result, silent)


def test_a_cpit_is_scheduled_as_it_was_when_it_was_read(tmp_path):
    path = write_cpit(tmp_path)
    result = run(Study(Source(str(path))))
    path.unlink()
    assert next(schedules(result, silent)).run.limits == {"resource 0": (9,) * 5}

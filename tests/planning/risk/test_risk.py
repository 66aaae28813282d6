"""Pits under uncertainty."""

import threading
from itertools import product

import numpy as np
import pytest

from pitviz.model.settings.risk import Risk
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.planning.risk import cvar_pit, executors
from pitviz.planning.risk.measures import spread_of
from pitviz.study.runner import run
from pitviz.study.stages.risk import assessed
from pitviz.support.errors import InputError
from pitviz.support.progress import silent
from tests.optimize.integer_programs import best, closure_rows
from tests.optimize.models import grid_model, solve
from tests.optimize.naive import smallest_closure
from tests.planning.models import cross_arcs
from tests.planning.schedule.checker import check

SHAPE = (3, 4, 5)


def random_values(seed, count=7, shape=SHAPE):
    random = np.random.default_rng(seed)
    return (random.normal(0, 3, shape) + random.normal(0, 6, (count, *shape))).round()


def assess(values, frontier=False, scheduler=None, progress=silent, **settings):
    model = grid_model(values.mean(axis=0), **{f"r{at}": own for at, own in enumerate(values)})
    result = solve(model, risk=Risk(columns=("r*",), **settings))
    return assessed(result, progress, frontier, scheduler)


def exact(values, weight, confidence, least_mean=-np.inf):
    """Blocks, then VaR as two parts of either sign, then each outcome's shortfall."""
    flat, size, count = values.reshape(len(values), -1), values[0].size, len(values)
    arcs = cross_arcs(values.shape[1:])
    rows = [*closure_rows(arcs), (dict(enumerate(flat.mean(0))), least_mean, np.inf)]
    for at, own in enumerate(flat):
        rows.append((dict(enumerate(own)) | {size: -1, size + 1: 1, size + 2 + at: 1}, 0, np.inf))
    tail = [-weight / (count * (1 - confidence))] * count
    gains = [*(1 - weight) * flat.mean(axis=0), weight, -weight, *tail]
    whole = np.arange(len(gains)) < size
    return best(gains, rows, whole, np.where(whole, 1, np.inf))


@pytest.mark.parametrize("solving", [executors, cvar_pit])
@pytest.mark.parametrize("fault", [np.zeros_like, np.ones_like])
def test_a_pit_that_is_not_optimal_stops_the_run(solving, fault, monkeypatch):
    def faulty(*problem, right=executors.optimum):
        pit = right(*problem)
        return pit._replace(mined=fault(pit.mined))

    monkeypatch.setattr(solving, "optimum", faulty)
    with pytest.raises(RuntimeError, match="failed its proof"):
        assess(random_values(1))


def test_a_cvar_pit_that_breaks_the_slopes_stops_the_run(monkeypatch):
    def lowest_block_alone(search, aim):
        return search.of_mean._replace(bits=np.packbits(np.arange(np.prod(SHAPE)) == 0))

    monkeypatch.setattr(cvar_pit.CvarSearch, "best", lowest_block_alone)
    with pytest.raises(RuntimeError, match="failed its proof"):
        assess(random_values(1))


def test_a_graph_s_realisation_must_list_the_same_blocks(tmp_path):
    for name, xs in (("all", (0, 1, 2)), ("some", (0, 2))):
        path, rows = tmp_path / name, list(enumerate(xs))
        path.with_suffix(".blocks").write_text("".join(f"{n} {x} 0 0\n" for n, x in rows))
        path.with_suffix(".prec").write_text("".join(f"{n} 0\n" for n, _ in rows))
        head = f"NAME: {name}\nTYPE: UPIT\nNBLOCKS: {len(xs)}\nOBJECTIVE_FUNCTION:\n"
        path.with_suffix(".upit").write_text(head + "".join(f"{n} 5\n" for n, _ in rows) + "EOF\n")
    risk = Risk(files=(str(tmp_path / "all.upit"),))
    result = run(Study(Source(str(tmp_path / "some.upit")), risk=risk))
    with pytest.raises(InputError, match="lists other blocks"):
        assessed(result, silent, False, None)


def test_var_and_cvar_by_hand():
    outcomes = np.array([30, -10, 50, 20, 0, 70, 10, 40, -20, 60.0])
    assert spread_of(outcomes, 0.8) == pytest.approx((25, -10, -15, 0.2))
    assert spread_of(outcomes, 0.75)[1:3] == pytest.approx((0, (-20 - 10 + 0 / 2) / 2.5))
    assert spread_of(outcomes, 0.65)[1:3] == pytest.approx((10, (-30 + 10 / 2) / 3.5))
    assert spread_of(outcomes, 0.99)[1:3] == pytest.approx((-20, -20))


def test_the_cvar_pit_is_near_the_integer_program_s_and_under_its_bound():
    near = 0
    for seed in range(40):
        values, weight = random_values(seed), (0.3, 0.6, 0.9, 1)[seed % 4]
        result, optimum = assess(values, weight=weight, confidence=0.7), exact(values, weight, 0.7)
        chosen = result.risk_result.cvar_pit
        check(result.mined.tolist(), values[0].ravel(), cross_arcs(SHAPE), [], lambda _: 1)
        assert chosen.outcomes == pytest.approx(values.reshape(7, -1) @ result.mined)
        assert chosen.score - 1e-5 <= optimum <= chosen.upper_bound + 1e-5
        near += chosen.score >= 0.99 * optimum - 1e-5
    assert near >= 38


@pytest.mark.parametrize(("seed", "weight"), [(0, 0.3), (1, 0.6), (2, 0.9), (3, 1)])
def test_the_cvar_pit_is_as_near_when_blocks_share_pieces(seed, weight):
    values = random_values(seed, shape=(4, 10, 10))
    assert (values > 0).any(axis=0).sum() > cvar_pit._PIECES
    chosen = assess(values, weight=weight, confidence=0.7).risk_result.cvar_pit
    optimum = exact(values, weight, 0.7)
    assert 0.99 * optimum <= chosen.score <= optimum + 1e-5 <= chosen.upper_bound + 2e-5


@pytest.mark.parametrize("seed", range(12))
def test_no_pit_of_a_small_model_scores_above_a_bound(seed):
    shape = (2, 1, 5)
    values, arcs = random_values(seed, 4, shape), cross_arcs(shape)
    choices = np.array(list(product((0, 1), repeat=10)))
    is_pit = np.all([choices[:, block] <= choices[:, needed] for block, needed in arcs], axis=0)
    ranked = np.sort(choices[is_pit] @ values.reshape(4, -1).T)
    means, cvars = ranked.mean(axis=1), ranked[:, :2].mean(axis=1)
    capital = 0.9 * means.max()
    found = assess(values, frontier=True, confidence=0.5, capital=capital).risk_result
    scores = [(1 - pit.weight) * means + pit.weight * cvars for pit in found.frontier]
    pits = [*zip(found.frontier, scores, strict=True), (found.investment, cvars[means >= capital])]
    for pit, possible in pits:
        assert pit.score == pytest.approx(possible.max())
        assert pit.upper_bound >= possible.max() - 1e-6 and pit.gap_percent >= 0


@pytest.mark.parametrize("weight", [0, 0.5])
def test_a_wrong_bound_shows_as_a_negative_gap(weight, monkeypatch):
    def halved(search, weights, right=cvar_pit.CvarSearch._bound):
        bound, pit = right(search, weights)
        return bound / 2, pit

    monkeypatch.setattr(cvar_pit.CvarSearch, "_bound", halved)
    values = np.broadcast_to(random_values(3).mean(axis=0), (2, *SHAPE))
    chosen = assess(values, weight=weight).risk_result.cvar_pit
    assert chosen.upper_bound == pytest.approx(chosen.score / 2)
    assert chosen.gap_percent == pytest.approx(-100)


@pytest.mark.parametrize("seed", range(4))
def test_the_odds_and_the_pit_of_the_mean(seed):
    def pit(own):
        return smallest_closure(own.ravel().astype(int).tolist(), cross_arcs(SHAPE))

    values = random_values(seed, 8)
    result, times = assess(values), sum(pit(own).astype(int) for own in values)
    assert np.array_equal(result.mined, pit(values.sum(axis=0)))
    assert np.array_equal(result.risk_result.times_mined, times)
    for shell, least in enumerate((8, 4, 1), 1):
        assert np.array_equal(result.with_series("odds").cells_in(shell), times >= least)


def test_the_frontier_trades_mean_for_cvar():
    found = assess(random_values(3), frontier=True, confidence=0.7).risk_result
    first, last = (found.spread(found.frontier[at].outcomes) for at in (0, -1))
    assert first.mean > last.mean and first.cvar < last.cvar
    assert found.by_aversion[0].figures[-1].blocks == found.frontier[0].figures.blocks


def test_the_investment_or_the_answer_that_none_qualifies():
    values = random_values(3)
    most = exact(values, 0, 0.7)
    found = assess(values, confidence=0.7, capital=most / 2, required_return=0.8).risk_result
    mean, _, cvar, _ = found.spread(found.investment.outcomes)
    assert mean >= 0.9 * most and cvar == pytest.approx(exact(values, 1, 0.7, 0.9 * most))
    assert assess(values, capital=most, required_return=0.01).risk_result.investment is None


def test_it_can_be_cancelled_and_leaves_no_thread():
    def progress(task, share):
        if task == "Solving the outcomes" and share:
            raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        assess(random_values(0, 60), progress=progress)
    assert not [thread for thread in threading.enumerate() if "pitviz-risk" in thread.name]


@pytest.mark.filterwarnings("ignore")
def test_a_cluster_gives_the_same_though_a_worker_dies():
    from distributed import LocalCluster

    values, killed = random_values(1, 40), []
    wanted = assess(values, weight=0.5).risk_result
    options = {"host": "127.0.0.1", "dashboard_address": None, "threads_per_worker": 1}
    with LocalCluster(n_workers=2, **options) as cluster:

        def progress(task, share):
            if task == "Solving the outcomes" and share > 0.3 and not killed:
                killed.append(cluster.workers[0].process.process)
                killed[0].kill()

        address = cluster.scheduler_address
        found = assess(values, scheduler=address, progress=progress, weight=0.5).risk_result
    assert killed[0].exitcode < 0
    assert np.array_equal(found.times_mined, wanted.times_mined)
    assert (found.optima.tolist(), found.cvar_pit.score) == (
        wanted.optima.tolist(),
        wanted.cvar_pit.score,
    )


def test_a_warning_that_is_not_true_of_the_cvar_pit_says_whose_it_is():
    values = np.full((2, 3, 3, 5), -1.0)
    values[:, 0, 1, 2] = 100, -20  # worth digging to the floor on average, but not at worst
    result = assess(values, weight=1.0, confidence=0.5)
    (warning,) = (text for text in result.warnings if "floor" in text)
    assert not result.mined.any() and warning.startswith("Of the optimal pit without risk")
    assert warning in result.own_warnings  # So a report of a shell leaves it out.

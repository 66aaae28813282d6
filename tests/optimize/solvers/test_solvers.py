"""Every method, against OR-Tools and the published answers."""

from functools import partial
from types import SimpleNamespace

import numpy as np
import psutil
import pytest
from hypothesis import given, settings
from numpy.testing import assert_array_equal

from pitviz.model.block_model import Graph
from pitviz.model.settings.limits import Limits
from pitviz.model.settings.slopes import Slopes
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.optimize import solver_choice
from pitviz.optimize.slopes.precedence import Arcs, GraphPrecedence
from pitviz.optimize.solvers import lerchs_grossmann, new_solver, pseudoflow, pseudoflow_forest
from pitviz.optimize.solvers.dual_simplex import Tableau
from pitviz.study.analyses.cross_check import cross_check
from pitviz.study.runner import Runner
from pitviz.study.stages import pit as pit_stage
from pitviz.support.errors import Cancelled, InputError
from pitviz.support.peak_memory import peak_bytes
from pitviz.support.progress import silent
from tests.cli.models import DEPTHS, SECTION
from tests.optimize import naive
from tests.optimize.models import (
    THREE_ABOVE,
    depths,
    graph_model,
    grid_model,
    section_model,
    solve,
    solve_case,
)
from tests.optimize.strategies import cases, factor_lists, graphs
from tests.optimize.test_public_models import solve_file

EXACT = ("dinic", "bk", "push-relabel", "lg", "dual-simplex")
EXAMPLE = np.array([-2, -1, -1, -3, 1, 4, 2]), [(4, 0), (4, 1), (5, 1), (5, 2), (6, 2), (6, 3)]


@pytest.mark.parametrize("solver", EXACT)
def test_the_worked_examples(solver):
    assert depths(solve(section_model(SECTION), solver=solver)).tolist() == [DEPTHS]
    ties = [[-1, 1, 2, -1, 1, -1], [-2, -1, 3, 4, -1, -2], [-3, -2, 1, 2, -1, -2]]
    pit = solve(section_model(ties), solver=solver).pit
    assert (pit.value, pit.blocks) == (10, 6)
    assert np.flatnonzero(solve(graph_model(*EXAMPLE), solver=solver).mined).tolist() == [1, 2, 5]
    arcs = [(4, 0), (4, 1), (4, 2), (5, 1), (5, 2), (5, 3)]
    assert np.flatnonzero(
        solve(graph_model([1, 1, -1, -1, 2, -1], arcs), solver=solver).mined
    ).tolist() == [0, 1, 2, 4]


@settings(max_examples=60)
@given(cases(), factor_lists)
def test_all_give_the_same_proven_blocks_with_and_without_the_bound(case, factors):
    deposit = naive.Deposit(*case)
    expected = [deposit.pit(factor) for factor in (1, *factors)]
    for solver in EXACT:
        result = solve_case(case, solver=solver, factors=factors)
        assert_array_equal([result.cells_in(n or None) for n in range(len(factors) + 1)], expected)
    runs = list(cross_check(result.model, result.study, ("pseudoflow", *EXACT), silent, False))
    assert [run.same_blocks for run in runs] == [True] * 12


@given(graphs())
def test_all_give_the_smallest_optimum_of_a_graph(graph):
    expected = naive.smallest_closure(naive.at_factor(graph[0], 1), graph[1])
    for solver in EXACT:
        assert_array_equal(solve(graph_model(*graph), solver=solver).mined, expected)


@pytest.mark.parametrize(
    ("name", "value", "solvers"),
    [
        ("kd", 652_195_037, EXACT[:4]),
        ("p4hd", 293_373_256, EXACT[:3]),
        ("newman1", 26_086_899, EXACT[3:]),
    ],
)
def test_the_published_values(data, name, value, solvers):
    for solver in solvers:
        pit = solve_file(data / f"minelib/{name}.upit", Slopes(), solver=solver).pit
        assert pit.value == pytest.approx(value, abs=0.5)


def states(values, arcs, choose):
    """Pivot both methods alike, and yield each branch's weight and each arc's flow every time."""
    tails, heads = np.array(arcs, dtype=int).reshape(-1, 2).T
    tableau, tree = Tableau(values, tails, heads), lerchs_grossmann.Tree.of(values)
    while len(entering := tableau.entering()):
        arc = int(choose(entering))
        assert arc in entering
        tableau.pivot(arc)
        tree.state[:] = 0
        lerchs_grossmann.join(tree, tails[arc], heads[arc], arc)
        roots = np.flatnonzero(tree.parent == lerchs_grossmann.NONE)
        of_tree = (
            dict(zip(roots, tree.weight[roots], strict=True)),
            dict(zip(*tree.flows(), strict=True)),
        )
        rows = (~tableau.is_arc, tableau.is_arc)
        assert of_tree == tuple(
            dict(zip(tableau.variables[r], tableau.values[r], strict=True)) for r in rows
        )
        yield of_tree


def test_lg_and_the_dual_simplex_pass_through_the_trees_of_example_3_1():
    pivots = iter([1, 2, 0, 3, 5])  # the thesis's π₂, π₃, π₁, π₄ and π₆
    _, _, fourth, _, last = states(*EXAMPLE, lambda _: next(pivots))
    assert fourth == ({0: -1, 1: 3, 2: -1, 3: -3, 6: 2}, {0: 1, 2: 4})  # Figure 3.3(a)
    assert last == ({0: -1, 2: 2, 3: -1}, {0: 1, 2: 1, 3: 3, 5: 2})


@settings(max_examples=40)
@given(graphs())
def test_lg_and_the_dual_simplex_pass_through_the_same_trees_on_any_graph(graph):
    values = np.array(naive.at_factor(graph[0], 1))
    *_, (branches, _) = (
        (dict(enumerate(values)), {}),
        *states(values, graph[1], np.random.default_rng(0).choice),
    )
    assert (
        sum(max(weight, 0) for weight in branches.values())
        == values[naive.smallest_closure(values.tolist(), graph[1])].sum()
    )


@given(cases())
def test_the_approximate_pit_is_closed_and_states_its_loss(case):
    deposit, result = naive.Deposit(*case), solve_case(case, solver="dp")
    tails, heads = np.array(deposit.arcs, dtype=int).reshape(-1, 2).T
    assert (result.mined[tails] <= result.mined[heads]).all() and not result.mined[
        list(deposit.forbidden)
    ].any()
    assert result.optimum.value == pytest.approx(np.dot(deposit.values, deposit.pit()))
    assert -1e-9 <= result.pit.value <= result.optimum.value + 1e-9 and not result.is_optimal


def test_the_approximate_method_is_exact_on_one_section():
    assert depths(solve(section_model(SECTION), solver="dp")).tolist() == [DEPTHS]


@pytest.fixture
def deposit():
    return grid_model(np.random.default_rng(0).choice([-1.0] * 9 + [8.0], (8, 12, 12)))


SEARCHES = {
    "the search for the tonnage": {"limits": Limits(tonnage=700)},
    "the search for every shell": {"factors": (0.3, 1.0), "every_shell": True},
    "the gaps": {"factors": (0.01, 0.02, 0.03, 1.0), "split_gaps": True},
}


@pytest.mark.parametrize("work", SEARCHES)
def test_a_search_uses_the_chosen_solver_and_says_where_it_could_not(deposit, monkeypatch, work):
    def blocks(result):
        return [result.cells_in(shell or None) for shell in range(len(result.factors) + 1)]

    def refuse(*_):
        raise InputError("It is too large.")

    expected = solve(deposit, **SEARCHES[work])
    found = solve(deposit, solver="lg", **SEARCHES[work])
    assert_array_equal(blocks(found), blocks(expected))
    assert found.warnings == expected.warnings

    def refusing(name, arcs):
        return SimpleNamespace(solve=refuse) if name == "lg" else new_solver(name, arcs)

    monkeypatch.setattr(solver_choice, "new_solver", refusing)
    found = solve(deposit, solver="lg", **SEARCHES[work])
    assert_array_equal(blocks(found), blocks(expected))
    (said,) = set(found.warnings) - set(expected.warnings)
    assert f"Lerchs-Grossmann was not used for the parts of {work} that are too large" in said


def test_reading_the_flows_back_copies_nothing_by_arc():
    # Each of 700 blocks of ore needs all of 700 blocks of waste. The network takes 40 bytes an arc.
    first = np.append(np.arange(701) * 700, [490_000] * 700)
    whole = GraphPrecedence(Graph(first, np.tile(np.arange(700, 1400), 700)), np.arange(1400))
    places = whole.region(np.arange(1400) < 700, silent).places
    solve = partial(new_solver("dinic", whole.arcs).solve, places, np.repeat([2, -1], 700), "")
    assert solve(silent).mined.all()
    assert 40 < peak_bytes(solve, silent) / 490_000 < 42


def test_each_solvers_memory_is_its_own_in_any_order(deposit):
    study, names = Study(Source("grid"), THREE_ABOVE), ("dinic", "pseudoflow")
    first, second = (
        {run.solver: run.peak_bytes for run in cross_check(deposit, study, order, silent)}
        for order in (names, names[::-1])
    )
    assert first == pytest.approx(second, rel=0.1)
    # The cones of the ore have over 2,500 arcs, and Dinic's network has 32 bytes for each.
    assert first["dinic"] > first["pseudoflow"] + 2500 * 32


@pytest.mark.parametrize("solver", EXACT)
def test_each_can_be_cancelled_inside_its_own_loop(solver, monkeypatch):
    module = __import__(
        type(new_solver(solver, GraphPrecedence(*_chain()).arcs)).__module__, fromlist=["_"]
    )
    monkeypatch.setattr(module, "SLICE", 20, raising=False)
    graph, cells = _chain()
    calls = []

    def progress(task, share):
        calls.append(task)
        if len(calls) == 12:  # Setting up reports fewer times than this.
            raise Cancelled

    values = np.where(cells % 2, 3, -4)
    with pytest.raises(Cancelled):
        new_solver(solver, GraphPrecedence(graph, cells).arcs).solve(
            cells.astype(np.uint32), values, "", progress
        )


def _chain():
    model = graph_model([0] * 300, [(at, at - 1) for at in range(1, 300)])
    return model.graph, model.cells


def test_arcs_that_will_not_fit_are_refused_before_they_are_stored(deposit, monkeypatch):
    solve(deposit, solver="bk")
    monkeypatch.setattr(psutil, "virtual_memory", lambda: type("Memory", (), {"available": 99_000}))
    with pytest.raises(InputError, match=r"Storing [\d,]+ arcs needs .* pseudoflow"):
        solve(deposit, solver="bk")


def test_the_dual_simplex_states_its_limit():
    with pytest.raises(InputError, match="up to 2,000 blocks, and 2,100"):
        solve(grid_model(np.ones((3, 35, 20))), solver="dual-simplex")


def test_one_bound_at_the_highest_factor_serves_every_lower_one(deposit, monkeypatch):
    solve(deposit, solver="dinic")
    factors, find = [], pit_stage.find_bound
    monkeypatch.setattr(
        pit_stage, "find_bound", lambda *given: factors.append(given[3]) or find(*given)
    )
    runner = Runner.holding(deposit)
    for sweep in ((0.5, 1.5), (0.7, 1.2, 1.4), (2.0,)):
        assert runner.run(Study(Source("grid"), THREE_ABOVE, factors=sweep, solver="dinic")).proven
    assert factors == [1.5, 2]


@pytest.mark.parametrize(("ore", "is_mined"), [(1000, False), (1001, True)])
def test_a_long_chain_of_ore_takes_labels_past_a_byte(ore, is_mined):
    result = solve(graph_model([1] * ore + [-1000], [(n, n + 1) for n in range(ore)]))
    assert result.mined.tolist() == [is_mined] * (ore + 1)


def test_a_label_that_only_shares_its_byte_is_no_merger():
    nodes, places = np.zeros(4, dtype=pseudoflow_forest.NODE), np.arange(3, dtype=np.uint32)
    nodes["label"][1:] = 2, 256, 1  # The first needs the other two.
    as_bytes = np.array([pseudoflow._as_byte(label) for label in (2, 256, 1)], dtype=np.uint8)
    assert as_bytes[1] == as_bytes[2]
    tiers, state = np.zeros(1, dtype=pseudoflow_forest.TIER), np.zeros(2, dtype=np.int64)
    trees = pseudoflow_forest.Forest(
        nodes, places, places + 1, as_bytes, tiers, pseudoflow_forest.ANY_ORDER, state
    )
    arcs = Arcs(np.array([0, 2], np.uint32), np.array([1, 2], np.int32), places[:0], 3)
    assert pseudoflow._find_merger(trees, arcs, np.uint32(1)) == 3

"""Neither a guess nor an earlier pit may change the answer. OR-Tools gives the expected pits."""

from contextlib import nullcontext
from dataclasses import replace
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_array_equal

from pitviz.model.settings.slopes import Slopes
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.optimize.bound import bound
from pitviz.optimize.integer_values import ScaledValues
from pitviz.optimize.pit import solve_pit
from pitviz.optimize.slopes.precedence import Lattice
from pitviz.optimize.warm_start import similarity, two_sided_solve
from pitviz.study.stages.pit import Stages
from pitviz.support.progress import silent
from tests.optimize import naive
from tests.optimize.models import grid_model, solve_case
from tests.optimize.strategies import cases, factor_lists, slopes

thorough = settings(max_examples=3 * settings().max_examples)
always_guessed = patch.object(two_sided_solve, "SMALLEST", 2)
always_reused = patch.object(similarity.ProblemSummary, "is_near", lambda *_: True)


def stages_of(case):
    study = Study(Source("grid"), case.slopes, edges=case.edges, missing=case.missing)
    return Stages(grid_model(case.listed, case.block_size)), study


@thorough
@given(cases(), factor_lists)
def test_shells_from_coarse_guesses_are_the_smallest_optima(case, factors):
    with always_guessed:
        result = solve_case(case, factors=factors)
    for shell, factor in [(None, 1), *enumerate(factors, 1)]:
        assert_array_equal(result.cells_in(shell), naive.Deposit(*case).pit(factor))


@thorough
@given(cases(), st.integers(0, 2**32))
def test_the_bound_holds_the_pit_from_any_guess(case, seed):
    stages, study = stages_of(case)
    (_, scaled), whole = stages.values(study, silent), stages.walls(study, silent).precedence
    depths = np.random.default_rng(seed).integers(-9, len(case.listed) + 1, whole.shape[1:]).clip(0)
    with (
        patch.object(bound, "SMALLEST", 0),
        patch.object(
            two_sided_solve.TwoSidedSolver, "guess", return_value=whole.close(depths, None, silent)
        ),
    ):
        found = bound.find_bound(whole, scaled, silent)
    assert (naive.Deposit(*case).pit().reshape(whole.shape).sum(axis=0) <= found).all()


@thorough
@given(cases(), st.integers(0, 2**32), st.sampled_from([0.02, 0.2, 1]))
def test_the_pit_of_other_values_is_a_harmless_start(case, seed, share):
    stages, study = stages_of(case)
    (values, scaled), walls = stages.values(study, silent), stages.walls(study, silent)
    random, count = np.random.default_rng(seed), len(values.base)
    changes = random.integers(-4, 5, count) * (random.random(count) < share) * values.rock
    other = ScaledValues(replace(values, base=values.base + changes))
    with always_guessed, always_reused if seed % 4 else nullcontext():
        earlier = solve_pit(walls.precedence, other, silent)
        pit = solve_pit(walls.precedence, scaled, silent, earlier=earlier)
    assert_array_equal(pit.mined, naive.Deposit(*case).pit())
    solved = stages.solved(study, silent)._replace(pit=pit)
    assert stages.prove(study, solved, scaled, pit.as_nest(), silent)


@thorough
@given(
    cases(), st.none() | slopes(), st.sampled_from(["open", "closed"]), st.sampled_from([2, 10_000])
)
def test_the_pit_of_other_slopes_or_edges_is_a_harmless_start(case, before, edges, smallest):
    stages, study = stages_of(case)
    with patch.object(two_sided_solve, "SMALLEST", smallest), always_reused:
        stages.solved(replace(study, slopes=before or case.slopes, edges=edges), silent)
        solved = stages.solved(study, silent)
    assert_array_equal(solved.pit.mined, naive.Deposit(*case).pit())
    assert stages.prove(study, solved, solved.scaled, solved.pit.as_nest(), silent)


@pytest.mark.parametrize(
    ("dip", "ore", "is_guessed_afresh"),
    [(45, 102, False), (45, 200, True), (45, 50, True), (45.3, 100, False), (60, 100, True)],
)
def test_the_last_pit_is_the_guess_only_after_a_small_edit(dip, ore, is_guessed_afresh):
    def problem(dip, ore):
        listed = np.full((8, 21, 21), -1.0)
        listed[0, 9:12, 9:12] = 2 * ore
        stages = Stages(grid_model(listed, (1.0, 1.0, 1.0)))
        study = Study(Source("grid"), Slopes(((0, dip),)))
        return stages.walls(study, silent).precedence, stages.values(study, silent)[1], silent

    earlier = solve_pit(*problem(45, 100))
    with (
        patch.object(two_sided_solve, "SMALLEST", 300),
        patch.object(
            two_sided_solve.TwoSidedSolver,
            "guess",
            autospec=True,
            side_effect=two_sided_solve.TwoSidedSolver.guess,
        ) as guess,
    ):
        solve_pit(*problem(dip, ore), earlier=earlier)
    assert guess.called == is_guessed_afresh


@given(st.integers(1, 20_000), st.integers(1, 20_000), st.integers(0, 30))
def test_cells_are_placed_exactly_up_to_the_largest_grid(nx, ny, pad):
    row, plane = nx + pad, (nx + pad) * (ny + pad)
    nz = (2**31 - 1) // plane
    corners = np.meshgrid(*([0, count // 2, count - 1] for count in (nz, ny, nx)))
    z, y, x = (axis.ravel() for axis in corners)
    cells = ((z * ny + y) * nx + x).astype(np.uint32)
    places = np.empty_like(cells)
    two_sided_solve._place(
        cells, Lattice((nz, ny, nx), row, plane, np.zeros((0, 3), np.int32)), places
    )
    assert_array_equal(places, z * plane + y * row + x)

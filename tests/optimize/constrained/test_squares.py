"""The choice of squares against a naive twin, and their closure against another program's flow."""

import numpy as np
import pytest

from pitviz.model.settings.slopes import Slopes
from pitviz.optimize.constrained import square_closure
from pitviz.optimize.constrained.square import Square
from pitviz.optimize.constrained.square_choice import Guess, Ore, Site, choose_squares
from pitviz.optimize.constrained.square_closure import Nodes, SquareSolver
from pitviz.optimize.constrained.square_graph import SquareGraph
from pitviz.optimize.slopes.build_precedence import build_walls
from pitviz.support.progress import silent
from tests.optimize import naive
from tests.optimize.models import grid_model

NZ, NY, NX = SHAPE = 5, 9, 11


@pytest.mark.parametrize("seed", range(8))
def test_each_ore_block_earns_for_its_cheapest_square(seed):
    random, square = np.random.default_rng(seed), Square(2 + seed % 2, 3)
    guess, values = Guess(seed % 3 / 2, seed > 3), random.choice([-4, -2, -1, 7], SHAPE)
    values[:, : seed // 2] = values[:, 7:] = -1  # The draws of these rows are skipped.
    dug = square.reach(random.integers(1, NZ + 3, (NY, NX), dtype=np.int32).clip(0, NZ))
    room = random.integers(1, NZ + 3, square.gather(np.add, dug).shape, dtype=np.int32)
    held = np.minimum(square.gather(np.minimum, dug), room)
    totals = np.pad(values.cumsum(axis=0, dtype=float), ((1, 0), (0, 0), (0, 0)))

    def cost(depth, y, x, noise):
        inside = np.s_[y : y + square.rows, x : x + square.columns]
        if (dug[inside] >= depth).all():
            return 0, -(dug[inside] - depth).clip(0, 2).sum() - 2 * noise
        to_dig = np.arange(depth)[:, None, None] >= dug
        losses = -(values[:depth] * to_dig).sum(axis=0)[inside] / 2.5
        walls = guess.walls * (to_dig.sum(axis=0)[inside] ** 2).sum()
        return 1, (losses if guess.counts_ore else losses.clip(0)).sum() + walls + noise

    expected, draws = {}, np.random.default_rng(1).random((NZ, *room.shape))
    for above, row, column in np.argwhere(values > 0).tolist():
        options = [
            (cost(above + 1, y, x, draws[above, y, x]), (above + 1, y, x))
            for y, x in np.argwhere(room > above).tolist()
            if 0 <= row - y < square.rows and 0 <= column - x < square.columns
        ]
        if options:
            expected[min(options)[1]] = expected.get(min(options)[1], 0) + 7

    levels, columns = np.nonzero(values[::-1].reshape(NZ, -1) > 0)
    ore = Ore(NZ - levels.astype(np.int32), columns.astype(np.uint32), np.full(len(levels), 7))
    site = Site(square, dug, room, held, square.highest(held), totals, 2.5)
    at, south, west, earnings = choose_squares(site, ore, guess, np.random.PCG64(1), lambda: None)
    chosen = zip(ore.depths[at], south, west, strict=True)
    assert sorted(zip(chosen, earnings, strict=True)) == sorted(expected.items())


@pytest.mark.parametrize("seed", range(8))
def test_the_closure_is_the_smallest_optimum_whatever_was_guessed_or_solved_before(
    seed, monkeypatch
):
    random, square = np.random.default_rng(seed), Square(2, 2 + seed // 4)
    monkeypatch.setattr(square_closure, "_WORTH_A_THREAD", 250)
    model = grid_model(np.ones(SHAPE), dip=random.choice([42.0, 55.0, 70.0], SHAPE))
    slopes = Slopes(column="dip") if seed % 2 else Slopes(((0.0, 50.0), (120.0, 65.0)), levels=3)
    precedence = build_walls(model, slopes, False, silent).precedence
    places = precedence.within(np.full((NY, NX), NZ, dtype=np.int32), silent).places
    cells, cell_at = (
        np.arange(len(places)).reshape(SHAPE),
        {p: c for c, p in enumerate(places.tolist())},
    )
    first, steps, groups, _ = precedence.arcs_among(places, silent)
    walls = [
        (cell, cell_at[place + step])
        for place, cell in cell_at.items()
        for group in [groups[place] if len(groups) else 0]
        for step in steps[first[group] : first[group + 1]].tolist()
        if place + step in cell_at
    ]
    graph, forests = SquareGraph(precedence, square, silent), {}
    for turn in range(6):
        guessed = random.integers(0, NZ + 1, (NY, NX)) * (random.random((NY, NX)) < 0.2)
        heights = np.arange(NZ)[:, None, None] - NZ + precedence.close(guessed, None, silent)
        is_chosen = random.random((NZ, NY - square.rows + 1, NX - square.columns + 1)) < 0.1
        members = [
            cells[z, y : y + square.rows, x : x + square.columns].ravel()
            for z, y, x in np.argwhere(is_chosen)
        ]
        # Small whole values make many ties.
        waste, earnings = random.integers(-2, 1, cells.size), random.integers(1, 14, len(members))
        if turn == 3:
            waste[cells[-2, 4, 3:8]] = -(2**61)  # These costs are too large to be summed.
        needs = [(cells.size + at, cell) for at, part in enumerate(members) for cell in part]
        expected = naive.smallest_closure([*waste, *earnings], walls + needs)[: cells.size]
        squares = Nodes(places[np.min(members, 1)], earnings, heights.take(members).min(axis=1))
        solver = SquareSolver(graph, Nodes(places, waste, heights.ravel()), forests, silent)
        assert expected.any() and np.array_equal(solver.solve(squares), expected)

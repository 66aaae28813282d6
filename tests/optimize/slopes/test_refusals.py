"""Slopes that mean nothing, and sizes that would exhaust memory, are refused in a sentence."""

import math
import tracemalloc
from contextlib import contextmanager
from types import SimpleNamespace

import numpy as np
import psutil
import pytest

from pitviz.model.settings.slopes import Slopes
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.optimize.slopes.pattern import SearchPattern, minimum_search_pattern
from pitviz.optimize.slopes.precedence import Arcs, GridPrecedence
from pitviz.optimize.solvers.pseudoflow import Pseudoflow
from pitviz.study.runner import run
from pitviz.support.errors import InputError
from pitviz.support.progress import silent
from pitviz.support.size_limits import MAX_LEVELS, require_grid


@contextmanager
def refused_before_allocating(cause):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=cause):
            yield
        assert tracemalloc.get_traced_memory()[1] < 5_000_000
    finally:
        tracemalloc.stop()


def leave_free(monkeypatch, size):
    monkeypatch.setattr(psutil, "virtual_memory", lambda: SimpleNamespace(available=size))


@pytest.mark.parametrize(
    ("settings", "cause"),
    [
        *(({"pairs": ((0, dip),)}, "cannot be mined") for dip in (0, 90, -45, 135, math.nan)),
        *(({"pairs": ((azimuth, 45),)}, "not a bearing") for azimuth in (361, math.nan)),
        ({"pairs": ()}, "no slopes"),
        ({"pairs": ((0, 45), (360, 50))}, "two dips"),
        ({"pairs": ((-90, 45), (270, 50))}, "two dips"),
        ({"pairs": ((0, 50), (90, 30)), "flatter": 30}, "as large as the dip of 30°"),
        ({"pairs": ((0, 30),), "steeper": 30}, "as large as the dip of 30°"),
        ({"pairs": ((0, 45), (90, 89))}, "reaches the vertical"),
        *(({"flatter": tolerance}, "no meaning") for tolerance in (-1, math.nan, math.inf)),
        *(({"levels": levels}, "cannot span") for levels in (0, MAX_LEVELS + 1, 2.5, 8.0)),
    ],
)
def test_meaningless_slopes_are_refused(settings, cause):
    with pytest.raises(InputError, match=cause):
        Slopes(**settings)


def test_dips_are_linear_in_azimuth_through_north_in_any_order():
    slopes = Slopes(((90, 60), (-90, 40)))
    azimuths = np.array([0, 45, 180, 270, 315, -45, 360])
    assert slopes.dip_at(azimuths).tolist() == pytest.approx([50, 55, 50, 40, 45, 45, 50])


@pytest.mark.parametrize(
    ("slopes", "block_size"),
    [
        (Slopes(((0, 2),)), (1, 1, 1)),
        (Slopes(((0, 1e-12),), 0, 0), (1, 1, 1)),
        (Slopes(), (1, 0.001, 1)),
        (Slopes(), (1e-300, 1, 1e300)),
    ],
)
def test_a_pattern_that_reaches_too_far_is_refused(slopes, block_size):
    with refused_before_allocating("limit is 500"):
        minimum_search_pattern(slopes, block_size)


def test_a_pattern_of_too_many_arcs_is_refused():
    # One level at 0.9° is a disc of radius 63 blocks, which holds over 12,000.
    with pytest.raises(InputError, match="more than 10,000 arcs"):
        minimum_search_pattern(Slopes(((0, 0.9),), 0, 0, levels=1), (1, 1, 1))


def test_a_grid_past_the_limit_is_refused(tmp_path):
    path = tmp_path / "values.txt"
    path.write_text("1\n2\n")
    # A first run loads the reader, so that its imports are not counted as allocations.
    run(Study(Source(str(path), grid=(2, 1, 1))))
    with refused_before_allocating("limit is 250,000,000"):
        run(Study(Source(str(path), grid=(10_000, 10_000, 100))))


def test_a_grid_of_over_100_million_cells_needs_only_the_memory(monkeypatch):
    leave_free(monkeypatch, 64e9)
    require_grid((1000, 1000, 120))
    leave_free(monkeypatch, 1e9)
    with pytest.raises(InputError, match=r"1\.0 GB is free"):
        require_grid((1000, 1000, 120))


def test_padding_that_would_overflow_an_index_is_refused():
    pattern = SearchPattern(np.array([[1, 0, 0], [199, 500, 500]]))
    ground = np.broadcast_to(200, (1100, 1100))
    with refused_before_allocating("too wide"):
        GridPrecedence(pattern, ground, 1000, False, silent)


def test_a_solve_too_large_for_the_free_memory_is_refused(monkeypatch):
    places, values = np.arange(2_000_000, dtype=np.uint32), np.ones(2_000_000, dtype=np.int64)
    solver = Pseudoflow(
        Arcs(np.zeros(2, dtype=np.uint32), np.zeros(0, np.int32), places[:0], len(places))
    )
    leave_free(monkeypatch, 1e6)
    with refused_before_allocating("2,000,000 blocks"):
        solver.solve(places, values, "Optimizing", silent)

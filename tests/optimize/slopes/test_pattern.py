"""The minimum search pattern, against Giannini's tables (1990, §2.4) and a naive twin."""

import pytest
from hypothesis import given

from pitviz.model.settings.slopes import Slopes
from pitviz.optimize.slopes.pattern import minimum_search_pattern
from tests.optimize import naive
from tests.optimize.strategies import block_sizes, slopes

CUBE, SLAB = (1.0, 1.0, 1.0), (2.0, 2.0, 1.0)
SIX_DIPS = ((0, 45), (45, 40), (90, 30), (135, 40), (180, 45), (270, 45))
SEVEN_DIPS = ((0, 45), (45, 45), (90, 40), (180, 40), (225, 45), (270, 45), (315, 45))

# Each entry is tolerance:arcs/highest level, over 20 levels. In the three marked * the thesis
# prints 169/18, 32/7 and 35/5; those here come from an independent implementation of its rule.
TABLES = [
    (CUBE, ((0, 45),), "0.5:101/19 1:73/13 2:29/6 3.5:13/2 4:13/2 4.5:13/2"),
    (CUBE, ((0, 40),), "1:121/15* 2:65/7 3:57/5 3.5:49/4 4:41/4 4.5:41/4"),
    (CUBE, ((0, 50),), "0.5:181/20 1:169/14 2:109/9 2.5:89/7 3:81/7 3.5:69/6 4:61/6 4.5:49/5"),
    (CUBE, SIX_DIPS, "1:145/14 1.5:126/11 2:40/7* 3:39/5* 3.5:22/4 4:20/4 4.5:18/3 5:12/2"),
    (SLAB, ((0, 30),), "0:205/20 1:129/11 2:121/9 3:97/7 3.5:9/3 4:9/3 5:9/3"),
    (SLAB, ((0, 45),), "0:37/19 1:37/13 2:25/7 3:17/9 4:9/3 4.5:9/3 5:9/3"),
    (SLAB, SEVEN_DIPS, "0:71/19 1:74/18 2:33/7 3:25/9 3.5:22/6 4:18/6 4.5:16/5"),
]


def offsets_of(slopes, block_size=CUBE):
    return [tuple(row) for row in minimum_search_pattern(slopes, block_size).offsets.tolist()]


@pytest.mark.parametrize(
    ("block_size", "pairs", "row"),
    [(size, pairs, row) for size, pairs, rows in TABLES for row in rows.split()],
)
def test_the_pattern_has_the_tabled_size(block_size, pairs, row):
    tolerance, expected = row.rstrip("*").split(":")
    rose = Slopes(pairs, float(tolerance), float(tolerance), levels=20)
    pattern = minimum_search_pattern(rose, block_size)
    assert f"{pattern.arcs}/{pattern.max_level}" == expected


def test_ore_body_a_has_the_published_lopsided_offsets():
    rose = Slopes(((0, 55), (90, 60), (180, 55), (270, 50)), 5, 5)
    paired = [(2, -1, 1), (2, 0, 1), (2, 1, 1), (3, -1, 2), (3, 0, 2)]
    mirrored = [(level, east, -north) for level, east, north in paired]
    expected = [(1, 0, 0), (1, -1, 0), (2, 1, 0), *paired, *mirrored]
    assert sorted(offsets_of(rose)) == sorted(expected)


def test_azimuth_zero_is_north():
    rose = Slopes(((0, 40), (45, 80), (315, 80)), 0, 0, levels=1)
    assert offsets_of(rose) == [(1, 0, 0), (1, 0, 1)]


@given(slopes(), block_sizes)
def test_the_pattern_equals_its_naive_twin_and_rises_by_level(rose, block_size):
    offsets = offsets_of(rose, block_size)
    assert sorted(offsets) == sorted(naive.pattern(rose, block_size))
    assert offsets[0] == (1, 0, 0)
    assert offsets == sorted(offsets, key=lambda offset: offset[0])

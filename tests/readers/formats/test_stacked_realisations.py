"""Realisations that follow one another in one file."""

import random
from functools import partial

import pytest

from tests.readers.formats.damage import ROUNDS, damaged_text, outcomes
from tests.readers.helpers import read

STACKS = {
    "bare": (b"Two runs\n1 -2\n3 -4\n5 -6\n9 -8\n", {"grid": (2, 1, 2)}),
    "GSLIB": (
        b"Two runs\n2 2 1 2 5 5 5 10 10 10 2\nvalue\ndensity\n"
        b"1 2.5\n-2 2.6\n3 2.7\n-4 2.8\n5 2.5\n-6 2.6\n9 2.7\n-8 2.8\n",
        {},
    ),
}


@pytest.mark.parametrize("kind", ["bare", "GSLIB"])
def test_a_damaged_stack_ends_in_a_result_or_a_message(tmp_path, kind):
    (text, settings), chance = STACKS[kind], random.Random(5)
    reading = partial(read, tmp_path / "m.out", realisations=2, **settings)
    assert reading(text).values.tolist() == [3, -4, 6, -6]
    damaged = (partial(reading, damaged_text(text, chance)) for _ in range(ROUNDS))
    assert outcomes(damaged) == {"result", "message"}

"""Corners as they come from a spreadsheet."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pitviz.model.settings.pasted_corners import pasted_corners
from pitviz.support.errors import InputError

CORNERS = ((512010.125, 7204020.5), (512100.0, 7203990.25), (512120.75, 7204080.0))


@pytest.mark.parametrize(
    "text",
    [
        "512010.125,7204020.5\n512100,7203990.25\n512120.75,7204080\n512010.125,7204020.5",
        "512010,125;7204020,5\r\n512100;7203990,25\r\n512120,75;7204080\r\n",
        "512,010.125\t7,204,020.5\n512 100\t7 203 990.25\n512,120.75\t7,204,080",
        "Peg Y X Z\nA 7204020.5 512010.125 9\nB 7203990.25 512100 9\nC 7204080 512120.75 9",
    ],
)
def test_the_usual_layouts_give_the_same_corners(text):
    assert pasted_corners(text) == CORNERS


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no rows"),
        ("1 2 3\n4 5 6\n7 8 0", "not an east and a north"),
        ("a\tb\n1\t2\n3\t4\n5\t0", "headings do not say"),
        ("512,010\t2\n3\t4\n5\t0", "thousands or a fraction"),
        ("1\tnan\n3\t4\n5\t0", "not a coordinate"),
        ("1\t2\n3\t4", "three corners"),
    ],
)
def test_what_is_in_doubt_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        pasted_corners(text)


@given(st.lists(st.tuples(*[st.floats(-1e8, 1e8)] * 2), min_size=3, max_size=8, unique=True))
def test_no_digit_is_lost(corners):
    assert pasted_corners("\n".join(f"{e!r}\t{n!r}" for e, n in corners)) == tuple(corners)

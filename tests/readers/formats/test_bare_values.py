import gzip

import pytest

from pitviz.model.grid import Grid
from pitviz.support.errors import MissingSettingError
from tests.readers.helpers import read, refusal

SHAPE = (2, 1, 2)


@pytest.fixture
def path(tmp_path):
    return tmp_path / "m.dat"


@pytest.mark.parametrize(
    "content",
    [
        "1.5\n-2\n3\n4000\n",
        "1.5 -2\n3\t4e3",
        "1.5 -2 3 4000\n",
        "value\r\n1.5\r\n-2\r\n\r\n3\r\n4000\r\n",
        "# bench 1\n1.5\n-2\n# bench 2\n3\n4000\n",
        "1,5\n-2\n3\n4000\n",
        gzip.compress(b"1.5\n-2\n3\n4000\n", mtime=0),
    ],
)
def test_values_fill_the_grid_in_the_order_written(path, content):
    model = read(path, content, grid=SHAPE, block_size=(10, 10, 5))
    assert model.grid == Grid(SHAPE, (10, 10, 5))
    assert model.cells.tolist() == [0, 1, 2, 3]
    assert model.values.tolist() == [1.5, -2, 3, 4000]


def test_only_the_zeros_at_the_top_of_a_column_are_air(path):
    # Bottom to top, the three columns are 1 0 0, 0 0 -1 and 0 0 0.
    assert read(path, "1 0 0\n0 0 0\n0 -1 0\n", grid=(3, 1, 3)).ground.tolist() == [[1, 3, 0]]


def test_the_grid_is_asked_for(path):
    with pytest.raises(MissingSettingError) as caught:
        read(path, "1\n2\n3\n4\n")
    assert caught.value.setting == "grid"


@pytest.mark.parametrize(
    ("content", "start"),
    [
        ("1\n2\n3\n", "m.dat holds 3 values, but a grid of 2 × 1 × 2 needs 4."),
        ("1\n" * 5, "m.dat holds 5 values"),
        ("1\n" * 8, "m.dat holds 8 values, but a grid of 2 × 1 × 2 needs 4. That is 2 values a"),
        ("1\n2\nore\n4\n", 'm.dat, line 3: value is "ore"'),
        ("ore\n2\n3\n4\n", 'm.dat, line 1: value is "ore"'),
        ("1\nNaN\n3\n4\n", "m.dat, line 2: value is empty or NaN"),
        ("nan\nnan\nnan\n4\n", "m.dat, line 1: value is empty or NaN"),
        ("1\n2\n3\n-inf\n", "m.dat, line 4: value is infinite"),
        ("1\n2,000\n3\n4\n", 'm.dat, line 2: value is "2,000", whose mark could be'),
        (gzip.compress(b"1\n2\n3\n4\n", mtime=0)[:-6], "m.dat is a damaged or cut-off .gz"),
    ],
)
def test_bad_values_are_refused_with_their_place(path, content, start):
    assert refusal(path, content, grid=SHAPE).startswith(start)


def test_a_grid_too_large_is_refused_before_the_values_are_counted(path):
    message = refusal(path, "1\n", grid=(10_000,) * 3)
    assert message.startswith("m.dat: A grid of 10,000 × 10,000 × 10,000")

"""A problem parted by a guessed pit, each side in layers that follow the guess's wall."""

from typing import NamedTuple

import numpy as np

from pitviz.model.arrays import BoolArray, IntArray
from pitviz.optimize.kernel import kernel


class Side(NamedTuple):
    """The layer at the wall comes last. A cell's layer is its distance, up or down its column."""

    indices: IntArray  # in the whole
    places: IntArray
    values: IntArray
    layers: IntArray  # where each one starts


def part(places: IntArray, values: IntArray, guess: BoolArray, plane: int) -> tuple[Side, Side]:
    """Inside, then outside. The places rise, and ``plane`` of them make a level."""
    heights = np.zeros((2, plane), dtype=np.int32)  # of each column's outside, and its inside
    _count(places, guess, heights)
    tallest = int(heights.max())
    sizes = np.array([np.bincount(side, minlength=tallest + 1)[:0:-1].cumsum() for side in heights])
    starts = sizes.cumsum().reshape(sizes.shape) - sizes
    both = Side(np.empty_like(places), np.empty_like(places), np.empty_like(values), starts.copy())
    heights[1] = 0
    _deal(places, values, guess, heights, both)
    count = starts[1, 0]
    return (
        Side(both.indices[count:], both.places[count:], both.values[count:], starts[1] - count),
        Side(both.indices[:count], both.places[:count], both.values[:count], starts[0]),
    )


@kernel
def _count(places: IntArray, guess: BoolArray, heights: IntArray) -> None:
    plane = heights.shape[1]
    start = -plane  # of the level in hand
    for index in range(len(places)):
        if not 0 <= places[index] - start < plane:
            start = places[index] // plane * plane
        heights[np.uint32(guess[index]), np.uint32(places[index] - start)] += 1


@kernel
def _deal(
    places: IntArray, values: IntArray, guess: BoolArray, heights: IntArray, both: Side
) -> None:
    """Going up a column, its outside is counted down to the wall, and its inside up from there."""
    plane, tallest = heights.shape[1], both.layers.shape[1]
    start = -plane
    for index in range(len(places)):
        if not 0 <= places[index] - start < plane:
            start = places[index] // plane * plane
        side, column = np.uint32(guess[index]), np.uint32(places[index] - start)
        layer = np.uint32(tallest - heights[side, column] - side)
        heights[side, column] += 1 if side else -1
        at = np.uint32(both.layers[side, layer])
        both.layers[side, layer] += 1
        both.indices[at], both.places[at], both.values[at] = index, places[index], values[index]

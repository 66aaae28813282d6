"""A naive search for the slivers of pushbacks, which shares no code with the mining width."""

import math

import numpy as np
from scipy import ndimage

from tests.optimize.integer_programs import squares_of


def count_slivers(model, numbers, width):
    """Count the cells that are in slivers. ``numbers`` gives each cell's pushback, or 0."""
    dx, dy, _ = model.grid.block_size
    square = (math.ceil(round(width / side, 9)) for side in (dy, dx))
    rows, columns = map(min, square, model.ground.shape)
    benches = enumerate(numbers.reshape(model.grid.array_shape))
    return sum(_slivers(bench, z < model.ground, rows, columns).sum() for z, bench in benches)


def _slivers(bench, is_rock, rows, columns):
    """Return the blocks of one bench that are in slivers, and have room in the final pit."""

    def with_room(blocks):
        roomy = np.zeros_like(blocks)
        for square in squares_of(bench.shape, rows, columns):
            roomy[square] |= (blocks | ~is_rock)[square].all()
        return roomy & blocks

    slivers = np.zeros_like(is_rock)
    for own in ((bench == number) & is_rock for number in range(1, bench.max() + 1)):
        roomy = with_room(own)
        labels, count = ndimage.label(own & ~roomy)
        for piece in (labels == label for label in range(1, count + 1)):
            y, x = np.nonzero(piece)
            is_small = np.ptp(y) < rows and np.ptp(x) < columns
            if not (is_small and (ndimage.binary_dilation(piece) & roomy).any()):
                slivers |= piece
    return slivers & with_room((bench > 0) & is_rock)

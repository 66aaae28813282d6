"""Giving each pushback room to work in.

On a bench, a block has room if it lies in a square of the mining width that holds only its own
pushback and open air. The blocks without room form pieces. A piece is only a corner if it adjoins
its pushback's squares and would itself fit inside one. Any other piece is a sliver.

A floor that has no room waits for a later pushback. Then, from the bottom up, each sliver joins the
pushback before it, along with the walls that this needs.
"""

import numpy as np
import scipy

from pitviz.model.grid import Grid
from pitviz.optimize.constrained.square import Square
from pitviz.optimize.slopes.precedence import SlopePrecedence
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.progress import Progress

_TASK = "Joining the slivers"
_AIR = np.iinfo(np.uint16).max  # On a bench, this stands in place of a pushback's number.


def join_slivers(
    precedence: SlopePrecedence,
    grid: Grid,
    ground: IntArray,
    numbers: IntArray,
    width: float,
    progress: Progress,
) -> IntArray:
    """Return each cell's pushback once its slivers are joined. The final pit is kept.

    ``numbers`` gives each cell's pushback, from 1, or 0 outside the final pit. Where the final
    pit is itself too narrow, no choice of pushbacks can help.
    """

    def report(*_: object) -> None:
        progress(_TASK, None)

    square, air, last = Square.of(grid, width), grid.shape[2] - ground, int(numbers.max())
    if last < 2 or not square.fits(grid):
        return np.where(numbers > 0, last, 0).astype(np.uint16)
    by_cell = numbers.reshape(grid.array_shape)
    is_mined = by_cell > 0
    # Each pit ends a pushback. It is a depth by column, in cells from the top of the grid.
    pits = np.array(
        [(is_mined & (by_cell <= end)).sum(axis=0, dtype=np.int32) for end in range(1, last + 1)]
    )
    for pit in pits[:-1]:
        roomy = square.reach(np.maximum(pit, air))
        pit[:] = precedence.close(np.where(roomy > air, roomy, 0), None, report)
    # A change on one bench needs walls only on those above it, so one pass is enough.
    for depth in range(int(pits[:-1].max()), 0, -1):
        report()
        if not (is_dug := (pits[-1] >= depth) & (air < depth)).any():
            continue
        near = square.around(is_dug)
        bench = np.where(air[near] < depth, _numbers_at(pits[:, *near], depth), _AIR)
        joined = _joined(square, bench)
        for number, pit in enumerate(pits[:-1], 1):
            if (gained := (joined <= number) & (bench > number)).any():
                grown = pit.copy()
                grown[near][gained] = depth
                pit[:] = precedence.close(grown, pit, report)
    return np.array([_numbers_at(pits, depth) for depth in range(len(by_cell), 0, -1)]).ravel()


def _numbers_at(pits: IntArray, depth: int) -> IntArray:
    """Return by column the first of these nested pits to reach this depth, from 1; 0 for none."""
    return np.asarray(((pits < depth).sum(axis=0, dtype=np.uint16) + 1) * (pits[-1] >= depth))


def _slivers(square: Square, bench: IntArray) -> BoolArray:
    """Return whether each block of a bench is in a sliver."""
    rock = bench * (bench != _AIR)
    is_one_pushback = square.gather(np.minimum, bench) == square.gather(np.maximum, rock)
    has_room, slivers = square.highest(is_one_pushback), np.zeros(bench.shape, dtype=np.bool_)
    for number in np.unique(rock[~has_room & (rock > 0)]):
        own = rock == number
        pieces, count = scipy.ndimage.label(own & ~has_room)
        is_corner = np.zeros(count + 1, dtype=np.bool_)
        is_corner[pieces[_beside(own & has_room)]] = True
        for piece, (y, x) in enumerate(scipy.ndimage.find_objects(pieces), 1):
            if y.stop - y.start > square.rows or x.stop - x.start > square.columns:
                is_corner[piece] = False
        slivers |= (pieces > 0) & ~is_corner[pieces]
    return slivers


def _joined(square: Square, bench: IntArray) -> IntArray:
    """Return a bench's numbers without the slivers. Blocks only ever come sooner."""
    bench, may_have_room = bench.copy(), square.reach(bench > 0)
    while (slivers := _slivers(square, bench)).any():
        # The latest goes first, since two slivers may be wide enough together.
        for number in np.unique(bench[slivers])[::-1]:
            own = slivers & (bench == number)
            if (touching := own & _beside((bench > 0) & (bench < number))).any():
                bench[scipy.ndimage.binary_propagation(touching, mask=own)] -= 1
                break
        else:
            if not (slivers & may_have_room).any():
                break
            bench = _with_squares(square, bench, slivers & may_have_room)
    return bench


def _beside(blocks: BoolArray) -> BoolArray:
    """Return these blocks and all that share a side with them."""
    return np.asarray(scipy.ndimage.binary_dilation(blocks))


def _with_squares(square: Square, bench: IntArray, narrow: BoolArray) -> IntArray:
    """Put each narrow block in the square that brings the fewest blocks forward.

    The whole square joins the earliest pushback that it holds.
    """
    is_rock = (bench != _AIR).astype(np.float64)
    earliest = square.gather(np.minimum, bench)
    moves = square.gather(np.add, bench * is_rock) - earliest * square.gather(np.add, is_rock)
    chosen = square.covering(np.where(earliest > 0, moves, np.inf), narrow)
    sooner = _AIR - square.highest((_AIR - earliest) * chosen)
    return np.where(is_rock, np.minimum(bench, sooner), _AIR)

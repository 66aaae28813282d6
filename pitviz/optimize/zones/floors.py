"""Closing a pit under the rule of the zones, from the floor of each column.

Arrays are by column of a ``ZonedGrid``, and hold int32 heights from its lowest level.
"""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor

import numpy as np

from pitviz.optimize.zones.lanes import LANES
from pitviz.optimize.zones.lines import Lines
from pitviz.optimize.zones.reach import lanes_under, reaching
from pitviz.support.arrays import IntArray
from pitviz.support.jit import kernel

_SLICE = 2_000_000  # columns tried between two reports
_WORTH_A_THREAD = 100_000  # columns to try


def close_floors(
    lines: Lines, floors: IntArray, least: IntArray, known: IntArray, report: Callable[[], object]
) -> None:
    """Lower the floors until the pit above them is closed.

    No floor goes under ``least``. ``known`` is the floors of any closed pit, and the work is small
    where the two pits are alike.
    """
    is_larger = bool((floors <= known).all())

    def close(own: IntArray, known: IntArray, is_larger: bool, columns: tuple[int, int]) -> None:
        cursor = np.array([own.min(), columns[0]], dtype=np.int64)
        report()
        while not _close(lines, own, least, known, is_larger, columns, cursor):
            report()

    changed = np.flatnonzero(floors != known)
    if len(changed) * len(lines.across) > _WORTH_A_THREAD:
        # Each half is closed by itself, which leaves only what one half adds to the other.
        middle, north = int(changed[len(changed) // 2]), floors.copy()
        with ThreadPoolExecutor(1, "pitviz-zones") as thread:
            other = thread.submit(close, north, known, is_larger, (middle, len(floors)))
            close(floors, known, is_larger, (0, middle))
            other.result()
        known, is_larger = np.append(floors[:middle], north[middle:]), True
        np.minimum(floors, north, out=floors)
    close(floors, known, is_larger, (0, len(floors)))


@kernel
def _close(
    lines: Lines,
    floors: IntArray,
    least: IntArray,
    known: IntArray,
    is_larger: bool,
    columns: tuple[int, int],
    cursor: IntArray,
) -> bool:
    """Give these columns what they need, from the level and column in ``cursor`` upward.

    Return whether the top was reached. Arcs only rise, so a floor is final once all the lower
    floors have had their turn.
    """
    budget = _SLICE
    for level in range(cursor[0], lines.height - 1):
        for column in range(cursor[1], columns[1]):
            if floors[np.uint32(column)] != level:
                continue
            is_new = level < known[column]
            if is_new or not is_larger:
                if budget <= 0:
                    cursor[0], cursor[1] = level, column
                    return False
                budget -= len(lines.across)
                for way in range(len(lines.across)):
                    other = np.uint32(column + lines.across[way])
                    if other >= len(floors) or level + lines.lowest[way] >= floors[other]:
                        continue
                    if least[other] < floors[other] and (is_new or floors[other] > known[other]):
                        floors[other] = _needed(
                            lines, column, level, np.uint32(way), least[other], floors[other]
                        )
        cursor[1] = columns[0]
    return True


@kernel
def _needed(lines: Lines, column: int, floor: int, way: np.uint32, least: int, found: int) -> int:
    """Return the lowest level of the column this way that is needed, if it is under ``found``.

    Every cell from the floor up counts, since a higher cell in a flatter zone may need more.
    """
    bottom = floor
    while bottom + lines.lowest[way] < found:
        level, cell = lines.lowest[way], lines.start + column * lines.height + bottom
        while level <= lines.highest[way] and bottom + level < found:
            lanes = reaching(lines, cell, way, level, lanes_under(found - bottom - level))
            if lanes:
                found = bottom + level
                while not lanes & 1:
                    found, lanes = found + 1, lanes >> 1
            level += 1
        bottom += LANES
    return max(found, least)

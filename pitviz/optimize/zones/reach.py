"""Whether a cell needs another under the rule of the zones, one at a time or a stack at once."""

import numpy as np

from pitviz.optimize.zones.lanes import LANES, lanes_reaching
from pitviz.optimize.zones.lines import Lines
from pitviz.support.jit import kernel


@kernel
def lanes_under(count: int) -> int:
    """Return the mask of this many lanes from the bottom of a stack."""
    return (1 << min(max(count, 0), LANES)) - 1


@kernel
def reaching(lines: Lines, cell: int, way: np.uint32, level: int, lanes: int) -> int:
    """Return which lanes of the stack from this cell need the cell that far up, this way.

    Sums of bytes settle nearly all of them, and the rest are worked out exactly.
    """
    line = lines.first_line[way] + level - lines.lowest[way]
    first, sure, maybe = line * lines.length, lanes, lanes
    if not lines.is_shared[way]:
        sure, maybe = lanes_reaching(
            lines.classes, cell, lines.paths, first, first, lines.tried_tables, way
        )
        if not maybe & lanes:
            return 0
    if level < lines.sure[way]:
        reach, may_reach = lanes_reaching(
            lines.classes, cell, lines.paths, first, first + level, lines.share_tables, line
        )
        sure, maybe = sure & reach, maybe & may_reach
    sure, doubtful, lane = sure & lanes, maybe & lanes & ~sure, 0
    while doubtful >> lane:
        if doubtful >> lane & 1 and reaches(lines, cell + lane, way, level):
            sure |= 1 << lane
        lane += 1
    return sure


@kernel
def reaches(lines: Lines, cell: int, way: np.uint32, level: int) -> bool:
    """Return exactly whether one cell needs the cell that many levels up in the column this way."""
    line = np.uint32(lines.first_line[way] + level - lines.lowest[way])
    shares, path, zones = lines.shares[line], lines.paths[line * lines.length :], lines.zones
    own = zones[np.uint32(cell + path[0])]
    if not lines.tried_by[way, own] or level >= lines.sure[way]:
        return bool(lines.tried_by[way, own])
    total = (shares[own] + shares[zones[np.uint32(cell + path[np.uint32(level)])]]) / 2
    for passed in range(1, level):
        total += shares[zones[np.uint32(cell + path[np.uint32(passed)])]]
    return bool(total >= 1)

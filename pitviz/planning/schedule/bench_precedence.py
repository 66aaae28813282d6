"""Precedence for a schedule that follows pushbacks, bench by bench.

Two weightless nodes stand for each bench of each pushback: that it may start, and that it is
done. It may start once the bench above it and the same bench of the pushback before are done.
"""

import numpy as np

from pitviz.optimize.slopes.explicit_arcs import Digraph
from pitviz.support.arrays import IntArray


def panel_graph(
    pushbacks: IntArray, benches: IntArray, most: int | None, others: Digraph | None
) -> tuple[Digraph, IntArray]:
    """Return the graph of the blocks and their benches, and the lag of each arc.

    ``pushbacks`` and ``benches`` are by block and count from 0, the benches from the top. A
    pushback sinks at most ``most`` benches a period. The blocks keep their numbers, and the arcs
    in ``others`` are kept too. A grid needs none, since its benches already imply the slopes.
    """
    count, shape = len(benches), (int(pushbacks.max()) + 1, int(benches.max()) + 1)
    starts = count + np.arange(shape[0] * shape[1]).reshape(shape)
    ends, blocks = starts + starts.size, np.arange(count)
    arcs: list[tuple[IntArray, IntArray, int]] = [
        (blocks, starts[pushbacks, benches], 0),
        (ends[pushbacks, benches], blocks, 0),
        (ends, starts, 0),
        (starts[:, 1:], ends[:, :-1], 0),
        (starts[1:], ends[:-1], 0),
    ]
    if others is not None:
        arcs.append((others.tails, others.heads, 0))
    for pushback in range(shape[0] if most else 0):
        own = np.unique(benches[pushbacks == pushback])
        arcs.append((starts[pushback, own[most:]], ends[pushback, own[: -(most or 0)]], 1))
    tails, heads = np.hstack([(tail.ravel(), head.ravel()) for tail, head, _ in arcs])
    lags = np.concatenate([np.full(tail.size, lag, dtype=np.int8) for tail, _, lag in arcs])
    order = np.argsort(tails, kind="stable")
    first = np.searchsorted(tails[order], np.arange(ends.max() + 2))
    return Digraph(first, heads[order].astype(np.int32)), lags[order]

"""Exact answers for small constrained pits, and checks of them. None of it uses the engine."""

import numpy as np
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import coo_array


def best(values, rows, whole=None, upper=1):
    """Return the greatest value of 0/1 variables.

    Each row is a constraint, given as ({variable: coefficient}, least, most).
    """
    entries = [(row, at, by) for row, (terms, _, _) in enumerate(rows) for at, by in terms.items()]
    row, at, by = zip(*entries, strict=True)
    matrix = coo_array((by, (row, at)), (len(rows), len(values)))
    limits = LinearConstraint(matrix, *zip(*(row[1:] for row in rows), strict=True))
    whole = np.ones(len(values)) if whole is None else whole
    found = milp(
        -np.array(values),
        integrality=whole,
        bounds=(0, upper),
        constraints=limits,
        options={"mip_rel_gap": 0},
    )
    return -found.fun


def closure_rows(arcs):
    return [({tail: 1, head: -1}, -np.inf, 0) for tail, head in arcs]


def squares_of(shape, rows, columns):
    """Yield the slices of every square that fits in a plan of this shape."""
    for y, x in np.ndindex(shape[0] - rows + 1, shape[1] - columns + 1):
        yield np.s_[y : y + rows, x : x + columns]


def best_of_width(values, arcs, rows, columns):
    """Return the value of the best pit in which each mined cell lies in a mined square."""
    number, limits = np.arange(values.size).reshape(values.shape), closure_rows(arcs)
    covers, size = [{cell: -1} for cell in range(values.size)], values.size
    for bench in number:
        for square in squares_of(bench.shape, rows, columns):
            for cell in bench[square].ravel():
                covers[cell][size] = 1
                limits.append(({size: 1, cell: -1}, -np.inf, 0))
            size += 1
    limits += [(terms, 0, np.inf) for terms in covers]
    return best(np.pad(values.ravel(), (0, size - values.size)), limits)


def narrow_floors(floor, ground, rows, columns):
    """Count the dug columns that lie in no square which is open down to their own floor."""
    narrow = floor < ground
    for square in squares_of(floor.shape, rows, columns):
        narrow[square] &= floor[square] < np.minimum(floor, ground)[square].max()
    return narrow.sum()

"""Exact answers for small constrained pits, and checks of them. None of it uses the engine."""

import itertools

import numpy as np
from scipy import ndimage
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


def best_of_width(values, arcs, side):
    """Return the value of the best pit whose every floor holds a square of this side.

    Each mined cell must send a unit of flow sideways or down, through mined cells, to a mined
    square.
    """
    number, rows, count = (
        np.arange(values.size).reshape(values.shape),
        closure_rows(arcs),
        values.size,
    )
    balance, new, squares = {cell: {cell: -1} for cell in range(count)}, itertools.count(count), []
    for z, y, x in np.ndindex(values.shape):
        for to in ((z - 1, y, x), (z, y - 1, x), (z, y + 1, x), (z, y, x - 1), (z, y, x + 1)):
            if all(0 <= at < size for at, size in zip(to, values.shape, strict=True)):
                flow = next(new)
                balance[number[z, y, x]][flow], balance[number[to]][flow] = count, -count
                rows.append(({flow: 1, number[to]: -1}, -np.inf, 0))
        if (square := number[z, y : y + side, x : x + side]).size == side**2:
            squares.append(next(new))
            balance[number[z, y, x]][squares[-1]] = count
            rows += [({squares[-1]: 1, cell: -1}, -np.inf, 0) for cell in square.ravel()]
    size = next(new)
    whole = np.isin(np.arange(size), [*range(count), *squares])
    rows += [(terms, 0, np.inf) for terms in balance.values()]
    return best(np.pad(values.ravel(), (0, size - count)), rows, whole)


def narrow_floors(floor, ground, rows, columns):
    """Count the level patches that have nothing dug deeper beside them and hold no square."""
    dug, count = floor < ground, 0
    for level in np.unique(floor[dug]):
        labels, patches = ndimage.label(dug & (floor == level))
        for patch in (labels == label for label in range(1, patches + 1)):
            if not (ndimage.binary_dilation(patch) & dug & (floor < level)).any():
                corners = np.ndindex(floor.shape[0] - rows + 1, floor.shape[1] - columns + 1)
                squares = (np.s_[y : y + rows, x : x + columns] for y, x in corners)
                count += not any(patch[s].any() and (floor[s] <= level).all() for s in squares)
    return count

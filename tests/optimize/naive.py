"""Slow, plain twins of the engine, written from the conventions. They import nothing from it."""

import itertools
import math
import statistics
from functools import cache

import numpy as np
from ortools.graph.python import max_flow

SLACK = 1e-9


def dip_towards(pairs, azimuth):
    known = sorted({(bearing % 360, dip) for bearing, dip in pairs})
    circle = [(bearing + turn, dip) for turn in (-360, 0, 360) for bearing, dip in known]
    for (left, low), (right, high) in itertools.pairwise(circle):
        if left <= azimuth % 360 <= right:
            return low + (high - low) * (azimuth % 360 - left) / (right - left)
    raise AssertionError("the circle has no gap")


def must_go(slopes, block_size, level, east, north):
    """Return whether a block must be mined before the apex, by Giannini's rule (1990, §2.4)."""
    if east == north == 0:
        return True
    x, y, z = east * block_size[0], north * block_size[1], level * block_size[2]
    dip = dip_towards(slopes.pairs, math.degrees(math.atan2(x, y)))
    flat = math.tan(math.radians(dip - slopes.flatter))
    steep = math.tan(math.radians(dip + slopes.steeper))
    tangent = z / math.hypot(x, y)
    if steep == flat or level <= flat / (steep - flat) + 0.5:
        return tangent >= flat - SLACK
    return tangent > level / (level + 1) * steep + SLACK


@cache
def pattern(slopes, block_size):
    """Return each (level, east, north) that must go and that no sum of lower offsets reaches."""
    flattest = min(dip for _, dip in slopes.pairs) - slopes.flatter
    run = block_size[2] / math.tan(math.radians(flattest))
    offsets, sums = set(), {}
    for level in range(1, slopes.levels + 1):
        reached = {
            (east + x, north + y) for up, east, north in offsets for x, y in sums[level - up]
        }
        reach_x, reach_y = (int(level * run / size) + 2 for size in block_size[:2])
        around = itertools.product(range(-reach_x, reach_x + 1), range(-reach_y, reach_y + 1))
        needed = {column for column in around if must_go(slopes, block_size, level, *column)}
        offsets |= {(level, *column) for column in needed - reached}
        sums[level] = reached | needed
    return frozenset(offsets)


def smallest_closure(values, arcs, forbidden=()):
    """Return the smallest set of the greatest value in which each tail has its head.

    The values must be whole numbers.
    """
    source, sink = len(values), len(values) + 1
    endless = sum(value for value in values if value > 0) + 1
    flow = max_flow.SimpleMaxFlow()
    flow.add_arc_with_capacity(source, sink, 0)
    for node, value in enumerate(values):
        if value > 0:
            flow.add_arc_with_capacity(source, node, value)
        else:
            flow.add_arc_with_capacity(node, sink, min(-value, endless))
    for tail, head in [*arcs, *((node, sink) for node in forbidden)]:
        flow.add_arc_with_capacity(tail, head, endless)
    assert flow.solve(source, sink) == flow.OPTIMAL
    mined = np.zeros(len(values) + 2, dtype=bool)
    mined[flow.get_source_side_min_cut()] = True
    return mined[:-2]


def at_factor(values, factor):
    """Return the values at a factor, as whole numbers.

    A value may have up to three decimals, and the factor up to two.
    """
    return [round(value * 1000) * (round(factor * 100) if value > 0 else 100) for value in values]


class Deposit:
    """A grid with every cell and arc written out. ``listed`` is [z, y, x], NaN where unlisted."""

    def __init__(self, listed, block_size, slopes, edges, missing):
        nz, ny, nx = listed.shape
        cells = list(itertools.product(range(nz), range(ny), range(nx)))
        number = {cell: index for index, cell in enumerate(cells)}
        ground = np.zeros((ny, nx), dtype=int)
        for z, y, x in cells:
            if not math.isnan(listed[z, y, x]):
                ground[y, x] = z + 1

        waste = [value for value in listed.ravel().tolist() if value < 0]
        self.values, self.rock = [], []
        for z, y, x in cells:
            is_listed = not math.isnan(listed[z, y, x])
            is_filled = not is_listed and z < ground[y, x] and missing == "waste"
            filling = statistics.median(waste) if is_filled and waste else 0
            self.values.append(float(listed[z, y, x]) if is_listed else filling)
            self.rock.append(is_listed or is_filled)

        self.arcs, self.forbidden = [], set()
        for (z, y, x), (up, east, north) in itertools.product(cells, pattern(slopes, block_size)):
            if (head := (z + up, y + north, x + east)) in number:
                self.arcs.append((number[z, y, x], number[head]))
            elif edges == "closed":
                nearest = min(max(y + north, 0), ny - 1), min(max(x + east, 0), nx - 1)
                if z + up < ground[nearest]:
                    self.forbidden.add(number[z, y, x])

    def pit(self, factor=1.0):
        return smallest_closure(at_factor(self.values, factor), self.arcs, self.forbidden)

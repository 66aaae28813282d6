"""Checks a schedule from the file's own numbers. Nothing from pitviz."""

import math
from collections import defaultdict

import pytest


def check(periods, values, arcs, resources, discount):
    """The NPV. ``periods`` is by block, from 1, with 0 for a block that is left.

    A resource is (use by block, least by period, most by period).
    """
    for block, needed in arcs:
        assert not periods[block] or 0 < periods[needed] <= periods[block]
    for uses, lower, upper in resources:
        used = defaultdict(float)
        for period, use in zip(periods, uses, strict=True):
            used[period] += use
        assert max(periods) <= len(upper)
        for period, (least, most) in enumerate(zip(lower, upper, strict=True), 1):
            assert least - 1e-6 <= used[period] <= most + 1e-6
    return math.fsum(v * discount(p) for v, p in zip(values, periods, strict=True) if p)


def check_minelib(path, periods, npv):
    values, limits, uses, arcs = {}, defaultdict(list), defaultdict(dict), []
    for line in path.read_text().splitlines():
        words = line.split()
        if "RATE" in line:
            rate = float(words[-1])
        elif words and words[0].isdigit():
            if len(words) == 2:
                values[int(words[0])] = float(words[1])
            elif len(words) == 3:
                uses[words[1]][int(words[0])] = float(words[2])
            else:
                assert words[2] == "L"
                limits[words[0]].append(float(words[3]))
    for line in path.with_suffix(".prec").read_text().splitlines():
        if line[:1].isdigit():
            block, _, *needs = map(int, line.split())
            arcs += [(block, needed) for needed in needs]
    blocks = range(len(values))
    resources = [
        ([uses[name].get(block, 0) for block in blocks], [0] * len(most), most)
        for name, most in limits.items()
    ]
    by_block = [values[block] for block in blocks]
    found = check(periods, by_block, arcs, resources, lambda period: (1 + rate) ** (1 - period))
    assert found == pytest.approx(npv, rel=1e-9)

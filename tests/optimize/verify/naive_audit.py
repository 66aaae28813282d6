"""The steepness of every line from a mined block up to unmined rock, without the audit's code."""

import numpy as np


def steepness(feet, heads, roses, zones, block_size, steeper):
    """Return the run that the dips ask of each line, over the run that it has."""
    dx, dy, dz = block_size
    start = np.array(np.unravel_index(feet, zones.shape))
    offsets = np.array(np.unravel_index(heads, zones.shape)) - start
    found = np.empty(len(feet))
    for height in np.unique(offsets[0]).tolist():
        these = offsets[0] == height
        (z, y, x), (_, north, east) = start[:, these], offsets[:, these]
        azimuths = np.degrees(np.arctan2(east * dx, north * dy))
        dips = np.array(
            [np.interp(azimuths, *zip(*rose, strict=True), period=360) for rose in roses]
        )
        runs, line, total = dz / np.tan(np.radians(dips + steeper)), np.arange(len(z)), 0
        for up in range(height + 1):
            passed = [
                runs[zones[z + up, row, column], line]
                for row in (y + north * up // height, y - -north * up // height)
                for column in (x + east * up // height, x - -east * up // height)
            ]
            total += np.min(passed, axis=0) * (1 if 0 < up < height else 0.5)
        found[these] = total / np.hypot(east * dx, north * dy).clip(min=1e-12)
    return found


def steepest_at_each_end(dug, standing, *design):
    """Return by cell the steepest line up from it, and the steepest down from it; 0 for none."""
    feet, heads = (ends.ravel() for ends in np.meshgrid(*map(np.flatnonzero, (dug, standing))))
    rises = heads // dug[0].size > feet // dug[0].size
    feet, heads = feet[rises], heads[rises]
    lines, (up, down) = steepness(feet, heads, *design), np.zeros((2, dug.size))
    np.maximum.at(up, feet, lines)
    np.maximum.at(down, heads, lines)
    return up, down

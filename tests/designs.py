"""A small pit with a design, which tests share since laying one out takes a moment."""

from functools import cache

import numpy as np

from pitviz.api.options import Options
from pitviz.api.solving import prepare
from pitviz.study.stages.pit_design import designed
from pitviz.support.progress import silent

SHAPE, SIZE = (44, 40, 9), 10.0
CORNER = (512_000.0, 7_204_000.0, 1_000.0)

DESIGN = {
    "ramp_width": 12,
    "min_floor": 20,
    "layout": {"inset": 4, "route": [{"start": [512_260, 7_204_200], "is_clockwise": True}]},
}
"""A ``[design]`` table for the deposit. With its layout, no search is needed."""


def write_deposit(path):
    """Write a round body of ore under level ground, with a value and tonnes for each block."""
    centres = (np.indices(SHAPE[::-1]).reshape(3, -1)[::-1].T + 0.5) * SIZE
    x, y, z = centres.T
    is_ore = (np.hypot(x - 220, (y - 200) * 1.15) < 62 + 0.4 * (z - 20)) & (z > 20) & (z < 70)
    values = np.where(is_ore, 60_000 + 40 * x + 25 * y, -5_000)
    table = np.column_stack([centres + CORNER, values, np.full(len(z), 2_500)])
    np.savetxt(path, table, "%.10g", ",", header="X,Y,Z,Value,Tonnes", comments="")
    return path


@cache
def small_design():
    """Return the result of the deposit with its design."""
    import tempfile
    from pathlib import Path

    with tempfile.TemporaryDirectory() as folder:
        path = write_deposit(Path(folder) / "round.csv")
        return designed(prepare(str(path), {"design": DESIGN}, Options()).run(), silent)

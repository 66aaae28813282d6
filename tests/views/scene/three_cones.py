"""A level model whose shells are three cones of known size, one inside another."""

import numpy as np
import tomlkit

from tests import deposit

# Each rich block is so many levels under the top. Every other block costs 1, and the cones hold
# 19, 178 and 637 blocks, so they pay from factors of about 0.1, 0.4 and 0.9.
RICH = {2: 180.0, 5: 400.0, 8: 510.0}


def write_cones(folder):
    z, y, x = np.indices((12, 23, 25)).reshape(3, -1)
    value = np.full(len(x), -1.0)
    for depth, worth in RICH.items():
        value[(x == 12) & (y == 11) & (z == 11 - depth)] = worth
    # These two cannot pay for their cones, but they widen the bound all round.
    value[(abs(x - 12) == 1) & (y == 11) & (z == 2)] = 150
    value[(x == 2) & (y == 20) & (z == 10)] = 1.5  # It pays for the five above it only from 3.4.
    table = {"X": 10 * x + 5, "Y": 10 * y + 5, "Z": 10 * z + 5, "Value": value}
    deposit.write(folder / "cones.csv", {**table, "Density": np.full(len(x), 2.7)})
    tables = {
        "version": 1,
        "model": {"path": "cones.csv", "ground_level": 120.0},
        "slopes": {"dips": 45, "tolerance": [0, 0], "levels": 12},
        "pit": {"factors": [0.2, 0.3, 0.5, 0.7, 1.0, 1.2], "bound": True},
        "limits": {"lease": [[[3, 3], [247, 3], [247, 227], [3, 227]]]},
    }
    (folder / "cones.pitviz").write_text(tomlkit.dumps(tables))
    return folder / "cones.pitviz"

"""Small random models as rows, and the economics that price them."""

import itertools
from pathlib import Path

import numpy as np

SIZE = np.array([12.0, 10.0, 8.0])
SHAPE = (6, 5, 4)
CORNER = np.array([4000.0, 9000.0, 300.0])
BLOCK_SIZE = "--block-size 12 10 8"
ECONOMICS = """
[economics]
mining_cost = { oxide = 1.7, default = 2.3 }
depth_cost = 0.011
bench_discount = 0.02
dilution = 0.07
mining_recovery = 0.94
royalty = 0.03
ore_filter = { column = "class", values = ["Measured"] }
[[economics.product]]
column = "Au"
grade_unit = "g/t"
price = 47
price_unit = "g"
[[economics.process]]
name = "Mill"
cost = 19
recovery = { Au = "rec" }
[[economics.process]]
name = "Leach"
cost = { oxide = 4, default = 9 }
recovery = { Au = { oxide = 0.6, default = 0.35 } }
"""


def rock(rng):
    """Return the attributes of one random row."""
    return {
        "density": round(rng.uniform(2, 3.2), 2),
        "Au": round(rng.exponential(1.1), 3) * (rng.random() < 0.35),
        "rec": round(rng.uniform(0.7, 0.95), 2),
        "rock": str(rng.choice(["oxide", "fresh"])),
        "class": "Measured" if rng.random() < 0.8 else "Inferred",
        "value": round(rng.normal(-300, 900), 2),
        "dip": int(rng.choice([38, 52])),
    }


def blocks(rng):
    """Return rows of whole blocks under uneven ground, with a few gaps."""
    tops = rng.integers(2, SHAPE[2] + 1, SHAPE[:2])
    tops[2, 2] = SHAPE[2]
    return [
        row(CORNER + (np.array([i, j, k]) + 0.5) * SIZE, SIZE, rock(rng))
        for k, j, i in itertools.product(*map(range, SHAPE[::-1]))
        if k < tops[i, j] and (k in (0, tops[i, j] - 1) or rng.random() < 0.9)
    ]


def row(centre, size, attributes):
    names = ("x", "y", "z", "dx", "dy", "dz")
    return dict(zip(names, map(float, (*centre, *size)), strict=True)) | attributes


def split(block, counts, attributes=None):
    """Yield equal sub-blocks. They share out the block's value, unless given rock of their own."""
    low = np.array([block["x"], block["y"], block["z"]]) - SIZE / 2
    for part in np.ndindex(*counts):
        own = attributes() if attributes else {**block, "value": block["value"] / np.prod(counts)}
        yield own | row(low + (np.array(part) + 0.5) * SIZE / counts, SIZE / counts, {})


def write(name, rows):
    names = list(rows[0])
    lines = [",".join(names), *(",".join(str(row[name]) for name in names) for row in rows)]
    Path(name).write_text("\n".join(lines) + "\n")


def write_ground(name, rng):
    """Write a tilted plane that cuts the top two benches."""
    corners = itertools.product((3990, 4090), (8990, 9060))
    east, north = rng.uniform(-0.1, 0.1, 2)
    rows = [{"X": x, "Y": y, "Z": 325 + east * (x - 4040) + north * (y - 9025)} for x, y in corners]
    write(name, rows)


def numbers_in(summary, path=""):
    """Flatten a summary to its figures, leaving out its times, warnings and selectivity."""
    if isinstance(summary, list):
        summary = dict(enumerate(summary))
    if not isinstance(summary, dict):
        return {path: summary}
    kept = (key for key in summary if key not in ("seconds", "warnings", "selectivity"))
    return {k: v for key in kept for k, v in numbers_in(summary[key], f"{path}.{key}").items()}

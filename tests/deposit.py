"""A small gold deposit that tests save in many ways."""

import csv
import math

import numpy as np

import pitviz

SHAPE, SIZE = (13, 11, 6), (10.0, 12.0, 8.0)
CORNER = (512_000.0, 7_204_000.0, 1_000.0)
DENSITY = 2.5
ECONOMICS = {
    "mining_cost": 2.0,
    "product": [{"column": "Au", "grade_unit": "g/t", "price": 50.0, "price_unit": "g"}],
    "process": [{"name": "Mill", "cost": 10.0, "recovery": {"Au": 0.9}}],
}


def indices():
    """Return each block's (x, y, z) indices, with x changing fastest and z slowest."""
    return np.indices(SHAPE[::-1]).reshape(3, -1)[::-1].T


def grades():
    x, y, z = indices().T
    return (3 * np.exp(-((x - 6) ** 2 + (y - 5) ** 2) / 4 - (z - 3) ** 2 / 2)).round(3)


def values():
    """Return the block values, worked out by hand from ECONOMICS."""
    return math.prod(SIZE) * DENSITY * (np.maximum(grades() * 50 * 0.9 - 10, 0) - 2)


def turned(along, bearing):
    """Convert lengths along the grid's axes, from its corner, to mine coordinates."""
    sin, cos = math.sin(math.radians(bearing)), math.cos(math.radians(bearing))
    x, y, z = along.T
    return np.column_stack([x * cos + y * sin, y * cos - x * sin, z]) + CORNER


def columns(bearing=0):
    centres = turned((indices() + 0.5) * SIZE, bearing)
    return {
        **dict(zip("XYZ", centres.T.tolist(), strict=True)),
        "Au": grades().tolist(),
        "Density": [DENSITY] * len(centres),
        "Rock": ["Oxide" if z > 3 else "Fresh" for z in indices()[:, 2]],
    }


def write(path, table=None, above="", below=None):
    """Write a CSV file. The text ``above`` goes before its header, and the row ``below`` after."""
    table = table or columns()
    with path.open("w", newline="", encoding="utf-8") as file:
        file.write(above)
        writer = csv.writer(file)
        writer.writerows([list(table), *([below] if below else [])])
        writer.writerows(zip(*table.values(), strict=True))
    return path


def write_valued(path, bearing=0):
    return write(path, {**columns(bearing), "Value": values().round(6).tolist()})


def solve(path, model=None, **options):
    return pitviz.solve(path, settings={"economics": ECONOMICS, "model": model or {}}, **options)

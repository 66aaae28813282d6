"""Seeded deposits for the benchmarks."""

from dataclasses import replace
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pitviz.model.block_model import BlockModel
    from pitviz.model.settings.slopes import Slopes

DEPOSITS = {  # the kind, the grid's shape and the block size of each
    "porphyry, 3 M": ("porphyry", (200, 200, 75), (10.0, 10.0, 10.0)),
    "narrow vein, 3 M": ("vein", (200, 200, 75), (10.0, 10.0, 10.0)),
    "non-cubic, 3 M": ("porphyry", (160, 190, 100), (15.0, 12.0, 8.0)),
    "porphyry, 16 M": ("porphyry", (400, 400, 100), (10.0, 10.0, 10.0)),
    "porphyry, 50 M": ("porphyry", (600, 560, 150), (10.0, 10.0, 10.0)),
}
SMALL = "porphyry, 0.3 M"
_ALL = {**DEPOSITS, SMALL: ("porphyry", (93, 93, 35), (20.0, 20.0, 20.0))}
ROSES = {  # by rock type
    "Weathered": ((0.0, 35.0), (90.0, 37.0), (180.0, 36.0), (270.0, 34.0)),
    "Shale": ((20.0, 38.0), (110.0, 42.0), (200.0, 40.0), (290.0, 36.0)),
    "Andesite": ((0.0, 44.0), (120.0, 46.0), (240.0, 43.0)),
    "Diorite": ((45.0, 50.0), (135.0, 48.0), (225.0, 52.0), (315.0, 50.0)),
}


def deposit(name: str) -> "BlockModel":
    """Return a model of whole values, whose grades vary both smoothly and from block to block."""
    import numpy as np

    from pitviz.model.block_model import BlockModel
    from pitviz.model.grid import Grid

    kind, (nx, ny, nz), size = _ALL[name]
    random, values = np.random.default_rng(7), np.empty((nz, ny, nx))
    y, x = np.meshgrid(np.linspace(-1, 1, ny), np.linspace(-1, 1, nx), indexing="ij")
    waves = random.normal(0, 7, (6, 4))
    for level, depth in enumerate(np.linspace(1, 0, nz)):
        if kind == "vein":
            grade = 45 * np.exp(-(((x - 0.3 * y - 0.2 * depth) / 0.025) ** 2) - (y / 0.5) ** 4)
        else:
            grade = 5 * np.exp(-(x**2 + y**2) / 0.09 - ((depth - 0.55) / 0.35) ** 2)
        smooth = sum(np.sin(a * x + b * y + c * depth + d) for a, b, c, d in waves)
        grade *= np.exp(0.15 * smooth + random.normal(-0.1, 0.4, (ny, nx)))
        values[level] = np.rint(1000 * (np.maximum(4 * grade - 3, 0) - 1 - 0.5 * depth))
    grid, ground = Grid((nx, ny, nz), size), np.full((ny, nx), nz)
    return BlockModel(name, grid, np.arange(grid.size), {"value": values.ravel()}, "value", ground)


def zoned_deposit(name: str, seed: int = 11) -> tuple["BlockModel", "Slopes"]:
    """Return the deposit with a column of rock types, and slopes with a rose for each type.

    Three rock types lie in dipping, folded beds, under a weathered cap of uneven depth.
    """
    import numpy as np

    from pitviz.model.block_model import Labels
    from pitviz.model.settings.slopes import Slopes, Zone

    model, random = deposit(name), np.random.default_rng(seed)
    nx, ny, nz = model.grid.shape
    y, x = np.meshgrid(np.linspace(-1, 1, ny), np.linspace(-1, 1, nx), indexing="ij")
    folds, hollows = random.normal(0, 4, (2, 5, 4))
    cap = 0.12 + 0.025 * sum(np.sin(a * x + b * y + d) for a, b, _, d in hollows)
    codes = np.empty((nz, ny, nx), dtype=np.int32)
    for level, depth in enumerate(np.linspace(1, 0, nz)):
        fold = sum(np.sin(a * x + b * y + c * depth / 2 + d) for a, b, c, d in folds)
        bed = np.floor(3 * (depth + 0.5 * x - 0.2 * y + 0.08 * fold))
        codes[level] = np.where(depth < cap, 0, 1 + bed % 3)
    columns = {**model.columns, "rock": Labels(codes.ravel(), tuple(ROSES))}
    *others, (_, main) = ROSES.items()
    zones = tuple(Zone(rock, rose, "rock", (rock,)) for rock, rose in others)
    return replace(model, columns=columns), Slopes(main, zones=zones)

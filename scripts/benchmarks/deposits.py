"""Seeded deposits for the benchmarks."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from pitviz.model.block_model import BlockModel

DEPOSITS = {  # the kind, the grid's shape and the block size of each
    "porphyry, 3 M": ("porphyry", (200, 200, 75), (10.0, 10.0, 10.0)),
    "narrow vein, 3 M": ("vein", (200, 200, 75), (10.0, 10.0, 10.0)),
    "non-cubic, 3 M": ("porphyry", (160, 190, 100), (15.0, 12.0, 8.0)),
    "porphyry, 16 M": ("porphyry", (400, 400, 100), (10.0, 10.0, 10.0)),
    "porphyry, 50 M": ("porphyry", (600, 560, 150), (10.0, 10.0, 10.0)),
}


def deposit(name: str) -> "BlockModel":
    """Return a model of whole values, whose grades vary both smoothly and from block to block."""
    import numpy as np

    from pitviz.model.block_model import BlockModel
    from pitviz.model.grid import Grid

    kind, (nx, ny, nz), size = DEPOSITS[name]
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

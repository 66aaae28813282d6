"""Growing a model's grid: waste at its sides, or room for higher ground."""

from dataclasses import replace

import numpy as np

from pitviz.model.block_model import BlockModel, Topography
from pitviz.support.errors import InputError
from pitviz.support.size_limits import require_grid


def pad(model: BlockModel, blocks: int) -> BlockModel:
    """Add ``blocks`` columns of waste on each side. The ground runs level from the model's edge."""
    if model.graph is not None:
        raise InputError(f"{model.name} has its own precedence, so it cannot be padded.")
    nx, ny, nz = model.grid.shape
    shape = (nx + 2 * blocks, ny + 2 * blocks, nz)
    require_grid(shape)
    z, y, x = np.unravel_index(model.cells, model.grid.array_shape)
    topography = model.topography
    if topography is not None:
        heights = np.pad(topography.heights, [(blocks,), (blocks,), (0,)], "edge")
        topography = topography._replace(heights=heights)
    return replace(
        model,
        grid=model.grid.moved(np.array([0.5 - blocks, 0.5 - blocks, 0.5]), shape=shape),
        cells=(z * shape[1] + y + blocks) * shape[0] + x + blocks,
        ground=np.pad(model.ground, blocks, "edge"),
        topography=topography,
        padding=blocks,
    )


def with_topography(model: BlockModel, topography: Topography) -> BlockModel:
    """Attach the topography, and raise the grid to it so that all the waste is paid for."""
    ground = np.ceil(topography.heights.max(axis=2) - 1e-6).clip(0).astype(np.int64)
    nx, ny, nz = model.grid.shape
    shape = (nx, ny, max(nz, int(ground.max())))
    require_grid(shape)
    return replace(
        model, grid=replace(model.grid, shape=shape), ground=ground, topography=topography
    )

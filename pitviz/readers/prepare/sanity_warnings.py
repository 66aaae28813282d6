"""Signs that a model, though it reads well, is not what its user means."""

from collections.abc import Iterator

import numpy as np

from pitviz.model.block_model import BlockModel
from pitviz.model.settings.source import Source

_FEWEST = 50  # blocks; a smaller model shows nothing
_SPARSE = 0.75  # share of the grid's columns, or of the blocks' volume


def sanity_warnings(model: BlockModel, source: Source) -> Iterator[str]:
    if model.graph is not None or model.topography is not None or source.reblock or source.pad:
        return
    is_large = len(model.cells) >= _FEWEST
    is_hollow = model.filled is not None and model.filled.mean() < _SPARSE
    if is_hollow or (is_large and np.mean(model.ground > 0) < _SPARSE):
        yield (
            f"{model.name} leaves much of its grid empty, so it may hold only the ore-body, with "
            "no waste or surface. All above and beside its blocks is taken for air, which is free "
            "to mine. Add the topography to fill that with waste."
        )
    elif is_large and source.z_down is None and _hangs_from_its_top(model):
        yield (
            f"{model.name} has a flat top and an uneven base, as if it were upside down. If its z "
            "is a depth, set z to point down."
        )


def _hangs_from_its_top(model: BlockModel) -> bool:
    nz = model.grid.shape[2]
    if (model.ground != nz).any() or len(model.cells) > 0.97 * model.grid.size:
        return False
    level, column = np.divmod(model.cells, model.ground.size)
    return bool((level >= nz - np.bincount(column)[column]).all())

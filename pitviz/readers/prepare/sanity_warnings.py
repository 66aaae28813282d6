"""Signs that a model, though it reads well, is not what its user means."""

from collections.abc import Iterator

import numpy as np

from pitviz.model.block_model import BlockModel
from pitviz.model.caveats import Caveat, GoTo, caution, grave, remark
from pitviz.model.settings.source import Source

_FEWEST = 50  # blocks; a smaller model shows nothing
_SPARSE = 0.75  # share of the grid's columns, or of the blocks' volume
_FLOATING = 0.25  # share of the columns that have blocks


def seems_ore_only(model: BlockModel) -> bool:
    """Return whether the model seems to hold an ore-body, without the waste up to the surface."""
    is_all_ore = model.value_column is not None and model.values.min() > 0
    return bool(is_all_ore and len(model.cells) > 1) or _is_mostly_empty(model)


def _is_mostly_empty(model: BlockModel) -> bool:
    filled = model.filled
    if model.parcels is not None and filled is not None and filled.mean() < _SPARSE:
        return True
    if len(model.cells) < _FEWEST or len(model.cells) == model.grid.size:
        return False
    is_used = model.ground > 0
    # An ore-body floats: few of its columns reach down to the floor of its grid.
    floats = np.count_nonzero(model.cells < is_used.size) < _FLOATING * is_used.sum()
    has_flat_top = (model.ground[is_used] == model.grid.shape[2]).all()
    return bool(is_used.mean() < _SPARSE or (floats and not has_flat_top))


def sanity_warnings(model: BlockModel, source: Source) -> Iterator[Caveat]:
    """Yield the warnings for a model that is not yet reblocked, padded or under its ground."""
    yield from _unused_settings(model, source)
    if model.graph is not None or model.topography is not None or source.has_ground:
        return
    if model.lacks_ground and _is_mostly_empty(model):
        yield grave(
            "The model has no ground",
            f"{model.name} leaves much of its grid empty, so it may hold only the ore-body, "
            "with no waste or surface. All above and beside its blocks is taken for air, which "
            "is free to mine. Add the topography, or a level ground (--ground-level), to fill "
            "that with waste.",
            GoTo("source.topography"),
            GoTo("source.ground_level"),
        )
    elif len(model.cells) >= _FEWEST and source.z_down is None and _hangs_from_its_top(model):
        yield grave(
            "Model seems upside down",
            f"{model.name} has a flat top and an uneven base, as if it were upside down. If "
            "its z is a depth, set z to point down.",
            GoTo("source.z_down"),
        )


def _unused_settings(model: BlockModel, source: Source) -> Iterator[Caveat]:
    if source.selectivity == "sub-block" and source.is_reblocked:
        yield remark(
            "Reblocking mixes blocks",
            "Reblocking mixes all that it joins, so the selectivity is by the new blocks.",
            GoTo("source.reblock"),
        )
    elif source.selectivity == "sub-block" and model.parcels is None:
        yield remark(
            "Selectivity has no effect",
            f"{model.name} has no sub-blocks, so the selectivity has no effect.",
        )
    if source.topography_part is not None and source.topography is None:
        yield remark(
            "Ground part not used",
            "There is no topography, so the choice of its part has no effect.",
        )
    if source.already_cut is not None and not (source.has_ground or model.roles.under_ground):
        yield remark(
            "Nothing cuts the blocks",
            "Nothing cuts the blocks, so it has no effect to say whether they are already cut.",
            GoTo("source.already_cut"),
        )
    if source.under_ground and model.roles.under_ground is None:
        yield caution(
            "Share of rock not used",
            f"{model.name} has no columns, so {source.under_ground} was not used.",
            GoTo("source.under_ground"),
        )
    if source.value_per not in (None, "block") and not model.rates:
        yield caution(
            "Value's unit not used",
            f"{model.name} has no column of values to take for each {source.value_per}.",
            GoTo("source.value_per"),
        )


def _hangs_from_its_top(model: BlockModel) -> bool:
    nz = model.grid.shape[2]
    if (model.ground != nz).any() or len(model.cells) > 0.97 * model.grid.size:
        return False
    level, column = np.divmod(model.cells, model.ground.size)
    return bool((level >= nz - np.bincount(column)[column]).all())

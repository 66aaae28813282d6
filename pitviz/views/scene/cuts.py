"""Which columns are left standing by a section, the cutaway or the wedge."""

import numpy as np

from pitviz.model.block_model import BlockModel
from pitviz.model.sections import Line
from pitviz.study.result import Result
from pitviz.support.arrays import BoolArray
from pitviz.views.scene.layers import Layers


def richest_row(model: BlockModel) -> int:
    """Return the row of the cutaway. It depends on the model alone, so no solve moves it."""
    nx, ny, _ = model.grid.shape
    richest = model.value_column or next(iter(model.attributes(numeric=True)), "")
    worth = np.fmax(np.asarray(model.columns.get(richest, 0), dtype=np.float64), 0) ** 2
    return round(np.average(model.cells // nx % ny, weights=worth)) if worth.any() else ny // 2


def wedge_point(result: Result) -> tuple[int, int]:
    """Return the corner of the columns, as (x, y), under which the nested pits are deepest.

    The wedge takes the quarter to the south-east of it. No tick and no slider moves it.
    """
    assert result.shells is not None
    numbers = result.shells.numbers.reshape(result.model.grid.array_shape)
    last = result.final_shell or result.own_shell or len(result.factors)
    is_rock = np.arange(len(numbers))[:, None, None] < result.model.ground
    depths = np.where(is_rock & (numbers > 0), last + 1.0 - numbers, 0).clip(0).sum(axis=0)
    deepest = np.argwhere(depths >= 0.9 * depths.max())
    y, x = deepest[np.hypot(*(deepest - deepest.mean(axis=0)).T).argmin()].tolist()
    return x + 1, y


def kept_columns(
    model: BlockModel, layers: Layers, row: int, wedge: tuple[int, int] | None
) -> BoolArray:
    """Return the columns that stand. ``row`` is that of the cutaway, which a wedge replaces."""
    if isinstance(layers.section, Line):
        return layers.section.kept(model.grid)
    kept = np.ones(model.ground.shape, dtype=np.bool_)
    if wedge is not None:
        kept[: wedge[1], wedge[0] :] = False
    elif layers.cutaway and layers.section is None:
        kept[:row] = False
    return kept

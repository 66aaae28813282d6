"""What the 3D view shows."""

from dataclasses import dataclass

import numpy as np

from pitviz.model.block_model import BlockModel, Labels

_GRADE_UNITS = ("%", "g/t", "ppm", "oz/t")


@dataclass(frozen=True)
class Layers:
    column: str  # colours the blocks
    cutoff: float | None = None  # only blocks above it are shown
    ground: bool = True
    blocks: bool = True
    mined_blocks: bool = False  # left standing in the pit
    bound: bool = True
    pit: bool = True
    shells: bool = False
    cutaway: bool = False  # the south half is taken off
    shell: int | None = None  # the one that is dug, from 1; None for the optimal pit


def first_layers(model: BlockModel) -> Layers:
    """The ore, coloured by its first grade if one is known and otherwise by value."""
    grades = (name for name in model.columns if model.units.get(name) in _GRADE_UNITS)
    column = next(grades, model.value_column)
    return Layers(column, usual_cutoff(model, column), cutaway=model.synthetic)


def usual_cutoff(model: BlockModel, column: str) -> float | None:
    """A cut-off that shows about the ore, for a column that rises with the value."""
    cells = model.columns[column]
    if column == model.value_column:
        return 0.0
    if isinstance(cells, Labels):
        return None
    step = len(cells) // 100_000 + 1
    numbers, is_ore = cells[::step].astype(np.float64), model.values[::step] > 0
    numbers, is_ore = numbers[np.isfinite(numbers)], is_ore[np.isfinite(numbers)]
    if not is_ore.any() or is_ore.all():
        return None
    cutoff = float(f"{np.quantile(numbers, 1 - is_ore.mean()):.2g}")
    return cutoff if (numbers[is_ore] > cutoff).mean() > 0.6 and cutoff > numbers.min() else None

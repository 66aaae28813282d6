"""A block model in a few lines, for checking that it was read as it was meant."""

import numpy as np

from pitviz.model.block_model import BlockModel, Labels
from pitviz.support.arrays import FloatArray
from pitviz.valuation.rock_fractions import lay_rock
from pitviz.views.scene.layers import unit_of
from pitviz.views.text import number_format

_NAMED = 6  # the most labels of a text column that are listed


def model_facts(model: BlockModel) -> list[tuple[str, str]]:
    grid = model.grid
    facts = [("Blocks", f"{len(model.cells):,}")]
    if model.tonnes is None:
        facts.append(("Tonnes", "none: no tonnes or density"))
    else:
        tonnes = float((model.tonnes * lay_rock(model, "air").kept).sum())
        facts.append(("Tonnes", number_format.tonnes(tonnes)))
    if model.located:
        first = grid.centres(np.zeros(1, np.int64))[0]
        bearing = f", bearing {grid.bearing:g}°" if grid.bearing else ""
        facts += [
            ("Block size", f"{number_format.times(grid.block_size)} {grid.unit}"),
            ("Grid", number_format.times(grid.shape) + bearing),
            (
                "First centre",
                "  ".join(
                    f"{name} {number_format.trimmed(at, 9)}"
                    for name, at in zip(number_format.axis_names(grid), first, strict=True)
                ),
            ),
        ]
    for name in [model.value_column, model.roles.density, *model.attributes(numeric=True)]:
        if name is not None and not isinstance(cells := model.columns[name], Labels):
            facts.append((name, _range(np.asarray(cells, dtype=np.float64), unit_of(model, name))))
    for name in model.attributes(numeric=False):
        if isinstance(cells := model.columns[name], Labels):
            more = f" and {len(cells.names) - _NAMED:,} more" if len(cells.names) > _NAMED else ""
            facts.append((name, ", ".join(label[:20] for label in cells.names[:_NAMED]) + more))
    return facts


def _range(cells: FloatArray, unit: str) -> str:
    known = cells[np.isfinite(cells)]
    if not len(known):
        return "empty"
    empty = f"; {len(cells) - len(known):,} empty" if len(known) < len(cells) else ""
    low, high = (number_format.trimmed(float(end), 4) for end in (known.min(), known.max()))
    return f"{low} to {high} {unit}".strip() + empty

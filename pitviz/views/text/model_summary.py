"""A block model in a few lines, for checking that it was read as it was meant."""

import numpy as np

from pitviz.model.block_model import BlockModel, Labels
from pitviz.model.settings.naming import Naming
from pitviz.model.units import is_metal, with_currency
from pitviz.study.display_names import DisplayNames
from pitviz.support.arrays import FloatArray
from pitviz.valuation.rock_fractions import lay_rock
from pitviz.views.text import number_format

_NAMED = 6  # the most labels of a text column that are listed


def model_facts(
    model: BlockModel, currency: str, shown: DisplayNames | None = None
) -> list[tuple[str, str]]:
    """Describe a model. Its columns keep the file's names, unless ``shown`` gives others."""
    grid, names = model.grid, shown or DisplayNames.of(model, None, Naming(currency))

    def title(column: str) -> str:
        return shown.column(column).name if shown else column

    facts = [("Blocks", f"{len(model.cells):,}")]
    parcels, tonnes = model.by_parcel, lay_rock(model, "air").tonnes
    if model.parcels is not None:
        facts[0] = ("Blocks", f"{len(model.cells):,}, in {len(parcels.cells):,} parts")
    if tonnes is None:
        facts.append(("Tonnes", "none: no tonnes or density"))
    else:
        facts.append(("Tonnes", number_format.tonnes(float(tonnes.sum()))))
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
    grades = model.attributes(numeric=True)
    for name in [*model.value_columns, model.roles.density, *grades]:
        if name is not None and not isinstance(cells := parcels.columns[name], Labels):
            numbers, unit = np.asarray(cells, dtype=np.float64), names.column(name).unit
            mean = _mean(numbers, tonnes, unit) if name in grades else ""
            facts.append((title(name), mean + _range(numbers, unit, currency)))
    for name in model.attributes(numeric=False):
        if isinstance(cells := model.columns[name], Labels):
            more = f" and {len(cells.names) - _NAMED:,} more" if len(cells.names) > _NAMED else ""
            labels = ", ".join(label[:20] for label in cells.names[:_NAMED])
            facts.append((title(name), labels + more))
    return facts


def value_source(model: BlockModel) -> str:
    """Name the value columns, in words that follow "the" or "its"."""
    return f"column{'s' if model.more_values else ''} {', '.join(model.value_columns)}"


def _range(cells: FloatArray, unit: str, currency: str) -> str:
    known = cells[np.isfinite(cells)]
    if not len(known):
        return "empty"
    empty = f"; {len(cells) - len(known):,} empty" if len(known) < len(cells) else ""
    low, high = (number_format.trimmed(float(end), 4) for end in (known.min(), known.max()))
    if unit.partition("/")[0] == currency:
        low, high = (
            f"{'−' if end[0] == '−' else ''}{with_currency(end.lstrip('−'), currency)}"
            for end in (low, high)
        )
        return f"{low} to {high}{unit.removeprefix(currency)}{empty}"
    return f"{low} to {high} {unit}".strip() + empty


def _mean(numbers: FloatArray, tonnes: FloatArray | None, unit: str) -> str:
    """Give the mean grade by tonnes, or the total metal, of the rock that has a grade."""
    has_grade = numbers >= 0
    # Many different negative numbers are amounts, and not a code for no grade.
    if not has_grade.any() or len(np.unique(numbers[numbers < 0])) > 1:
        return ""
    if is_metal(unit):
        return f"total {numbers[has_grade].sum():,.0f}; "
    if tonnes is None or not (rock := tonnes[has_grade].sum()):
        return f"mean of the rows {number_format.trimmed(float(numbers[has_grade].mean()), 4)}; "
    mean = number_format.trimmed(float(numbers[has_grade] @ tonnes[has_grade] / rock), 4)
    return f"mean {mean}{'' if has_grade.all() else ' in ' + number_format.tonnes(rock)}; "

"""A colour for each cell, such as by a grade, and the legend that explains it."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_rgb
from matplotlib.ticker import MaxNLocator

from pitviz.model.block_model import BlockModel, Labels, as_labels
from pitviz.model.settings.economics import WASTE
from pitviz.study.display_names import ColumnName, DisplayNames
from pitviz.study.risk_result import RiskResult
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.valuation.block_values import BlockValues
from pitviz.valuation.rock_fractions import under_ground
from pitviz.views.scene.layers import VALUE, is_by_name, unit_of
from pitviz.views.style import palette
from pitviz.views.text import number_format

_TONES = 255
_NAMED = 12  # the most categories that a legend lists


class Legend(NamedTuple):
    title: str
    colours: FloatArray  # rows of RGB, from the low end
    marks: tuple[tuple[float, str], ...]  # each mark's share of the way up, and its label
    swatches: bool = False  # whether each colour has its own mark, in place of a scale
    is_of_lines: bool = False  # Its swatches stand for lines.
    note: str = ""  # text under the marks, which may have several lines

    @classmethod
    def of_names(cls, title: str, colours: Mapping[str, str]) -> "Legend":
        marks = tuple(((at + 0.5) / len(colours), name) for at, name in enumerate(colours))
        return cls(title, np.array([to_rgb(c) for c in colours.values()]), marks, swatches=True)


class Paint(NamedTuple):
    """A colour for each cell, with the legend that explains the colours."""

    tones: IntArray  # each cell's row in the legend's colours, from 1; 0 for unpainted
    legend: Legend

    def colours(self, cells: IntArray) -> FloatArray:
        return self.legend.colours[self.tones[cells].astype(np.intp) - 1]


def ramp(colours: Sequence[str], shares: FloatArray) -> FloatArray:
    """Return the RGB at each share, from 0 to 1, of the way along evenly spaced colours."""
    stops = np.array([to_rgb(colour) for colour in colours])
    at = np.linspace(0, 1, len(stops))
    return np.stack([np.interp(shares, at, channel) for channel in stops.T], axis=-1)


def paint_column(
    model: BlockModel,
    names: DisplayNames,
    values: BlockValues | None,
    column: str,
    cutoff: float | None,
    ore_only: bool,
) -> Paint | None:
    """Colour the blocks by a column. Return None if that needs values and there are none yet."""
    is_ore = None if values is None else values.destinations_of(model.cells) > 0
    wanted = is_ore if ore_only and is_ore is not None else np.ones(len(model.cells), np.bool_)
    if column in model.columns:
        cells = model.columns[column]
    elif values is None:
        return None
    elif column == VALUE:
        cells = values.base[model.cells]
    else:
        routes = (*values.processes, WASTE)
        cells = Labels((values.destinations_of(model.cells) - np.intp(1)) % len(routes), routes)
    name = names.column(column).name.strip()
    if isinstance(cells, Labels) or is_by_name(model, column):
        by_row, legend = categories(name, as_labels(cells))
    else:
        grades = np.asarray(cells, dtype=np.float64)
        wanted = wanted & (np.isfinite(grades) if cutoff is None else grades > cutoff)
        by_row, legend = _grades(
            ColumnName(name, unit_of(names, column)), names.currency, grades, wanted
        )
    tones = np.zeros(model.grid.size, dtype=np.uint8)
    tones[model.cells] = by_row * wanted
    tones[~under_ground(model)] = 0
    return Paint(tones, legend)


def paint_probability(found: RiskResult) -> Paint:
    tones = (
        np.ceil(found.times_mined * (_TONES / len(found.optima))).clip(max=_TONES).astype(np.uint8)
    )
    marks = tuple((share / 100, f"{share} %") for share in range(0, 101, 25))
    colours = colormaps[palette.SHELLS](np.linspace(0.05, 1, _TONES))[:, :3]
    return Paint(tones, Legend("Chance of mining", colours, marks))


def categories(column: str, cells: Labels) -> tuple[IntArray, Legend]:
    """Return a tone for each label, and their legend. The last tone covers any overflow."""
    names = list(cells.names[:_NAMED])
    if len(cells.names) > _NAMED:
        names[-1] = f"{len(cells.names) - _NAMED + 1:,} others"
    bright = np.array([to_rgb(colour) for colour in palette.CATEGORIES])
    colours = np.concatenate([bright, bright * 0.45 + 0.5])[: len(names)]
    marks = tuple(((at + 0.5) / len(names), name) for at, name in enumerate(names))
    return np.minimum(cells.codes + 1, _NAMED), Legend(column, colours, marks, swatches=True)


def _grades(
    column: ColumnName, currency: str, grades: FloatArray, shown: BoolArray
) -> tuple[IntArray, Legend]:
    low, high = 0.0, 1.0
    if shown.any():
        # A few rich blocks would otherwise take most of the colours.
        sample = grades[shown]
        low, high = np.quantile(sample[:: len(sample) // 200_000 + 1], [0.01, 0.96], method="lower")
        if not np.isfinite(high - low):
            low, high = 0.0, 1.0
    if high <= low:
        high = low + (abs(low) or 1.0)
    tones = np.zeros(len(grades), dtype=np.uint8)
    tones[shown] = 1 + (np.clip((grades[shown] - low) / (high - low), 0, 1) * (_TONES - 1)).round()

    is_money = bool(currency) and column.unit == currency
    ticks = MaxNLocator(5, steps=[1, 2, 5, 10]).tick_values(low, high)
    marks = tuple(
        (
            float((tick - low) / (high - low)),
            number_format.money(tick, currency, exact_digits=False)
            if is_money
            else number_format.trimmed(tick, 5),
        )
        for tick in ticks
        if low <= tick <= high
    )
    colours = colormaps[palette.GRADES](np.linspace(0.3, 1, _TONES))[:, :3]
    return tones, Legend(column.title, colours, marks)

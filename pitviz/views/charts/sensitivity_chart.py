"""What each degree of dip, and each per cent of price and cost, is worth."""

from collections.abc import Sequence
from itertools import groupby

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from pitviz.study.analyses.sensitivity import DIP, Trial
from pitviz.views.charts.chart_style import add_legend, chart_style, label_money
from pitviz.views.style import palette
from pitviz.views.style.themes import theme
from pitviz.views.text import number_format


def worth_of_a_degree(trials: Sequence[Trial]) -> float | None:
    """Return the mean gain in value per degree, over the dips that were tried."""
    dips = [trial for trial in trials if trial.setting == DIP]
    if len(dips) < 2:
        return None
    return (dips[-1].pit.value - dips[0].pit.value) / (dips[-1].change - dips[0].change)


def draw_dips(figure: Figure, trials: Sequence[Trial], base: float, currency: str, of: str) -> None:
    """``of`` says what the values are, such as "the optimal pit's undiscounted value"."""
    dips = [trial for trial in trials if trial.setting == DIP]
    with chart_style():
        axes = figure.add_subplot()
        gains = np.array([trial.pit.value - base for trial in dips])
        colours = [theme().accent if gain > 0 else palette.ORE for gain in gains]
        axes.bar([trial.change for trial in dips], gains, 0.75, color=colours)
        if (worth := worth_of_a_degree(trials)) is not None:
            title = f"A degree is worth {number_format.money(worth, currency)}\nof {of}"
            axes.set_title(title, loc="right", fontsize=9, pad=4)
        _finish(axes, "Change in every dip", "°", currency)


def draw_money(figure: Figure, trials: Sequence[Trial], base: float, currency: str) -> None:
    settings = groupby((t for t in trials if t.setting != DIP), key=lambda trial: trial.setting)
    with chart_style():
        axes = figure.add_subplot()
        for colour, (setting, run) in zip(palette.CATEGORIES, settings, strict=False):
            points = np.array([(trial.change, trial.pit.value - base) for trial in run])
            axes.plot(*points.T, "o-", color=colour, ms=3, lw=1.3, label=setting)
        if axes.lines:
            add_legend(figure)
        _finish(axes, "Change in the setting", " %", currency)


def _finish(axes: Axes, name: str, unit: str, currency: str) -> None:
    axes.grid(axis="y")
    axes.set_xlabel(name, labelpad=1)
    axes.xaxis.set_major_locator(MaxNLocator(5, integer=True, steps=[1, 2, 5, 10]))
    axes.xaxis.set_major_formatter(
        FuncFormatter(lambda x, _: f"{x:+g}{unit}".replace("-", "−") if x else "0")
    )
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5, 10]))
    label_money(axes.yaxis, currency, is_signed=True)

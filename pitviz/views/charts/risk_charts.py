"""Charts of a pit's value across the outcomes, and of the frontier."""

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from pitviz.study.risk_result import Candidate, RiskResult
from pitviz.support.arrays import FloatArray
from pitviz.views.charts.chart_style import chart_style, finish, label_money
from pitviz.views.style import palette
from pitviz.views.style.themes import theme
from pitviz.views.text.risk_summary import MEASURES, outcome_count

_STEPS = 80  # the most points on each line of the settling chart


def _measures() -> dict[str, str]:
    return dict(zip(MEASURES, (theme().accent, palette.ORE, palette.FAULT), strict=True))


def draw_histogram(figure: Figure, found: RiskResult, outcomes: FloatArray, of: str) -> None:
    """``of`` says what the outcomes are: undiscounted values, or NPVs."""
    with chart_style():
        axes = figure.add_subplot()
        axes.hist(
            outcomes,
            min(max(round(len(outcomes) ** 0.5 * 1.5), 5), 40),
            color=palette.WASTE,
            rwidth=0.92,
        )
        for (name, colour), amount in zip(
            _measures().items(), found.spread(outcomes), strict=False
        ):
            axes.axvline(amount, color=colour, lw=1.3, label=name)
        axes.set_xlabel(f"{of}, {outcome_count(found)}", labelpad=1)
        label_money(axes.xaxis, found.currency)
        axes.xaxis.set_major_locator(MaxNLocator(3, steps=[1, 2, 5, 10]))
        finish(figure)
        axes.yaxis.set_major_locator(MaxNLocator(4, integer=True))


def draw_settling(figure: Figure, found: RiskResult, outcomes: FloatArray, of: str) -> None:
    """Draw how the mean, VaR and CVaR settle as outcomes are added.

    The outcomes are shuffled first, because they come in order of realisation and market.
    """
    shuffled = np.random.default_rng(found.settings.seed).permutation(outcomes)
    counts = np.unique(np.linspace(1, len(outcomes), _STEPS).round().astype(int))
    so_far = np.array([found.spread(shuffled[:count]) for count in counts])
    with chart_style():
        axes = figure.add_subplot()
        for (name, colour), line in zip(_measures().items(), so_far.T, strict=False):
            axes.plot(counts, line, color=colour, lw=1.3, label=name)
        axes.grid(axis="y")
        axes.set_xlabel(f"{of}, as it settles", labelpad=1)
        axes.xaxis.set_major_locator(MaxNLocator(4, integer=True))
        label_money(axes.yaxis, found.currency)
        finish(figure)


def frontier_points(found: RiskResult) -> list[tuple[Candidate, float, float]]:
    """Return each pit that the frontier chart shows, with its CVaR and its mean."""
    pits = [*found.frontier, found.cvar_pit, *filter(None, [found.investment])]
    return [(pit, found.spread(pit.outcomes).cvar, float(pit.outcomes.mean())) for pit in pits]


def draw_frontier(figure: Figure, found: RiskResult) -> None:
    points = frontier_points(found)
    with chart_style():
        axes = figure.add_subplot()
        line = np.reshape([point[1:] for point in points[: len(found.frontier)]], (-1, 2))
        axes.plot(*line.T, "o-", color=theme().accent, ms=4, lw=1.2, label="Frontier")
        for pit, cvar, mean in points[len(found.frontier) :]:
            is_cvar_pit = pit is found.cvar_pit
            axes.plot(
                cvar,
                mean,
                "*" if is_cvar_pit else "D",
                color=palette.ORE if is_cvar_pit else theme().mark,
                ms=10 if is_cvar_pit else 5,
                label="CVaR pit" if is_cvar_pit else "Investment",
            )
        for _, cvar, mean in [point for point in points if point[0] is found.shown][:1]:
            axes.plot(cvar, mean, "o", mfc="none", mec=theme().ink, ms=13)
        axes.margins(0.12)
        axes.grid()
        axes.set_xlabel("Mean against CVaR, undiscounted", labelpad=1)
        low, high = axes.get_xlim()
        ticks = MaxNLocator(4, steps=[1, 2, 5, 10], min_n_ticks=3).tick_values(low, high)
        shown = [tick for tick in ticks if low <= tick <= high]
        has_room = axes.get_position().width * figure.get_figwidth() > 0.7 * len(shown)  # inches
        axes.set_xticks(shown if has_room else shown[:1] + shown[-1:])
        for axis in (axes.xaxis, axes.yaxis):
            label_money(axis, found.currency)
        finish(figure)

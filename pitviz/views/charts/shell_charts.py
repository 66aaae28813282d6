"""The charts of the shells and of grade against tonnage."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter

from pitviz.study.analyses.breakdown import GradeTonnage
from pitviz.study.result import Result
from pitviz.views.charts.chart_style import chart_style, finish, label_money
from pitviz.views.style import palette
from pitviz.views.style.themes import theme
from pitviz.views.text import number_format, pit_names


def draw_shells(figure: Figure, result: Result) -> None:
    """Draw ore and waste as bars, and value as a line. Shell n is at x = n on the first axes."""
    assert result.shells is not None
    shells = result.shells.figures
    with chart_style():
        rock = draw_rock(figure, result)
        worth = rock.twinx()
        values = [shell.value for shell in shells]
        marker = "o" if len(shells) <= 10 else ""
        worth.plot(
            range(1, len(shells) + 1),
            values,
            color=theme().accent,
            marker=marker,
            label=result.pit.value_name,
        )
        worth.set_ylim(min(0, 1.08 * min(values)), 1.08 * max(*values, 1))
        label_money(worth.yaxis, result.currency)
        worth.tick_params(colors=theme().accent)
        finish(figure)


def draw_rock(figure: Figure, result: Result) -> Axes:
    """Draw the ore and the waste of each shell as bars, and return their axes."""
    assert result.shells is not None
    shells = result.shells.figures
    rock = figure.add_subplot()
    edges = np.arange(len(shells) + 1) + 0.5
    ore = np.array([shell.ore for shell in shells], dtype=np.float64)
    total = ore + [shell.waste for shell in shells]
    rock.stairs(total, edges, fill=True, color=palette.WASTE, label="Waste")
    rock.stairs(ore, edges, fill=True, color=palette.ORE, label="Ore")
    if len(shells) <= 60:
        rock.vlines(edges[1:-1], 0, total[1:], color=theme().panel, linewidth=1.5)
    rock.set(xlim=(0.5, edges[-1]), ylim=(0, 1.08 * max(total.max(), 1)))
    rock.grid(axis="y")
    rock.set_xlabel(pit_names.factor_axis(result), labelpad=1)
    most = 7 if figure.get_figwidth() > 4 else 4  # A narrow chart has room for fewer labels.
    marked = range(1, len(shells) + 1, -(-len(shells) // most))
    rock.set_xticks(marked, [pit_names.factor_of(result, at) for at in marked])
    for gap in result.shells.gaps:
        rock.annotate(
            "gap",
            (gap - 0.5, total[gap - 1]),
            (0, 2),
            textcoords="offset points",
            # Near the left edge, the label must stay clear of the axis's numbers.
            ha="left" if gap <= len(shells) / 8 + 1 else "center",
            color=palette.FAULT,
        )
    has_tonnes = shells[0].tonnes is not None
    rock.yaxis.set_major_formatter(
        FuncFormatter(lambda y, _: number_format.tonnes(y, False) if has_tonnes else f"{y:,.0f}")
    )
    if not has_tonnes:
        rock.set_ylabel("Blocks")

    return rock


def draw_grade_tonnage(figure: Figure, curve: GradeTonnage) -> None:
    with chart_style():
        rock = figure.add_subplot()
        rock.fill_between(curve.cutoffs, curve.tonnes, color=palette.WASTE, label="Rock above it")
        rock.set(ylim=(0, 1.08 * max(curve.tonnes.max(), 1)), xmargin=0)
        rock.grid(axis="y")
        unit = f" ({curve.unit})" if curve.unit else ""
        rock.set_xlabel(f"{curve.name[:40]} cut-off{unit}", labelpad=1)
        rock.xaxis.set_major_formatter(FuncFormatter(lambda x, _: number_format.trimmed(x)))
        rock.yaxis.set_major_formatter(FuncFormatter(lambda y, _: number_format.tonnes(y, False)))

        mean = rock.twinx()
        mean.plot(curve.cutoffs, curve.grades, color=theme().ore, label=f"Its mean grade{unit}")
        mean.set_ylim(0, 1.08 * (np.nan_to_num(curve.grades).max() or 1))
        mean.yaxis.set_major_formatter(FuncFormatter(lambda y, _: number_format.trimmed(y)))
        mean.tick_params(colors=theme().ore)
        finish(figure)

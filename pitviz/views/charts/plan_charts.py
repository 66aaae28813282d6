"""The pit-by-pit graph, and the charts of a schedule's periods."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from pitviz.study.display_names import DisplayNames
from pitviz.study.plan_result import Schedule
from pitviz.study.result import Result
from pitviz.views.charts.chart_style import chart_style, finish, label_money
from pitviz.views.charts.shell_charts import draw_rock
from pitviz.views.style import palette
from pitviz.views.style.themes import theme
from pitviz.views.text import number_format


def draw_pit_by_pit(figure: Figure, result: Result) -> None:
    """Draw each shell's rock and its NPV cases. Shell n stands at x = n on the first axes."""
    pushback_plan, plan = result.pushback_plan, result.plan
    assert pushback_plan is not None
    with chart_style():
        rock = draw_rock(figure, result)
        rock.set_xlabel(
            f"{rock.get_xlabel()}   ·   cash at each period's {plan.cash_at}", labelpad=1
        )
        worth, cases = rock.twinx(), pushback_plan.cases
        shells = np.arange(1, len(cases.best) + 1)
        worth.plot(shells, cases.best, color=theme().accent, label="Best")
        worth.plot(shells, cases.worst, color=palette.FAULT, label="Worst")
        if len(pushback_plan.ends) > 1:
            worth.plot(
                shells, cases.specified, color=theme().ink, ls=(0, (3, 1.5)), label="Specified"
            )
        final = plan.final_shell or result.own_shell
        ends = [end for end in pushback_plan.ends if end != final]
        worth.plot(
            ends, cases.specified[np.array(ends, dtype=int) - 1], "v", color=theme().ink, ms=6
        )
        if final is not None:
            worth.plot(final, cases.specified[final - 1], "*", color=theme().ink, ms=11)
        lowest, highest = (
            min(cases.worst.min(), cases.best.min(), 0),
            max(cases.best.max(), cases.worst.max(), 1),
        )
        worth.set_ylim(1.1 * lowest, 1.12 * highest)
        label_money(worth.yaxis, result.currency)
        worth.tick_params(colors=theme().accent)
        finish(figure)


def draw_tonnes(figure: Figure, schedule: Schedule) -> None:
    pits = [period.figures for period in schedule.active]
    with chart_style():
        axes, at = figure.add_subplot(), np.arange(1, len(pits) + 1)
        ore = [pit.ore for pit in pits]
        axes.bar(at, ore, color=palette.ORE, label="Ore")
        axes.bar(at, [pit.waste for pit in pits], bottom=ore, color=palette.WASTE, label="Waste")
        for name, colour in (("rock", theme().faint), ("mill feed", palette.ORE)):
            if np.isfinite(
                most := np.array(schedule.run.limits.get(name, (np.inf,))[: len(at)])
            ).all():
                axes.stairs(
                    most, np.append(at - 0.5, at[-1] + 0.5), baseline=None, color=colour, ls=":"
                )
        has_tonnes = pits[0].tonnes is not None
        axes.yaxis.set_major_formatter(
            FuncFormatter(
                lambda y, _: number_format.tonnes(y, False) if has_tonnes else f"{y:,.0f}"
            )
        )
        _finish_periods(figure, axes)


def draw_grades(figure: Figure, schedule: Schedule, names: DisplayNames) -> None:
    """Draw each period's grades of the first two products, or else its value per unit of ore."""
    pits = [period.figures for period in schedule.active]
    lines = {
        f"{head.column[:24]} ({head.grade_unit})": [pit.heads[at].grade for pit in pits]
        for at, head in enumerate(map(names.head, pits[0].heads[:2]))
    }
    unit = "block" if pits[0].tonnes is None else "tonne"
    lines = lines or {
        f"{names.currency} a {unit} of ore": [
            pit.value / pit.ore if pit.ore else None for pit in pits
        ]
    }
    with chart_style():
        first = figure.add_subplot()
        for at, (name, grades) in enumerate(lines.items()):
            axes, colour = first.twinx() if at else first, (theme().ore, theme().accent)[at]
            axes.plot(
                range(1, len(pits) + 1),
                np.array(grades, dtype=float),
                "o-",
                ms=3,
                color=colour,
                label=name,
            )
            axes.set_ylim(min(0, axes.get_ylim()[0]), 1.1 * axes.get_ylim()[1])
            axes.yaxis.set_major_formatter(FuncFormatter(lambda y, _: number_format.trimmed(y)))
            axes.tick_params(axis="y", colors=colour)
        _finish_periods(figure, first)


def draw_cash(figure: Figure, schedule: Schedule, currency: str) -> None:
    """Draw each period's cash flow after fixed costs, with the capital as period 0."""
    plan, cash_flow = schedule.plan, schedule.cash_flow
    cash, so_far = (np.append(-plan.capital, by) for by in (cash_flow.flows, cash_flow.npv_so_far))
    at = np.arange(int(not plan.capital), len(cash))
    with chart_style():
        axes = figure.add_subplot()
        axes.bar(at, cash[at], color=palette.WASTE, label="Cash flow")
        axes.plot(at, so_far[at], color=theme().accent, label="NPV so far")
        label_money(axes.yaxis, currency)
        _finish_periods(figure, axes)


def _finish_periods(figure: Figure, axes: Axes) -> None:
    axes.grid(axis="y")
    axes.set_xlabel("Period", labelpad=1)
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True, min_n_ticks=1))
    axes.margins(x=0.02)
    finish(figure)

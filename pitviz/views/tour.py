"""The tour: views that are made from a study's own results, for a study that has saved none."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np

from pitviz.model.settings.presentation import LayerName, SavedView
from pitviz.planning.cash_flow import CashFlow
from pitviz.study.result import Result
from pitviz.valuation.pit_totals import Figures, measure_pit
from pitviz.views.scene.layers import ZONE
from pitviz.views.scene.saved_views import Shot, ShotBuilder
from pitviz.views.scene.scene import DESIGN_ANGLE, NEST_VIEWS
from pitviz.views.scene.ticked_pits import ticked_pits
from pitviz.views.text import number_format, outer_summary, pit_names
from pitviz.views.text.design_summary import design_name, design_of
from pitviz.views.text.plan_summary import npv_facts

_FINISH: tuple[LayerName, ...] = ("ground", "pit", "smooth", "benches")
PIT_VIEW = SavedView(show=(*_FINISH, "blocks", "ore_only"))
DESIGN_VIEW = SavedView("", *DESIGN_ANGLE, show=(*PIT_VIEW.show, "design"))
_NESTED = SavedView("", *NEST_VIEWS["wedge"], show=(*_FINISH, "shells"))


class Stop(NamedTuple):
    view: SavedView
    # This gives the figures under the caption. It may be slow, and a menu needs only the caption.
    measure: Callable[[], Sequence[str]]

    @property
    def facts(self) -> str:
        return "  ·  ".join(self.measure())


def title_of(result: Result) -> str:
    """Return the title of the report, which the tour carries too."""
    return result.study.presentation.title or "Open-pit study"


def tour_of(result: Result, subject: int | None = None) -> dict[str, Stop]:
    """Return the stops of the tour by name, in order. It shows only what the result has.

    ``subject`` takes the place of the final pit, and is numbered as a saved view numbers it.
    """
    if not result.model.located:
        return {}
    shell = result.final_shell if subject is None else subject or None
    stops = dict(_stops(result, None if result.is_own_pit(shell) else shell))
    if result.design is not None:  # It comes last, so that the other stops keep their numbers.
        stops["design"] = _design_stop(result)
    return stops


def views_of(result: Result, subject: int | None = None) -> tuple[SavedView, ...]:
    """Return the study's saved views or, if it has none, those of its tour."""
    saved = result.study.presentation.views
    return saved or tuple(stop.view for stop in tour_of(result, subject).values())


def slides(
    shot_builder: ShotBuilder,
    result: Result,
    subject: int | None,
    finish: Callable[[SavedView], SavedView] = replace,
) -> Iterator[Shot]:
    """Build a slide of each view of ``views_of``, as ``finish`` changes it.

    The builder must have the same subject.
    """
    for view in views_of(result, subject):
        yield titled(shot_builder.slide(finish(view)), result, subject)


def titled(shot: Shot, result: Result, subject: int | None) -> Shot:
    """Give a shot of the tour the report's title and its stop's figures. Leave any other alone."""
    stops = () if result.study.presentation.views else tour_of(result, subject).values()
    for stop in stops:
        if stop.view.caption == shot.view.caption:
            caption = title_of(result), stop.view.caption, stop.facts
            return shot._replace(frame=replace(shot.frame, caption=caption))
    return shot


def _stops(result: Result, shell: int | None) -> Iterator[tuple[str, Stop]]:
    pit, name = result.figures_of(shell), pit_names.pit_name(result, shell)
    if pit.ore_blocks:
        caption = "The ore body, with the ground taken away"
        view = SavedView(caption, 320, 24, show=("blocks", "ore_only"))
        yield "ore", Stop(view, partial(_ore_facts, result, pit))
    if not pit.blocks:
        yield "pit", Stop(replace(PIT_VIEW, caption=name), lambda: ["It mines nothing"])
        yield from _outer_stop(result)
        return
    # The bound is of the optimal pit, so a larger shell could stand outside it.
    if result.bound is not None and pit.cells <= result.optimum.cells:
        view = SavedView("The bound: the optimal pit must lie inside it", show=(*_FINISH, "bound"))
        share = f"It rules out {result.bound.reduction_percent:.0f} % of the model"
        yield "bound", Stop(view, lambda: [share, name])
    figures = _said(pit_names.named_figures(pit, result.names)[:4])
    yield "pit", Stop(replace(PIT_VIEW, caption=name), lambda: figures)
    if len(_dug(result, "shells")) > 1:
        view = replace(_NESTED, caption=f"{len(result.factors)} nested shells")
        yield "shells", Stop(view, partial(_shell_facts, result, shell))
    for series, planned in (("pushbacks", result.pushback_plan), ("periods", result.schedule)):
        if planned and (pits := result.pits_of(series)) and len(_dug(result, series)) > 1:
            view = replace(_NESTED, caption=f"Mined in {len(pits.figures)} {series}", series=series)
            facts = partial(_order_facts, result, series, planned.cash_flow)
            yield series, Stop(view, facts)
    if (zones := result.zone_map) is not None and len(zones.names) > 1:
        view = SavedView(f"{len(zones.names)} slope zones", show=(*_FINISH, "blocks"), colour=ZONE)
        dips = _span(f"{zones.flattest:g}°", f"{zones.steepest:g}°")
        yield "zones", Stop(view, lambda: [f"Design dip {dips}", name])
    yield from _outer_stop(result)
    view = SavedView("The footprint", 0, 90, show=(*_FINISH, "grid"))
    yield "footprint", Stop(view, lambda: [*_footprint(result, shell), name])


def _design_stop(result: Result) -> Stop:
    figures = pit_names.named_figures(design_of(result).reconciliation.design, result.names)
    return Stop(replace(DESIGN_VIEW, caption=design_name(result)), lambda: _said(figures[:4]))


def _outer_stop(result: Result) -> Iterator[tuple[str, Stop]]:
    if result.outer_bound is not None and result.outer_bound.blocks:
        caption = "The outer bound: the ground that could ever be mined"
        if outer_summary.limit_lines(result):
            caption = "The outer bound: what could be mined within the limits"
        view = SavedView(caption, show=(*_FINISH, "outer"))
        yield "outer", Stop(view, lambda: [outer_summary.size_line(result)])


def _ore_facts(result: Result, pit: Figures) -> list[str]:
    whole = measure_pit(result.model, result.values, result.values.rock)
    return [
        f"{number_format.rock(whole.ore, whole)} of ore",
        *_said(pit_names.named_figures(whole, result.names)[4:6]),
        f"{100 * pit.ore / whole.ore:.0f} % of it in the pit",
    ]


def _shell_facts(result: Result, shell: int | None) -> list[str]:
    last = result.figures_of(len(result.factors))
    factors = (pit_names.factor_of(result, at) for at in (1, len(result.factors)))
    return [
        f"{pit_names.factor_axis(result)} {_span(*factors)}",
        f"Up to {number_format.rock(last.size, last)} of rock",
        *_drawn(result, shell),
    ]


def _drawn(result: Result, shell: int | None) -> list[str]:
    """Say how many of a series' pits the picture has, unless it has them all."""
    count = len(ticked_pits(result, None, shell))
    return [f"{count} of the {result.series} drawn"] if count < len(result.factors) else []


def _order_facts(result: Result, series: str, cash_flow: CashFlow | None) -> list[str]:
    pits = result.with_series(series)
    mined = pits.pit
    facts = [
        f"{number_format.rock(mined.ore, mined)} of ore",
        f"{number_format.rock(mined.waste, mined)} of waste",
    ]
    # A study has one NPV, so the pushbacks give none beside a schedule.
    if cash_flow is not None and cash_flow is result.cash_flow:
        facts += _said(npv_facts(cash_flow, result.currency)[:2])
    return facts + _drawn(pits, None)


def _dug(result: Result, series: str) -> list[Figures]:
    """Return the pits of a series that hold any rock."""
    pits = result.pits_of(series)
    return [pit for pit in pits.figures if pit.blocks] if pits else []


def _footprint(result: Result, shell: int | None) -> list[str]:
    grid = result.model.grid
    y, x = np.nonzero(result.floor_of(shell) < result.model.ground)
    sides = [(np.ptp(at) + 1) * size for at, size in zip((x, y), grid.block_size, strict=False)]
    area = len(x) * grid.block_size[0] * grid.block_size[1]
    return [
        number_format.area(area, grid.unit),
        f"{sides[0]:,.0f} × {sides[1]:,.0f} {grid.unit}",
        f"{result.figures_of(shell).depth:,.0f} {grid.unit} deep",
    ]


def _span(low: str, high: str) -> str:
    return low if low == high else f"{low} to {high}"


def _said(facts: Sequence[tuple[str, str]]) -> list[str]:
    return [f"{what} {fact}" for what, fact in facts]

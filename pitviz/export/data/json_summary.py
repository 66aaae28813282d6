"""A result as the JSON object of the command line. Every key is a promise to scripts."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from pitviz.export.data.json_figures import summarize_rock
from pitviz.export.data.json_risk import summarize_risk
from pitviz.optimize.slopes.pattern import SearchPattern
from pitviz.optimize.slopes.pattern_cone import ConePlan
from pitviz.optimize.verify.sectors import SlopeCheck
from pitviz.planning.cash_flow import CashFlow
from pitviz.study.analyses.breakdown import by_bench, by_rock, by_shell
from pitviz.study.analyses.cross_check import Run
from pitviz.study.pit_warnings import followed_warnings
from pitviz.study.plan_result import PushbackPlan, Schedule
from pitviz.study.result import Result
from pitviz.valuation.ledger import MINING, PROCESSING
from pitviz.valuation.pit_totals import Figures

_LISTED = 100  # the most violations that are listed


def summarize(result: Result, runs: Sequence[Run] = ()) -> dict[str, Any]:
    """Return the result as plain Python values, so that ``json`` can write it.

    With a design, the pit is the one that the design follows.
    """
    pits, shell = result.followed_pit
    is_own = pits.is_own_pit(shell)
    summary: dict[str, Any] = {
        "model": summarize_model(result),
        "pattern": None if result.pattern is None else summarize_pattern(result.pattern),
        "pit": {**_contents(pits.figures_of(shell)), "proven_optimal": result.is_optimal},
    }
    if result.bound is not None:
        summary["bound"] = {
            "cells": result.bound.cells,
            "reduction_percent": result.bound.reduction_percent,
            "tightness_percent": result.bound.tightness_percent,
        }
    if (outer := result.outer_bound) is not None:
        keys = "area", "depth", "tonnes", "blocks", "reaches_sides", "reaches_floor"
        summary["outer_bound"] = {key: getattr(outer, key) for key in keys}
    if (compromise := result.compromise) is not None and is_own:
        summary["compromise"] = {
            "approximate": compromise.is_approximate,
            "optimum": _contents(compromise.optimum),
            "loss": compromise.optimum.value - result.pit.value,
            "upper_bound": compromise.upper_bound,
            "gap": result.gap,
            "around": [_contents(pit) for pit in compromise.around],
        }
    if runs:
        summary["cross_check"] = [run._asdict() for run in runs]
    if result.study.slopes.is_zoned and result.zone_map is not None:
        summary["zones"] = summarize_zones(result)
    if result.slope_check is not None and (check := pits.slope_check_of(shell)) is not None:
        summary["audit"] = _audit(result, check)
    shells = () if result.shells is None else result.shells.figures
    summary["shells"] = [{"factor": shell.factor, **_contents(shell)} for shell in shells]
    if result.shells is not None and (result.shells.gaps or result.study.split_gaps):
        cuts = [number for number, shell in enumerate(shells, 1) if shell.is_cut]
        summary["shell_gaps"] = {"shells": list(result.shells.gaps), "cuts": cuts}
    if result.plan.has_pushbacks and result.shells is not None:
        summary["final_pit"] = {"shell": result.plan.final_shell, **_contents(result.final_pit)}
    if result.requested_plan is not None:
        summary["plan"] = _plan(result, result.requested_plan)
    if result.schedule is not None:
        summary["schedule"] = _schedule(result.schedule)
    if result.risk_result is not None:
        summary["risk"] = summarize_risk(result.risk_result)
    if result.design is not None:
        from pitviz.export.data.json_design import summarize_design  # It needs shapely.

        summary["design"] = summarize_design(result.design)
    if result.outdated:
        summary["outdated"] = list(result.outdated)
    benches = by_bench(pits, shell) if result.model.located else []
    summary["benches"] = [{"floor": floor, **summarize_rock(bench)} for floor, bench in benches]
    rocks = by_rock(pits, shell)
    summary["rock_types"] = [{"name": name, **summarize_rock(rock)} for name, rock in rocks]
    summary["cutoffs"] = [cutoff._asdict() for cutoff in result.cutoffs]
    summary["seconds"] = {clock: result.seconds[clock] for clock in ("read", "solve")}
    summary["warnings"] = list(map(str, followed_warnings(result)))
    return summary


def summarize_model(result: Result) -> dict[str, Any]:
    model = result.model
    is_rock = result.values.rock[model.cells]
    return {
        "shape": [int(count) for count in model.grid.shape],
        "block_size": [float(size) for size in model.grid.block_size],
        "origin": model.grid.centres(np.zeros(1, np.int64))[0].tolist(),
        "bearing": model.grid.bearing,
        "length_unit": model.grid.unit,
        "blocks": int(is_rock.sum()),
        "tonnes": result.values.listed_tonnes,
        "gaps": len(result.values.gaps),
        "synthetic": model.synthetic,
        **({} if model.parcels is None else {"selectivity": model.selectivity}),
    }


def summarize_pattern(pattern: SearchPattern, cone: ConePlan | None = None) -> dict[str, Any]:
    summary: dict[str, Any] = {
        "arcs": pattern.arcs,
        "max_level": pattern.max_level,
        "offsets": pattern.offsets.tolist(),
    }
    if cone is not None:
        summary["array"] = {"east": cone.east, "north": cone.north, "levels": cone.levels.tolist()}
    return summary


def summarize_zones(result: Result) -> list[dict[str, Any]]:
    zone_map, bearing = result.zone_map, result.model.grid.bearing
    assert zone_map is not None
    counts = np.bincount(
        zone_map.numbers.ravel()[result.values.rock], minlength=len(zone_map.names)
    )
    zones = zip(zone_map.names, zone_map.roses, result.patterns, counts.tolist(), strict=True)
    return [
        {
            "name": name,
            "dips": [[round(azimuth + bearing, 9) % 360, dip] for azimuth, dip in rose.pairs],
            "blocks": count,
            "arcs": pattern.arcs,
        }
        for name, rose, pattern, count in zones
    ]


def _plan(result: Result, pushback_plan: PushbackPlan) -> dict[str, Any]:
    cases = zip(*(case.tolist() for case in pushback_plan.cases), strict=True)
    rings = by_shell(result, pushback_plan.pushbacks) if pushback_plan.pushbacks else []
    return {
        "cases": [
            dict(zip(("best", "worst", "specified", "life"), row, strict=True)) for row in cases
        ],
        "pushback_shells": list(pushback_plan.ends),
        "pushbacks": [summarize_rock(ring) for ring in rings],
        "npv": pushback_plan.npv if rings else None,
    }


def _schedule(schedule: Schedule) -> dict[str, Any]:
    return {
        "npv": schedule.cash_flow.present_value,
        "upper_bound": schedule.run.upper_bound,
        "gap_percent": schedule.gap_percent,
        "converged": schedule.run.is_converged,
        "npv_after_costs": schedule.cash_flow.npv,
        "irr": schedule.cash_flow.irr,
        "payback": schedule.cash_flow.payback,
        "life": schedule.cash_flow.life,
        "cash_at": schedule.plan.cash_at,
        "periods": [
            {
                "period": number,
                **summarize_rock(figures),
                "discounted_value": figures.value * discount,
                "resources": dict(used),
                **_money(schedule.cash_flow, number - 1),
            }
            for number, (figures, discount, used) in enumerate(schedule.periods, 1)
        ],
    }


def _money(cash_flow: CashFlow, period: int) -> dict[str, float | None]:
    """Return a period's undiscounted money. After the mine has closed, there is none."""
    ledger = cash_flow.ledger
    items = (ledger.revenue, *ledger.rows[[MINING, PROCESSING]]) if ledger.products else (None,) * 3
    names = ("revenue", "mining_cost", "processing_cost", "fixed_cost", "cash_flow")
    return {
        name: None if amounts is None else float(amounts[period : period + 1].sum())
        for name, amounts in zip(
            names, (*items, cash_flow.fixed_costs, cash_flow.flows), strict=True
        )
    }


def _audit(result: Result, check: SlopeCheck) -> dict[str, Any]:
    worst = check.audit.violations.where(np.arange(min(check.violations, _LISTED)))
    centres = result.model.grid.centres
    columns = (
        centres(worst.feet),
        centres(worst.heads),
        worst.azimuths,
        worst.design_dips,
        worst.dips,
    )
    return {
        "violations": check.violations,
        "levels_needed": check.levels_needed,
        "sectors": [sector._asdict() for sector in check.sectors],
        "worst": [
            dict(zip(("block", "rock", "azimuth", "design", "achieved"), row, strict=True))
            for row in zip(*(column.tolist() for column in columns), strict=True)
        ],
    }


def _contents(figures: Figures) -> dict[str, Any]:
    return {**summarize_rock(figures), "cells": figures.cells}

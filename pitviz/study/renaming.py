"""Giving a result other names or another currency without a new run, and renaming a zone."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from pitviz.model.caveats import Caveat
from pitviz.model.settings.declaration import settings_of
from pitviz.model.settings.design_kinds import NumberByWall
from pitviz.model.settings.naming import Naming
from pitviz.model.settings.pit_design import Design
from pitviz.study.display_names import naming_warnings
from pitviz.study.result import Result
from pitviz.study.stages.risk_figures import with_plan_notes
from pitviz.study.stages.solver_notes import unused_solver
from pitviz.study.stages.warnings import selectivity_warnings
from pitviz.study.unit_slips import unit_slips


def named_warnings(result: Result) -> Iterator[Caveat]:
    """Yield those of a result's warnings that depend on its naming."""
    model, naming = result.model, result.study.naming
    if result.by_selectivity is not None:
        is_discounted = result.pit.undiscounted is not None
        for warning in selectivity_warnings(
            model.selectivity, *result.by_selectivity, is_discounted, naming.currency
        ):
            yield warning
            yield from unused_solver(
                result.study, "the pit of the other selectivity", "selectivity"
            )
    yield from (slip.warning for slip in unit_slips(result.study, model))
    yield from naming_warnings(model, result.study.economics, naming)


def with_naming(result: Result, naming: Naming) -> Result:
    """Return the result as it reads with this naming. It is the same object if it does already."""
    if result.study.naming != naming:
        stale = set(named_warnings(result))
        others = [text for text in result.warnings if text not in stale]
        planned = result.planned and with_naming(result.planned, naming)
        result = replace(result, study=replace(result.study, naming=naming), planned=planned)
        result = replace(result, warnings=(*named_warnings(result), *others))
    if (found := result.risk_result) is not None and found.currency != naming.currency:
        result = replace(result, risk_result=with_plan_notes(result, found))
    return result


def with_zone_renamed(design: Design, old: str, new: str) -> Design:
    """Return the design in which what was given for one slope zone goes by the zone's new name."""
    changes: dict[str, Any] = {}
    for name, declared in settings_of(Design).items():
        if isinstance(declared.kind, NumberByWall):
            roses = getattr(design, name)
            if any(zone.casefold() == old.casefold() for zone, _ in roses):
                # Whatever a removed zone left under the new name gives way.
                left = {new.casefold()} - {old.casefold()}
                changes[name] = tuple(
                    (new if zone.casefold() == old.casefold() else zone, rose)
                    for zone, rose in roses
                    if zone.casefold() not in left
                )
    return replace(design, **changes)

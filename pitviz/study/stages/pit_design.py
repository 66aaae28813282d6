"""The stage that turns a result's final pit, or one of its shells or pushbacks, into a design."""

import time
import zlib
from dataclasses import replace

import numpy as np

from pitviz.design.layout.benches import TASK, Plan
from pitviz.design.layout.lobes import lobes_of
from pitviz.design.layout.outline_values import OutlineValues
from pitviz.design.layout.search import Search
from pitviz.design.reconciliation import reconcile
from pitviz.design.site import Site
from pitviz.design.surface.built_pit import first_sound
from pitviz.design.wall_rules import WallRules, rules_of
from pitviz.study.design_result import LeftOutFloor, PitDesign
from pitviz.study.result import Result
from pitviz.study.stages.design_notes import LAYOUT_FAILED, design_notes
from pitviz.study.stages.impossible_designs import check_room, why_impossible
from pitviz.support.arrays import IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress


def designed(result: Result, progress: Progress) -> Result:
    """Return a finished result with its design. Without a layout in the study, search for one."""
    began = time.perf_counter()
    progress(TASK, None)
    study, model, settings = result.study, result.model, result.study.design
    if result.zone_map is None or not model.located:
        raise InputError(
            f"{model.name} has its own precedence in place of slopes, so it has no dips to design "
            "benches to. Open its blocks with slopes instead."
        )
    series, number = followed_pit(result)
    pits = (result.planned or result).with_series(series)
    cells, floor = pits.cells_in(number), pits.floor_of(number)
    if not (floor < model.ground).any():
        raise InputError("The pit is empty, so there is nothing to design. Choose a larger shell.")
    rules = rules_of(settings, model.grid, result.zone_map, study.limits.min_bottom_width)
    check_room(model.grid, settings, rules)
    site = Site(model, floor, rules, study.limits, settings.barred_sectors)
    values = OutlineValues(site, result.values)
    holds_size = number is not None or bool(study.limits.tonnage)
    search = Search(site, values, values.of_cells(cells), settings, holds_size, progress)
    if search.is_start_barred():
        raise InputError(
            "The ramp's start is in a barred sector. Move --ramp-start, or narrow --barred-sectors."
        )
    plan = None if study.layout is None else search.follow(study.layout)
    is_searched, digest = plan is None, _digest(floor, rules)
    if (plan := plan or search.run()) is None:
        raise InputError(why_impossible(site, search.failures))
    others = search.runners_up() if is_searched else []
    if (built := first_sound(site, [plan, *others], progress)) is None:
        raise InputError(why_impossible(site, []))
    plan, geometry, check = built
    layout = replace(plan.layout, searched_on=digest) if is_searched else plan.layout
    progress(TASK, None)
    design = PitDesign(
        settings,
        layout,
        site.rules,
        series,
        number,
        geometry,
        reconcile(model, result.values, geometry, cells),
        check,
        _left_out(site, plan, values),
        (),
        len(search.tried),
    )
    notes = tuple(design_notes(result, design, site, plan, layout.searched_on == digest))
    notes = (LAYOUT_FAILED, *notes) if is_searched and study.layout else notes
    earlier = result.design.notes if result.design else ()
    return replace(
        result,
        design=replace(design, notes=notes),
        warnings=(*(note for note in result.warnings if note not in earlier), *notes),
        seconds={**result.seconds, "design": time.perf_counter() - began},
    )


def followed_pit(result: Result) -> tuple[str, int | None]:
    """Return the series and the number of the pit that the design follows. None is the pit."""
    result, settings = result.planned or result, result.study.design
    series, number = (
        ("pushbacks", settings.pushback) if settings.pushback else ("shells", settings.shell)
    )
    if number is None:
        return series, result.final_shell
    noun, pits = series[:-1], result.pits_of(series)
    if pits is None:
        how = "--pushbacks" if result.shells else "--factors"
        raise InputError(
            f"The study has no {series}, so {noun} {number} cannot be designed. Give {how} first."
        )
    if number > len(pits.figures):
        raise InputError(
            f"There is no {noun} {number} to design. Choose from 1 to {len(pits.figures)}."
        )
    return series, None if series == "shells" and number == result.own_shell else number


def _digest(floor: IntArray, rules: WallRules) -> str:
    sizes = [rules.height, rules.catch_berm, rules.min_floor, *rules.road]
    tables = (rules.stacks, rules.faces, np.nan_to_num(rules.berms, nan=-1), rules.dips)
    numbers = np.concatenate([sizes, *(table.ravel() for table in tables), floor.ravel()])
    return f"{zlib.crc32(np.rint(1000 * numbers).astype('<i8').tobytes()):08x}"


def _left_out(site: Site, plan: Plan, values: OutlineValues) -> tuple[LeftOutFloor, ...]:
    found = []
    for outlines, held in lobes_of(plan, values):
        value, _, ore = held.tolist()
        (lowest, floor), highest = outlines[0], outlines[-1][0]
        middle = np.array(floor.point_on_surface().coords[0])
        top = min(site.levels[highest + 1], site.ground.at(middle[None])[0])
        depth = float(top - site.levels[lowest])
        found.append(LeftOutFloor(site.to_mine(middle, site.levels[lowest]), depth, value, ore))
    return tuple(found)

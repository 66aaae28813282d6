"""What there is to say of a pit design."""

import math
from collections.abc import Iterator

import numpy as np
import shapely

from pitviz.design.layout.benches import Plan
from pitviz.design.offsets import offset
from pitviz.design.site import Site
from pitviz.model.caveats import Caveat, Edit, GoTo, caution, remark
from pitviz.model.settings.declaration import settings_of
from pitviz.model.settings.pit_design import RAMP, ROUTE, USUAL_DESIGN, Design
from pitviz.study.design_result import PitDesign
from pitviz.study.result import Result

_SEARCH_AGAIN = Edit("Search again", "layout", None)
_LISTED_FLOORS = 3
_SIZE_LEEWAY = 0.1  # A design that is further than this share from its shell gets a warning.

LAYOUT_FAILED = caution(
    "Ramp was searched anew",
    "The study's ramp does not fit this pit with these settings, so another was searched for.",
)


def design_notes(
    result: Result, design: PitDesign, site: Site, plan: Plan, is_searched: bool
) -> Iterator[Caveat]:
    for fault in design.check.faults:
        yield caution("Design fails its check", fault)
    yield from _unused_settings(result, design)
    yield from _wall_notes(design, site)
    yield from _limit_notes(design, site, plan)
    yield from _route_notes(design, site, plan)
    yield from _floor_notes(result, design)
    own, shell = design.reconciliation.design, design.reconciliation.shell
    changes = {
        "rock": own.size / shell.size - 1,
        "ore": own.ore / shell.ore - 1 if shell.ore else 0,
    }
    for name, change in changes.items():
        if abs(change) > _SIZE_LEEWAY:
            yield caution(
                "Design is unlike shell",
                f"The design holds {abs(100 * change):.0f} % {'more' if change > 0 else 'less'} "
                f"{name} than its shell, so the shell's figures do not stand for it. A narrower "
                "ramp or floor, or steeper benches, would follow the shell more closely.",
            )
            break
    if own.value <= 0 < shell.value:
        cause = "The pit is too small for these benches and this ramp"
        if plan.is_held_back:
            cause = (
                "The model's sides, the lease or an exclusion leave too little room for its walls"
            )
        yield caution(
            "Design loses money", f"The design is worth nothing, though its shell pays. {cause}."
        )
    if own.value > shell.value > 0:
        yield remark(
            "Design beats its shell",
            "The design is worth more than its shell. It can be, since it cuts parts of blocks "
            "where the shell must take or leave whole ones, and may use the tolerance and any "
            "steeper angle between ramps.",
        )
    if not is_searched:
        yield remark(
            "Ramp may not be the best",
            "The design's layout was searched for another pit or for other benches, so a better "
            "one may now exist. Search again with --search.",
            _SEARCH_AGAIN,
        )


def _unused_settings(result: Result, design: PitDesign) -> Iterator[Caveat]:
    settings, declared = design.settings, settings_of(Design)
    zones = result.zone_map.names if result.zone_map else ()
    for name in ("bench_height", "face_angle", "berm"):
        for zone, _ in getattr(settings, name):
            if zone and zone.casefold() not in (own.strip().casefold() for own in zones):
                yield caution(
                    "Zone's benches unused",
                    f"The {declared[name].noun} for {zone} was not used, since no slope zone of "
                    f"that name holds any rock. The zones are {', '.join(zones)}.",
                    GoTo(f"design.{name}"),
                )
    unused = [
        own.noun
        for name, own in declared.items()
        if own.form in (RAMP, ROUTE)
        and name not in ("ramp_width", "inset")
        and getattr(settings, name) != getattr(USUAL_DESIGN, name)
    ]
    if unused and not design.geometry.ramps:
        text = f"The design has no ramp, so these have no effect: {', '.join(unused)}."
        yield remark("Ramp settings are unused", text)
    rules = design.rules
    berms = np.where(np.isnan(rules.berms), rules.keeping_berms, rules.berms)
    if 0 < rules.catch_berm <= berms.min():
        yield caution(
            "Catch berms are unused",
            f"A catch berm of {rules.catch_berm:g} {rules.grid.unit} is no wider than the other "
            f"berms, of {berms.min():.3g} {rules.grid.unit}, so it has no effect.",
            GoTo("design.catch_berm"),
        )
    if not settings.face_angle and rules.faces.max() > 75:
        yield caution(
            "Steep faces were assumed",
            f"No face angle was given, so faces of up to {rules.faces.max():.0f}° were taken to "
            "suit the steep dips. Give the face angle that the rock will stand at.",
            GoTo("design.face_angle"),
        )
    if result.study.limits.tonnage and design.number is None:
        yield remark(
            "Tonnage is not held",
            "The design follows the pit of the target tonnage, but is not itself held to it.",
        )


def _wall_notes(design: PitDesign, site: Site) -> Iterator[Caveat]:
    rules, unit = design.rules, site.grid.unit
    over = rules.inter_ramp_dips - rules.dips
    steepest, flattest = (np.unravel_index(at, over.shape) for at in (over.argmax(), over.argmin()))
    if over[steepest] > max(rules.tolerance, 0.1):
        ramp = "The ramp makes up some of that, and berms" if design.geometry.ramps else "Berms"
        yield remark(
            "Some berms are wider",
            f"A berm of {rules.berms[steepest]:.3g} {unit} gives "
            f"{rules.inter_ramp_dips[steepest]:.1f}° between ramps, which is steeper than the dip "
            f"of {rules.dips[steepest]:.3g}°. {ramp} were widened wherever the overall dip needs "
            f"it. A berm of {rules.keeping_berms[steepest]:.3g} {unit} keeps the dip alone.",
            GoTo("design.berm"),
        )
    own, shell = design.reconciliation.design, design.reconciliation.shell
    if design.geometry.ramps and np.isnan(rules.berms).all() and own.value < 0.98 * shell.value:
        yield remark(
            "Ramp flattens the walls",
            "The berms keep the dips by themselves, so the ramp makes each wall that it crosses "
            "flatter than its dip. If the rock allows steeper walls between ramps, give a narrower "
            "--berm. The ramp's width then counts towards the overall dip.",
            GoTo("design.berm"),
        )
    if (is_flat := rules.faces <= rules.dips).any():
        yield caution(
            "Faces are too flat",
            f"A face angle of {rules.faces[is_flat][0]:.3g}° is no steeper than the dip of "
            f"{rules.dips[is_flat][0]:.3g}°, so it leaves no room for berms, and the walls are "
            "flatter than the shell's. Give a steeper face angle.",
            GoTo("design.face_angle"),
        )
    elif over[flattest] < -1:
        yield remark(
            "Walls flatter than dips",
            f"A berm of {rules.berms[flattest]:.3g} {unit} gives "
            f"{rules.inter_ramp_dips[flattest]:.1f}° between ramps, which is flatter than the "
            f"shell's {rules.dips[flattest]:.3g}°. Narrow the berm, or optimize at that dip.",
            GoTo("design.berm"),
        )


def _limit_notes(design: PitDesign, site: Site, plan: Plan) -> Iterator[Caveat]:
    if not plan.is_held_back:
        return
    rims = shapely.MultiLineString([rim[:, :2] for rim in design.geometry.rims])
    near = 2 * site.rules.height + site.rules.road.width
    if rims.distance(site.modelled.boundary) < near:
        yield caution(
            "Design meets model's side",
            "The design is kept inside the model, since nothing is known of the rock beyond, and "
            "the model's side holds it back. Extend the model, or pad it if that rock is barren.",
            GoTo("source.pad"),
        )
    if not (limits := site.allowed.boundary - offset(site.modelled.boundary, near)).is_empty and (
        rims.distance(limits) < near
    ):
        yield remark(
            "Limits hold design back",
            "The design reaches the lease or an exclusion. Its crest cannot pass that, so the room "
            "for the ramp and for whole benches comes out of the bottom of the pit.",
        )


def _route_notes(design: PitDesign, site: Site, plan: Plan) -> Iterator[Caveat]:
    settings, road, unit = design.settings, site.rules.road, site.grid.unit
    if not design.geometry.ramps:
        if road.width:
            text = "The pit's floor opens onto the ground, so the design has no ramp."
            yield remark("No ramp is needed", text)
        return
    length, height = max(ramp.fill() for ramp in plan.ramps)
    if length > 2 * road.width:
        yield remark(
            "The road needs some fill",
            f"For {length:,.0f} {unit}, one edge of the road is above the ground, by up to "
            f"{height:.1f} {unit}. That fill is neither in the surface nor in the value.",
            GoTo("design.exit"),
        )
    main = design.geometry.ramps[0]
    ends = {"exit": (settings.exit, main.centre[-1]), "start": (settings.start, main.centre[0])}
    for name, (place, end) in ends.items():
        widths = 2.5 if name == "exit" else 4
        if place and (miss := math.dist(site.to_local(place)[:2], end[:2])) > widths * road.width:
            why = "It must end at the rim, and it ends where it first meets the ground."
            if name == "start":
                why = "It starts at the nearest side of the deepest floor."
            elif settings.start:
                why = "Free its start, or add a switchback."
            yield caution(
                f"Ramp misses its {name}",
                f"The ramp's {name} is {miss:,.0f} {unit} from the one that was asked for. {why}",
                GoTo(f"design.{name}"),
            )
    for elevation in settings.switchbacks or ():
        level = site.level_of(elevation)
        if not any(abs(level - own) <= site.rules.height for own in main.switchbacks):
            low, high = (design.geometry.elevation(z) for z in main.centre[[0, -1], 2])
            yield caution(
                "Switchback not made",
                f"There is no switchback at {elevation:g}. The ramp climbs from {low:g} to "
                f"{high:.0f}, and can turn back only between those, outside any barred sector.",
                GoTo("design.switchbacks"),
            )


def _floor_notes(result: Result, design: PitDesign) -> Iterator[Caveat]:
    unit, mass = result.model.grid.unit, "blocks" if result.values.tonnes is None else "t"
    for (east, north, level), depth, value, ore in design.left_out[:_LISTED_FLOORS]:
        is_large = value > 0.01 * abs(design.reconciliation.shell.value)
        yield (caution if is_large else remark)(
            "A floor was left out",
            f"The floor at {level:g}, near {east:,.0f} E, {north:,.0f} N, was left out, since no "
            f"ramp to it was found that pays. Its {depth:,.0f} {unit} hold about {ore:,.0f} {mass} "
            f"of ore, and are worth about {value:,.0f} in the shell.",
        )
    if others := design.left_out[_LISTED_FLOORS:]:
        yield remark(
            "Small floors left out",
            f"Smaller floors were left out too: {len(others)} of them, worth about "
            f"{sum(floor.value for floor in others):,.0f} in all.",
        )

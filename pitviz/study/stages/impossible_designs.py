"""Why a pit design cannot be made, and what would do."""

import math
from collections import Counter

import shapely

from pitviz.design.layout.ramps import NoRoom
from pitviz.design.site import Site
from pitviz.design.wall_rules import WallRules
from pitviz.model.grid import Grid
from pitviz.model.settings.pit_design import Design
from pitviz.support.errors import InputError


def check_room(grid: Grid, settings: Design, rules: WallRules) -> None:
    """Raise ``InputError`` if the model itself cannot hold a design."""
    if min(grid.shape[:2]) == 1:
        raise InputError(
            "The model is a section, one block thick, so it has no room for benches. Design a "
            "model of three dimensions."
        )
    if grid.block_size == (1, 1, 1) and not settings.bench_height:
        raise InputError(
            "The blocks are 1 × 1 × 1, so the model seems to have no real lengths to design to. "
            "Give its --block-size, or a --bench-height if those are its real lengths."
        )
    across = min(grid.shape[at] * grid.block_size[at] for at in (0, 1))
    if across < 3 * rules.road.width:
        raise InputError(
            f"A ramp {rules.road.width:g} {grid.unit} wide cannot fit in a model that is "
            f"{across:g} {grid.unit} across. Narrow --ramp-width, or give it 0."
        )


def why_impossible(site: Site, failures: list[NoRoom]) -> str:
    """Return why no layout could be built, and what would do."""
    rules, unit = site.rules, site.grid.unit
    road, causes = rules.road, Counter(failure.cause for failure in failures)
    cause = max(causes.keys() - {"floor"}, key=lambda own: (causes[own], own), default="floor")
    if cause == "floor":
        outlines = (site.outline(bench) & site.allowed for bench in site.benches)
        in_rock = (
            area & site.ground.between(site.levels[bench] + 1e-3, math.inf)
            for bench, area in zip(site.benches, outlines, strict=True)
            if site.levels[bench] <= site.highest_floor
        )
        radii = [shapely.maximum_inscribed_circle(own).length for own in in_rock if own.area]
        widest = math.floor(1.9 * max(radii, default=0) - site.walls.face(0).most)
        if 1 <= widest < rules.min_floor:
            return (
                f"No bench of the shell holds a floor {rules.min_floor:g} {unit} wide. Give a "
                f"--min-floor of {widest} {unit} or less, or design a larger shell."
            )
        return (
            f"The shell is too small to hold a bench of {rules.height:g} {unit} with a floor "
            f"{rules.min_floor:g} {unit} wide. Lower --bench-height, --min-floor or --inset, or "
            "design a larger shell."
        )
    if cause == "sector":
        return (
            f"The ramp cannot fit outside the barred sectors: each bench takes "
            f"{rules.height / road.grade:,.0f} {unit} of wall, and a switchback takes "
            f"{road.radius + road.width / 2:,.0f} {unit} more. Narrow --barred-sectors, steepen "
            "--ramp-grade, or lower --bench-height."
        )
    if cause == "limits":
        return (
            f"A ramp {road.width:g} {unit} wide cannot fit between the pit and the lease, an "
            "exclusion or the model's side. Narrow --ramp-width, widen the lease, or pad the model."
        )
    return (
        f"A ramp {road.width:g} {unit} wide with a least radius of {road.radius:g} {unit} cannot "
        "find a way up this pit's walls. Lower --ramp-width or --switchback-radius, or free its "
        "start, its direction and its switchbacks."
    )

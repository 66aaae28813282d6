"""What an engineer should know before trusting a pit."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from pitviz.model.block_model import BlockModel, Selectivity
from pitviz.model.caveats import Caveat, Cure, Edit, GoTo, caution, grave, remark
from pitviz.model.settings.limits import Limits
from pitviz.model.settings.slopes import Slopes
from pitviz.model.settings.study import Study
from pitviz.model.units import with_currency
from pitviz.model.zone_map import ZoneMap
from pitviz.optimize.verify.sectors import SlopeCheck
from pitviz.study.result import Result
from pitviz.support.arrays import BoolArray
from pitviz.support.size_limits import MAX_PADDING
from pitviz.valuation.block_values import BlockValues
from pitviz.valuation.pit_totals import amounts_of

NOT_PROVEN = grave(
    "The proof failed",
    "The proof of optimality failed. Do not rely on this result, and report the fault.",
)

_ALL = slice(None)
_SIDES: dict[str, tuple[slice | int, ...]] = {
    "north": (_ALL, -1, _ALL),
    "east": (_ALL, _ALL, -1),
    "south": (_ALL, 0, _ALL),
    "west": (_ALL, _ALL, 0),
}


class CutSides(NamedTuple):
    names: list[str]
    padding: int  # blocks on each side that would hold the pit


def model_warnings(study: Study, model: BlockModel, values: BlockValues) -> Iterator[Caveat]:
    """Give the warnings that hold for every pit of the model."""
    yield from model.warnings
    yield from values.warnings
    if model.graph is not None:
        if study.slopes != Slopes() or study.edges != "open":
            yield caution(
                "Slopes were not used",
                f"{model.name} has its own precedence, so slopes and edges were not used.",
            )
        if study.bound:
            yield remark(
                "There is no bound",
                f"{model.name} has its own precedence, and the bound needs slopes on a grid.",
            )
        if study.audit:
            yield remark(
                "Walls were not checked",
                f"{model.name} has its own precedence, and the audit needs slopes on a grid.",
            )


def pit_warnings(
    study: Study,
    model: BlockModel,
    values: BlockValues,
    mined: BoolArray,
    is_empty: bool,
    cut: CutSides | None,
) -> Iterator[Caveat]:
    yield from model_warnings(study, model, values)
    if is_empty:
        yield _why_empty(study, model, values)
    if study.economics is not None and study.economics.dilution != 0:
        yield from _dilution_warnings(model, values, mined)
    if model.graph is not None:
        return
    if gaps := int(np.count_nonzero(mined[values.gaps])):
        count = "1 cell inside the pit is" if gaps == 1 else f"{gaps:,} cells inside the pit are"
        treated = "filled with waste"
        if study.missing == "air":
            treated = "left as air, which is free to mine"
        elif values.gap_value is not None:
            treated += f" at {values.gap_value:,.2f} a block"
        elif values.gap_density is not None:
            treated += f" of {values.gap_density:.3g} t/m³"
        yield caution(
            "The model has gaps",
            f"{count} missing from the model under the ground. Such gaps were {treated}.",
            GoTo("missing"),
        )
    if values.part_filled is not None and (topped := int(mined[values.part_filled].sum())):
        yield remark(
            "Blocks were topped up",
            f"In {topped:,} of the pit's blocks, the file's rock leaves space under the "
            "ground. It was filled with waste, which is dumped and does not dilute the ore "
            "beside it.",
        )
    is_all_ore = (values.destinations_of(model.cells) > 0).all()
    if mined.any() and is_all_ore and model.topography is None:
        yield grave(
            "The model has no waste",
            "Every block of the model is ore, so it seems to hold no waste and not to reach "
            "the surface. Add the topography or a ground level, or the waste above the ore is "
            "not paid for.",
            GoTo("source.topography"),
            GoTo("source.ground_level"),
        )
    if columns := _columns_beside_empty(model, mined):
        yield caution(
            "Pit borders empty ground",
            f"In {columns:,} of its columns the pit cuts rock beside ground where the model "
            "has no blocks at all. That is taken for air, so the value may be too high. Add a "
            "topography that covers it, or delete any rows that lie outside the rest of the "
            "model.",
            GoTo("source.topography"),
        )
    if study.edges == "open":
        if cut is not None:
            sides = cut.names
            yield grave(
                "Pit cuts the model's edge",
                f"The pit cuts rock at the model's edge, on the {_listed(sides)} "
                f"{'side' if len(sides) == 1 else 'sides'}. Waste beyond it is not paid for, "
                f"so the value may be too high. Pad the model with {cut.padding} blocks of "
                "waste, or close the edges.",
                Edit(f"Pad with {cut.padding} blocks of waste", "source.pad", cut.padding),
                Edit("Close the edges", "edges", "closed"),
            )
        if (mined & values.rock)[: model.ground.size].any():
            yield caution(
                "Pit is on the model's floor",
                "The pit reaches the model's floor, and might go deeper in a deeper model.",
            )


def _dilution_warnings(
    model: BlockModel, values: BlockValues, mined: BoolArray
) -> Iterator[Caveat]:
    """Say where the pit's ore takes more diluting rock than there is waste."""
    cells = np.flatnonzero(mined & values.rock)
    rock, _, waste = amounts_of(values, cells)
    noise, by_bench = 1e-9 * rock.sum(), np.bincount(cells // model.ground.size, waste)
    if waste.sum() < -noise:
        yield caution(
            "Too little waste to dilute",
            f"The pit holds too little waste to dilute its ore with: {-waste.sum():,.0f} t "
            "more would have to come from outside it, and mining that is not paid for. So its "
            "waste is shown as negative. Lower the dilution.",
            GoTo("economics"),
        )
    elif short := int((by_bench < -noise).sum()):
        yield remark(
            "Some benches lack waste",
            f"On {short} of the pit's benches there is too little waste to dilute the ore "
            "with, so their waste is shown as negative. The rest of the pit makes it up.",
        )


def _columns_beside_empty(model: BlockModel, mined: BoolArray) -> int:
    """Count the columns beside an empty one that are dug deep enough to need rock there."""
    is_empty = np.pad(model.ground == 0, 1)
    beside = is_empty[2:, 1:-1] | is_empty[:-2, 1:-1] | is_empty[1:-1, 2:] | is_empty[1:-1, :-2]
    y, x = np.nonzero(beside & (model.ground > 1))
    return int(mined.reshape(model.grid.array_shape)[model.ground[y, x] - 2, y, x].sum())


def sides_cut(
    study: Study, model: BlockModel, zone_map: ZoneMap | None, values: BlockValues, mined: BoolArray
) -> CutSides | None:
    """Return the sides of the grid at which the pit cuts rock, or None if there are none.

    Only a pit on slopes with open edges is checked.
    """
    if study.edges != "open" or zone_map is None:
        return None
    dug, rock = (cells.reshape(model.grid.array_shape) for cells in (mined, values.rock))
    names = [name for name, side in _SIDES.items() if (dug[side] & rock[side]).any()]
    flattest = zone_map.flattest - study.slopes.flatter
    return CutSides(names, _padding_needed(flattest, model, mined)) if names else None


def _padding_needed(flattest: float, model: BlockModel, mined: BoolArray) -> int:
    """Return the padding, in blocks a side, that holds the walls of this or any smaller pit."""
    ground, (dx, dy, dz) = model.ground, model.grid.block_size
    dug = mined.reshape(model.grid.array_shape)
    y, x = np.nonzero(dug.any(axis=0))
    rim = max(int(side.max()) for side in (ground[0], ground[-1], ground[:, 0], ground[:, -1]))
    reach = (rim - dug.argmax(axis=0)[y, x]) * dz / np.tan(np.radians(flattest))
    inside = [
        np.minimum(at, count - 1 - at) for at, count in zip((y, x), ground.shape, strict=True)
    ]
    beyond = np.maximum(reach / dy - inside[0], reach / dx - inside[1]).max(initial=0)
    return min(model.padding + int(np.ceil(beyond)) + 1, MAX_PADDING)


def shell_warnings(result: Result) -> Iterator[Caveat]:
    """Warn if the shells first cut rock at the model's edge at a revenue factor above 1."""
    if result.shells is None or result.study.edges != "open" or result.model.graph is not None:
        return
    shape = result.model.grid.array_shape
    rock, numbers = result.values.rock.reshape(shape), result.shells.numbers.reshape(shape)
    at_sides = np.concatenate([numbers[side][rock[side]] for side in _SIDES.values()])
    if at_sides.any():
        factor = result.factors[at_sides[at_sides > 0].min() - 1]
        if factor > 1 and result.study.shells_by == "revenue":
            yield remark(
                "Large shells cut the edge",
                f"Shells from factor {factor:g} up cut rock at the model's edge, and do not "
                "pay for the waste beyond it.",
                GoTo("source.pad"),
            )


def gap_warnings(result: Result) -> Iterator[Caveat]:
    """Warn if the pushbacks are made from shells of which one is far larger than the rest."""
    if result.shells is None or not (result.plan.pushbacks or result.plan.pushback_count):
        return
    final = result.figures_of(result.final_shell).size
    gaps = [gap for gap in result.shells.gaps if result.figures_of(gap).size <= final]
    if gaps and not result.study.split_gaps:
        yield remark(
            "The shells have a gap",
            f"Shell {gaps[0]} adds far more than its share of the rock, and no pushback can end "
            "inside it. Split the gaps to give the pushbacks more to choose from.",
            Edit("Split the gaps", "split_gaps", True),
        )


def wall_warning(check: SlopeCheck, zone_map: ZoneMap) -> Caveat:
    """Return the warning for a check that found violations."""
    cures: list[Cure] = [GoTo("slopes.flatter")]
    if (levels := check.levels_needed) is not None:
        cures = [Edit(f"Use {levels} levels", "slopes.levels", levels)]
    elif zone_map.is_uniform:
        cures.append(GoTo("source.pad"))
    return caution("Some walls are too steep", check.verdict, *cures)


def selectivity_warnings(
    selectivity: Selectivity, own: float, other: float, is_bench_discounted: bool, currency: str
) -> Iterator[Caveat]:
    """Give the optimal pit's value under both selectivities, if they differ by over 1 %."""
    whole, selected = (own, other) if selectivity == "parent" else (other, own)
    opening = "With the bench discount, the" if is_bench_discounted else "The"
    if selected - whole > 0.01 * whole + 1e-6:
        less, more = (with_currency(f"{value:,.0f}", currency) for value in (whole, selected))
        yield caution(
            "The selectivity matters",
            f"The selectivity matters. {opening} optimal pit is worth {less} if each "
            f"parent block goes whole to one destination, and {more} if each "
            f"sub-block goes to its own. These results are by the {selectivity} "
            "(--selectivity).",
            GoTo("source.selectivity"),
        )


def _why_empty(study: Study, model: BlockModel, values: BlockValues) -> Caveat:
    if not (values.base > 0).any():
        if study.economics is not None:
            return grave(
                "The pit is empty",
                "The pit is empty because the model has no ore at these economics: no block pays "
                "for mining and processing itself. Check the prices, costs and their units.",
                GoTo("economics"),
            )
        return grave(
            "The pit is empty",
            f"The pit is empty because the model has no ore: no block's {model.value_column} "
            "is above zero. Check that this is the column of block values.",
            GoTo("source.value"),
        )
    edges = ", or needs rock beyond the closed edges" if study.edges == "closed" else ""
    if study.limits.ground != Limits():
        edges += ", or lies beyond the floor or the polygons"
    return grave(
        "The pit is empty",
        f"The pit is empty because the ore cannot pay for the waste above it{edges}.",
    )


def _listed(names: list[str]) -> str:
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))

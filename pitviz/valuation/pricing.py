"""Block values from grades and economics."""

from collections.abc import Callable
from dataclasses import replace
from functools import cache as once
from functools import partial
from typing import NamedTuple

import numpy as np

from pitviz.model.block_model import BlockModel, Missing
from pitviz.model.caveats import Caveat
from pitviz.model.settings.economics import Economics
from pitviz.model.settings.fill import TYPICAL, Fill
from pitviz.model.units import TONNES
from pitviz.support.arrays import BoolArray, FloatArray, IntArray, batches
from pitviz.support.errors import MissingSettingError
from pitviz.support.progress import Progress, silent
from pitviz.support.size_limits import require_memory
from pitviz.support.stage_cache import StageCache
from pitviz.valuation.accounts import Accounts
from pitviz.valuation.block_values import BlockValues, Margins, Metal, ParcelMargins, ParcelValues
from pitviz.valuation.filled_waste import fill_warnings, filled_tonnes
from pitviz.valuation.per_block_inputs import ByBlock
from pitviz.valuation.rock_fractions import Rock, lay_rock
from pitviz.valuation.selection import Candidates, at_destinations, main_destinations, with_fill
from pitviz.valuation.terms import TASK, Route, Terms, settle_terms, unpriced


class Gap(NamedTuple):
    """A whole block of the waste that fills gaps."""

    tonnes: float
    mining_cost: float
    depth_cost: float


class _AsOre(NamedTuple):
    """What each cell or parcel would cost and hold if it were processed."""

    costs: list[FloatArray]  # by process
    feed: FloatArray
    contents: list[FloatArray]  # by product


def price_cells(
    model: BlockModel,
    economics: Economics,
    missing: Missing,
    progress: Progress = silent,
    cache: StageCache | None = None,
    fill: Fill = TYPICAL,
) -> BlockValues:
    """Value each block at its best destination, and each gap as typical waste at its depth.

    ``cache`` holds the work that a new price would not change. It must serve this model alone.
    """
    if (tonnes := model.by_parcel.tonnes) is None:
        raise model.no_tonnes or MissingSettingError(
            f"{model.name} gives no tonnes or density, and the economics need them.",
            "Give --density in t/m³, or name the column with --density or --tonnes.",
            "density",
        )
    arrays = 6 + 2 * len(economics.processes) + 2 * len(economics.products)
    size = max(model.grid.size, len(tonnes))
    require_memory(8 * arrays * size, f"Pricing {size:,} cells")
    cache = cache or StageCache()
    terms = settle_terms(model, economics, progress, cache)
    rock = cache.keep("rock", missing, lambda: lay_rock(model, missing))
    find_gap = partial(_gap, rock, terms, economics, fill)
    return price_terms(model, rock, terms, economics, find_gap, progress, cache)


def price_terms(
    model: BlockModel,
    rock: Rock,
    terms: Terms,
    economics: Economics,
    find_gap: Callable[[BoolArray], tuple[Gap, list[Caveat]]],
    progress: Progress,
    cache: StageCache | None = None,
) -> BlockValues:
    """Value the rock on settled terms. ``find_gap`` is given a mask of the parcels that pay.

    The selectivity is the model's, since one ``rock`` serves both.
    """
    tonnes = _tonnes(rock)
    cache, key = cache or StageCache(), (rock, unpriced(economics))
    discount = _discounts(model, economics)
    is_selective = model.parcels is not None and model.selectivity == "sub-block"

    revenues, pays = [], np.zeros(len(tonnes), dtype=np.bool_)
    for route in terms.routes:
        progress(TASK, None)
        revenue = np.zeros(len(tonnes) if is_selective else model.grid.size)
        for parcels in batches(len(tonnes)):
            earned = earned_from(terms, route, parcels)
            pays[parcels] |= earned > _of(route.cost, parcels)
            earned *= tonnes[parcels]
            if is_selective:
                revenue[parcels] = earned
            else:
                rock.put(earned, parcels, revenue)
        revenues.append(revenue)

    progress(TASK, None)
    gap, warnings = find_gap(pays)
    dumped, all_tonnes = cache.keep(
        "waste", (key, gap), lambda: _as_waste(rock, terms, discount, economics, gap)
    )
    margins: Margins | ParcelMargins
    if is_selective:
        ore, shares, as_ore = cache.keep("parcels", key, lambda: _candidates(rock, terms, discount))
        margins = ore.margins(dumped, [r[ore.parcels] * shares for r in revenues], as_ore.costs)
        margins = margins._replace(feed=as_ore.feed)
        chosen, gains = margins.parcels.chosen()
        base, is_ore = dumped + margins.total(gains), chosen > 0
        destinations = main_destinations(ore.cells, chosen, as_ore.feed, len(revenues), len(base))
        feed, *contents = (margins.total(x * is_ore) for x in (as_ore.feed, *as_ore.contents))
    else:
        costs, feed, contents = cache.keep("ore", key, lambda: _by_cell(rock, terms, discount))
        margins = Margins(dumped, [_by_level(revenue, discount) for revenue in revenues], costs)
        destinations, base = margins.chosen()

    def sent() -> IntArray:
        if not is_selective:
            return destinations[model.by_parcel.cells]
        by_parcel = np.zeros(len(tonnes), dtype=np.uint8)
        by_parcel[ore.parcels] = chosen
        return by_parcel

    discounts = discount.repeat(model.ground.size) if economics.bench_discount else None
    values = BlockValues(
        base=base,
        rock=rock.mask,
        gaps=rock.gaps,
        part_filled=rock.part_filled,
        gap_value=None,
        gap_density=gap.tonnes / model.grid.block_volume or None,
        tonnes=all_tonnes,
        margins=margins,
        destinations=destinations,
        processes=tuple(process.name for process in economics.processes),
        feed=feed,
        metals=tuple(map(Metal, economics.products, contents)),
        listed_tonnes=cache.keep("listed", rock, lambda: float(rock.cut(tonnes).sum())),
        warnings=(*terms.warnings, *warnings),
        discounts=discounts,
        accounts=Accounts(rock, terms, dumped, discounts, sent).of,
    )
    if model.parcels is None:
        return values
    return replace(values, parcels=once(partial(_parcel_values, rock, terms, economics, values)))


def earned_from(terms: Terms, route: Route, parcels: slice = slice(None)) -> FloatArray:
    """Return the revenue from a tonne of each of these parcels."""
    earned = np.zeros(len(terms.may_be_ore[parcels]))
    for grade, rate in zip(terms.grades, route.earnings, strict=True):
        earned += grade[parcels] * _of(rate, parcels)
    earned *= terms.may_be_ore[parcels]
    return earned


def _of(amount: ByBlock, parcels: slice) -> ByBlock:
    return amount if isinstance(amount, float) else amount[parcels]


def _tonnes(rock: Rock) -> FloatArray:
    assert rock.model.by_parcel.tonnes is not None
    return rock.model.by_parcel.tonnes


def _as_ore(terms: Terms, tonnes: FloatArray) -> _AsOre:
    """Return the amounts of each parcel, undiscounted. Metal that may not be ore is left out."""
    payable = tonnes * terms.mining_recovery * terms.may_be_ore
    costs = [tonnes * route.cost for route in terms.routes]
    return _AsOre(costs, tonnes * terms.feed, [payable * grade for grade in terms.grades])


def _by_cell(rock: Rock, terms: Terms, discount: FloatArray) -> _AsOre:
    costs, feed, contents = _as_ore(terms, _tonnes(rock))
    costs = [_by_level(rock.spread(cost), discount) for cost in costs]
    return _AsOre(costs, rock.spread(feed), [rock.spread(content) for content in contents])


def _candidates(
    rock: Rock, terms: Terms, discount: FloatArray
) -> tuple[Candidates, FloatArray, _AsOre]:
    """Return the parcels that might be ore, the share of their money that counts, and amounts."""
    ore = Candidates.among(rock, terms.may_be_ore)
    costs, feed, contents = _as_ore(terms, _tonnes(rock))
    parcels, kept = ore.parcels, rock.kept[ore.parcels]
    shares = kept * discount[ore.cells // rock.model.ground.size]
    costs, contents = [c[parcels] * shares for c in costs], [c[parcels] * kept for c in contents]
    return ore, shares, _AsOre(costs, feed[parcels] * kept, contents)


def _parcel_values(
    rock: Rock, terms: Terms, economics: Economics, by_cell: BlockValues
) -> ParcelValues:
    model, tonnes = rock.model, rock.cut(_tonnes(rock))
    cells = model.by_parcel.cells
    levels = cells // model.ground.size
    discount = _discounts(model, economics)[levels]
    per_tonne = terms.mining_cost + terms.depth_cost * _depths(model, economics)[levels]
    costs, feed, contents = _as_ore(terms, tonnes)
    revenues = [earned_from(terms, route) * tonnes for route in terms.routes]
    chosen = by_cell.destinations_of(cells)
    if model.selectivity == "sub-block":
        chosen, _ = Margins(np.zeros(len(cells)), revenues, costs).chosen()
    gains = [revenue - cost for revenue, cost in zip(revenues, costs, strict=True)]
    own = replace(
        by_cell,
        base=(at_destinations(chosen, [np.zeros(len(cells)), *gains]) - tonnes * per_tonne)
        * discount,
        tonnes=tonnes,
        destinations=chosen,
        feed=feed,
        metals=tuple(map(Metal, economics.products, contents)),
    )
    return with_fill(rock, by_cell, own)


def _gap(
    rock: Rock, terms: Terms, economics: Economics, fill: Fill, pays: BoolArray
) -> tuple[Gap, list[Caveat]]:
    """Return a whole block of filled waste, and any warnings. ``pays`` marks the ore's parcels."""
    model = rock.model
    if not len(rock.fill):
        return Gap(0.0, 0.0, 0.0), [*fill_warnings(rock, fill, ~pays)]
    is_waste = ~pays if model.parcels is None else model.joined(pays) == 0

    def typical(rate: ByBlock) -> float:
        if isinstance(rate := by_whole_block(model, rate), float):
            return rate
        return float(np.median(rate[is_waste] if is_waste.any() else rate))

    own = None if fill.cost is None else fill.cost / TONNES[economics.cost_unit]
    cost = typical(terms.mining_cost) if own is None else own
    gap = Gap(filled_tonnes(rock, fill, is_waste), cost, typical(terms.depth_cost))
    return gap, [*fill_warnings(rock, fill, is_waste)]


def by_whole_block(model: BlockModel, rate: ByBlock) -> ByBlock:
    """Return for each block a rate that is given for a tonne of each parcel."""
    if isinstance(rate, float) or (parcels := model.parcels) is None:
        return rate
    assert parcels.tonnes is not None
    totals = model.joined(rate * parcels.tonnes)
    return np.asarray(totals / model.joined(parcels.tonnes).clip(1e-300))


def _as_waste(
    rock: Rock, terms: Terms, discount: FloatArray, economics: Economics, gap: Gap
) -> tuple[FloatArray, FloatArray]:
    """Return each cell's value if it is dumped, and its tonnes."""
    tonnes, depths = _tonnes(rock), _depths(rock.model, economics)
    moving = rock.spread(tonnes * terms.mining_cost, gap.tonnes * gap.mining_cost)
    moving += _by_level(rock.spread(tonnes * terms.depth_cost, gap.tonnes * gap.depth_cost), depths)
    return _by_level(moving, -discount), rock.spread(tonnes, gap.tonnes)


def _depths(model: BlockModel, economics: Economics) -> FloatArray:
    """Return how far the middle of each level is below the reference elevation."""
    grid = model.grid
    top = float(model.ground.max())
    if economics.reference_elevation is not None:
        top = float(grid.from_mine(np.array([*grid.origin[:2], economics.reference_elevation]))[2])
    return np.asarray(np.maximum(top - 0.5 - np.arange(grid.shape[2]), 0) * grid.block_size[2])


def _discounts(model: BlockModel, economics: Economics) -> FloatArray:
    benches = np.maximum(int(model.ground.max()) - 1 - np.arange(model.grid.shape[2]), 0)
    return np.asarray((1.0 + economics.bench_discount) ** -benches.astype(np.float64))


def _by_level(by_cell: FloatArray, factors: FloatArray) -> FloatArray:
    """Multiply each cell by its level's factor, in place."""
    if (factors != 1).any():
        by_cell.reshape(len(factors), -1)[:] *= factors[:, None]
    return by_cell

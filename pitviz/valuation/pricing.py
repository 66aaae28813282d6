"""Block values from grades and economics."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pitviz.model.block_model import BlockModel, Missing
from pitviz.model.settings.economics import MONEY, SHARE, ByRock, Economics, Product
from pitviz.model.units import GRAMS, GRAMS_A_TONNE, TONNES
from pitviz.support.arrays import BoolArray, FloatArray, batches
from pitviz.support.errors import InputError, MissingSettingError
from pitviz.support.progress import Progress, silent
from pitviz.support.size_limits import require_memory
from pitviz.support.stage_cache import StageCache
from pitviz.valuation.block_values import BlockValues, Margins, Metal
from pitviz.valuation.per_block_inputs import (
    ByBlock,
    block_location,
    by_block,
    may_be_ore,
    numbers_named,
    unknown_names,
)
from pitviz.valuation.rock_fractions import Rock, lay_rock

_TASK = "Valuing the blocks"


class Route(NamedTuple):
    """What one process does with a tonne of a block as it lies in the ground."""

    cost: ByBlock
    earnings: tuple[ByBlock, ...]  # by product: the revenue from each unit of its grade


class _Gap(NamedTuple):
    """A whole block of the waste that fills gaps."""

    tonnes: float
    mining_cost: float
    depth_cost: float


@dataclass(frozen=True, eq=False)
class Terms:
    """The economics for each block. All are for one tonne in the ground."""

    grades: tuple[FloatArray, ...]  # by product; zero where there is none
    may_be_ore: BoolArray
    mining_cost: ByBlock  # at the reference elevation
    depth_cost: ByBlock
    mining_recovery: ByBlock
    feed: ByBlock  # tonnes that reach a process, dilution included
    routes: tuple[Route, ...]  # by process
    warnings: tuple[str, ...]


def settle_terms(
    model: BlockModel,
    economics: Economics,
    progress: Progress = silent,
    cache: StageCache | None = None,
) -> Terms:
    """Check the economics against the model, and work them out for each block."""
    # This is not cached with the grades, because a price may name rock types too.
    unknown = tuple(_unknown_names(model, economics))
    grades, graded, warnings = (cache or StageCache()).keep(
        "grades", _unpriced(economics), lambda: _graded(model, economics)
    )
    a_tonne = 1 / TONNES[economics.cost_unit]

    recovered = by_block(model, economics.mining_recovery, "the mining recovery", SHARE, graded)
    feed = recovered * (1 + by_block(model, economics.dilution, "the dilution", SHARE, graded))
    royalty = by_block(model, economics.royalty, "the royalty", SHARE, graded)
    prices = [_net_price(model, product, royalty, graded) for product in economics.products]
    routes = []
    for process in economics.processes:
        progress(_TASK, None)
        earnings = []
        for product, price, grade in zip(economics.products, prices, grades, strict=True):
            what = f"the recovery of {product.column} in {process.name}"
            share = dict(process.recovery).get(product.column, 0.0)
            earnings.append(
                recovered * by_block(model, share, what, SHARE, graded & (grade > 0)) * price
            )
        cost = by_block(model, process.cost, f"the cost of {process.name}", MONEY, graded)
        routes.append(Route(feed * cost * a_tonne, tuple(earnings)))
    return Terms(
        grades=grades,
        may_be_ore=graded,
        mining_cost=by_block(model, economics.mining_cost, "the mining cost", MONEY) * a_tonne,
        depth_cost=by_block(model, economics.depth_cost, "the depth cost", MONEY) * a_tonne,
        mining_recovery=recovered,
        feed=feed,
        routes=tuple(routes),
        warnings=unknown + warnings,
    )


def price_cells(
    model: BlockModel,
    economics: Economics,
    missing: Missing,
    progress: Progress = silent,
    cache: StageCache | None = None,
) -> BlockValues:
    """Value each block at its best destination, and each gap as typical waste at its depth.

    ``cache`` holds the work that a new price would not change. It must serve this model alone.
    """
    if (tonnes := model.tonnes) is None:
        raise model.no_tonnes or MissingSettingError(
            f"{model.name} gives no tonnes or density, and the economics need them.",
            "Give --density in t/m³, or name the column with --density or --tonnes.",
            "density",
        )
    arrays = 6 + 2 * len(economics.processes) + 2 * len(economics.products)
    require_memory(8 * arrays * model.grid.size, f"Pricing {model.grid.size:,} cells")
    cache, unpriced = cache or StageCache(), (missing, _unpriced(economics))
    terms = settle_terms(model, economics, progress, cache)
    rock = cache.keep("rock", missing, lambda: lay_rock(model, missing))
    discount = _discounts(model, economics)

    revenues, is_waste = [], np.ones(len(model.cells), dtype=np.bool_)
    for route in terms.routes:
        progress(_TASK, None)
        revenue = np.zeros(model.grid.size)
        for blocks in batches(len(tonnes)):
            earned = np.zeros_like(tonnes[blocks], dtype=np.float64)
            for grade, rate in zip(terms.grades, route.earnings, strict=True):
                earned += grade[blocks] * _of(rate, blocks)
            earned *= terms.may_be_ore[blocks]
            is_waste[blocks] &= earned <= _of(route.cost, blocks)
            earned *= tonnes[blocks]
            rock.put(earned, blocks, revenue)
        revenues.append(_by_level(revenue, discount))

    progress(_TASK, None)
    costs, feed, contents = cache.keep("ore", unpriced, lambda: _as_ore(rock, terms, discount))
    gap = _Gap(
        rock.typical(tonnes, is_waste),
        _typical(terms.mining_cost, is_waste),
        _typical(terms.depth_cost, is_waste),
    )
    dumped, all_tonnes = cache.keep(
        "waste", (unpriced, gap), lambda: _as_waste(rock, terms, discount, economics, gap)
    )
    margins = Margins(dumped, revenues, costs)
    destinations, base = margins.chosen()
    return BlockValues(
        base=base,
        rock=rock.mask,
        gaps=rock.gaps,
        gap_value=None,
        tonnes=all_tonnes,
        margins=margins,
        destinations=destinations,
        processes=tuple(process.name for process in economics.processes),
        feed=feed,
        metals=tuple(map(Metal, economics.products, contents)),
        listed_tonnes=cache.keep("listed", missing, lambda: float((tonnes * rock.kept).sum())),
        warnings=terms.warnings,
    )


def _unpriced(economics: Economics) -> Economics:
    """Return the economics without their prices, as the key of work that no price changes."""
    products = tuple(replace(p, price=1.0, selling_cost=0.0) for p in economics.products)
    return replace(economics, products=products)


def _graded(
    model: BlockModel, economics: Economics
) -> tuple[tuple[FloatArray, ...], BoolArray, tuple[str, ...]]:
    """Return the grades, a mask of the blocks that may be ore, and any warnings."""
    warnings: list[str] = []
    grades = tuple(_grades(model, product, warnings) for product in economics.products)
    allowed = may_be_ore(model, economics.ore_filter)
    # Barren rock often has no recovery or process cost, and needs none.
    return grades, allowed & np.any([grade > 0 for grade in grades], axis=0), tuple(warnings)


def _of(amount: ByBlock, blocks: slice) -> ByBlock:
    return amount if isinstance(amount, float) else amount[blocks]


def _as_ore(
    rock: Rock, terms: Terms, discount: FloatArray
) -> tuple[list[FloatArray], FloatArray, list[FloatArray]]:
    """Return each process's cost, the feed and each product's content, were each cell processed."""
    tonnes = rock.model.tonnes
    assert tonnes is not None
    costs = [_by_level(rock.spread(tonnes * route.cost), discount) for route in terms.routes]
    mined_ore = tonnes * terms.mining_recovery
    contents = [rock.spread(mined_ore * grade) for grade in terms.grades]
    return costs, rock.spread(tonnes * terms.feed), contents


def _as_waste(
    rock: Rock, terms: Terms, discount: FloatArray, economics: Economics, gap: _Gap
) -> tuple[FloatArray, FloatArray]:
    """Return each cell's value if it is dumped, and its tonnes."""
    tonnes, depths = rock.model.tonnes, _depths(rock.model, economics)
    assert tonnes is not None
    moving = rock.spread(tonnes * terms.mining_cost, gap.tonnes * gap.mining_cost)
    moving += _by_level(rock.spread(tonnes * terms.depth_cost, gap.tonnes * gap.depth_cost), depths)
    return _by_level(moving, -discount), rock.spread(tonnes, gap.tonnes)


def _typical(rate: ByBlock, is_waste: BoolArray) -> float:
    if isinstance(rate, float):
        return rate
    return float(np.median(rate[is_waste] if is_waste.any() else rate))


def _grades(model: BlockModel, product: Product, warnings: list[str]) -> FloatArray:
    name = product.column
    grades = numbers_named(model, name, "a product's grades")
    if np.fmax.reduce(grades) * GRAMS_A_TONNE[product.grade_unit] > GRAMS["t"]:
        block = int((grades * GRAMS_A_TONNE[product.grade_unit] > GRAMS["t"]).argmax())
        raise InputError(
            f"{model.name}: {name} is {grades[block]:g} in {block_location(model, block)}, "
            "and no rock "
            f"holds that many {product.grade_unit}. Check the grade unit and the column."
        )
    if empty := int(np.count_nonzero(~(grades >= 0))):
        warnings.append(
            f"{name} is empty or negative in {empty:,} of {len(grades):,} blocks, which were "
            "priced as holding none."
        )
    stated = model.units.get(name)
    if stated in GRAMS_A_TONNE and GRAMS_A_TONNE[stated] != GRAMS_A_TONNE[product.grade_unit]:
        warnings.append(
            f"The model gives {name} in {stated}, but it is priced as {product.grade_unit}."
        )
    elif product.grade_unit == "oz/t" and model.grid.unit == "ft":
        warnings.append(
            f"{name} is priced as ounces a tonne. For ounces a short ton, choose oz/ton."
        )
    return np.where(grades > 0, grades, 0.0) if empty else grades


def _net_price(model: BlockModel, product: Product, royalty: ByBlock, needed: BoolArray) -> ByBlock:
    """Return the net price of the metal that one unit of grade puts into a tonne."""
    name = product.column
    price = by_block(model, product.price, f"the price of {name}", MONEY, needed)
    selling = by_block(model, product.selling_cost, f"the selling cost of {name}", MONEY, needed)
    net = price * (1 - royalty) - selling
    # At a negative net price, values would fall as the factor grows, and pits would not nest.
    if np.any(net < 0) and (needed & (net < 0)).any():
        raise InputError(
            f"Selling {name} costs more than its price after the royalty. "
            f"Give both per {product.price_unit}, or remove the product."
        )
    return net * GRAMS_A_TONNE[product.grade_unit] / GRAMS[product.price_unit]


def _unknown_names(model: BlockModel, economics: Economics) -> Iterator[str]:
    named = []
    if model.rock_column is not None:
        tables = (amount for amount in economics.amounts() if isinstance(amount, ByRock))
        named.append((model.rock_column, [rock for table in tables for rock, _ in table.numbers]))
    if economics.ore_filter is not None:
        named.append((economics.ore_filter.column, list(economics.ore_filter.values)))
    for column, names in named:
        if names and (unknown := unknown_names(model, column, list(dict.fromkeys(names)))):
            yield f"The economics name {', '.join(unknown)}, which no block has for {column}."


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

"""Block values from grades and economics."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from pitviz.model.amounts import (
    ByBlock,
    by_block,
    may_be_ore,
    numbers_named,
    place_of,
    unknown_names,
)
from pitviz.model.arrays import BoolArray, FloatArray
from pitviz.model.block_model import BlockModel
from pitviz.model.block_values import BlockValues, Margins, Metal
from pitviz.model.economics import MONEY, SHARE, ByRock, Economics, Product
from pitviz.model.errors import InputError, MissingSettingError
from pitviz.model.limits import require_memory
from pitviz.model.progress import Progress, silent
from pitviz.model.rock import Missing, Rock, lay_rock
from pitviz.model.units import GRAMS, GRAMS_A_TONNE, TONNES

_STAGE = "Valuing the blocks"


class Route(NamedTuple):
    """What one process does with a tonne of a block as it lies in the ground."""

    cost: ByBlock
    earnings: tuple[ByBlock, ...]  # by product: for each unit of its grade


@dataclass(frozen=True, eq=False)
class Terms:
    """The economics for each block, all per tonne in the ground."""

    grades: tuple[FloatArray, ...]  # by product; zero where there is none
    may_be_ore: BoolArray
    mining_cost: ByBlock  # at the reference elevation
    depth_cost: ByBlock
    mining_recovery: ByBlock
    feed: ByBlock  # tonnes that reach a process, dilution included
    routes: tuple[Route, ...]  # by process
    warnings: tuple[str, ...]


def settle_terms(model: BlockModel, economics: Economics, progress: Progress = silent) -> Terms:
    warnings = list(_unknown_names(model, economics))
    grades = tuple(_grades(model, product, warnings) for product in economics.products)
    allowed = may_be_ore(model, economics.ore_filter)
    # Barren rock often has no recovery or process cost, and needs none.
    graded = allowed & np.any([grade > 0 for grade in grades], axis=0)
    a_tonne = 1 / TONNES[economics.cost_unit]

    recovered = by_block(model, economics.mining_recovery, "the mining recovery", SHARE, graded)
    feed = recovered * (1 + by_block(model, economics.dilution, "the dilution", SHARE, graded))
    royalty = by_block(model, economics.royalty, "the royalty", SHARE, graded)
    prices = [_net_price(model, product, royalty, graded) for product in economics.products]
    routes = []
    for process in economics.processes:
        progress(_STAGE, None)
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
        warnings=tuple(warnings),
    )


def price_cells(
    model: BlockModel, economics: Economics, missing: Missing, progress: Progress = silent
) -> BlockValues:
    """Each block at its best destination. Gaps are typical waste, at their own depth."""
    if model.tonnes is None:
        raise model.no_tonnes or MissingSettingError(
            f"{model.name} gives no tonnes or density, and the economics need them.",
            "Give --density in t/m³, or name the column with --density or --tonnes.",
            "density",
        )
    arrays = 6 + 2 * len(economics.processes) + 2 * len(economics.products)
    require_memory(8 * arrays * model.grid.size, f"Pricing {model.grid.size:,} cells")
    terms = settle_terms(model, economics, progress)
    rock = lay_rock(model, missing)
    discount = _discounts(model, economics)

    tonnes, revenues, costs = model.tonnes, [], []
    is_waste = np.ones(len(model.cells), dtype=np.bool_)
    for route in terms.routes:
        progress(_STAGE, None)
        earned = sum(grade * rate for grade, rate in zip(terms.grades, route.earnings, strict=True))
        earned = np.where(terms.may_be_ore, earned, 0.0)
        is_waste &= earned <= route.cost
        revenues.append(_by_level(rock.spread(tonnes * earned), discount))
        costs.append(_by_level(rock.spread(tonnes * route.cost), discount))

    progress(_STAGE, None)
    gap_tonnes = rock.typical(model.tonnes, is_waste)
    depths = _depths(model, economics)

    def typical_rate(rate: ByBlock) -> float:
        if isinstance(rate, float):
            return rate
        return float(np.median(rate[is_waste] if is_waste.any() else rate))

    def cost_of_moving(rate: ByBlock) -> FloatArray:
        return rock.spread(tonnes * rate, gap_tonnes * typical_rate(rate))

    moving = cost_of_moving(terms.mining_cost) + _by_level(cost_of_moving(terms.depth_cost), depths)
    margins = Margins(-_by_level(moving, discount), revenues, costs)
    return _valued(model, economics, terms, rock, margins, gap_tonnes)


def _valued(
    model: BlockModel,
    economics: Economics,
    terms: Terms,
    rock: Rock,
    margins: Margins,
    gap_tonnes: float,
) -> BlockValues:
    assert model.tonnes is not None
    destinations = margins.destinations()
    is_ore = destinations > 0
    mined_ore = model.tonnes * terms.mining_recovery
    metals = (
        Metal(product, rock.spread(mined_ore * grade) * is_ore)
        for product, grade in zip(economics.products, terms.grades, strict=True)
    )
    return BlockValues(
        base=margins.at(1.0, slice(None)),
        rock=rock.mask,
        gaps=rock.gaps,
        gap_value=None,
        tonnes=rock.spread(model.tonnes, gap_tonnes),
        margins=margins,
        destinations=destinations,
        processes=tuple(process.name for process in economics.processes),
        ore_tonnes=rock.spread(model.tonnes * terms.feed) * is_ore,
        metals=tuple(metals),
        listed_tonnes=float((model.tonnes * rock.kept).sum()),
        warnings=terms.warnings,
    )


def _grades(model: BlockModel, product: Product, warnings: list[str]) -> FloatArray:
    name = product.column
    grades = numbers_named(model, name, "a product's grades")
    if (too_rich := grades * GRAMS_A_TONNE[product.grade_unit] > GRAMS["t"]).any():
        block = int(too_rich.argmax())
        raise InputError(
            f"{model.name}: {name} is {grades[block]:g} in {place_of(model, block)}, and no rock "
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
    return np.where(grades > 0, grades, 0.0)


def _net_price(model: BlockModel, product: Product, royalty: ByBlock, needed: BoolArray) -> ByBlock:
    """Of what one unit of grade puts into a tonne."""
    name = product.column
    price = by_block(model, product.price, f"the price of {name}", MONEY, needed)
    selling = by_block(model, product.selling_cost, f"the selling cost of {name}", MONEY, needed)
    net = price * (1 - royalty) - selling
    if (needed & (net < 0)).any():  # values would fall as the factor grows, and pits not nest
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
    """Of the middle of each level, below the reference elevation."""
    grid = model.grid
    top = float(model.ground.max())
    if economics.reference_elevation is not None:
        top = float(grid.from_mine(np.array([*grid.origin[:2], economics.reference_elevation]))[2])
    return np.asarray(np.maximum(top - 0.5 - np.arange(grid.shape[2]), 0) * grid.block_size[2])


def _discounts(model: BlockModel, economics: Economics) -> FloatArray:
    benches = np.maximum(int(model.ground.max()) - 1 - np.arange(model.grid.shape[2]), 0)
    return np.asarray((1.0 + economics.bench_discount) ** -benches.astype(np.float64))


def _by_level(by_cell: FloatArray, factors: FloatArray) -> FloatArray:
    """Multiplies in place."""
    by_cell.reshape(len(factors), -1)[:] *= factors[:, None]
    return by_cell

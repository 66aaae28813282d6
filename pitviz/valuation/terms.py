"""The economics, checked against a model and worked out for each of its parcels."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from pitviz.model.block_model import BlockModel
from pitviz.model.caveats import Caveat, GoTo, caution, grave, remark
from pitviz.model.settings.economics import (
    MONEY,
    SHARE,
    AllowedRange,
    Amount,
    ByRock,
    Economics,
    Product,
)
from pitviz.model.units import GRAMS, GRAMS_A_TONNE, TONNES, as_grade, is_metal
from pitviz.support.arrays import BoolArray, FloatArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress, silent
from pitviz.support.stage_cache import StageCache
from pitviz.valuation.per_block_inputs import (
    ByBlock,
    block_location,
    by_block,
    full_name,
    grades_named,
    may_be_ore,
    unknown_names,
)

TASK = "Valuing the blocks"


class Route(NamedTuple):
    """What one process does with a tonne of a block as it lies in the ground."""

    cost: ByBlock
    earnings: tuple[ByBlock, ...]  # by product: the revenue from each unit of its grade
    recoveries: tuple[ByBlock, ...]  # by product


class Sale(NamedTuple):
    """How one product is sold. The price and the selling cost are for one unit of its price."""

    metal: float  # the units that one unit of grade puts into a tonne
    price: ByBlock
    selling_cost: ByBlock


@dataclass(frozen=True, eq=False)
class Terms:
    """The economics for each parcel. All are for one tonne in the ground."""

    grades: tuple[FloatArray, ...]  # by product; zero where there is none
    may_be_ore: BoolArray
    mining_cost: ByBlock  # at the reference elevation
    depth_cost: ByBlock
    mining_recovery: ByBlock
    feed: ByBlock  # tonnes that reach a process, dilution included
    routes: tuple[Route, ...]  # by process
    sales: tuple[Sale, ...]  # by product
    royalty: ByBlock
    warnings: tuple[Caveat, ...]


def settle_terms(
    model: BlockModel,
    economics: Economics,
    progress: Progress = silent,
    cache: StageCache | None = None,
) -> Terms:
    """Check the economics against the model, and work them out for each parcel."""
    whole, model = model, model.by_parcel
    # This is not cached with the grades, because a price may name rock types too.
    unknown = tuple(_unknown_names(model, economics))
    grades, graded, warnings = (cache or StageCache()).keep(
        "grades", unpriced(economics), lambda: _graded(model, economics)
    )
    a_tonne = 1 / TONNES[economics.cost_unit]

    def of_feed(amount: Amount, what: str, allowed: AllowedRange) -> ByBlock:
        numbers = by_block(model, amount, what, allowed, graded, lacking=np.nan)
        return numbers if isinstance(numbers, float) else _like_the_ore(whole, numbers, graded)

    recovered = of_feed(economics.mining_recovery, "the mining recovery", SHARE)
    feed = recovered * (1 + of_feed(economics.dilution, "the dilution", SHARE))
    royalty = by_block(model, economics.royalty, "the royalty", SHARE, graded)
    sales = tuple(_sale(model, product, graded) for product in economics.products)
    prices = [
        _net_price(product, sale, royalty, graded)
        for product, sale in zip(economics.products, sales, strict=True)
    ]
    routes = []
    for process in economics.processes:
        progress(TASK, None)
        earnings, recoveries = [], []
        for product, price, grade in zip(economics.products, prices, grades, strict=True):
            what = f"the recovery of {product.column} in {process.name}"
            share = dict(process.recovery).get(product.column, 0.0)
            recoveries.append(by_block(model, share, what, SHARE, graded & (grade > 0)))
            earnings.append(recovered * recoveries[-1] * price)
        cost = of_feed(process.cost, f"the cost of {process.name}", MONEY)
        routes.append(Route(feed * cost * a_tonne, tuple(earnings), tuple(recoveries)))
    return Terms(
        grades=grades,
        may_be_ore=graded,
        mining_cost=by_block(model, economics.mining_cost, "the mining cost", MONEY) * a_tonne,
        depth_cost=by_block(model, economics.depth_cost, "the depth cost", MONEY) * a_tonne,
        mining_recovery=recovered,
        feed=feed,
        routes=tuple(routes),
        sales=sales,
        royalty=royalty,
        warnings=unknown + warnings,
    )


def unpriced(economics: Economics) -> Economics:
    """Return the economics without their prices, as the key of work that no price changes."""
    products = tuple(replace(p, price=1.0, selling_cost=0.0) for p in economics.products)
    return replace(economics, products=products)


def _like_the_ore(model: BlockModel, numbers: FloatArray, is_ore: BoolArray) -> FloatArray:
    """Fill in the numbers that barren parcels lack, from the ore that they may be milled with."""
    is_lacking, parcels = np.isnan(numbers), model.parcels
    known = np.where(is_lacking, 0.0, numbers)
    if parcels is None or parcels.tonnes is None or not is_lacking.any():
        return known
    ore = parcels.tonnes * is_ore
    means = model.joined(known * ore) / model.joined(ore).clip(1e-300)
    return np.where(is_lacking, means[parcels.blocks], known)


def _graded(
    model: BlockModel, economics: Economics
) -> tuple[tuple[FloatArray, ...], BoolArray, tuple[Caveat, ...]]:
    """Return the grades, a mask of the blocks that may be ore, and any warnings."""
    warnings: list[Caveat] = []
    grades = tuple(_grades(model, product, warnings) for product in economics.products)
    allowed = may_be_ore(model, economics.ore_filter)
    # Barren rock often has no recovery or process cost, and needs none.
    return grades, allowed & np.any([grade > 0 for grade in grades], axis=0), tuple(warnings)


def _grades(model: BlockModel, product: Product, warnings: list[Caveat]) -> FloatArray:
    name, unit = product.column, as_grade(product.grade_unit)
    grades = grades_named(model, name, product.grade_unit, "a product's grades")
    if np.fmax.reduce(grades) * GRAMS_A_TONNE[unit] > GRAMS["t"]:
        block = int((grades * GRAMS_A_TONNE[unit] > GRAMS["t"]).argmax())
        raise InputError(
            f"{model.name}: {name} is {grades[block]:g} in {block_location(model, block)}, "
            "and no rock "
            f"holds that many {unit}. Check the grade unit and the column."
        )
    if empty := int(np.count_nonzero(~(grades >= 0))):
        warnings.append(
            remark(
                "Some grades are missing",
                f"{name} is empty or negative in {empty:,} of {len(grades):,} blocks, which were "
                "priced as holding none.",
            )
        )
    stated = model.units.get(full_name(model, name, "a product's grades"), "")
    if as_grade(stated) in GRAMS_A_TONNE and _meaning(stated) != _meaning(product.grade_unit):
        warnings.append(
            grave(
                "Grade units disagree",
                f"The model gives {name} in {_in_words(stated)}, but it is priced as "
                f"{_in_words(product.grade_unit)}.",
                GoTo("economics"),
            )
        )
    elif product.grade_unit == "oz/t" and model.grid.unit == "ft":
        warnings.append(
            caution(
                "Ounces are for a tonne",
                f"{name} is priced as ounces a tonne. For ounces a short ton, choose oz/ton.",
                GoTo("economics"),
            )
        )
    return np.where(grades > 0, grades, 0.0) if empty else grades


def _meaning(unit: str) -> tuple[bool, float]:
    return is_metal(unit), GRAMS_A_TONNE[as_grade(unit)]


def _in_words(unit: str) -> str:
    return f"{unit} of metal in a block" if is_metal(unit) else unit


def _sale(model: BlockModel, product: Product, needed: BoolArray) -> Sale:
    name = product.column
    price = by_block(model, product.price, f"the price of {name}", MONEY, needed)
    selling = by_block(model, product.selling_cost, f"the selling cost of {name}", MONEY, needed)
    metal = GRAMS_A_TONNE[as_grade(product.grade_unit)] / GRAMS[product.price_unit]
    return Sale(metal, price, selling)


def _net_price(product: Product, sale: Sale, royalty: ByBlock, needed: BoolArray) -> ByBlock:
    """Return the net price of the metal that one unit of grade puts into a tonne."""
    net = sale.price * (1 - royalty) - sale.selling_cost
    # At a negative net price, values would fall as the factor grows, and pits would not nest.
    if np.any(net < 0) and (needed & (net < 0)).any():
        raise InputError(
            f"Selling {product.column} costs more than its price after the royalty. "
            f"Give both per {product.price_unit}, or remove the product."
        )
    return net * sale.metal


def _unknown_names(model: BlockModel, economics: Economics) -> Iterator[Caveat]:
    named = []
    if model.rock_column is not None:
        tables = (amount for amount in economics.amounts() if isinstance(amount, ByRock))
        named.append((model.rock_column, [rock for table in tables for rock, _ in table.numbers]))
    if economics.ore_filter is not None:
        named.append((economics.ore_filter.column, list(economics.ore_filter.values)))
    for column, names in named:
        if names and (unknown := unknown_names(model, column, list(dict.fromkeys(names)))):
            yield caution(
                "Economics name no rock",
                f"The economics name {', '.join(unknown)}, which no block has for {column}.",
                GoTo("economics"),
            )

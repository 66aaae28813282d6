"""The most that each block could be worth anywhere in stated ranges (Giannini 1990, §4.10).

No price, cost or grade is negative, and a block takes its best destination. So it is worth most at
the highest prices and grades and the lowest costs. Filled waste is the exception, since it takes
after the median waste block, and which blocks are waste changes with the economics.
"""

from bisect import bisect_left
from dataclasses import replace
from functools import partial, reduce

import numpy as np

from pitviz.model.block_model import BlockModel, Missing
from pitviz.model.settings.economics import Economics
from pitviz.model.settings.fill import Fill
from pitviz.model.settings.ranges import Ranges, Span, span_of
from pitviz.model.units import TONNES
from pitviz.support.arrays import BoolArray, FloatArray
from pitviz.support.progress import Progress
from pitviz.support.size_limits import MAX_VALUE
from pitviz.valuation.per_block_inputs import ByBlock
from pitviz.valuation.pricing import Gap, by_whole_block, earned_from, price_terms
from pitviz.valuation.rock_fractions import Rock, lay_rock
from pitviz.valuation.terms import TASK, Terms, settle_terms

# Each range is widened by this share, so that rounding cannot leave out ground that breaks even.
_MARGIN = 1e-9


def best_of_columns(
    model: BlockModel, missing: Missing, fill: Fill, ranges: Ranges, progress: Progress
) -> FloatArray:
    """Return the best value of each cell of a model that brings its own values.

    Each row is scaled before the rows of a block are added up, since their signs may differ.
    """
    rock, offers = lay_rock(model, missing), _offers(model, ranges, is_best=True)
    best: FloatArray = reduce(np.maximum, map(rock.spread, offers))
    if len(rock.fill):
        best[rock.fill] -= _least_fill_cost(rock, fill, ranges, progress) * rock.fill_shares
    return best


def best_of_economics(
    model: BlockModel,
    economics: Economics,
    missing: Missing,
    fill: Fill,
    ranges: Ranges,
    progress: Progress,
) -> FloatArray:
    """Return the best value of each cell. The economics must already have priced the model."""
    terms, rock = settle_terms(model, economics, progress), lay_rock(model, missing)
    best = _at_extreme(terms, economics, ranges, is_best=True)
    gap = Gap(0.0, 0.0, 0.0)
    if len(rock.fill):
        worst = _at_extreme(terms, economics, ranges, is_best=False)
        gap = _cheapest_gap(rock, best, worst, progress)
        if fill.density is not None:
            gap = gap._replace(tonnes=fill.density * model.grid.block_volume)
        if fill.cost is not None:
            cost = fill.cost / TONNES[economics.cost_unit]
            gap = gap._replace(mining_cost=cost * _ends(ranges.mining_cost)[0])
    return price_terms(model, rock, best, economics, lambda _: (gap, []), progress).base


def least_median(sure: FloatArray, possible: FloatArray, progress: Progress) -> float:
    """Return the least median of all the ``sure`` numbers with any of the ``possible`` ones.

    The least of those lower it most, for as long as each is under the median so far.
    """
    numbers = np.concatenate([sure, np.sort(possible)])

    def median(count: int) -> float:
        progress(TASK, None)
        return float(np.median(numbers[:count]))

    first = max(len(sure), 1)
    counts = range(first, len(numbers))
    return median(first + bisect_left(counts, True, key=lambda at: numbers[at] >= median(at)))


def _ends(span: Span) -> tuple[float, float]:
    low, high = span or (1.0, 1.0)
    return low * (1 - _MARGIN), high * (1 + _MARGIN)


def _offers(model: BlockModel, ranges: Ranges, is_best: bool) -> list[FloatArray]:
    """Return the parcels' best or worst values at each destination that a block can choose."""
    gain, loss = _ends(ranges.ore_value)[is_best], _ends(ranges.waste_cost)[not is_best]
    columns = map(model.parcel_values, model.value_columns)
    offers = [values * np.where(values > 0, gain, loss) for values in columns]
    if model.parcels is not None and model.selectivity == "parent":
        return offers
    return [reduce(np.maximum, offers)]


def _least_fill_cost(rock: Rock, fill: Fill, ranges: Ranges, progress: Progress) -> float:
    """Return the least that a whole cell of filled waste costs, in a model with its own values."""
    model = rock.model
    highs, lows = ([*map(model.joined, _offers(model, ranges, end))] for end in (True, False))
    best = reduce(np.maximum, highs)
    # A block that the ground cuts chooses by the part that is left, so it may choose any.
    is_cut = model.joined(rock.kept < 1) > 0
    worst = np.where(is_cut, reduce(np.minimum, lows), reduce(np.maximum, lows))
    is_typical = model.values > -MAX_VALUE
    is_sure, may_be = is_typical & (best < 0), is_typical & (worst < 0)

    def least(by_block: FloatArray) -> float:
        whole = by_block if model.filled is None else by_block / model.filled
        return _least_typical(whole, is_sure, may_be, progress)

    tonnes = None if fill.density is None else fill.density * model.grid.block_volume
    if fill.cost is not None:
        if tonnes is None:
            assert model.tonnes is not None
            tonnes = least(model.tonnes)
        return fill.cost * tonnes * _ends(ranges.waste_cost)[0]
    cost = least(np.maximum(-best, 0)) if is_sure.any() else 0.0
    if tonnes is not None and model.tonnes is not None and (heaviest := -least(-model.tonnes)):
        cost *= tonnes / heaviest
    return cost


def _least_typical(
    by_block: FloatArray, is_sure: BoolArray, may_be: BoolArray, progress: Progress
) -> float:
    """Return the least median of the waste, which is the sure blocks and any that may be waste."""
    # Where no block is waste, the fill takes after all of them.
    medians = [] if is_sure.any() else [float(np.median(by_block))]
    if may_be.any():
        medians.append(least_median(by_block[is_sure], by_block[may_be & ~is_sure], progress))
    return min(medians)


def _at_extreme(terms: Terms, economics: Economics, ranges: Ranges, is_best: bool) -> Terms:
    """Return the terms with the earnings and the costs at their best, or at their worst."""
    nets = []
    for product, sale in zip(economics.products, terms.sales, strict=True):
        price = _ends(span_of(ranges.prices, product.column))[is_best]
        net = (sale.price * price * (1 - terms.royalty) - sale.selling_cost) * sale.metal
        # Under its selling cost a product loses money, and then a higher grade is worse.
        low, high = _ends(span_of(ranges.grades, product.column))
        net = (np.maximum if is_best else np.minimum)(net * low, net * high)
        nets.append(net if np.ndim(net) else float(net))
    mining, process = (_ends(s)[not is_best] for s in (ranges.mining_cost, ranges.process_cost))
    routes = tuple(
        route._replace(
            cost=route.cost * process,
            earnings=tuple(
                terms.mining_recovery * recovery * net
                for recovery, net in zip(route.recoveries, nets, strict=True)
            ),
        )
        for route in terms.routes
    )
    return replace(
        terms,
        routes=routes,
        mining_cost=terms.mining_cost * mining,
        depth_cost=terms.depth_cost * mining,
    )


def _cheapest_gap(rock: Rock, best: Terms, worst: Terms, progress: Progress) -> Gap:
    """Return filled waste that is no heavier and no dearer than it is anywhere in the ranges."""
    model = rock.model
    is_sure, may_be = (_is_waste(model, terms) for terms in (best, worst))

    def least(by_block: ByBlock) -> float:
        if isinstance(by_block, float):
            return by_block
        return _least_typical(by_block, is_sure, may_be, progress)

    assert model.tonnes is not None
    tonnes = model.tonnes if model.filled is None else model.tonnes / model.filled
    costs = map(partial(by_whole_block, model), (best.mining_cost, best.depth_cost))
    return Gap(least(tonnes), *map(least, costs))


def _is_waste(model: BlockModel, terms: Terms) -> BoolArray:
    """Return by block whether no part of it pays for any process."""
    pays = np.any([earned_from(terms, route) > route.cost for route in terms.routes], axis=0)
    return np.asarray(~pays if model.parcels is None else model.joined(pays) == 0)

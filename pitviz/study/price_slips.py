"""A product's price or grade that was most likely given in the wrong unit.

Every test is a ratio to the study's own costs, so that it holds in any currency.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from statistics import median
from typing import NamedTuple

import numpy as np

from pitviz.model.block_model import BlockModel, Labels
from pitviz.model.elements import PRECIOUS, element_of
from pitviz.model.settings.economics import Amount, ByRock, Economics, Product
from pitviz.model.units import (
    GRAMS,
    GRAMS_A_TONNE,
    TONNES,
    GradeUnit,
    PriceUnit,
    as_grade,
    is_metal,
)
from pitviz.study.display_names import DisplayNames, model_column
from pitviz.support.arrays import FloatArray

# A gram of each metal usually pays for mining about this many tonnes of rock. Metals that are
# often priced as an ore or an oxide are left out.
_USUAL_TONNES = {
    "Gold": 20.0,
    "Platinum": 12.0,
    "Palladium": 12.0,
    "Silver": 0.3,
    "Cobalt": 0.012,
    "Molybdenum": 0.01,
    "Tin": 0.008,
    "Nickel": 0.006,
    "Copper": 0.0027,
    "Zinc": 0.0009,
    "Lead": 0.0007,
}
# A price is believed between these multiples of the usual one. The first range is narrower,
# because an ounce is only 31 grams, while a tonne is 2,205 pounds.
_PRECIOUS_RANGE, _BASE_RANGE = (1 / 7, 12.0), (1 / 40, 40.0)
_MINING_SHARE = 0.2  # the usual share of mining in the cost of a tonne of ore
# These are margins: what typical ore earns from one product, as a multiple of its costs.
_MOST_MARGIN, _LEAST_MARGIN, _PAYING_MARGIN, _LIKELY_MARGINS = 200.0, 0.003, 2.0, (0.1, 30.0)
_SAMPLE = 20_000  # the blocks that a typical number is taken from

_PRECIOUS_UNITS: tuple[PriceUnit, ...] = ("oz", "g", "kg")  # the commonest first
_BASE_UNITS: tuple[PriceUnit, ...] = ("lb", "t", "kg")
_LARGER_UNITS: dict[str, PriceUnit] = {"g": "oz", "lb": "t", "kg": "t"}
_LEANER_UNITS: dict[str, GradeUnit] = {
    "fraction": "%",
    "%": "ppm",
    **dict.fromkeys(("oz/t", "oz/ton"), "g/t"),
    **dict.fromkeys(("g/t", "ppm"), "ppb"),
}
_RICHER_UNITS: dict[str, GradeUnit] = {"ppb": "g/t", "ppm": "%", "g/t": "%"}


class UnitDoubt(NamedTuple):
    field: str  # "price_unit" or "grade_unit"
    doubt: str
    meant: str = ""
    unit: str | None = None  # the unit that was most likely meant


class _Priced(NamedTuple):
    """A product, with one typical number for each amount that may vary from block to block."""

    product: Product
    price: float
    grade: float  # Half of the metal is in rock that is richer than this.
    mining: float  # for a tonne
    costs: float  # of mining and processing a tonne
    element: str
    stated: str  # the unit of the grades, if the model gives one

    def with_units(self, **units: str) -> "_Priced":
        return self._replace(product=replace(self.product, **units))  # type: ignore[arg-type]

    @property
    def gram_price(self) -> float:
        return self.price / GRAMS[self.product.price_unit]

    @property
    def margin(self) -> float:
        grams = self.grade * GRAMS_A_TONNE[as_grade(self.product.grade_unit)]
        return grams * self.gram_price / self.costs

    @property
    def has_likely_margin(self) -> bool:
        return _LIKELY_MARGINS[0] <= self.margin <= _LIKELY_MARGINS[1]

    @property
    def oddness(self) -> str:
        """Whether a known metal's price is "low" or "high" beside both of the costs, or else ""."""
        least, most = _PRECIOUS_RANGE if self.element in PRECIOUS else _BASE_RANGE
        costs = [cost for cost in (self.mining, _MINING_SHARE * self.costs) if cost]
        levels = [self.gram_price / cost / _USUAL_TONNES[self.element] for cost in costs]
        return "low" if max(levels) < least else "high" if min(levels) > most else ""


def unit_doubts(
    economics: Economics, model: BlockModel, names: DisplayNames, money: Callable[[float], str]
) -> Iterator[tuple[int, UnitDoubt]]:
    """Yield each doubt, with the place of its product. ``money`` writes an amount."""
    for at, product in enumerate(economics.products):
        if (priced := _priced(product, economics, model.by_parcel)) is not None:
            name, price = names.column(product.column).name, money(priced.price)
            if doubt := _of_price(priced, name, price) or _of_margin(priced, name, price):
                yield at, doubt


def _of_price(priced: _Priced, name: str, price: str) -> UnitDoubt | None:
    """Query a price that is absurd whatever the grades are."""
    product = priced.product
    said = f"The price of {name} is {price}/{product.price_unit}"
    if priced.element not in _USUAL_TONNES:
        # Even the pure product would hardly pay, and yet the ore holds only a trace of it.
        is_worthless = priced.gram_price * GRAMS["t"] < _PAYING_MARGIN * priced.costs
        is_trace = priced.margin < 0.02 and priced.with_units(price_unit="lb").has_likely_margin
        if is_worthless and is_trace:
            doubt = f"{said}, which is very low beside the costs."
            return UnitDoubt("price_unit", doubt, f"{price}/lb", "lb")
        return None
    oddness = priced.oddness
    if not oddness or (oddness == "low" and priced.margin > _PAYING_MARGIN):
        return None
    metal = "" if name == priced.element else f" for {priced.element.lower()}"
    doubt = f"{said}, which is very {oddness}{metal} beside the costs."
    for unit in _PRECIOUS_UNITS if priced.element in PRECIOUS else _BASE_UNITS:
        if not priced.with_units(price_unit=unit).oddness:
            return UnitDoubt("price_unit", doubt, f"{price}/{unit}", unit)
    return UnitDoubt("price_unit", doubt)


def _of_margin(priced: _Priced, name: str, price: str) -> UnitDoubt | None:
    """Query ore that is absurdly rich or poor, and name the unit if only one can be at fault."""
    product, margin = priced.product, priced.margin
    grams = GRAMS_A_TONNE[as_grade(product.grade_unit)]
    if priced.stated and GRAMS_A_TONNE[priced.stated] != grams:
        return None  # Pricing the blocks warns of this, and names both units.
    is_rich, is_known = margin > _MOST_MARGIN, priced.element in _USUAL_TONNES
    if not is_rich and not (is_known and 0 < margin < _LEAST_MARGIN):
        return None
    worth = f"{margin:,.0f} times" if is_rich else f"1/{1 / margin:,.0f} of"
    doubt = (
        f"With {name} in {product.grade_unit} at {price}/{product.price_unit}, typical "
        f"ore earns {worth} its costs from it."
    )
    cures = []
    grade_unit = (_LEANER_UNITS if is_rich else _RICHER_UNITS).get(product.grade_unit)
    if grade_unit and not priced.stated and not (grade_unit == "%" and priced.element in PRECIOUS):
        cure = UnitDoubt("grade_unit", doubt, f"grades in {grade_unit}", grade_unit)
        cures += [cure] if priced.with_units(grade_unit=grade_unit).has_likely_margin else []
    # A known metal's price has already been found sound.
    if (price_unit := _LARGER_UNITS.get(product.price_unit)) and not is_known:
        cure = UnitDoubt("price_unit", doubt, f"{price}/{price_unit}", price_unit)
        cures += [cure] if priced.with_units(price_unit=price_unit).has_likely_margin else []
    if len(cures) == 1:
        return cures[0]
    return UnitDoubt("grade_unit" if is_known else "price_unit", doubt) if is_rich else None


def _priced(product: Product, economics: Economics, model: BlockModel) -> _Priced | None:
    """Return None for a product that has no grades, no price, no process or no costs."""
    column = model_column(model, product.column)
    processing = [
        _typical(process.cost, model)
        for process in economics.processes
        if dict(process.recovery).get(product.column)
    ]
    if column is None or not processing:
        return None
    grades = _sample(model, column)
    if is_metal(product.grade_unit) and len(grades) and model.tonnes is not None:
        tonnes = model.tonnes[:: _step(model)]
        grades = grades / np.where(tonnes > 0, tonnes, np.inf)
    grades = np.sort(grades[grades > 0])
    mining = _typical(economics.mining_cost, model) / TONNES[economics.cost_unit]
    costs = mining + max(processing) / TONNES[economics.cost_unit]
    price = _typical(product.price, model)
    if not (len(grades) and price and costs):
        return None
    # Barren rock has no say in this grade, and the cap keeps a few nuggets from setting it.
    middle = np.searchsorted(grades.cumsum(), grades.sum() / 2)
    grade = float(grades[min(int(middle), int(0.99 * (len(grades) - 1)))])
    stated = as_grade(model.units.get(column, ""))
    stated = stated if stated in GRAMS_A_TONNE else ""
    return _Priced(product, price, grade, mining, costs, element_of(column) or "", stated)


def _typical(amount: Amount, model: BlockModel) -> float:
    """Return the median of an amount's numbers that are above zero, or 0 if it has none."""
    if isinstance(amount, ByRock):
        return median([number for _, number in amount.numbers if number] or [0.0])
    if not isinstance(amount, str):
        return float(amount)
    numbers = _sample(model, model_column(model, amount))
    return float(np.median(numbers[numbers > 0])) if (numbers > 0).any() else 0.0


def _sample(model: BlockModel, column: str | None) -> FloatArray:
    cells = model.columns.get(column or "")
    if cells is None or isinstance(cells, Labels):
        return np.zeros(0)
    return np.asarray(cells[:: _step(model)], dtype=np.float64)


def _step(model: BlockModel) -> int:
    return len(model.cells) // _SAMPLE + 1

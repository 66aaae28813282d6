"""How far the prices, the costs and the grades might move. The outer bound covers all of it."""

import re
from dataclasses import dataclass, fields
from typing import Any, TypeAlias

from pitviz.model.settings import kinds
from pitviz.model.settings.declaration import check_settings, setting
from pitviz.support.errors import InputError

Span: TypeAlias = tuple[float, ...]
"""The lowest and the highest factor of the study's own number. It is empty if that is fixed."""

SpanByProduct: TypeAlias = tuple[tuple[str, Span], ...]
"""Pairs of a product's column and its span. The column "" is every product."""

# These are the forms' headings.
OF_ECONOMICS, OF_VALUES = "Ranges for the outer bound", "Ranges of block values"

_LEAST, _MOST = 0.01, 10  # A factor outside these is most likely a price or a percentage.


def _with_commas(given: str) -> str:
    """Read "0.8 to 1.3" and "0.8:1.3" as "0.8,1.3"."""
    return re.sub(r"(^|[:;])(\s*[\d.]+)\s*:(?=\s*[\d.]+\s*(;|$))", r"\1\2,", given).replace(
        " to ", ","
    )


class _Range(kinds.FactorsByPeriod):
    def parse(self, given: Any) -> Any:
        return super().parse(_with_commas(given)) if given.strip() else ()

    def check(self, value: Any, what: str) -> None:
        if value and not (len(value) == 2 and _LEAST <= value[0] <= 1 <= value[1] <= _MOST):
            raise InputError(
                f"{self.write(value)} is not possible for the {what}. Give a low factor from "
                f"{_LEAST} to 1 and a high one from 1 to {_MOST}, such as 0.8,1.3 for 20 % under "
                "to 30 % over the study's own."
            )

    def describe(self, value: Any) -> str:
        return f"{value[0] * 100:.10g} to {value[1] * 100:.10g} %"


class _RangeByProduct(kinds.FactorsByProduct):
    def parse(self, given: Any) -> Any:
        return super().parse(_with_commas(given)) if given.strip() else ()

    def check(self, value: Any, what: str) -> None:
        for _, span in value:
            _RANGE.check(span, what)
        names = [name.casefold() for name, _ in value]
        if len(set(names)) < len(names) or ("" in names and len(names) > 1):
            raise InputError(f"Give the {what} once for all products, or once for each.")

    def describe(self, value: Any) -> str:
        return ", ".join(f"{name} {_RANGE.describe(span)}".strip() for name, span in value)


_RANGE = _Range(
    metavar="LOW,HIGH",
    expected="a low and a high factor, such as 0.9,1.2",
    hint="Give a low and a high factor, as 0.9,1.2.",
    form_unit="× base",
)
_RANGE_BY_PRODUCT = _RangeByProduct(
    metavar="LOW,HIGH",
    expected="a low and a high factor, such as 0.8,1.3, or by product, such as Cu:0.8,1.3;Au:1,1.5",
    hint="Give a low and a high factor, as 0.8,1.3, or by product, as Cu:0.8,1.3;Au:1,1.5.",
    form_unit="× base",
)


@dataclass(frozen=True)
class Ranges:
    """Every range includes 1, so the study's own optimal pit is among those that they cover."""

    prices: SpanByProduct = setting(
        (),
        _RANGE_BY_PRODUCT,
        "Range of the prices",
        "How far each price might move. The royalty follows it, and the selling cost does not.",
        form=OF_ECONOMICS,
        short_label="Prices",
        option="--price-range",
        when_empty="fixed",
    )
    grades: SpanByProduct = setting(
        (),
        _RANGE_BY_PRODUCT,
        "Range of the grades",
        "How far each block's grades might be from the model's. The recoveries stay as they are.",
        form=OF_ECONOMICS,
        short_label="Grades",
        option="--grade-range",
        when_empty="fixed",
    )
    mining_cost: Span = setting(
        (),
        _RANGE,
        "Range of the mining cost",
        "How far the mining cost might move, with the depth cost and the cost of filled waste.",
        form=OF_ECONOMICS,
        short_label="Mining cost",
        option="--mining-cost-range",
        when_empty="fixed",
    )
    process_cost: Span = setting(
        (),
        _RANGE,
        "Range of the process cost",
        "How far the cost of each process might move.",
        form=OF_ECONOMICS,
        short_label="Process cost",
        option="--process-cost-range",
        when_empty="fixed",
    )
    ore_value: Span = setting(
        (),
        _RANGE,
        "Range of the ore's value",
        "Without economics, how far the block values above zero might move.",
        form=OF_VALUES,
        short_label="Ore's value",
        option="--ore-value-range",
        when_empty="fixed",
    )
    waste_cost: Span = setting(
        (),
        _RANGE,
        "Range of the waste's cost",
        "Without economics, how far the block values below zero might move.",
        form=OF_VALUES,
        short_label="Waste's cost",
        option="--waste-cost-range",
        when_empty="fixed",
    )

    def __post_init__(self) -> None:
        check_settings(self)

    @property
    def stated(self) -> list[str]:
        """The names of the ranges that are given."""
        return [own.name for own in fields(self) if getattr(self, own.name)]


NO_RANGES = Ranges()


def span_of(spans: SpanByProduct, column: str) -> Span:
    """Return the span of the product whose grades are in this column."""
    named = {name.casefold(): span for name, span in spans}
    return named.get(column.casefold(), named.get("", ()))

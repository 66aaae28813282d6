"""Prices, costs and recoveries: the settings that turn grades into block values."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeAlias, get_args

from pitviz.model.units import GradeUnit, MassUnit, PriceUnit
from pitviz.support.errors import InputError, check_choice
from pitviz.support.size_limits import MAX_PROCESSES, MAX_PRODUCTS

WASTE = "waste"  # the destination of a block that no process takes
OTHER_ROCK = "default"  # the entry of a table by rock type for every rock that it does not name


@dataclass(frozen=True)
class ByRock:
    numbers: tuple[tuple[str, float], ...]  # (rock type, number)


Amount: TypeAlias = float | str | ByRock
"""A number, the name of a column, or a number for each rock type."""


class AllowedRange(NamedTuple):
    """The range from zero to ``most``, and what to tell a user whose number is outside it."""

    most: float
    remedy: str

    def check(self, what: str, amount: Amount) -> None:
        """Refuse an amount out of range. A column is checked later, when the blocks are priced."""
        if isinstance(amount, ByRock):
            rocks = [rock.strip().casefold() for rock, _ in amount.numbers]
            if not rocks or len(set(rocks)) < len(rocks):
                raise InputError(f"The table for {what} must name each rock type once.")
            for rock, number in amount.numbers:
                self.check(f"{what} in {rock}", number)
        elif isinstance(amount, str):
            if not amount.strip():
                raise InputError(f"There is nothing for {what}. Give a number or a column.")
        elif not 0 <= amount <= self.most:
            raise InputError(f"{amount:g} is not possible for {what}. {self.remedy}")


MONEY = AllowedRange(1e12, "Give an amount of zero or more.")
SHARE = AllowedRange(1.0, "Give a share from 0 to 1, such as 0.85 for 85 %.")


@dataclass(frozen=True)
class Product:
    column: str  # the column of its grades
    grade_unit: GradeUnit
    price: Amount
    price_unit: PriceUnit
    selling_cost: Amount = 0.0  # per price unit

    def __post_init__(self) -> None:
        check_choice("grade_unit", self.grade_unit, get_args(GradeUnit))
        check_choice("price_unit", self.price_unit, get_args(PriceUnit))
        MONEY.check(f"the price of {self.column}", self.price)
        MONEY.check(f"the selling cost of {self.column}", self.selling_cost)


@dataclass(frozen=True)
class Process:
    name: str
    cost: Amount  # per tonne processed
    # Each pair is a product's column and its recovery. A product that is left out is not recovered.
    recovery: tuple[tuple[str, Amount], ...]

    def __post_init__(self) -> None:
        if self.name.strip().casefold() in ("", WASTE, "air", "dropped"):
            raise InputError(f'A process cannot be called "{self.name}". Give it another name.')
        MONEY.check(f"the cost of {self.name}", self.cost)
        for column, share in self.recovery:
            SHARE.check(f"the recovery of {column} in {self.name}", share)


@dataclass(frozen=True)
class OreFilter:
    """Only blocks with one of these entries in the column may be processed."""

    column: str
    values: tuple[str, ...]

    def __post_init__(self) -> None:
        if not self.values:
            raise InputError(f"The ore filter allows nothing. Name some values of {self.column}.")


@dataclass(frozen=True)
class Economics:
    mining_cost: Amount  # per tonne moved
    products: tuple[Product, ...]
    processes: tuple[Process, ...]
    royalty: Amount = 0.0  # share of the price
    dilution: Amount = 0.0  # barren tonnes added to each tonne of ore
    mining_recovery: Amount = 1.0  # share of a block's ore that reaches the process
    depth_cost: Amount = 0.0  # added per tonne moved, for each metre or foot below the reference
    reference_elevation: float | None = None  # None for the highest ground
    bench_discount: float = 0.0  # rate for each bench below the highest ground
    ore_filter: OreFilter | None = None
    cost_unit: MassUnit = "t"  # The mining and process costs are for one of these.

    def __post_init__(self) -> None:
        check_choice("cost_unit", self.cost_unit, get_args(MassUnit))
        MONEY.check("the mining cost", self.mining_cost)
        MONEY.check("the depth cost", self.depth_cost)
        SHARE.check("the royalty", self.royalty)
        SHARE.check("the dilution", self.dilution)
        SHARE.check("the mining recovery", self.mining_recovery)
        SHARE.check("the discount a bench", self.bench_discount)
        if not math.isfinite(self.reference_elevation or 0):
            raise InputError("The reference elevation is not a number. Give one, or leave it out.")
        columns = [product.column for product in self.products]
        _check_names("product", columns, MAX_PRODUCTS)
        _check_names("process", [process.name for process in self.processes], MAX_PROCESSES)
        for process in self.processes:
            for column, _ in process.recovery:
                if column not in columns:
                    raise InputError(
                        f"{process.name} recovers {column}, which is not a product. "
                        f"The products are {', '.join(columns)}."
                    )

    def amounts(self) -> Iterator[Amount]:
        yield from (self.mining_cost, self.royalty, self.dilution, self.mining_recovery)
        yield self.depth_cost
        for product in self.products:
            yield from (product.price, product.selling_cost)
        for process in self.processes:
            yield from (process.cost, *(share for _, share in process.recovery))


def _check_names(kind: str, names: list[str], most: int) -> None:
    if not names:
        raise InputError(f"The economics have no {kind}. Add at least one.")
    if len(names) > most:
        raise InputError(f"{len(names)} is too many for the {kind} list. The limit is {most}.")
    for at, name in enumerate(names):
        if name.casefold() in (earlier.casefold() for earlier in names[:at]):
            raise InputError(f"The {kind} {name} is there twice. Remove or rename one.")

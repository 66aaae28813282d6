"""What a client reads for money and for each product. None of it changes a result."""

import unicodedata
from dataclasses import dataclass, replace
from typing import get_args

from pitviz.model.units import PriceUnit
from pitviz.support.errors import InputError, check_choice

MAX_NAME = 24  # letters in a product's name
MAX_CURRENCY = 4  # letters in a currency's symbol


@dataclass(frozen=True)
class Naming:
    currency: str = "$"
    # Each pair is a column and what is given for it. They are sorted by the column.
    product_names: tuple[tuple[str, str], ...] = ()
    metal_units: tuple[tuple[str, str], ...] = ()

    def __post_init__(self) -> None:
        if not 0 < len(self.currency) <= MAX_CURRENCY or not all(map(_is_sign, self.currency)):
            raise InputError(
                f'"{self.currency[:20]}" is not a currency. Give a symbol or a code of up to '
                f"{MAX_CURRENCY} letters, such as €, R, A$ or CHF."
            )
        names = [name.strip().casefold() for _, name in self.product_names]
        for column, name in self.product_names:
            if not name.strip() or len(name) > MAX_NAME or not name.isprintable():
                raise InputError(f"The name of {column} needs 1 to {MAX_NAME} letters on one line.")
            if names.count(name.strip().casefold()) > 1:
                raise InputError(f"Two products are called {name}. Rename one.")
        for column, unit in self.metal_units:
            check_choice(f"The metal unit of {column}", unit, get_args(PriceUnit))
        for pairs in (self.product_names, self.metal_units):
            columns = [column.casefold() for column, _ in pairs]
            if twice := [column for column, _ in pairs if columns.count(column.casefold()) > 1]:
                raise InputError(f"The column {twice[0]} is there twice. Remove one.")
        object.__setattr__(self, "product_names", tuple(sorted(self.product_names)))
        object.__setattr__(self, "metal_units", tuple(sorted(self.metal_units)))

    def with_name(self, column: str, name: str) -> "Naming":
        """Give a column a name. An empty name brings back the usual one."""
        return replace(self, product_names=_with_entry(self.product_names, column, name))

    def with_metal_unit(self, column: str, unit: str) -> "Naming":
        """Give a column a metal unit. An empty unit brings back the usual one."""
        return replace(self, metal_units=_with_entry(self.metal_units, column, unit))


def _is_sign(letter: str) -> bool:
    return letter.isalpha() or unicodedata.category(letter) == "Sc" or letter in "./"


def _with_entry(
    pairs: tuple[tuple[str, str], ...], column: str, text: str
) -> tuple[tuple[str, str], ...]:
    others = tuple(pair for pair in pairs if pair[0].casefold() != column.casefold())
    return (*others, (column, text.strip())) if text.strip() else others


USUAL_NAMING = Naming()

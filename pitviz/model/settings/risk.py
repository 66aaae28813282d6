"""What is uncertain, and how much its downside matters."""

import math
from dataclasses import dataclass

import numpy as np

from pitviz.support.errors import InputError
from pitviz.support.size_limits import MAX_FACTOR, MAX_OUTCOMES

_RANGES = {
    "noise": (0, 2, "a share of the grade, such as 0.25"),
    "noise_range": (1e-9, 1e9, "a length above zero"),
    "noise_count": (1, MAX_OUTCOMES, f"1 to {MAX_OUTCOMES:,}"),
    "price_spread": (0, 1, "a share of the price, such as 0.2"),
    "price_count": (1, MAX_OUTCOMES, f"1 to {MAX_OUTCOMES:,}"),
    "seed": (0, 2**32, "a whole number from 0"),
    "weight": (0, 1, "0 to 1"),
    "confidence": (0, 1 - 1e-9, "a share from 0 to under 1, such as 0.9"),
    "capital": (0, 1e18, "an amount of zero or more"),
    "required_return": (0, 1000, "a share of the capital, such as 0.15"),
}


@dataclass(frozen=True)
class Risk:
    """Realisations come from one of: columns, files, the model's own stack, or noise."""

    columns: tuple[str, ...] = ()  # of values, or with economics of grades; * is a wildcard
    product: str | None = None  # whose grades those are; None for the first
    files: tuple[str, ...] = ()
    noise: float = 0.0  # its standard deviation, as a share of a block's revenue
    noise_range: float | None = None  # over which it is correlated; None for ten blocks
    noise_count: int = 50
    prices: tuple[float, ...] = ()  # revenue factors
    price_spread: float = 0.0  # in place of those: the standard deviation of a lognormal price
    price_count: int = 20
    seed: int = 0
    weight: float = 0.0  # of CVaR against the mean
    confidence: float = 0.9
    capital: float | None = None  # asks the investment question
    required_return: float = 0.0  # expected, over the capital

    def __post_init__(self) -> None:
        for name, (least, most, form) in _RANGES.items():
            if (number := getattr(self, name)) is not None and not least <= number <= most:
                what = "risk weight" if name == "weight" else name.replace("_", " ")
                raise InputError(f"{number:g} is not possible for the {what}. Give {form}.")
        if not all(0 <= price <= MAX_FACTOR for price in self.prices):
            raise InputError(f"Prices are factors of the base price. Give 0 to {MAX_FACTOR:g}.")
        if self.prices and self.price_spread:
            raise InputError("Prices are either listed or drawn. Give the list or the spread.")
        if bool(self.columns) + bool(self.files) + bool(self.noise) > 1:
            raise InputError("Realisations come from columns, files or noise. Give one of them.")

    def price_factors(self) -> tuple[float, ...]:
        """Drawn ones have a mean of about 1."""
        if not self.price_spread:
            return self.prices or (1.0,)
        sigma = math.sqrt(math.log1p(self.price_spread**2))
        drawn = np.random.default_rng([self.seed, 0]).lognormal(
            -(sigma**2) / 2, sigma, self.price_count
        )
        return tuple(drawn.clip(max=MAX_FACTOR).tolist())

"""What is uncertain, and how much its downside matters."""

import math
from dataclasses import dataclass

import numpy as np

from pitviz.model.settings import kinds
from pitviz.model.settings.declaration import check_settings, setting
from pitviz.support.errors import InputError
from pitviz.support.size_limits import MAX_FACTOR, MAX_OUTCOMES

REALISATIONS, PRICES, AVERSION = "Realisations", "Prices", "Aversion"  # the forms' headings


@dataclass(frozen=True)
class Risk:
    """The settings of the risk.

    The realisations come from one source: columns, files, the model's own stacked grids, or noise.
    """

    columns: tuple[str, ...] = setting(
        (),
        kinds.COLUMNS,
        "Realisation columns",
        "The columns that each hold one realisation: of the values, or with economics, of one "
        "product's grades.",
        form=REALISATIONS,
        short_label="Columns",
        option="--realisation-columns",
        replaces=("files", "noise"),
    )
    product: str | None = setting(
        None,
        kinds.COLUMN,
        "Product that varies",
        "The product whose grades the realisation columns hold.",
        form=REALISATIONS,
        short_label="Product",
        when_empty="the first",
    )
    files: tuple[str, ...] = setting(
        (),
        kinds.FILES,
        "Realisation files",
        "One file for each realisation, on the model's grid. Grids that are stacked in the "
        "model's own file are set when it is imported.",
        form=REALISATIONS,
        short_label="Or files",
        option="--realisation-file",
        replaces=("columns", "noise"),
    )
    noise: float = setting(
        0.0,
        kinds.SHARE.within(0, 2, "a share of the grade, such as 0.25"),
        "Noise",
        "For a model with no realisations, assume that each block's revenue varies with this "
        "standard deviation.",
        form=REALISATIONS,
        short_label="Or noise",
        replaces=("columns", "files"),
    )
    noise_range: float | None = setting(
        None,
        kinds.LENGTH.within(1e-9, 1e9, "a length above zero"),
        "Noise range",
        "The distance over which the noise is correlated.",
        form=REALISATIONS,
        short_label="Range",
        when_empty="ten blocks",
    )
    noise_count: int = setting(
        50,
        kinds.WHOLE.within(1, MAX_OUTCOMES),
        "Number of noisy realisations",
        "How many realisations of the noise are made.",
        form=REALISATIONS,
        short_label="How many",
    )
    prices: tuple[float, ...] = setting(
        (),
        kinds.PRICE_FACTORS,
        "Prices",
        "Equally likely prices, as factors of the revenue. Each meets every realisation.",
        form=PRICES,
        short_label="Factors (×)",
        replaces=("price_spread",),
    )
    price_spread: float = setting(
        0.0,
        kinds.SHARE.within(0, 1, "a share of the price, such as 0.2"),
        "Price spread",
        "In place of a list, draw prices from a lognormal distribution with this standard "
        "deviation.",
        form=PRICES,
        short_label="Or spread",
        replaces=("prices",),
    )
    price_count: int = setting(
        20,
        kinds.WHOLE.within(1, MAX_OUTCOMES),
        "Number of prices drawn",
        "How many prices are drawn.",
        form=PRICES,
        short_label="How many",
    )
    seed: int = setting(
        0,
        kinds.WHOLE.within(0, 2**32, "a whole number from 0"),
        "Random seed",
        "The same seed draws the same noise and the same prices.",
        form=PRICES,
        short_label="Seed",
        always_reported=True,
    )
    weight: float = setting(
        0.0,
        kinds.NUMBER.within(0, 1),
        "Risk weight",
        "The weight of CVaR against the mean. At 0 the pit has the best mean, and at 1 the best "
        "CVaR.",
        form=AVERSION,
        short_label="Weight",
        option="--risk-weight",
        always_reported=True,
    )
    confidence: float = setting(
        0.9,
        kinds.SHARE.within(0, 1 - 1e-9, "a share from 0 to under 1, such as 0.9"),
        "Confidence",
        "At 90 %, VaR and CVaR measure the worst tenth of the outcomes.",
        form=AVERSION,
        always_reported=True,
    )
    capital: float | None = setting(
        None,
        kinds.MONEY.within(0, 1e18, "an amount of zero or more"),
        "Capital",
        "Also find the pit of least risk that is expected to repay this capital.",
        form=AVERSION,
    )
    required_return: float = setting(
        0.0,
        kinds.SHARE.within(0, 1000, "a share of the capital, such as 0.15"),
        "Required return",
        "The return on the capital that the pit's mean value must give.",
        form=AVERSION,
        short_label="Return",
    )

    def __post_init__(self) -> None:
        check_settings(self)
        if self.prices and self.price_spread:
            raise InputError("Prices are either listed or drawn. Give the list or the spread.")
        if bool(self.columns) + bool(self.files) + bool(self.noise) > 1:
            raise InputError("Realisations come from columns, files or noise. Give one of them.")

    def price_factors(self) -> tuple[float, ...]:
        """Return the listed prices, or draw them from a distribution whose mean is 1."""
        if not self.price_spread:
            return self.prices or (1.0,)
        sigma = math.sqrt(math.log1p(self.price_spread**2))
        drawn = np.random.default_rng([self.seed, 0]).lognormal(
            -(sigma**2) / 2, sigma, self.price_count
        )
        return tuple(drawn.clip(max=MAX_FACTOR).tolist())

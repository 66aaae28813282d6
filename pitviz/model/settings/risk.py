"""What is uncertain, and how much its downside matters."""

from dataclasses import dataclass

from pitviz.model.settings import kinds
from pitviz.model.settings.declaration import check_settings, setting
from pitviz.support.errors import InputError
from pitviz.support.size_limits import MAX_OUTCOMES

# These are the forms' headings.
REALISATIONS, PRICES, COSTS, AVERSION = "Realisations", "Prices", "Costs", "Aversion"

_PRICE_SETTINGS = ("price_factors", "price_factor_spread", "prices", "price_spread")
_SPREAD = kinds.SHARE.within(0, 1, "a share from 0 to 1, such as 0.2")


def _other_than(name: str) -> tuple[str, ...]:
    return tuple(other for other in _PRICE_SETTINGS if other != name)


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
        form_unit="realisations",
    )
    price_factors: tuple[float, ...] = setting(
        (),
        kinds.PRICE_FACTORS,
        "Price factors",
        "Equally likely factors of every product's price. The royalty follows the price, and the "
        "selling cost does not. They need economics.",
        form=PRICES,
        short_label="Price",
        replaces=_other_than("price_factors"),
    )
    price_factor_spread: float = setting(
        0.0,
        _SPREAD,
        "Spread of the price factor",
        "In place of a list, draw price factors from a lognormal distribution with a mean of 1 and "
        "this standard deviation.",
        form=PRICES,
        short_label="Or spread",
        replaces=_other_than("price_factor_spread"),
    )
    prices: tuple[float, ...] = setting(
        (),
        kinds.PRICE_FACTORS,
        "Revenue factors",
        "In place of price factors, equally likely factors of the revenue. They scale the selling "
        "cost along with the price. In a column of values, they scale the positive values.",
        form=PRICES,
        short_label="Or revenue",
        replaces=_other_than("prices"),
    )
    price_spread: float = setting(
        0.0,
        _SPREAD,
        "Spread of the revenue factor",
        "In place of a list, draw revenue factors from a lognormal distribution with a mean of 1 "
        "and this standard deviation. They scale the selling cost along with the price.",
        form=PRICES,
        short_label="Or spread",
        replaces=_other_than("price_spread"),
    )
    price_count: int = setting(
        20,
        kinds.WHOLE.within(1, MAX_OUTCOMES),
        "Number of draws",
        "How many factors are drawn for a spread of price, revenue or cost.",
        form=PRICES,
        short_label="Draws",
        form_unit="draws",
    )
    seed: int = setting(
        0,
        kinds.WHOLE.within(0, 2**32, "a whole number from 0"),
        "Random seed",
        "The same seed draws the same noise, and pairs drawn prices with the same drawn costs.",
        form=PRICES,
        short_label="Seed",
        always_reported=True,
    )
    cost_factors: tuple[float, ...] = setting(
        (),
        kinds.PRICE_FACTORS,
        "Cost factors",
        "Equally likely factors of the mining and processing costs. The selling cost, the fixed "
        "cost and the capital do not follow them. They need economics.",
        form=COSTS,
        short_label="Cost",
        replaces=("cost_spread",),
    )
    cost_spread: float = setting(
        0.0,
        _SPREAD,
        "Spread of the cost factor",
        "In place of a list, draw cost factors from a lognormal distribution with a mean of 1 and "
        "this standard deviation.",
        form=COSTS,
        short_label="Or spread",
        replaces=("cost_factors",),
    )
    weight: float = setting(
        0.0,
        kinds.NUMBER.within(0, 1),
        "Risk weight",
        "The weight of CVaR against the mean. At 0 the pit has the best mean, and at 1 the best "
        "CVaR.",
        form=AVERSION,
        short_label="Weight",
        form_unit="0 to 1",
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
        "Also find the pit of least risk whose mean undiscounted value repays this capital. In the "
        "chance of a loss and the NPV of each outcome, it takes the place of the plan's capital.",
        form=AVERSION,
        when_empty="the plan's",
    )
    required_return: float = setting(
        0.0,
        kinds.SHARE.within(0, 1000, "a share of the capital, such as 0.15"),
        "Required return",
        "The return on the capital over the mine's whole life. The search for the pit of least "
        "risk tests it against undiscounted value. The final pit's mean NPV is tested too.",
        form=AVERSION,
        short_label="Return",
    )

    def __post_init__(self) -> None:
        check_settings(self)
        if sum(bool(getattr(self, name)) for name in _PRICE_SETTINGS) > 1:
            raise InputError(
                "Prices are either listed or drawn, as factors of the price or of the revenue. "
                "Give one list or one spread."
            )
        if self.cost_factors and self.cost_spread:
            raise InputError("Costs are either listed or drawn. Give the list or the spread.")
        if bool(self.columns) + bool(self.files) + bool(self.noise) > 1:
            raise InputError("Realisations come from columns, files or noise. Give one of them.")

    @property
    def needs_economics(self) -> bool:
        """Whether prices or costs vary apart from the revenue, as a column of values cannot."""
        prices = self.price_factors or self.price_factor_spread
        return bool(prices or self.cost_factors or self.cost_spread)

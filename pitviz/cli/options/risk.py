"""The options of a risk study."""

from dataclasses import dataclass
from typing import Annotated

from cyclopts import Group, Parameter

from pitviz.cli.options.model import Text, option

RISK = Group("Risk", sort_key=7)


@Parameter(name="*")
@dataclass(kw_only=True)
class RiskOptions:
    columns: Annotated[
        Text,
        option(
            RISK,
            "A,B,C",
            "Columns of values or grades; * is a wildcard.",
            name="--realisation-columns",
        ),
    ] = None
    product: Annotated[
        Text, option(RISK, "COLUMN", "Whose grades those are. Default: the first.")
    ] = None
    files: Annotated[
        list[str] | None,
        option(
            RISK, "FILE", "A realisation on the same grid. Repeat it.", name="--realisation-file"
        ),
    ] = None
    noise: Annotated[
        Text, option(RISK, "SHARE", "Assume correlated noise on revenue, such as 0.25.")
    ] = None
    noise_range: Annotated[
        Text, option(RISK, "LENGTH", "Over which it is correlated. Default: ten blocks.")
    ] = None
    noise_count: Annotated[Text, option(RISK, "N", "Its realisations. Default: 50.")] = None
    prices: Annotated[Text, option(RISK, "LIST", "Revenue factors, such as 0.8,1,1.2.")] = None
    price_spread: Annotated[
        Text, option(RISK, "SHARE", "Or draw lognormal prices with this deviation.")
    ] = None
    price_count: Annotated[Text, option(RISK, "N", "How many are drawn. Default: 20.")] = None
    seed: Annotated[Text, option(RISK, "N", "Of the noise and the prices. Default: 0.")] = None
    weight: Annotated[
        Text,
        option(
            RISK,
            "W",
            "Of CVaR against the mean, from 0 to 1. Default: 0.",
            name="--risk-weight",
            allow_leading_hyphen=True,
        ),
    ] = None
    confidence: Annotated[
        Text, option(RISK, "B", "CVaR is the mean of the worst 1 - B. Default: 0.9.")
    ] = None
    capital: Annotated[
        Text, option(RISK, "C", "Also find the pit of least risk that repays this.")
    ] = None
    required_return: Annotated[
        Text, option(RISK, "R", "Expected over the capital, such as 0.15.")
    ] = None

"""Numbers as an engineer reads them: $1.42 B, 527 Mt, never 1.42e+09."""

import math
from collections.abc import Sequence

from pitviz.model.grid import Grid
from pitviz.model.units import with_currency
from pitviz.valuation.pit_totals import Figures

_HECTARE, _ACRE = 10_000, 43_560  # in square metres and square feet


def rounded(number: float, digits: int = 3) -> str:
    """Format with at least this many significant digits, with thousands marks and no exponent."""
    number = float(f"{number:.{digits}g}") if abs(number) < 10**digits else number
    magnitude = math.floor(math.log10(abs(number))) if number else digits
    return f"{number + 0.0:,.{min(max(digits - 1 - magnitude, 0), 12)}f}".replace("-", "−")


def trimmed(number: float, digits: int = 3) -> str:
    """Format as ``rounded`` does, but without trailing zeros in the decimals."""
    text = rounded(number, digits)
    return text.rstrip("0").rstrip(".") if "." in text else text


def money(amount: float, currency: str, exact_digits: bool = True, digits: int = 3) -> str:
    size, prefix = _scaled(abs(amount), (" k", " M", " B", " T"))
    figure = (rounded if exact_digits else trimmed)(size, digits)
    return f"{'−' if amount < 0 else ''}{with_currency(figure, currency)}{prefix}"


def exact_money(amount: float, currency: str) -> str:
    figure = f"{abs(amount):,.2f}".removesuffix(".00")
    return f"{'−' if amount < 0 else ''}{with_currency(figure, currency)}"


def tonnes(amount: float, exact_digits: bool = True) -> str:
    size, prefix = _scaled(amount, ("k", "M"))
    return f"{(rounded if exact_digits else trimmed)(size)} {prefix}t"


def area(size: float, length_unit: str) -> str:
    """Format square metres as hectares, or square feet as acres."""
    if length_unit == "m":
        return f"{trimmed(size / _HECTARE)} ha"
    return f"{trimmed(size / _ACRE)} acres"


def metal(amount: float, unit: str) -> str:
    """Format an amount of metal, such as 527 Mt, 1.20 Moz or 310 Mlb."""
    if unit in ("g", "kg"):  # Nobody says Mg or kkg.
        grams = amount * (1000 if unit == "kg" else 1)
        size, prefix = _scaled(grams, ("k",))
        return tonnes(grams / 1e6) if grams >= 999_500 else f"{rounded(size)} {prefix}g"
    size, prefix = _scaled(amount, ("k", "M"))
    return f"{rounded(size)} {prefix}{unit}"


def grade(number: float, unit: str) -> str:
    return f"{rounded(number)} {unit}".strip()


def rock(amount: float, figures: Figures) -> str:
    """Format ore or waste in tonnes, or in blocks if the model has no tonnes."""
    return f"{amount:,.0f} blocks" if figures.tonnes is None else tonnes(amount)


def strip_ratio(figures: Figures) -> str:
    return "–" if figures.strip_ratio is None else f"{figures.strip_ratio:z,.2f}"


def percent_change(share: float) -> str:
    """Format a gain or a loss, such as +1.2 % or −0.4 %."""
    sign = "+" if round(100 * share, 1) else ""
    return f"{100 * share:{sign}z,.1f} %".replace("-", "−")


def headline(figures: Figures, currency: str) -> str:
    basis = "undiscounted" if figures.undiscounted is None else "bench-discounted"
    return f"{money(figures.value, currency)} {basis}  ·  {rock(figures.ore, figures)} of ore"


def factor(revenue_factor: float) -> str:
    is_round = round(revenue_factor, 2) == revenue_factor
    return f"{revenue_factor:.2f}" if is_round else trimmed(revenue_factor, 6)


def times(three: Sequence[float]) -> str:
    """Format three sizes or counts, such as 10 × 10 × 5."""
    return " × ".join(trimmed(number, 6) for number in three)


def axis_names(grid: Grid) -> tuple[str, str, str]:
    return "E", "N", "Depth" if grid.z_down else "RL"


def coordinate(number: float) -> str:
    """Format a coordinate with thin gaps between the thousands, as on a map."""
    return trimmed(number, 4).replace(",", "\u202f")


def coordinates(numbers: Sequence[float]) -> list[str]:
    """Format coordinates alike, with the fewest decimals that give them all to a hundredth."""
    decimals = next(d for d in range(3) if all(round(n, d) == round(n, 2) for n in numbers))
    return [f"{n:z,.{decimals}f}".replace(",", "\u202f").replace("-", "−") for n in numbers]


def _scaled(amount: float, prefixes: tuple[str, ...]) -> tuple[float, str]:
    chosen = ""
    for prefix in prefixes:
        if abs(amount) >= 999.5:
            amount, chosen = amount / 1000, prefix
    return amount, chosen


def scale_length(most: float) -> float:
    """Return a scale bar's length: the largest 1, 2 or 5 times a power of ten that fits."""
    power = 10.0 ** math.floor(math.log10(most))
    return power * (5 if most >= 5 * power else 2 if most >= 2 * power else 1)

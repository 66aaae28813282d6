"""Units, by their exact definitions. Mass is held in tonnes; lengths stay as the file has them."""

from typing import Literal, TypeAlias, get_args

LengthUnit: TypeAlias = Literal["m", "ft"]
MassUnit: TypeAlias = Literal["t", "ton"]  # tonne, short ton
MetalUnit: TypeAlias = Literal["g", "kg", "oz", "lb", "t"]  # for a column of the metal in a block
GradeUnit: TypeAlias = Literal["g/t", "ppm", "ppb", "%", "fraction", "oz/t", "oz/ton", MetalUnit]
ValuePer: TypeAlias = Literal["block", "t", "ton", "m3", "yd3"]  # what one value is of
PriceUnit: TypeAlias = Literal["g", "oz", "lb", "kg", "t", "ton"]

METRES: dict[str, float] = {"m": 1.0, "ft": 0.3048}
CUBIC_METRES: dict[str, float] = {"m3": 1.0, "ft3": 0.3048**3, "yd3": 0.9144**3}
GRAMS: dict[str, float] = {
    "g": 1.0,
    "oz": 31.1034768,  # troy
    "lb": 453.59237,
    "kg": 1e3,
    "t": 1e6,
    "ton": 907_184.74,
}
TONNES: dict[str, float] = {unit: GRAMS[unit] / GRAMS["t"] for unit in ("t", "ton")}
GRAMS_A_TONNE: dict[str, float] = {
    "g/t": 1.0,
    "ppm": 1.0,
    "ppb": 1e-3,
    "%": 1e4,
    "fraction": 1e6,
    "kg/t": GRAMS["kg"],
    "lb/t": GRAMS["lb"],
    "t/t": GRAMS["t"],
    "oz/t": GRAMS["oz"],
    "oz/ton": GRAMS["oz"] / TONNES["ton"],
}


def is_metal(unit: str | None) -> bool:
    """Return whether a column in this unit holds the metal in a block, and not its grade."""
    return unit in get_args(MetalUnit)


def with_currency(figure: str, currency: str) -> str:
    """Put a currency before a figure. A code stands apart from it, as in CHF 12 but R12."""
    is_code = len(currency) > 1 and (currency[-1].isalpha() or currency[-1] == ".")
    return f"{currency} {figure}" if is_code else f"{currency}{figure}"


def as_grade(unit: str) -> str:
    """Return the unit of the grades that a column in this unit gives."""
    return f"{unit}/t" if is_metal(unit) else unit

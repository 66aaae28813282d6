"""Units, by their exact definitions. Mass is held in tonnes; lengths stay as the file has them."""

from typing import Literal, TypeAlias

LengthUnit: TypeAlias = Literal["m", "ft"]
MassUnit: TypeAlias = Literal["t", "ton"]  # tonne, short ton
GradeUnit: TypeAlias = Literal["g/t", "ppm", "%", "oz/t", "oz/ton"]
PriceUnit: TypeAlias = Literal["g", "oz", "lb", "kg", "t", "ton"]

METRES: dict[str, float] = {"m": 1.0, "ft": 0.3048}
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
    "%": 1e4,
    "oz/t": GRAMS["oz"],
    "oz/ton": GRAMS["oz"] / TONNES["ton"],
}

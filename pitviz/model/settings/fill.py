"""The waste that fills padding, and cells under the ground that the file does not list."""

from dataclasses import dataclass

from pitviz.model.settings.economics import MONEY
from pitviz.support.errors import InputError
from pitviz.support.size_limits import MAX_DENSITY


@dataclass(frozen=True)
class Fill:
    """None leaves a number to the model's typical waste."""

    density: float | None = None  # t/m³
    cost: float | None = None  # the cost of mining a tonne, or the economics' unit of mass

    def __post_init__(self) -> None:
        if self.density is not None and not 0 < self.density <= MAX_DENSITY:
            raise InputError(f"Filled waste cannot have a density of {self.density:g}. Give t/m³.")
        if self.cost is not None:
            MONEY.check("the cost of filled waste", self.cost)


TYPICAL = Fill()

"""What a pit must respect besides its slopes."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from pitviz.model.polygons import Polygon, check_polygon
from pitviz.support.errors import InputError, check_choice

Counted: TypeAlias = Literal["rock", "ore"]


@dataclass(frozen=True)
class Limits:
    tonnage: float | None = None  # blocks, in a model without tonnes
    tonnage_of: Counted = "rock"
    min_bottom_width: float | None = None
    floor: float | None = None  # an elevation; a depth in a model whose z is down
    lease: tuple[Polygon, ...] = ()  # the pit stays inside these
    exclusions: tuple[Polygon, ...] = ()

    def __post_init__(self) -> None:
        check_choice("tonnage_of", self.tonnage_of, get_args(Counted))
        for what, size in (("tonnage", self.tonnage), ("bottom width", self.min_bottom_width)):
            if size is not None and not (math.isfinite(size) and size > 0):
                raise InputError(f"A pit cannot have a {what} of {size:g}. Give one above zero.")
        if not math.isfinite(self.floor or 0):
            raise InputError("The floor is not a number. Give an elevation, or leave it out.")
        for polygon in self.lease:
            check_polygon(polygon, "The lease")
        for polygon in self.exclusions:
            check_polygon(polygon, "An exclusion")

    @property
    def ground(self) -> "Limits":
        """Only those that put ground out of bounds, which shells obey too."""
        return Limits(floor=self.floor, lease=self.lease, exclusions=self.exclusions)

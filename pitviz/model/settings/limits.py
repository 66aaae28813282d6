"""What a pit must respect besides its slopes."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from pitviz.model.polygons import Polygon
from pitviz.model.settings import kinds
from pitviz.model.settings.declaration import check_settings, setting

Counted: TypeAlias = Literal["rock", "ore"]

LIMITS = "Limits"  # the heading of the form


@dataclass(frozen=True)
class Limits:
    """The limits on a pit. In a model that has no tonnes, the tonnage counts blocks."""

    tonnage: float | None = setting(
        None,
        kinds.TONNES,
        "Tonnage",
        "The pit is the best one found of this size. The shells do not change.",
        form=LIMITS,
    )
    tonnage_of: Counted = setting(
        "rock",
        kinds.Words.of(rock="Rock", ore="Ore"),
        "Tonnage counted",
        "Whether the tonnage counts all the rock, or only the ore.",
        form=LIMITS,
        short_label="Of",
        needs=("tonnage",),
    )
    min_bottom_width: float | None = setting(
        None,
        kinds.LENGTH,
        "Minimum bottom width",
        "Every part of the pit's floors lies in a square this wide. The shells do not change.",
        form=LIMITS,
        short_label="Bottom width",
    )
    floor: float | None = setting(
        None,
        kinds.ELEVATION,
        "Floor elevation",
        "Nothing under this elevation is mined. In a model whose z is down, it is a depth.",
        form=LIMITS,
        short_label="Floor",
    )
    lease: tuple[Polygon, ...] = setting(
        (), kinds.OUTLINES, "Lease", "The pit stays inside these outlines.", form=LIMITS
    )
    exclusions: tuple[Polygon, ...] = setting(
        (),
        kinds.OUTLINES,
        "Exclusion",
        "The pit stays out of these outlines.",
        form=LIMITS,
        option="--exclude",
    )

    def __post_init__(self) -> None:
        check_settings(self)

    @property
    def ground(self) -> "Limits":
        """The limits that put ground out of bounds, which the shells obey too."""
        return Limits(floor=self.floor, lease=self.lease, exclusions=self.exclusions)

"""What designing a pit gives."""

from dataclasses import dataclass
from typing import TYPE_CHECKING, NamedTuple

from pitviz.model.caveats import Caveat
from pitviz.model.settings.pit_design import Design, Layout

if TYPE_CHECKING:  # These need shapely, which is slow to load.
    from pitviz.design.check import DesignCheck
    from pitviz.design.geometry import Geometry
    from pitviz.design.reconciliation import Reconciliation
    from pitviz.design.wall_rules import WallRules

STUDY_LEVEL = "This is a study-level design, for an engineer to review."


class LeftOutFloor(NamedTuple):
    """A floor of the shell that no ramp reaches, with the rock under the level where it stops."""

    place: tuple[float, float, float]  # its lowest point, in mine coordinates
    depth: float
    value: float
    ore: float  # tonnes, or blocks in a model that has no tonnes


@dataclass(frozen=True, eq=False)
class PitDesign:
    settings: Design  # those that made it
    layout: Layout  # With it in the study, the same design is made again without a search.
    rules: "WallRules"
    series: str  # "shells" or "pushbacks"
    number: int | None  # the pit of that series which it follows; None is the pit itself
    geometry: "Geometry"
    reconciliation: "Reconciliation"
    check: "DesignCheck"
    left_out: tuple[LeftOutFloor, ...]
    notes: tuple[Caveat, ...]
    layouts_tried: int  # 1 if it was not searched for

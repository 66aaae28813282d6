"""The settings that turn a shell into benches and a haul ramp, and the layout that was found."""

import math
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias

from pitviz.model.settings import design_kinds, kinds
from pitviz.model.settings.declaration import check_settings, setting
from pitviz.model.settings.design_kinds import ByWall, Place
from pitviz.support.errors import InputError

Direction: TypeAlias = Literal["best", "clockwise", "anticlockwise"]

BENCHES, RAMP, ROUTE = "Benches", "Ramp", "Route"  # the forms' headings

_WIDTH = kinds.LENGTH.within(0, 1000)
_SIZE = kinds.LENGTH.within(0.1, 5000)
_BENCH_COUNT = replace(kinds.WHOLE, unit="benches", form_unit="benches")


@dataclass(frozen=True)
class Design:
    """Lengths are in the model's unit. Whatever the route leaves open, the search chooses."""

    shell: int | None = setting(
        None,
        kinds.SHELL_NUMBER,
        "Shell to design",
        "The design follows this shell in place of the final pit.",
        form=BENCHES,
        short_label="Pit",
        option="--design-shell",
        when_empty="the final pit",
        replaces=("pushback",),
    )
    pushback: int | None = setting(
        None,
        kinds.WHOLE.within(1, kinds.LARGEST, "a pushback's number, counted from 1"),
        "Pushback to design",
        "The design follows the pit at the end of this pushback in place of the final pit.",
        form=BENCHES,
        short_label="Pit",
        option="--design-pushback",
        when_empty="the final pit",
        replaces=("shell",),
    )
    bench_height: ByWall = setting(
        (),
        design_kinds.BENCH_HEIGHT,
        "Bench height",
        "The height from one berm to the next. Where it differs, each height must be a whole "
        "multiple of the least.",
        form=BENCHES,
        short_label="Height",
        when_empty="whole blocks, 10 m or more",
    )
    face_angle: ByWall = setting(
        (),
        design_kinds.FACE_ANGLE,
        "Face angle",
        "The angle of each bench's face, from the horizontal. No face is steeper.",
        form=BENCHES,
        when_empty="70, or more for a steep dip",
    )
    berm: ByWall = setting(
        (),
        design_kinds.BERM,
        "Berm width",
        "The least width of each berm. Berms are made wider wherever the overall dip needs it.",
        form=BENCHES,
        short_label="Berm",
        when_empty="what keeps the dip",
    )
    catch_berm: float | None = setting(
        None,
        _SIZE,
        "Catch berm width",
        "The width of the wider berms that break a high wall.",
        form=BENCHES,
        short_label="Catch berm",
    )
    catch_berm_every: int = setting(
        6,
        _BENCH_COUNT.within(2, 100),
        "Catch berm interval",
        "The benches from one catch berm to the next, counted from the bottom of the shell.",
        form=BENCHES,
        short_label="Every",
        needs=("catch_berm",),
    )
    min_floor: float | None = setting(
        None,
        _SIZE,
        "Minimum floor width",
        "Each floor of the design holds a circle this wide.",
        form=BENCHES,
        short_label="Least floor",
        when_empty="the bottom width, or 30 m",
    )
    ramp_width: float | None = setting(
        None,
        _WIDTH,
        "Ramp width",
        "The whole width of the road, with its windrow and its drain. 0 gives benches alone.",
        form=RAMP,
        short_label="Width",
        when_empty="25 m",
    )
    ramp_grade: float = setting(
        10.0,
        replace(kinds.NUMBER, metavar="PERCENT", unit="%", form_unit="%").within(
            2, 25, "a percentage from 2 to 25, such as 10"
        ),
        "Ramp grade",
        "The grade of the road in percent. On a curve it holds along the inside edge.",
        form=RAMP,
        short_label="Grade",
        always_reported=True,
    )
    switchback_radius: float | None = setting(
        None,
        _SIZE,
        "Least turning radius",
        "The least radius of the road's centre line, in its switchbacks and its other curves.",
        form=RAMP,
        short_label="Least radius",
        when_empty="0.8 of the ramp's width",
    )
    single_lane_benches: int | None = setting(
        None,
        _BENCH_COUNT.within(0, 1000),
        "Single lane",
        "The road has one lane for this many benches above each floor.",
        form=RAMP,
        when_empty="none",
    )
    single_lane_width: float | None = setting(
        None,
        _SIZE,
        "Single lane width",
        "The whole width of the road where it has one lane.",
        form=RAMP,
        short_label="Its width",
        when_empty="0.6 of the ramp's width",
        needs=("single_lane_benches",),
    )
    barred_sectors: tuple[tuple[float, ...], ...] = setting(
        (),
        design_kinds.SECTORS,
        "Barred sectors",
        "Each ramp keeps off the walls in these directions from the middle of its own floor.",
        form=ROUTE,
        short_label="Barred",
    )
    exit: Place = setting(
        (),
        design_kinds.PLACE,
        "Ramp exit",
        "The main ramp reaches the ground as near to this place as it can.",
        form=ROUTE,
        short_label="Exit",
        option="--ramp-exit",
        when_empty="searched",
    )
    start: Place = setting(
        (),
        design_kinds.PLACE,
        "Ramp start",
        "The main ramp leaves the floor at the side that is nearest to this place.",
        form=ROUTE,
        short_label="Start",
        option="--ramp-start",
        when_empty="searched",
    )
    direction: Direction = setting(
        "best",
        kinds.Words.of(best="Searched", clockwise="Clockwise", anticlockwise="Anticlockwise"),
        "Ramp direction",
        "The way that the main ramp turns as it climbs from the floor, seen from above.",
        form=ROUTE,
        short_label="Direction",
        option="--ramp-direction",
    )
    switchbacks: tuple[float, ...] | None = setting(
        None,
        design_kinds.LEVELS,
        "Switchbacks",
        "The main ramp turns back on the benches nearest to these elevations. It also turns back "
        "before a barred sector.",
        form=ROUTE,
        when_empty="searched",
    )
    inset: float | None = setting(
        None,
        kinds.LENGTH.within(-1000, 1000),
        "Inset of the walls",
        "The benches are drawn this far inside the shell, since the ramp pushes the walls out.",
        form=ROUTE,
        short_label="Inset",
        when_empty="searched",
    )

    def __post_init__(self) -> None:
        check_settings(self)
        if self.shell and self.pushback:
            raise InputError("A design follows one pit. Give a shell or a pushback, not both.")


USUAL_DESIGN = Design()


@dataclass(frozen=True)
class Route:
    """How one ramp climbs. Its floor is the one nearest to its start."""

    start: Place
    is_clockwise: bool = True
    switchbacks: tuple[float, ...] = ()  # elevations, in mine coordinates

    def __post_init__(self) -> None:
        if len(self.start) != 2 or not all(map(math.isfinite, (*self.start, *self.switchbacks))):
            raise InputError("A route needs a start of east and north, and finite switchbacks.")


@dataclass(frozen=True)
class Layout:
    """What a search found. A study keeps it, so that its design is made again without a search."""

    inset: float = 0.0
    lift: int = 0  # the benches that are left out at the bottom of the deepest floor
    routes: tuple[Route, ...] = ()  # The first is the main ramp. A floor with none is left out.
    aimed_at: Place = ()  # the exit that the main ramp was aimed at
    searched_on: str = ""  # a digest of the shell and the benches that it was searched for

    def __post_init__(self) -> None:
        if not (abs(self.inset) <= 1000 and self.lift >= 0 and len(self.aimed_at) in (0, 2)):
            raise InputError("The design's layout is damaged. Delete it, and search again.")

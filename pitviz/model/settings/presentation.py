"""What a study shows to a client: its saved views, and whom it is for."""

import math
from dataclasses import dataclass, replace
from typing import Literal, TypeAlias, get_args

from pitviz.model.pit_series import SERIES
from pitviz.model.settings.chosen_shell import ChosenShell, ShellsBy
from pitviz.support.errors import InputError, check_choice
from pitviz.support.size_limits import MAX_CAPTION, MAX_EXAGGERATION, MAX_TICKED, MAX_VIEWS

WallColouring: TypeAlias = Literal["rock", "achieved", "difference"]
Nesting: TypeAlias = Literal["wedge", "translucent", "exploded"]
Paper: TypeAlias = Literal["a4", "letter"]
LayerName: TypeAlias = Literal[
    "ground",
    "pit",
    "blocks",
    "ore_only",
    "mined_blocks",
    "bound",
    "outer",
    "shells",
    "cutaway",
    "smooth",
    "benches",
    "grid",
    "exploded",
    "translucent",
    "light",
    "design",
    "ore_left",
    "extra_waste",
]
DESIGN_LAYERS: tuple[LayerName, ...] = ("design", "ore_left", "extra_waste")
# A ticked pit is known by its factor, and by how many later pits share that factor. Only the cuts
# of a gap share one.
Tick: TypeAlias = tuple[float, int]

FOUND_PIT = 0


@dataclass(frozen=True)
class SavedView:
    """A position of the camera, and what it shows.

    Points are in mine coordinates, so that padding or reblocking leaves them where they are.
    """

    caption: str = ""
    azimuth: float = 335.0  # the direction that the camera looks along
    plunge: float = 46.0
    focus: tuple[float, ...] = ()  # the middle of the view; empty for the whole model
    height: float | None = None  # the distance from the bottom of the view to its top
    show: tuple[LayerName, ...] = ("ground", "pit", "blocks", "ore_only")
    colour: str | None = None  # what the blocks are coloured by; None for the first grade
    cutoff: float | None = None
    walls: WallColouring = "rock"
    exaggeration: float = 1.0
    scenario: str | None = None  # None for the current one
    series: str = "shells"
    shell: int | None = None  # None for the final pit, and FOUND_PIT for the pit that was found
    section: tuple[tuple[float, ...], ...] = ()  # its two ends, each as (east, north)
    bench: float | None = None  # an elevation, above which the model is cut away
    # These say what the shell was when the view was saved. Without a factor, its number counts.
    factor: float | None = None
    shells_by: ShellsBy = "revenue"
    cut: tuple[int, ...] = ()
    ticked: tuple[Tick, ...] | None = None  # the pits drawn together; None for a well spaced few

    def __post_init__(self) -> None:
        _check_text("caption", self.caption)
        check_choice("A series of pits", self.series, tuple(SERIES))
        for switch in self.show:
            check_choice("A layer", switch, get_args(LayerName))
        places = (*self.focus, *(at for end in self.section for at in end), self.bench or 0)
        ticked = self.ticked or ()
        rules = {
            "numbers for its places": all(abs(at) < 1e12 for at in places),
            "an azimuth": math.isfinite(self.azimuth),
            "a plunge from -90 to 90": -90 <= self.plunge <= 90,
            "three numbers for its focus": len(self.focus) in (0, 3),
            "a height above zero": self.height is None or 0 < self.height < 1e12,
            "two different ends for its section": len(self.section)
            == len({*self.section})
            in (0, 2),
            "a shell from 1, or 0 for the pit": self.shell is None or self.shell >= FOUND_PIT,
            "a shell from 1 among the shells, to go with its factor": self.factor is None
            or (self.series == "shells" and bool(self.shell)),
            "a factor, to go with its cut": self.factor is not None or not self.cut,
            "a factor or ticked pits, to go with its shells_by": self.shells_by == "revenue"
            or (self.factor, self.ticked) != (None, None),
            f"at most {MAX_TICKED} ticked pits, each a factor and a whole number": len(ticked)
            <= MAX_TICKED
            and all(len(tick) == 2 and math.isfinite(tick[0]) for tick in ticked)
            and all(tick[1] >= 0 and tick[1] % 1 == 0 for tick in ticked),
            f"an exaggeration of 1 to {MAX_EXAGGERATION}": 1
            <= self.exaggeration
            <= MAX_EXAGGERATION,
        }
        for need, holds in rules.items():
            if not holds:
                raise InputError(f'The view "{self.caption[:40]}" needs {need}. Correct it.')
        _ = self.chosen_shell  # It checks the factor and the cut.

    @property
    def chosen_shell(self) -> ChosenShell | None:
        if self.factor is None or not self.shell:
            return None
        return ChosenShell(self.shell, self.factor, self.shells_by, cut=self.cut)

    @property
    def needs_design(self) -> bool:
        return any(layer in self.show for layer in DESIGN_LAYERS)

    def without_design(self) -> "SavedView":
        return replace(self, show=tuple(name for name in self.show if name not in DESIGN_LAYERS))

    def digging(self, series: str, shell: int | None) -> "SavedView":
        """Return the view with another pit, which is known by its number alone."""
        view = replace(self, series=series, shell=shell, factor=None, cut=(), shells_by="revenue")
        if series == self.series and self.ticked is not None:  # The ticks are still of its pits.
            return replace(view, shells_by=self.shells_by)
        return replace(view, ticked=None)


@dataclass(frozen=True)
class Presentation:
    title: str = ""
    client: str = ""
    logo: str | None = None  # the path of a picture
    paper: Paper = "a4"
    views: tuple[SavedView, ...] = ()

    def __post_init__(self) -> None:
        check_choice("The paper", self.paper, get_args(Paper))
        _check_text("title", self.title)
        _check_text("client's name", self.client)
        if len(self.views) > MAX_VIEWS:
            raise InputError(f"A study holds at most {MAX_VIEWS} views. Remove one first.")


def _check_text(what: str, text: str) -> None:
    if len(text) > MAX_CAPTION:
        raise InputError(f"The {what} is over {MAX_CAPTION} letters long. Shorten it.")

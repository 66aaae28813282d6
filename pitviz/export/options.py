"""The options of an export: which surfaces, shell and view it holds, and how it is drawn."""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, Literal, Protocol, TypeAlias, TypeVar, get_args

from pitviz.model.pit_series import EXPORTED_SERIES
from pitviz.model.settings.presentation import FOUND_PIT, LayerName, SavedView
from pitviz.study.file.linked_files import Digests
from pitviz.study.kept.runs import KeptRuns
from pitviz.study.result import Result
from pitviz.support.errors import InputError, check_choice
from pitviz.support.size_limits import MAX_PIXELS

SINGLE_SURFACES = ("pit", "bound", "outer")
DESIGN_SURFACE = "design"  # It is a single surface too, and has its strings wherever they fit.
SURFACE_KINDS = (*SINGLE_SURFACES, *EXPORTED_SERIES, DESIGN_SURFACE)
Film: TypeAlias = Literal["orbit", "shells", "schedule", "views", "ramp"]
Subject: TypeAlias = Literal["final", "pit"]
Made = TypeVar("Made")


class Painter(Protocol):
    """Runs drawing work on the thread that is allowed to draw, and returns its result."""

    def __call__(self, work: Callable[[], Made], /) -> Made: ...


@dataclass(frozen=True)
class ExportOptions:
    # None means every surface of the result if the format has layers, and otherwise the pit alone.
    surfaces: tuple[str, ...] | None = None
    shell: int | None = None  # the shell to export in place of the pit, from 1
    smooth: bool = False  # Surfaces run through the middle of the steps, not block by block.
    outlines: bool = False  # The outline of each bench is exported too.
    view: SavedView | int | None = None  # a view, or the number of a saved view, from 1
    size: tuple[int, int] | None = None  # pixels
    light: bool = False
    show: tuple[LayerName, ...] = ()  # layers to add to the view
    hide: tuple[LayerName, ...] = ()  # layers to take from it
    film: Film | None = None  # None means the saved views or the tour, unless one view is given.
    seconds: float | None = None
    # These are the digests of the model's files when they were read. None means to take them
    # afresh.
    digests: Digests | None = None
    # An exported study names these kept runs, and the views of other scenarios show them.
    runs: KeptRuns | None = None
    painter: Painter = operator.call
    # Without a shell, this chooses between the final pit and the pit that was found. None leaves
    # that to the format.
    subject: Subject | None = None
    # Whether rows, tables and surfaces take the pit that the design follows, if no other is chosen.
    follows_design: bool = False

    def __post_init__(self) -> None:
        check_choice("A film", self.film or "orbit", get_args(Film))
        if not all(200 <= side <= MAX_PIXELS for side in self.size or ()):
            raise InputError(f"Each side of a picture takes 200 to {MAX_PIXELS} pixels.")
        if self.seconds is not None and not 0 < self.seconds <= 600:
            raise InputError("A film lasts up to 600 seconds. Give a time above zero.")
        for layer in (*self.show, *self.hide):
            check_choice("A layer", layer, get_args(LayerName))
        for kind in self.surfaces or ():
            check_choice("A surface", kind, SURFACE_KINDS)
        if self.surfaces is not None and not self.surfaces:
            raise InputError("No surface is chosen. Choose the pit, the shells or the bound.")

    @property
    def view_shell(self) -> int | None:
        """The pit that was asked for, as a saved view names it."""
        return self.shell or (FOUND_PIT if self.subject == "pit" else None)

    def finished(self, view: SavedView) -> SavedView:
        """Return a view with the layers that these options turn on and off."""
        asked: dict[LayerName, bool] = {"smooth": self.smooth, "light": self.light}
        show = (*view.show, *self.show, *(switch for switch in asked if asked[switch]))
        return replace(view, show=tuple(switch for switch in show if switch not in self.hide))

    def with_shell_of(self, result: Result, usual: Subject) -> "ExportOptions":
        """Return the options with the final shell's number, if the final pit is the subject."""
        if self.shell is None and (self.subject or usual) == "final":
            return replace(self, shell=result.final_shell)
        return self

    def pit_in(self, result: Result) -> tuple[Result, int | None]:
        """Return the series and the number of the pit whose data is exported."""
        if self.follows_design and self.shell is None and self.subject is None:
            return result.followed_pit
        return result, self.shell

    def check_view(self, views: int) -> None:
        if isinstance(self.view, int) and not 1 <= self.view <= views:
            remedy = f"Choose 1 to {views}." if views else "Its model has no coordinates to draw."
            raise InputError(f"The study has no view {self.view}. {remedy}")

    def check(self, shells: int, has_bound: bool, has_outer_bound: bool) -> None:
        """Refuse to export what a result with this many shells does not hold."""
        if self.shell is not None and not 1 <= self.shell <= shells:
            remedy = f"Choose 1 to {shells}." if shells else "Give revenue factors to make shells."
            raise InputError(f"There is no shell {self.shell} to export. {remedy}")
        if "shells" in (self.surfaces or ()) and not shells:
            raise InputError("There are no shells to export. Give revenue factors to make them.")
        if "bound" in (self.surfaces or ()) and not has_bound:
            raise InputError("There is no bound to export. Ask for it with --bound.")
        if "outer" in (*(self.surfaces or ()), *self.show) and not has_outer_bound:
            raise InputError(
                "There is no outer bound to export. Give ranges that fit the study, such as "
                "--price-range with economics, or --ore-value-range without."
            )


DEFAULT_OPTIONS = ExportOptions()


def parse_export_options(
    surfaces: str | None, shell: str | None, smooth: bool, outlines: bool
) -> ExportOptions:
    kinds: Any = surfaces and tuple(kind.strip().lower() for kind in surfaces.split(","))
    word: Any = shell and shell.lower()
    if shell is None or word in get_args(Subject):
        return ExportOptions(kinds, None, smooth, outlines, subject=word)
    if not (shell.isascii() and shell.isdigit() and len(shell) < 10):
        raise InputError(
            f'"{shell[:20]}" cannot be read as a shell. Give its number, from 1, or final or pit.'
        )
    return ExportOptions(kinds, int(shell), smooth, outlines)


def parse_size(text: str | None) -> tuple[int, int] | None:
    if text is None:
        return None
    if not (sides := re.fullmatch(r"(\d{1,9}) *[x×] *(\d{1,9})", text.strip().lower())):
        raise InputError(f'"{text[:20]}" cannot be read as a size. Give pixels, such as 3840x2160.')
    return int(sides[1]), int(sides[2])

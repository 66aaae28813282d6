"""A study: all the settings, as one immutable value."""

from collections.abc import Container
from dataclasses import dataclass, field, replace
from itertools import chain
from pathlib import Path
from typing import Any, Literal, TypeAlias, get_args

from pitviz.model.block_model import Missing
from pitviz.model.settings.chosen_shell import ChosenShell, ShellsBy
from pitviz.model.settings.declaration import settings_of
from pitviz.model.settings.economics import Economics
from pitviz.model.settings.fill import TYPICAL, Fill
from pitviz.model.settings.kinds import Files
from pitviz.model.settings.limits import Limits
from pitviz.model.settings.naming import USUAL_NAMING, Naming
from pitviz.model.settings.notation import check_factor, check_factor_count
from pitviz.model.settings.pit_design import USUAL_DESIGN, Design, Layout
from pitviz.model.settings.plan import Plan
from pitviz.model.settings.presentation import Presentation
from pitviz.model.settings.ranges import NO_RANGES, Ranges
from pitviz.model.settings.risk import Risk
from pitviz.model.settings.slopes import Slopes
from pitviz.model.settings.source import Source
from pitviz.support.errors import InputError, check_choice
from pitviz.support.size_limits import MAX_FACTORS, MAX_SCENARIOS

Edges: TypeAlias = Literal["open", "closed"]

SolverName: TypeAlias = Literal[
    "pseudoflow", "dinic", "bk", "push-relabel", "lg", "dual-simplex", "dp"
]

FIRST_SCENARIO = "Base"

DECLARED_SECTIONS: dict[str, type[Any]] = {
    "limits": Limits,
    "ranges": Ranges,
    "plan": Plan,
    "risk": Risk,
    "design": Design,
}
"""The sections whose every setting is declared with ``setting``."""

FILE_SETTINGS = tuple(
    (section, name)
    for section, values in DECLARED_SECTIONS.items()
    for name, declared in settings_of(values).items()
    if isinstance(declared.kind, Files)
)
"""The section and the name of each of those settings that holds paths."""


def parse_solvers(text: str) -> tuple[SolverName, ...]:
    """Read the names of solvers with commas between them, or ``all``."""
    known = get_args(SolverName)
    names: Any = [name for part in text.split(",") if (name := part.strip().lower())]
    for name in names:
        check_choice("A solver", name, (*known, "all"))
    return known if "all" in names else tuple(dict.fromkeys(names))


@dataclass(frozen=True)
class Study:
    source: Source
    slopes: Slopes = field(default_factory=Slopes)
    edges: Edges = "open"
    missing: Missing = "waste"
    factors: tuple[float, ...] = ()  # one for each shell; sorted, and without repeats
    bound: bool = False
    economics: Economics | None = None  # With None, the model's value column is used.
    audit: bool = False
    solver: SolverName = "pseudoflow"
    limits: Limits = field(default_factory=Limits)
    shells_by: ShellsBy = "revenue"  # what the factors vary
    every_shell: bool = False  # whether to find every shell from the least factor to the greatest
    split_gaps: bool = False
    plan: Plan = field(default_factory=Plan)
    risk: Risk = field(default_factory=Risk)
    presentation: Presentation = field(default_factory=Presentation)  # shared by all scenarios
    fill: Fill = TYPICAL
    naming: Naming = USUAL_NAMING  # shared by all scenarios
    ranges: Ranges = NO_RANGES
    name: str = FIRST_SCENARIO
    # These are the other scenarios, sorted by name. They share this source, and have no others.
    others: tuple["Study", ...] = ()
    # These record what the plan's shell numbers stand for. Recording that is no change of the
    # study, so they are not compared. A number that has no record is just a number.
    chosen_shells: tuple[ChosenShell, ...] = field(default=(), compare=False)
    design: Design = USUAL_DESIGN
    layout: Layout | None = None  # A study has a pit design once it has a layout.

    def __post_init__(self) -> None:
        check_choice("edges", self.edges, get_args(Edges))
        check_choice("missing", self.missing, get_args(Missing))
        check_choice("solver", self.solver, get_args(SolverName))
        check_choice("shells_by", self.shells_by, get_args(ShellsBy))
        for factor in self.factors:
            check_factor(factor, self.shells_by)
        object.__setattr__(self, "factors", tuple(sorted(set(map(float, self.factors)))))
        check_factor_count(len(self.factors))
        in_plan = tuple(chosen for chosen in self.chosen_shells if chosen.is_in(self.plan))
        object.__setattr__(self, "chosen_shells", in_plan)
        shared = {name: getattr(self, name) for name in ("source", "presentation", "naming")}
        others = (replace(other, **shared, others=()) for other in self.others)
        object.__setattr__(self, "others", tuple(sorted(others, key=lambda other: other.name)))
        self._check_names()

    @property
    def exact_solver(self) -> SolverName:
        """The solver of the optimal pit. The approximate method is measured against the default."""
        return "pseudoflow" if self.solver == "dp" else self.solver

    @property
    def most_shells(self) -> int:
        """The number of shells, or an upper limit on it if only a solve can tell the number."""
        is_unknown = (
            self.factors and (self.every_shell or self.split_gaps)
        ) or self.shells_by == "bench"
        return 2 * MAX_FACTORS if is_unknown else len(self.factors)

    @property
    def valuation(self) -> tuple[object, ...]:
        """All the settings that the block values depend on."""
        return self.missing, self.fill, self.economics

    @property
    def problem(self) -> tuple[object, ...]:
        """All the settings that the optimal pit depends on."""
        return *self.valuation, self.slopes, self.edges, self.limits.ground

    @property
    def nesting(self) -> tuple[object, ...]:
        """All the settings that the shells depend on, apart from the source."""
        return *self.problem, self.factors, self.shells_by, self.every_shell, self.split_gaps

    @property
    def extra_files(self) -> list[Path]:
        """The files that the study names, besides those of its model."""
        lists = [getattr(getattr(self, section), name) for section, name in FILE_SETTINGS]
        return [Path(path) for path in chain(*lists, [self.presentation.logo]) if path]

    def without_choice(self) -> "Study":
        """Return the study with no final shell and no pushbacks."""
        plan = replace(self.plan, final_shell=None, pushbacks=(), pushback_count=None)
        return replace(self, plan=plan)

    def by_number(self, given: Container[str]) -> "Study":
        """Return the study in which the plan's settings of these names are bare shell numbers."""
        kept = (
            chosen
            for chosen in self.chosen_shells
            if ("final_shell" if chosen.is_final else "pushbacks") not in given
        )
        return replace(self, chosen_shells=tuple(kept))

    def _check_names(self) -> None:
        if not self.name.strip():
            raise InputError("A scenario has no name. Give it one.")
        names = [scenario.name.strip().casefold() for scenario in (self, *self.others)]
        if len(names) > MAX_SCENARIOS:
            raise InputError(f"A study holds at most {MAX_SCENARIOS} scenarios. Delete one first.")
        for scenario, name in zip((self, *self.others), names, strict=True):
            if names.count(name) > 1:
                raise InputError(f"Two scenarios are called {scenario.name}. Rename one.")

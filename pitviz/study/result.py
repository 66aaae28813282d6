"""What running a study gives."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, NamedTuple, cast

import numpy as np

from pitviz.model.block_model import BlockModel
from pitviz.model.caveats import Caveat
from pitviz.model.pit_series import SERIES
from pitviz.model.settings.plan import Plan
from pitviz.model.settings.study import Study
from pitviz.model.zone_map import ZoneMap
from pitviz.optimize.precompile import load_audit
from pitviz.optimize.slopes.column_cones import depths_of
from pitviz.optimize.slopes.pattern import SearchPattern
from pitviz.optimize.verify.sectors import SlopeCheck, check_slopes
from pitviz.planning.cash_flow import CashFlow
from pitviz.study.design_result import PitDesign
from pitviz.study.display_names import DisplayNames
from pitviz.study.plan_result import PushbackPlan, Schedule
from pitviz.study.risk_result import RiskResult
from pitviz.study.shell_choice import ShellChoice, with_choice_recorded
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.progress import Progress, silent
from pitviz.valuation.block_values import BlockValues
from pitviz.valuation.cutoffs import Cutoff
from pitviz.valuation.measured_pits import Shells
from pitviz.valuation.pit_totals import Figures


class Bound(NamedTuple):
    """The bound that the optimal pit must lie inside, and how much of the grid it rules out."""

    depths: IntArray  # (ny, nx): cells from the top of the grid
    cells: int
    reduction_percent: float  # r: the share of the grid that the bound rules out
    tightness_percent: float  # τ: the share of the cells outside the pit that it keeps

    @classmethod
    def of(cls, depths: IntArray, grid_cells: int, pit_cells: int) -> "Bound":
        cells = int(depths.sum())
        tightness = (cells - pit_cells) / max(grid_cells - pit_cells, 1)
        return cls(depths, cells, 100 * (grid_cells - cells) / grid_cells, 100 * tightness)


@dataclass(frozen=True, eq=False)
class OuterBound:
    """The pit that holds the optimal pit of every combination in the study's ranges."""

    mined: BoolArray  # by cell, air included
    floor: IntArray  # (ny, nx): the cells of each column that it leaves standing
    blocks: int
    tonnes: float | None
    area: float | None  # inside its crest; None if the model has no coordinates
    depth: float | None
    reaches_sides: bool  # Closed edges count if they hold it back.
    reaches_floor: bool

    def is_passed_by(self, floor: IntArray) -> bool:
        """Return whether the pit with this floor digs any rock outside it."""
        return bool((floor < self.floor).any())


@dataclass(frozen=True)
class Compromise:
    """How a pit compares with the optimum, after a tonnage, a width or an approximate method."""

    optimum: Figures  # the optimal pit, free of those limits
    upper_bound: float  # No pit within those limits is worth more than this.
    is_approximate: bool
    around: tuple[Figures, ...] = ()  # the pits on either side, if the tonnage falls in a gap


@dataclass(frozen=True, eq=False)
class Result:
    """A result grows as its study runs: the pit, shells, proof, audit, bounds and pushbacks."""

    study: Study
    model: BlockModel
    values: BlockValues
    zone_map: ZoneMap | None  # None where the model has its own precedence
    patterns: tuple[SearchPattern, ...]  # by zone
    mined: BoolArray  # by cell, air included
    pit: Figures
    seconds: Mapping[str, float]
    warnings: tuple[Caveat, ...]
    cutoffs: tuple[Cutoff, ...] = ()
    compromise: Compromise | None = None
    shells: Shells | None = None
    proven: bool | None = None  # covers the optimal pit and every shell; None until checked
    slope_check: SlopeCheck | None = None  # the audit of the pit's walls
    bound: Bound | None = None
    outer_bound: OuterBound | None = None  # None unless the study states ranges
    pushback_plan: PushbackPlan | None = None
    schedule: Schedule | None = None  # None unless it was asked for
    risk_result: RiskResult | None = None  # None unless it was asked for
    design: PitDesign | None = None  # None unless it was asked for
    series: str = "shells"  # the key of the series of pits that ``shells`` holds
    outdated: tuple[str, ...] = ()  # "schedule" or "risk", if it was run for other settings
    lost: tuple[str, ...] = ()  # the same, if it was saved with the study and could not be read
    choice: ShellChoice | None = None  # the study's choice, if it records what its shells are
    own_warnings: tuple[Caveat, ...] = ()  # those of the warnings that hold for the pit alone
    final_check: SlopeCheck | None = None  # the audit of the final shell's walls
    # With sub-blocks, these are the optimum's values by this selectivity and by the other.
    by_selectivity: tuple[float, float] | None = None
    # Once the CVaR pit has replaced a constrained or planned pit, this is the result with that pit.
    planned: "Result | None" = None

    @cached_property
    def names(self) -> DisplayNames:
        return DisplayNames.of(self.model, self.study.economics, self.study.naming)

    @property
    def currency(self) -> str:
        return self.study.naming.currency

    @property
    def plan(self) -> Plan:
        """The study's plan, with the shell numbers that it has in this result."""
        return self.study.plan if self.choice is None else self.choice.over(self.study.plan)

    @property
    def saved_study(self) -> Study:
        """The study as it is to be saved, with the factor and the number of each chosen shell."""
        if self.choice is not None:
            return self.choice.written_into(self.study)
        shells = self.shells.figures if self.shells and self.series == "shells" else ()
        return with_choice_recorded(self.study, shells)

    @property
    def final_shell(self) -> int | None:
        """The shell that is the final pit, or None if that is the pit itself."""
        final = self.plan.final_shell
        is_shell = self.series == "shells" and (final or 0) <= len(self.factors)
        return final if is_shell and final != self.own_shell else None

    @property
    def lacks_final_shell(self) -> bool:
        """Whether the plan's final shell is not among the shells, which may be still to come."""
        is_sought = self.series == "shells" and bool(self.study.most_shells)
        return is_sought and (self.plan.final_shell or 0) > len(self.factors)

    @property
    def final_pit(self) -> Figures:
        return (self.planned or self).figures_of(self.final_shell)

    @property
    def followed_pit(self) -> tuple["Result", int | None]:
        """The series and the number of the pit that the design follows, or else the pit itself."""
        if self.design is None:
            return self, None
        return self.with_series(self.design.series), self.design.number

    @property
    def cash_flow(self) -> CashFlow | None:
        """The cash flow whose NPV is the study's: the schedule's, or else the pushbacks'."""
        planned = self.schedule or self.pushback_plan
        return None if planned is None else planned.cash_flow

    def pits_of(self, series: str) -> Shells | None:
        """Return the pits of the series with this key, or None if they have not been made."""
        found: Any = self
        for attribute in SERIES[series].found_at.split("."):
            found = None if found is None else getattr(found, attribute)
        return cast(Shells | None, found)

    def with_series(self, series: str) -> "Result":
        """Put a series in place of the shells, and its last pit in place of the pit.

        Whatever shows or exports shells can then show or export that series.
        """
        if series == self.series or (pits := self.pits_of(series)) is None:
            return self
        mined, pit = pits.numbers > 0, pits.figures[-1]
        # A plan lies within the final pit, so one with as many blocks has the same walls.
        is_plan = SERIES[series].is_mining_order and self.planned is None
        is_final = is_plan and pit.blocks == self.final_pit.blocks
        return replace(
            self,
            series=series,
            shells=pits,
            mined=mined,
            pit=pit,
            compromise=None,
            slope_check=self.known_check_of(self.final_shell) if is_final else None,
        )

    @property
    def kind(self) -> str:
        """What the shells are nested by, or the key of the series that stands in for them."""
        return self.study.shells_by if self.series == "shells" else self.series

    @property
    def pattern(self) -> SearchPattern | None:
        """The search pattern of the first zone."""
        return next(iter(self.patterns), None)

    @property
    def optimum(self) -> Figures:
        """The optimal pit, which is the pit unless there is a compromise."""
        return self.pit if self.compromise is None else self.compromise.optimum

    @property
    def gap(self) -> float:
        """The most that a better pit could add. It is negative only if the bound is wrong."""
        bound = self.pit.value if self.compromise is None else self.compromise.upper_bound
        return bound - self.pit.value if abs(bound - self.pit.value) > 1e-12 * abs(bound) else 0.0

    @property
    def is_optimal(self) -> bool:
        is_exact = self.compromise is None or not (self.gap or self.compromise.is_approximate)
        return bool(self.proven) and is_exact

    @property
    def awaits_shells(self) -> bool:
        """Whether shells were asked for, and only the pit is known so far."""
        return self.shells is None and bool(self.study.most_shells)

    @property
    def awaits_plan(self) -> bool:
        """Whether the cases and the pushbacks are still to come, or could not be found."""
        return self.pushback_plan is None and bool(self.study.most_shells)

    @property
    def factors(self) -> tuple[float, ...]:
        """Each shell's revenue factor, or whatever else the shells are nested by."""
        return () if self.shells is None else tuple(shell.factor for shell in self.shells.figures)

    def is_own_pit(self, shell: int | None) -> bool:
        """Return whether this is the pit that the run found, and not another of some series."""
        return self.series == "shells" and shell in (None, self.own_shell)

    def cells_in(self, shell: int | None) -> BoolArray:
        """Return whether the shell holds each cell. Shells count from 1, and None is the pit."""
        if shell is None or self.shells is None:
            return self.mined
        return (self.shells.numbers > 0) & (self.shells.numbers <= shell)

    def floor_of(self, shell: int | None) -> IntArray:
        """Return how many cells of each column still stand once the shell is dug, as (ny, nx)."""
        return self.floor_under(self.cells_in(shell))

    def floor_under(self, cells: BoolArray) -> IntArray:
        """Return how many cells of each column still stand once these cells are dug."""
        dug = cells.reshape(self.model.grid.array_shape)
        return np.minimum(len(dug) - depths_of(dug), self.model.ground)

    def known_check_of(self, shell: int | None) -> SlopeCheck | None:
        """Return the slope audit of a shell if the run has made it."""
        if shell is None:
            return self.slope_check
        return self.final_check if shell == self.final_shell else None

    def slope_check_of(self, shell: int | None, progress: Progress = silent) -> SlopeCheck | None:
        """Return the slope audit of a shell. Making one takes about as long as a solve."""
        known = self.known_check_of(shell)
        if self.zone_map is None or known is not None:
            return known
        load_audit(progress)
        mined = self.cells_in(shell)
        return check_slopes(self.model, self.zone_map, mined, self.values.rock, progress)

    def shell_like(self, other: "Result", shell: int | None) -> int | None:
        """Return the shell of this result that has the same factor as a shell of the other.

        Without such a shell, return the final pit. As ever, None is the pit itself.
        """
        if shell is None and other.series == self.series:
            return None
        if shell is None or other.kind != self.kind:
            return self.final_shell
        wanted, cuts = (
            other.factors[shell - 1],
            other.factors[shell:].count(other.factors[shell - 1]),
        )
        found = [at for at, own in enumerate(self.factors, 1) if own == wanted]
        like = found[max(len(found) - 1 - cuts, 0)] if found else self.final_shell
        return None if like == self.own_shell else like

    def counterpart(self, other: "Result", shell: int | None) -> int | None:
        """Return the shell to set beside one of another scenario. The final pits go together."""
        is_final = other.series == "shells" and shell == other.final_shell
        return self.final_shell if is_final else self.shell_like(other, shell)

    @property
    def own_shell(self) -> int | None:
        """The number of the shell that is the pit itself, or None if there is none."""
        base = {"revenue": 1, "cost": 0, "ratio": 1}.get(self.kind)
        found = [at for at, own in enumerate(self.factors, 1) if base in (own, None)]
        return found[-1] if found and self.compromise is None else None

    @property
    def requested_plan(self) -> PushbackPlan | None:
        """The cases and the pushbacks, or None if the study leaves the plan at its defaults."""
        return self.pushback_plan if self.study.plan != Plan() else None

    def figures_of(self, shell: int | None) -> Figures:
        return self.pit if shell is None or self.shells is None else self.shells.figures[shell - 1]

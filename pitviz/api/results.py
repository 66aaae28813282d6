"""What the API returns. The engine is imported only when it is needed, as in ``pitviz.api``."""

from dataclasses import dataclass, replace
from functools import cached_property
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any
from warnings import warn

import numpy as np
from numpy.typing import NDArray

if TYPE_CHECKING:
    from pitviz.api.finished_job import FinishedJob
    from pitviz.valuation.pit_totals import Figures


@dataclass(frozen=True, kw_only=True)
class Pattern:
    """The blocks that must go before a block, as (level, east, north) offsets from it."""

    arcs: int
    max_level: int
    offsets: tuple[tuple[int, int, int], ...]


@dataclass(frozen=True, kw_only=True)
class Pit:
    """The optimal pit or a shell. ``value`` is at factor 1, whatever ``factor`` made the pit."""

    factor: float
    value: float
    blocks: int  # rock
    cells: int  # rock and air
    tonnes: float | None


class _Output:
    """What every finished job can give."""

    def __init__(self, _job: "FinishedJob", /) -> None:
        self._job, self._result = _job, _job.result

    @property
    def warnings(self) -> tuple[str, ...]:
        """What to know before trusting the figures."""
        from pitviz.study.pit_warnings import followed_warnings

        return tuple(map(str, followed_warnings(self._result)))

    def to_dict(self) -> dict[str, Any]:
        """Return the object that the command prints with ``--json``."""
        from pitviz.export.data.json_summary import summarize

        return summarize(self._result)

    def save(self, path: str | PathLike[str]) -> None:
        """Write a file as ``--out`` does, or raise ``InputError`` and change nothing."""
        if fault := self._job.write(Path(path)):
            warn(fault, stacklevel=2)


class Solution(_Output):
    """What ``solve`` found. Only ``solve`` makes one."""

    def __repr__(self) -> str:
        return f"<Solution of {self._result.model.name}: {self.pit}, {len(self.shells)} shells>"

    @property
    def pit(self) -> Pit:
        """The smallest of the optimal pits, or the best found under a tonnage or a width."""
        return _pit(self._result.pit)

    @property
    def shells(self) -> tuple[Pit, ...]:
        """One pit for each revenue factor, smallest first."""
        shells = self._result.shells
        return () if shells is None else tuple(map(_pit, shells.figures))

    @property
    def proven_optimal(self) -> bool:
        """Whether an independent check proved the pit and every shell optimal."""
        return self._result.is_optimal

    @cached_property
    def in_pit(self) -> NDArray[np.bool_]:
        """For each row of the input, whether the pit holds it."""
        from pitviz.export.data.row_results import pit_by_row

        return pit_by_row(self._result)

    @cached_property
    def shell(self) -> NDArray[np.int32]:
        """For each row of the input, the first shell that holds it, from 1; 0 for none."""
        from pitviz.export.data.row_results import shell_by_row

        return shell_by_row(self._result)


class DesignedPit(_Output):
    """The benches and ramps that ``design_pit`` made. Its figures are of the rock that they cut."""

    def __init__(self, _job: "FinishedJob", /) -> None:
        super().__init__(_job)
        assert _job.result.design is not None
        self._design = _job.result.design

    def __repr__(self) -> str:
        return f"<DesignedPit of {self._result.model.name}: value {self.value:,.0f}>"

    @property
    def pit(self) -> Pit:
        """The pit or the shell that the design follows."""
        pits, shell = self._result.followed_pit
        found = _pit(pits.figures_of(shell))
        return found if pits.series == "shells" else replace(found, factor=1.0)

    @property
    def value(self) -> float:
        """The sum of the block values that it cuts, at factor 1."""
        return self._design.reconciliation.design.value

    @property
    def tonnes(self) -> float | None:
        """All its rock. It is None if the model has no tonnes, and so is ``ore_tonnes``."""
        return self._design.reconciliation.design.tonnes

    @property
    def ore_tonnes(self) -> float | None:
        return self._design.reconciliation.design.ore_tonnes

    @cached_property
    def in_design(self) -> NDArray[np.float64]:
        """For each row of the input, the share of its rock that is cut."""
        from pitviz.export.data.row_results import design_by_row

        return design_by_row(self._result.model, self._design)


def _pit(figures: "Figures") -> Pit:
    return Pit(
        factor=figures.factor,
        value=figures.value,
        blocks=figures.blocks,
        cells=figures.cells,
        tonnes=figures.tonnes,
    )

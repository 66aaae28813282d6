"""What a plan's shell number stood for when it was chosen."""

import math
from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from pitviz.model.settings.plan import Plan
from pitviz.support.errors import InputError, check_choice

ShellsBy: TypeAlias = Literal["revenue", "cost", "ratio", "bench"]


@dataclass(frozen=True)
class ChosenShell:
    """The final shell or the end of a pushback, which is found again when the shells change."""

    number: int  # as the plan has it
    factor: float  # or whatever else the shells are nested by
    shells_by: ShellsBy = "revenue"
    is_final: bool = False
    cut: tuple[int, ...] = ()  # (2, 5) is the second of the five parts of a split gap.

    def __post_init__(self) -> None:
        check_choice("shells_by", self.shells_by, get_args(ShellsBy))
        is_part = len(self.cut) == 2 and 1 <= self.cut[0] < self.cut[1]
        if not math.isfinite(self.factor) or (self.cut and not is_part):
            raise InputError(
                f"The chosen shell {self.number} needs a number for its factor, and any cut as "
                "[2, 5] for the second of five parts. Correct it, or delete it."
            )

    def is_in(self, plan: Plan) -> bool:
        return self.number == plan.final_shell if self.is_final else self.number in plan.pushbacks

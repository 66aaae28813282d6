"""What every solver takes and gives."""

from typing import NamedTuple, Protocol

from pitviz.optimize.shells.nested_pits import Flows
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.progress import Progress


class Closure(NamedTuple):
    mined: BoolArray  # by cell of the region
    flows: Flows  # that prove it, between indices in the region


class Solver(Protocol):
    """Solves regions of one precedence, one at a time. Give each thread its own."""

    def solve(self, places: IntArray, values: IntArray, task: str, progress: Progress) -> Closure:
        """The smallest closure of the greatest value, for int64 values at uint32 places."""

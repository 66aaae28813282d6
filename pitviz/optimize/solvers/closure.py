"""What every solver takes and gives."""

from typing import NamedTuple, Protocol

from pitviz.optimize.nested_pits import Flows
from pitviz.support.arrays import BoolArray, IntArray
from pitviz.support.progress import Progress


class Closure(NamedTuple):
    mined: BoolArray  # by cell of the region
    flows: Flows  # between indices in the region; they prove the closure optimal


class Solver(Protocol):
    """A solver takes regions of one precedence, one at a time. Give each thread its own."""

    def solve(self, places: IntArray, values: IntArray, task: str, progress: Progress) -> Closure:
        """Return the smallest closure of the greatest value.

        Both arrays have an entry for each cell of the region: a uint32 place and an int64 value.
        """

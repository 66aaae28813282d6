"""Checking the pits of a study under uncertainty against the certificate."""

import numpy as np

from pitviz.optimize.integer_values import exact_integers
from pitviz.optimize.nested_pits import Nest
from pitviz.optimize.slopes.precedence import Precedence
from pitviz.optimize.solvers.closure import Closure
from pitviz.optimize.verify import certificate
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.support.progress import Progress

_FAILED = "a pit of the risk failed its proof, so no figure is given"


class RiskProver:
    """Checks pits, and raises if one fails, since every figure of the risk rests on them all."""

    def __init__(
        self,
        precedence: Precedence,
        cells: IntArray,
        rules: certificate.Rules,
        ore: BoolArray,
        rock: BoolArray,
    ) -> None:
        """``cells`` are the solver's region. ``ore`` and ``rock`` mark those of any outcome."""
        self._precedence, self._cells, self._rules = precedence, cells, rules
        # No flow runs beyond those cells, so there the signs alone show that nothing was missed.
        self._values = np.where(ore, 1, -rock.astype(np.int64))

    def checked(self, held_by: IntArray | BoolArray, progress: Progress) -> IntArray:
        """Check that nested pits obey the rules, and return them on the whole grid with air.

        ``held_by`` says how many of the pits hold each cell of the region.
        """
        pits = self._with_air(held_by, progress)
        if not self._rules.allow(pits, progress):
            raise RuntimeError(_FAILED)
        return pits

    def prove(self, values: FloatArray, pit: Closure, progress: Progress) -> None:
        self._values[self._cells], flows = exact_integers(values), pit.flows.between(self._cells)
        nest = Nest((1.0,), self._with_air(pit.mined, progress), flows, flows)
        if not certificate.proves(nest, lambda _, at: self._values[at], self._rules, progress):
            raise RuntimeError(_FAILED)

    def _with_air(self, held_by: IntArray | BoolArray, progress: Progress) -> IntArray:
        pits = np.zeros(len(self._values), dtype=np.uint8)
        pits[self._cells] = held_by
        self._precedence.add_needed_air(pits, progress)
        return pits

"""Which pit and shell hold each row of the input."""

import numpy as np
from numpy.typing import NDArray

from pitviz.model.arrays import BoolArray
from pitviz.study.result import Result


def pit_by_row(result: Result) -> BoolArray:
    return result.mined[result.model.cells]


def shell_by_row(result: Result) -> NDArray[np.int32]:
    """The first shell that holds the row, from 1; 0 for none. Signed, so that it subtracts."""
    if result.shells is None:
        return np.zeros(len(result.model.cells), dtype=np.int32)
    return result.shells.numbers[result.model.cells].astype(np.int32)

"""Names for the array types, and batches of an array."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

BoolArray: TypeAlias = NDArray[np.bool_]
FloatArray: TypeAlias = NDArray[np.float64]
IntArray: TypeAlias = NDArray[np.integer[Any]]
Records: TypeAlias = NDArray[Any]  # a structured array, whose fields kernels read as attributes
Bits: TypeAlias = NDArray[np.uint8]  # a BoolArray, packed


def batches(count: int, size: int = 1 << 14) -> Iterator[slice]:
    """Cut a count into slices, so that arithmetic stays in cache and asks for no new memory."""
    return (slice(start, start + size) for start in range(0, count, size))

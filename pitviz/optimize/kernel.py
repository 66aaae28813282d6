"""How kernels are compiled.

A kernel is serial and releases the GIL, so threads can run several. It allocates nothing, and a
long one does a slice of its work and returns, so that its caller can report progress and be
cancelled. A kernel calls only kernels of its own file: numba's cache does not notice an edit to
a callee elsewhere.
"""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    # Without numba's runtime, passing arrays between kernels costs no reference counting.
    jit = numba.njit(cache=True, nogil=True, error_model="numpy", _nrt=False)
    return cast(Function, jit(function))

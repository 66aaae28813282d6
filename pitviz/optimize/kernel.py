"""How kernels are compiled.

A kernel is serial and releases the GIL, so threads can run several. It allocates nothing, and a
long one does a slice of its work and returns, so that its caller can report progress and be
cancelled. A kernel calls only kernels of its own file: numba's cache does not notice an edit to
a callee elsewhere.
"""

import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

Function = TypeVar("Function", bound=Callable[..., Any])

_lock = threading.Lock()


def kernel(function: Function) -> Function:
    return cast(Function, _Waiting(function))


class _Waiting:
    """A kernel until one of its file is called, so that the window need not wait for numba."""

    def __init__(self, function: Any) -> None:
        self.function = function
        self.compiled: Any = None

    def __call__(self, *arguments: object) -> object:
        if self.compiled is None:
            with _lock:
                _hand_over(self.function.__globals__)
        return self.compiled(*arguments)


def _hand_over(names: dict[str, Any]) -> None:
    import numba

    # Without numba's runtime, passing arrays between kernels costs no reference counting.
    # Unless inlined, a call still copies every field of every array that it is given.
    jit = numba.njit(cache=True, nogil=True, error_model="numpy", _nrt=False, forceinline=True)
    own = {
        name: (waiting, jit(waiting.function))
        for name, waiting in list(names.items())
        if isinstance(waiting, _Waiting) and waiting.function.__globals__ is names
    }
    # Every name first, since another thread may compile one kernel as soon as it has it.
    names.update({name: compiled for name, (_, compiled) in own.items()})
    for waiting, compiled in own.values():
        waiting.compiled = compiled

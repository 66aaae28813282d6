"""How kernels are compiled.

A kernel is serial and releases the GIL, so threads can run several. It allocates nothing, and a
long one does a slice of its work and returns, so that its caller can report progress and be
cancelled. A kernel may call the kernels of its own file, and those that the file imports by name.
"""

import threading
from collections.abc import Callable
from typing import Any, TypeVar, cast

# This is imported now, because it notes the time in order to tell which files change later.
from pitviz.support import source_hash  # noqa: F401

Function = TypeVar("Function", bound=Callable[..., Any])

_lock = threading.Lock()


def kernel(function: Function) -> Function:
    """Compile this function on its first call, or load it from the kernel cache."""
    return cast(Function, _LazyKernel(function))


def instruction(typer: Callable[..., Any]) -> Any:
    """Make this numba intrinsic an operation that the kernels of any file can import and call."""
    return _LazyInstruction(typer)


class _LazyInstruction:
    def __init__(self, typer: Callable[..., Any]) -> None:
        self.typer = typer


class _LazyKernel:
    """A stand-in for a kernel until it is called, so that the window need not wait for numba."""

    def __init__(self, function: Any) -> None:
        self.function = function
        self.compiled: Any = None

    def __call__(self, *arguments: object) -> object:
        if self.compiled is None:
            with _lock:
                _hand_to_numba(self.function.__globals__)
        return self.compiled(*arguments)


def _hand_to_numba(names: dict[str, Any]) -> None:
    """Replace each stand-in among a module's global names with numba's own function."""
    import numba
    import numba.extending

    from pitviz.support.kernel_cache import KernelCache, module_folder

    # Without numba's runtime, passing arrays between kernels costs no reference counting.
    # Unless inlined, a call still copies every field of every array that it is given.
    jit = numba.njit(nogil=True, error_model="numpy", _nrt=False, forceinline=True)
    own = {
        name: (lazy, jit(lazy.function))
        for name, lazy in list(names.items())
        if isinstance(lazy, _LazyKernel) and lazy.function.__globals__ is names
    }
    for name, lazy in list(names.items()):
        if isinstance(lazy, _LazyInstruction):
            names[name] = numba.extending.intrinsic(lazy.typer)
        elif isinstance(lazy, _LazyKernel) and name not in own:
            _hand_to_numba(lazy.function.__globals__)
            names[name] = lazy.compiled
    if own and (folder := module_folder(names["__name__"])) is not None:
        for name, (_, compiled) in own.items():
            compiled._cache = KernelCache(folder, name)
    # All the names are replaced first, since another thread may compile a kernel once it has it.
    names.update({name: compiled for name, (_, compiled) in own.items()})
    for lazy, compiled in own.values():
        lazy.compiled = compiled

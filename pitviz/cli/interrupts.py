"""Recovering a Ctrl-C that lands where Python cannot raise it.

While numba compiles, it may land in a callback from LLVM. Python would print a traceback there and
carry on, and the compilation would then fail as if by a fault.
"""

import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager


@contextmanager
def recovering_interrupts() -> Iterator[Callable[[], None]]:
    """Yield a check that raises a lost interrupt. Leaving the block raises it too."""
    lost, usual_hook = threading.Event(), sys.unraisablehook

    def hook(unraisable: "sys.UnraisableHookArgs") -> None:
        if unraisable.exc_type is KeyboardInterrupt:
            lost.set()
        else:
            usual_hook(unraisable)

    def check() -> None:
        if lost.is_set():
            raise KeyboardInterrupt

    sys.unraisablehook = hook
    try:
        yield check
    finally:
        sys.unraisablehook = usual_hook
        check()

"""Giving freed memory back to the system.

glibc keeps hundreds of megabytes that threads have freed, until it is asked for them.
"""

import ctypes
import sys

_IS_GLIBC = sys.platform == "linux" and hasattr(ctypes.CDLL(None), "malloc_trim")
_M_ARENA_MAX = -8  # from malloc.h


def share_one_heap() -> None:
    """Make all threads use one heap, since the top of a thread's own heap is never trimmed.

    Call this before the threads start.
    """
    if _IS_GLIBC:
        ctypes.CDLL(None).mallopt(_M_ARENA_MAX, 1)


def give_back_memory() -> None:
    if _IS_GLIBC:
        ctypes.CDLL(None).malloc_trim(0)

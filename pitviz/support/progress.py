"""Progress reports and cancellation for slow work."""

from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[str, float | None], None]
"""A callback that takes the name of a task and the share of it that is done (None if unknown).

It is called often and from any thread, and it may raise ``Cancelled``.
"""


def silent(task: str, share: float | None) -> None:
    """Ignore a report of progress."""

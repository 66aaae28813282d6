"""How long work reports, and how it is stopped."""

from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[str, float | None], None]
"""Called often, from any thread, with the stage and its share done (None if unknown).

It may raise ``Cancelled``.
"""


def silent(task: str, share: float | None) -> None:
    """The progress callback for nobody watching."""

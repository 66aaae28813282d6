"""Outputs that are kept until their inputs change."""

from collections.abc import Callable
from typing import Any, TypeVar

Output = TypeVar("Output")


class StageCache:
    def __init__(self) -> None:
        self._kept: dict[str, tuple[object, Any]] = {}

    def has(self, name: str, inputs: object) -> bool:
        return name in self._kept and self._kept[name][0] == inputs

    def keep(self, name: str, inputs: object, work: Callable[[], Output]) -> Output:
        """Return the named output, and do the work again only if its inputs have changed."""
        if not self.has(name, inputs):
            self._kept.pop(name, None)  # This frees its memory for the new output.
            self._kept[name] = (inputs, work())
        output: Output = self._kept[name][1]
        return output

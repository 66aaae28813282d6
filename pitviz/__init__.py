"""Open-pit mine design. The names in ``__all__`` are the API; everything else is internal."""

from importlib import metadata as _metadata

from pitviz.api import design_pit, pattern, solve
from pitviz.api.results import DesignedPit, Pattern, Pit, Solution
from pitviz.support.errors import InputError

__all__ = [
    "DesignedPit",
    "InputError",
    "Pattern",
    "Pit",
    "Solution",
    "__version__",
    "design_pit",
    "pattern",
    "solve",
]

__version__: str = _metadata.version("pitviz")

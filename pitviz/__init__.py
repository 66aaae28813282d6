"""Open-pit mine design. The names in ``__all__`` are the API; everything else is internal."""

from importlib import metadata as _metadata

from pitviz.api import pattern, solve
from pitviz.api.results import Pattern, Pit, Solution
from pitviz.support.errors import InputError

__all__ = ["InputError", "Pattern", "Pit", "Solution", "__version__", "pattern", "solve"]

__version__: str = _metadata.version("pitviz")

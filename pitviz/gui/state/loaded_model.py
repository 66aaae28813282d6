"""Reading a model for the window."""

import gc
import threading
from importlib import import_module
from typing import NamedTuple

from pitviz.model.block_model import BlockModel
from pitviz.model.settings.source import Source
from pitviz.optimize.precompile import load_pattern
from pitviz.study.file.linked_files import Digests, digests_of
from pitviz.study.runner import Runner
from pitviz.support.progress import Progress
from pitviz.views.style.fonts import load_fonts

_libraries_loaded = threading.Event()


class Loaded(NamedTuple):
    """A model that has been read, with the runner that holds it."""

    source: Source
    runner: Runner
    digests: Digests  # the digests of the source's files when they were read


def load(
    source: Source,
    progress: Progress,
    model: BlockModel | None = None,
    digests: Digests | None = None,
) -> Loaded:
    """Read the model, unless it is given.

    It needs no value column, because the window asks for its economics.
    """
    from pitviz.readers.reader import Reader

    _load_libraries(progress)
    model = model or Reader().read_unvalued(source, progress)[0]
    return Loaded(source, Runner.holding(model), digests or digests_of(source, progress))


def _load_libraries(progress: Progress) -> None:
    """Load the slow libraries once, and freeze them so that the collector never searches them.

    This comes before any model is read, or the model would be frozen too.
    """
    if not _libraries_loaded.is_set():
        import_module("scipy.ndimage")
        load_fonts()
        load_pattern(progress)
        gc.freeze()
        _libraries_loaded.set()

"""Reading block models, surfaces and outlines from files. This package is internal.

The parsers need polars, so they are imported on first use: the window opens sooner without it.
"""

from collections.abc import Iterator

from pitviz.model.block_model import BlockModel
from pitviz.model.settings.source import Source
from pitviz.support.progress import Progress, silent


def read_model(source: Source, progress: Progress = silent, needs_value: bool = True) -> BlockModel:
    """Read the model that ``source`` names, or raise ``InputError`` with the place and cause."""
    from pitviz.readers.reader import Reader

    return Reader().read(source, progress, needs_value)


def read_stack(source: Source, progress: Progress, needs_value: bool) -> Iterator[BlockModel]:
    """Yield a model for each realisation that is stacked in the file."""
    from pitviz.readers.formats.stacked_realisations import stacked_models

    return stacked_models(source, lambda part: read_model(part, progress, needs_value), progress)

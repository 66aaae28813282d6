"""Files to a ``BlockModel``. Internal."""

from dataclasses import replace
from pathlib import Path

from pitviz.model.block_model import BlockModel
from pitviz.model.progress import Progress, silent
from pitviz.model.source import DEMO, Source
from pitviz.readers.bare import is_bare, read_bare
from pitviz.readers.decoding import Report, load_text, peek_lines
from pitviz.readers.delimited import read_delimited
from pitviz.readers.minelib import MINELIB_SUFFIXES, read_minelib
from pitviz.readers.quantities import block_values
from pitviz.readers.roles import value_column
from pitviz.readers.signatures import refuse_gslib
from pitviz.readers.table import Table

__all__ = ["read_model"]


def read_model(source: Source, progress: Progress = silent, needs_value: bool = True) -> BlockModel:
    """Read the model that ``source`` names, or raise ``InputError`` with the place and cause."""
    if source.path == DEMO:
        return _demo(source, progress)
    path = Path(source.path)
    report = Report(progress, f"Reading {path.name}")
    report(0.0)
    if path.suffix.lower() in MINELIB_SUFFIXES:
        return read_minelib(path, source, report)
    head = peek_lines(path)
    refuse_gslib(path, head)
    if is_bare(head, source):
        return read_bare(path, source, report)
    return read_delimited(load_text(path, report), source, report)


def _demo(source: Source, progress: Progress) -> BlockModel:
    from pitviz.readers.demo import demo_model

    model = demo_model(progress)
    if source.value is None:
        return model
    table = Table("The demo", dict(model.columns), range(1, len(model.cells) + 1))
    name = value_column(table, source.value)
    block_values(table, name)
    return replace(model, value_column=name)

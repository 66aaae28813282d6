"""Realisations that follow one another in a file of bare values or in GSLIB's format.

Each is copied out and read as a file of its own, so that only one is ever in memory.
"""

import math
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import Any

import numpy as np

from pitviz.model.block_model import BlockModel, Labels
from pitviz.model.settings.source import Source
from pitviz.readers.formats.bare_values import is_bare, title_lines
from pitviz.readers.formats.gslib import is_gslib, stated_shape
from pitviz.readers.gridding.row_cells import dimensions
from pitviz.readers.text.decoding import empty_file, peek_lines, stream_lines
from pitviz.support.errors import InputError, MissingSettingError
from pitviz.support.progress import Progress
from pitviz.support.size_limits import require_grid

Read = Callable[[Source], BlockModel]


class UnlikeRealisations(InputError):
    """The realisations of a stack do not list the same rock."""


def stacked_models(source: Source, read: Read, progress: Progress) -> Iterator[BlockModel]:
    path, count = Path(source.path), source.realisations or 1
    head = peek_lines(path, source.encoding)
    if not any(map(str.strip, stream_lines(path, source.encoding))):
        raise empty_file(path)
    if is_table := is_gslib(head, source):
        header, shape = 2 + int(head[1].split()[0]), source.grid or stated_shape(head)
    elif is_bare(head, source):
        header, shape = title_lines(head), source.grid
    else:
        raise InputError(
            f"{path.name} is not a stack of grids, as bare values and GSLIB files can be. "
            "Name its realisations with --realisation-columns."
        )
    if shape is None:
        raise MissingSettingError(
            f"{path.name} does not say how many blocks each realisation has east, north and up.",
            "Give them with --grid NX NY NZ.",
            "grid",
        )
    require_grid(shape)
    size, lines = math.prod(shape), stream_lines(path, source.encoding)
    header_lines = list(islice(lines, header))
    top = header_lines if is_table else []  # bare values do not need their titles
    # A row of a table is one cell; bare values may stand several to a line.
    records = filter(str.strip, lines) if is_table else chain.from_iterable(map(_values, lines))

    # Where the grid is given, it does not shrink to fit the rock of one realisation.
    alone = replace(source, realisations=None, encoding=None, grid=shape)

    def mismatch(found: int) -> InputError:
        return InputError(
            f"{path.name} holds {found:,} cells, but {count} realisations of {dimensions(shape)} "
            f"need {count * size:,}. Check --grid and --realisations."
        )

    with tempfile.TemporaryDirectory(prefix="pitviz-") as folder:
        part = Path(folder, path.name.removesuffix(".gz") or "part")
        for done in range(count):
            progress(f"Reading {path.name}", done / count)
            cells = list(islice(records, size))
            more = sum(1 for _ in records) if done == count - 1 else 0
            if len(cells) < size or more:
                raise mismatch(done * size + len(cells) + more)
            part.write_text("\n".join([*top, *cells, ""]), encoding="utf-8")
            try:
                model = read(replace(alone, path=str(part)))
            except MissingSettingError:
                raise
            except InputError as fault:
                raise InputError(f"Realisation {done + 1} of {fault}") from None
            yield replace(model, name=path.name, files=(path, *model.files[1:]))


def mean_model(models: Iterator[BlockModel]) -> BlockModel:
    """Return one model with the mean of each column of amounts, and the highest ground."""
    first = next(models)
    blocks, parcels, ground = _Totals(first), _Totals(first.by_parcel), first.ground
    for model in models:
        if not np.array_equal(model.by_parcel.cells, first.by_parcel.cells):
            raise UnlikeRealisations(
                f"Realisation {blocks.count + 1} of {first.name} does not list the same blocks, or "
                "the same air, as the first."
            )
        ground = np.maximum(ground, model.ground)
        blocks.add(model)
        if first.parcels is not None:
            parcels.add(model.by_parcel)
    mean = replace(first, ground=ground, **blocks.means())
    if first.parcels is not None:
        mean = mean.with_parcels(**parcels.means())
    return mean


class _Totals:
    """The running totals of the amounts in several realisations."""

    def __init__(self, first: BlockModel) -> None:
        places = first.roles.names() - {first.roles.density, first.roles.tonnes}
        self._first, self.count = first, 1
        self._tonnes = first.tonnes
        self._columns: dict[str, Any] = {
            name: column
            for name, column in first.columns.items()
            if not isinstance(column, Labels) and name not in {*places, first.rock_column}
        }

    def add(self, model: BlockModel) -> None:
        self.count += 1
        tonnes, more = self._tonnes, model.tonnes
        self._tonnes = None if tonnes is None or more is None else tonnes + more
        for name, total in self._columns.items():
            column = model.columns[name]
            self._columns[name] = total + (np.nan if isinstance(column, Labels) else column)

    def means(self) -> dict[str, Any]:
        columns = {name: total / self.count for name, total in self._columns.items()}
        tonnes = None if self._tonnes is None else self._tonnes / self.count
        return {"columns": {**self._first.columns, **columns}, "tonnes": tonnes}


def _values(line: str) -> list[str]:
    return [] if line.lstrip().startswith(("#", "//", "%", "!")) else line.split()

"""A block model from a MineLib instance (Espinoza, Goycoolea, Moreno and Newman, 2013)."""

from dataclasses import replace
from pathlib import Path

import numpy as np

from pitviz.model.block_model import BlockModel, Column
from pitviz.model.grid import Grid
from pitviz.model.settings.source import Source
from pitviz.readers.columns.known_names import distinct, key
from pitviz.readers.columns.roles import Axes
from pitviz.readers.columns.values import value_columns
from pitviz.readers.formats.minelib.cpit import read_schedule_terms
from pitviz.readers.formats.minelib.precedence import read_graph
from pitviz.readers.formats.minelib.values import ID, VALUE, check_ids, load, read_objective
from pitviz.readers.table import Table
from pitviz.readers.table_to_model import build_model
from pitviz.readers.text.decoding import Report, peek_lines
from pitviz.readers.text.header import SPACES, Layout, count_numbers, is_comment
from pitviz.readers.text.parse_table import parse_table
from pitviz.support.arrays import IntArray
from pitviz.support.errors import InputError, MissingSettingError
from pitviz.support.size_limits import require_grid

_FIXED = (ID, "x", "y", "z")


def read_minelib(path: Path, source: Source, report: Report, needs_value: bool) -> BlockModel:
    """Read the instance that this file belongs to. A .blocks file is read without its graph."""
    peek_lines(path)  # If this file is missing, say so before naming its missing siblings.
    suffix = path.suffix.lower()
    if suffix == ".blocks":
        return _read_on_slopes(path, source, report, needs_value)
    upit = _sibling(path, ".upit", "its block values") if suffix == ".prec" else path
    prec = path if suffix == ".prec" else _sibling(path, ".prec", "its precedence")
    objective = read_objective(upit, report)
    ids = objective.whole_numbers(ID)
    graph = read_graph(prec, ids, upit.name, report)
    if blocks := _beside(path, ".blocks"):
        table = _read_blocks(blocks, source, report)
        table = table.take(_rows_of(ids, table, upit.name))
        value = _add_values(table, objective.columns[VALUE])
        # The graph needs every block, so no row may be dropped.
        whole = replace(source, drop_strays=False, drop_duplicates=False)
        model = _located(path, table, value, whole, report)
        model = replace(model, graph=graph, files=(upit, prec, blocks))
    else:
        if ID in value_columns(objective, source):
            raise InputError(
                f"{upit.name}: {ID} only numbers the blocks. Leave the value column out."
            )
        require_grid((len(ids), 1, 1))
        model = BlockModel(
            name=path.name,
            grid=Grid((len(ids), 1, 1)),
            cells=np.arange(len(ids)),
            columns=objective.columns,
            value_column=VALUE,
            ground=np.ones((1, len(ids)), dtype=np.int64),
            graph=graph,
            located=False,
            files=(upit, prec),
        )
    return _with_schedule_terms(model, path, ids, report) if suffix == ".cpit" else model


def _with_schedule_terms(
    model: BlockModel, path: Path, ids: IntArray, report: Report
) -> BlockModel:
    """Add the terms of a .cpit. A fault in them is only noted, since the pit does not need them."""
    try:
        return replace(model, schedule_terms=read_schedule_terms(path, ids, report))
    except InputError as fault:
        return replace(model, schedule_fault=str(fault))


def _read_on_slopes(path: Path, source: Source, report: Report, needs_value: bool) -> BlockModel:
    table = _read_blocks(path, source, report)
    if (source.value is not None or not needs_value) and _beside(path, ".upit") is None:
        return replace(_located(path, table, None, source, report), files=(path,))
    upit = _sibling(path, ".upit", "its block values")
    objective = read_objective(upit, report)
    ids = objective.whole_numbers(ID)
    values = np.empty(len(ids))
    values[_rows_of(ids, table, upit.name)] = objective.numbers(VALUE)
    model = _located(path, table, _add_values(table, values), source, report)
    return replace(model, files=(path, upit))


def _beside(path: Path, suffix: str) -> Path | None:
    """Return the file of this name with another suffix, in whatever case it is spelt."""
    if (wanted := path.with_suffix(suffix)).exists():
        return wanted
    alike = (other for other in path.parent.glob("*") if other.name.lower() == wanted.name.lower())
    return min(alike, key=lambda other: (other.stem != path.stem, other.name), default=None)


def _sibling(path: Path, suffix: str, gives: str) -> Path:
    if sibling := _beside(path, suffix):
        return sibling
    raise InputError(
        f"{path.name} takes {gives} from {path.with_suffix(suffix).name}, which is not beside it. "
        "Put both files in one folder."
    )


def _read_blocks(path: Path, source: Source, report: Report) -> Table:
    text = load(path, report)
    rows = ((at, line.split()) for at, line in enumerate(text.head(), 1) if not is_comment(line))
    line, words = next(((at, words) for at, words in rows if count_numbers(words)), (1, []))
    if len(words) < len(_FIXED):
        raise InputError(
            f"{path.name}, line {line}: a block needs an id, x, y and z. Correct the line."
        )
    names = _column_names(path.name, len(words), source.columns)
    return parse_table(text, Layout(SPACES, names, len(names), line), report)


def _column_names(name: str, width: int, given: tuple[str, ...] | None) -> tuple[str, ...]:
    extra = width - len(_FIXED)
    if given is None:
        return distinct([*_FIXED, *[""] * extra])
    if len(given) == width:
        return distinct(given)
    if len(given) == extra and tuple(map(key, given[1:4])) != _FIXED[1:]:
        return distinct([*_FIXED, *given])
    raise MissingSettingError(
        f"{name} has {width} columns, {extra} of them after id, x, y and z, but {len(given)} "
        "names were given.",
        f"Give {width} names or {extra} with --columns.",
        "columns",
    )


def _rows_of(ids: IntArray, blocks: Table, upit: str) -> IntArray:
    """Return the row of ``blocks`` that holds each of ``ids``."""
    own = blocks.whole_numbers(next(iter(blocks.columns)))
    check_ids(blocks, own, len(ids), upit)
    return np.argsort(own)[ids]


def _add_values(table: Table, values: Column) -> str:
    """Add the values to the table under a name that is free, and return that name."""
    taken = any(name.casefold() == VALUE for name in table.columns)
    name = distinct([*table.columns, "upit_value" if taken else VALUE])[-1]
    table.columns[name] = values
    return name


def _located(
    path: Path, table: Table, value: str | None, source: Source, report: Report
) -> BlockModel:
    axes = Axes(tuple(table.columns)[1:4], are_indices=True)
    source = replace(source, value=value if source.value is None else source.value)
    return replace(build_model(table, source, report, False, axes, keeps_air=True), name=path.name)

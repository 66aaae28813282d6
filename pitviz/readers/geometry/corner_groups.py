"""Telling which rows of a table of corners belong to which outline."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import shapely

from pitviz.model.block_model import Labels, as_labels
from pitviz.model.caveats import caution, remark
from pitviz.readers.columns.known_names import CENTRES, matching
from pitviz.readers.table import Table
from pitviz.support.arrays import BoolArray, FloatArray, IntArray

EAST, NORTH, UP = (
    (*usual, f"{axis}p", f"{axis}pt", f"point{axis}")
    for axis, usual in zip("xyz", CENTRES, strict=True)
)
STRINGS = ("pvalue", "join")  # Datamine and Micromine list open strings too.
LAYERS = ("layer", "capa", "camada", "calque")
# The usual names of a column that says which outline a corner belongs to.
_OUTLINES = (
    *LAYERS,
    *STRINGS,
    *("id", "fid", "origfid", "objectid", "oid", "gid", "name"),
    *("nombre", "nome", "nom", "poligono", "polygone", "vertexpart", "vertexpartring"),
    *(
        f"{thing}{end}"
        for thing in (
            *("polygon", "poly", "polyline", "string", "str", "outline", "ring", "part", "line"),
            *("shape", "feature", "object", "segment", "boundary", "lease", "zone", "group"),
        )
        for end in ("", "id", "no", "num", "number", "name")
    ),
)
_ORDERS = ("ptn", "vertexindex", "vertexind", "order", "seq", "sequence")  # within an outline
_CORNER_NUMBERS = (*_ORDERS, "id", "point", "pointid", "pointno", "pt", "vertex", "corner", "no")


class _Column(NamedTuple):
    name: str
    codes: IntArray
    may_name: bool  # It is no elevation or series of pegs, and has no empty cell.


def rows_of_outlines(table: Table, corners: FloatArray) -> list[IntArray]:
    """Return the rows of each outline, and add to the table's warnings how they were told apart."""
    groups, used = _split_by_usual_names(table)
    is_settled = bool(set(used) - set(matching(table.columns, LAYERS)))
    columns = _other_columns(table)
    outlines, unused = [], []
    for rows in groups:
        parts = [rows]
        if found := _best_runs(columns, corners, rows):
            column, runs = found
            values = [column.codes[run[0]] for run in runs]
            names_each = column.may_name and len(set(values)) == len(values)
            if not _is_ring(corners[rows]) or (names_each and not is_settled):
                parts = runs
                used.append(column.name)
            elif not is_settled:
                unused.append((column.name, runs[1][0]))
        elif not is_settled and (corners[rows[1:]] != corners[rows[0]]).any(axis=1).all():
            unused += _near_misses(columns, rows)
        outlines += [own for part in parts for own in _split_at_blank_rows(table, corners, part)]
    if used:
        starts = f"a new outline starts where {' or '.join(dict.fromkeys(used))} changes."
        if not matching(used, _OUTLINES):
            starts += " If the rows are all one outline, delete that column."
        table.warnings.append(remark("Outlines were told apart", f"{table.name}: {starts}"))
    for name, row in unused[:1]:
        table.warnings.append(
            caution(
                "Outlines may be joined",
                f"{table.place(row)}: {name} changes, but the row was read as more of the same "
                "outline. If it starts another, number the outlines in a column named ID.",
            )
        )
    return outlines


def _other_columns(table: Table) -> list[_Column]:
    known = {name for usual in (EAST, NORTH, _OUTLINES) for name in matching(table.columns, usual)}
    columns = []
    for name, cells in table.columns.items():
        if name not in known:
            labels = as_labels(cells)
            may_name = not matching([name], UP) and bool((labels.codes >= 0).all())
            columns.append(_Column(name, _filled(labels), may_name))
        if isinstance(cells, Labels):  # Pegs may be named in series, as A1, A2, A3, B1, B2, B3.
            series = [label.rstrip("0123456789") for label in (*cells.names, "")]
            codes = np.unique(series, return_inverse=True)[1]
            columns.append(_Column(name, codes[cells.codes], False))
    return columns


def _best_runs(
    columns: list[_Column], corners: FloatArray, rows: IntArray
) -> tuple[_Column, list[IntArray]] | None:
    """Return the column whose runs of one value make the most rings of these rows, and its runs."""
    found = []
    for column in columns:
        changes = np.diff(column.codes[rows]) != 0
        if not changes.any() or not _are_all_rings(changes):
            continue
        starts = np.flatnonzero(changes) + 1
        runs = np.split(rows, starts)
        # A ring that ends on its first corner is whole, whatever changes along it.
        returns = np.flatnonzero((corners[rows] == corners[rows[0]]).all(axis=1))[1:2] + 1
        is_whole = any(
            end in (*starts[1:], len(rows)) and _is_ring(corners[rows[:end]]) for end in returns
        )
        if not is_whole and all(_is_ring(corners[run]) for run in runs):
            found.append((column, runs))
    return max(found, key=lambda each: (each[0].may_name, len(each[1])), default=None)


def _near_misses(columns: list[_Column], rows: IntArray) -> Iterator[tuple[str, int]]:
    """Yield each column that holds one value over several long runs, and where it first changes."""
    for column in columns:
        starts = np.flatnonzero(np.diff(column.codes[rows])) + 1
        lengths = np.diff([0, *starts, len(rows)])
        if column.may_name and (lengths >= 3).sum() > max(1, len(lengths) / 2):
            yield column.name, rows[starts[0]]


def _is_ring(corners: FloatArray) -> bool:
    return bool(shapely.Polygon(corners).is_valid)


def _split_by_usual_names(table: Table) -> tuple[list[IntArray], list[str]]:
    """Return the rows of each outline, in the order of its corners, and the columns that said."""
    names, used = matching(table.columns, _OUTLINES), []
    rows = np.arange(len(table.lines))
    codes = [_filled(as_labels(table.columns[name])) for name in names]
    orders = [table.columns[name] for name in matching(table.numeric_names(), _ORDERS)]
    if codes and orders:
        keys = np.column_stack([*codes, np.asarray(orders[0])])
        is_grouped = 3 * len(np.unique(keys[:, :-1], axis=0)) <= len(rows)
        if is_grouped and len(np.unique(keys, axis=0)) == len(rows):  # The rows may be shuffled.
            rows = np.lexsort(keys.T[::-1])
    is_first = np.zeros(len(rows) - 1, dtype=np.bool_)  # for each row after the first
    for name, column in zip(names, codes, strict=True):
        changes = np.diff(column[rows]) != 0
        # A column that changes on most rows names the corners.
        if changes.any() and 2 * (changes.sum() + 1) <= len(rows):
            is_first |= changes
            used.append(name)
    for name in matching(table.numeric_names(), _CORNER_NUMBERS):
        numbers = np.asarray(table.columns[name])[rows]
        starts_again = (numbers[1:] == numbers[0]) & (numbers[:-1] > numbers[0])
        if not is_first.any() and _are_all_rings(starts_again):
            is_first |= starts_again
    return np.split(rows, np.flatnonzero(is_first) + 1), used


def _filled(labels: Labels) -> IntArray:
    """Return the codes, with an empty cell taking the one above if only first rows are named."""
    is_named = labels.codes >= 0
    if not is_named[0] or not _are_all_rings(is_named[1:]):
        is_sparse = 2 * is_named.sum() < len(is_named)  # It has remarks on a few corners.
        return np.zeros_like(labels.codes) if is_sparse else labels.codes
    return np.asarray(labels.codes[is_named][is_named.cumsum() - 1])


def _are_all_rings(is_first: BoolArray) -> bool:
    """Return whether every run of rows has three or more. The mask leaves out the first row."""
    return bool(np.diff(np.flatnonzero(np.r_[True, is_first, True])).min() >= 3)


def _split_at_blank_rows(table: Table, corners: FloatArray, rows: IntArray) -> list[IntArray]:
    """Split the rows where the file skips a line, if they cannot be one ring."""
    is_first = np.diff([table.lines[row] for row in rows]) > 1
    if not is_first.any() or not _are_all_rings(is_first) or (np.diff(rows) != 1).any():
        return [rows]
    parts = np.split(rows, np.flatnonzero(is_first) + 1)
    if not shapely.LinearRing(corners[rows]).is_simple:
        if all(shapely.LinearRing(corners[part]).is_simple for part in parts):
            return parts
    else:
        table.warnings.append(
            caution(
                "Outlines may be joined",
                f"{table.place(parts[1][0])} follows a blank row, and was read as more of the same "
                "outline. If it starts another, number the outlines in a column named ID.",
            )
        )
    return [rows]

"""A block model from bare values: x fastest, then y, then z from the bottom."""

import math
from pathlib import Path

import numpy as np
import polars as pl

from pitviz.model.block_model import AIR_ROW, BlockModel, InputRows, ground_over
from pitviz.model.grid import Grid, Shape
from pitviz.model.settings.source import Source
from pitviz.readers.columns.air import NO_DATA, left_out, without_rows
from pitviz.readers.columns.grades import SGEMS_CODES
from pitviz.readers.columns.known_names import axes_named
from pitviz.readers.columns.rates import with_rates
from pitviz.readers.columns.values import block_values, value_columns
from pitviz.readers.gridding.row_cells import Placement, dimensions
from pitviz.readers.table import Table
from pitviz.readers.text.column_types import typed_table
from pitviz.readers.text.decoding import Piece, Report, load_text
from pitviz.readers.text.header import SPACES, count_numbers, is_comment, split_line
from pitviz.readers.text.numbers import is_number
from pitviz.readers.text.split_cells import numbered_lines, word_lists
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError, MissingSettingError
from pitviz.support.size_limits import MAX_VALUE, require_grid

VALUE = "value"
_FEWEST_COLUMNS = 4  # a table needs x, y, z and a value


def is_bare(lines: list[str], source: Source) -> bool:
    """Return whether a file that starts with ``lines`` holds values and nothing else."""
    if any(axes_named(line.replace(",", " ").replace(";", " ").split()) == 3 for line in lines):
        return False
    rows = [line.split() for line in lines if line.strip() and not is_comment(line)]
    values = [row for row in rows if all(map(_is_value, row))]
    if not values or 2 * len(values) < len(rows):
        return False
    widths = {len(row) for row in values}
    if max(widths) == 1:
        return True
    is_table = len(widths) == 1 and min(widths) >= _FEWEST_COLUMNS
    has_header = len(rows[0]) in widths and not count_numbers(rows[0])
    return source.columns is None and (source.grid is not None or not (is_table or has_header))


def _is_value(word: str) -> bool:
    return word.count(",") <= 1 and (is_number(word.strip('"')) or _is_not_finite(word))


def _is_not_finite(word: str) -> bool:
    return word.lower().lstrip("+-") in ("nan", "inf")


def read_bare(path: Path, source: Source, report: Report, needs_value: bool) -> BlockModel:
    if source.grid is None:
        raise MissingSettingError(
            f"{path.name} holds bare values, and does not say how many blocks its grid has "
            "east, north and up.",
            "Give them with --grid NX NY NZ.",
            "grid",
        )
    try:
        require_grid(source.grid)
    except InputError as error:
        raise InputError(f"{path.name}: {error}") from None
    grid = _grid(source.grid, source)
    text = load_text(path, report, source.encoding)
    head = text.head()
    titles = title_lines(head)
    pieces = text.from_line(titles + 1)
    values = _plain_values(pieces, report)
    if values is None:
        values = _any_values(path.name, pieces, report)
    if 0 < grid.size - len(values) <= titles:
        # A supposed title may be a mistyped value, so read every line to name it.
        values = _any_values(path.name, text.pieces, report)
    _check_count(path.name, len(values), source.grid)
    table = Table(path.name, {VALUE: values}, range(len(values)))
    value_columns(table, source)
    cells = np.arange(grid.size).reshape(grid.array_shape)[:: -1 if grid.z_down else 1].ravel()
    placement, rows = Placement(grid, cells, True), None
    if (is_air := np.isin(values, SGEMS_CODES)).any() and not is_air.all():
        table.warnings.append(left_out(path.name, int(is_air.sum()), NO_DATA))
        rows = InputRows({VALUE: values}, np.where(is_air, AIR_ROW, (~is_air).cumsum() - 1))
        values, placement = (
            values[~is_air],
            without_rows(placement, np.flatnonzero(~is_air), source),
        )
    grid = placement.grid
    tonnes = _tonnes(path.name, grid, len(values), source)
    report(1.0)
    model = BlockModel(
        name=path.name,
        grid=grid,
        cells=placement.cells,
        columns={VALUE: values},
        value_column=VALUE,
        ground=ground_over(grid, placement.cells[values != 0]),
        tonnes=tonnes,
        files=(path,),
        rows=rows,
        warnings=tuple(table.warnings),
    )
    return with_rates(model, source, {VALUE: VALUE})


def _grid(shape: Shape, source: Source) -> Grid:
    size, z_down = source.block_size or (1.0, 1.0, 1.0), bool(source.z_down)
    origin = (0.0, 0.0, (1 - shape[2]) * size[2] if z_down else 0.0)
    return Grid(
        shape, size, origin, (source.bearing or 0.0) % 360, source.length_unit or "m", z_down
    )


def _tonnes(name: str, grid: Grid, count: int, source: Source) -> FloatArray | None:
    density = source.density or source.default_density
    if isinstance(density, str) or source.tonnes or source.rock:
        raise InputError(f"{name} holds bare values, and no other column. Give a density in t/m³.")
    return None if density is None else np.full(count, density * grid.block_volume)


def title_lines(head: list[str]) -> int:
    """Count the lines above the first value.

    A mistyped value may be counted as a title, but the number of values will then be short.
    """
    for at, line in enumerate(head):
        words = split_line(line, SPACES)
        if words and (is_number(words[0]) or _is_not_finite(words[0])):
            return at
    return 0


def _plain_values(pieces: list[Piece], report: Report) -> FloatArray | None:
    """Return the values quickly, without their line numbers, or None if any is at fault."""
    parts = []
    for done, piece in enumerate(pieces):
        report(done / len(pieces))
        numbers = numbered_lines(piece)["text"].str.strip_chars().cast(pl.Float64, strict=False)
        if numbers.has_nulls():
            numbers = _words(piece)[VALUE].cast(pl.Float64, strict=False)
        part = numbers.to_numpy()
        if not (np.isfinite(part) & (part <= MAX_VALUE)).all():
            return None
        parts.append(part)
    return np.concatenate(parts)


def _any_values(name: str, pieces: list[Piece], report: Report) -> FloatArray:
    parts = []
    for piece in pieces:
        report()
        parts.append(_words(piece))
    words = pl.concat(parts)
    table = typed_table(name, words.select(VALUE), words["line"].to_numpy(), True, report)
    return block_values(table, VALUE)


def _words(piece: Piece) -> pl.DataFrame:
    words = word_lists(piece).explode("words")
    return words.select("line", pl.col("words").str.strip_chars('"').alias(VALUE))


def _check_count(name: str, count: int, shape: Shape) -> None:
    needed = math.prod(shape)
    if count == needed:
        return
    remedy = "Check --grid, and that the file is complete."
    if count and count % needed == 0:
        remedy = (
            f"That is {count // needed} values a block: check --grid, or give "
            f"--realisations {count // needed}. If it is a table, name its columns with --columns."
        )
    raise MissingSettingError(
        f"{name} holds {count:,} values, but a grid of {dimensions(shape)} needs {needed:,}.",
        remedy,
        "grid",
    )

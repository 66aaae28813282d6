"""The parent block that each sub-block lies in. ``prepare/reblocking.py`` then joins them."""

import numpy as np
import polars as pl

from pitviz.model.caveats import GoTo, caution, remark
from pitviz.model.grid import Grid, Triple
from pitviz.model.settings.source import Source
from pitviz.readers.columns import known_names
from pitviz.readers.columns.roles import Axes, size_columns
from pitviz.readers.formats.datamine import parent_numbers
from pitviz.readers.gridding.missing_sizes import add_missing_sizes
from pitviz.readers.gridding.parent_faces import (
    SLACK,
    Faces,
    Fit,
    Spans,
    fit_faces,
    likely_faces,
    numbered_faces,
    rounded_faces,
    wider_faces,
)
from pitviz.readers.gridding.rejected_rows import RejectedRows, are_few, duplicates, strays
from pitviz.readers.gridding.row_cells import (
    SAME_SIZE,
    Placement,
    check_extent,
    dimensions,
)
from pitviz.readers.gridding.single_precision import (
    PRECISION_REMEDY,
    precision_warning,
    rounding_error,
)
from pitviz.readers.table import MAX_COORDINATE, MIN_LENGTH, Table, first, shown
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.errors import InputError, MissingSettingError

_OVERFULL = 1.03  # share of a parent; sizes such as 3.33 and 1.67 are rounded too
_PLACES = 2000  # positions within a parent, along each axis, by which duplicates are first sought


def row_sizes(table: Table) -> list[FloatArray | None]:
    sizes = []
    for name in size_columns(table):
        lengths = None if name is None else table.numbers(name)
        if lengths is not None and (lengths.min() < MIN_LENGTH or lengths.max() > MAX_COORDINATE):
            row = first((lengths < MIN_LENGTH) | (lengths > MAX_COORDINATE)) or 0
            raise InputError(
                f"{table.place(row)}: {name} = {shown(lengths[row])} cannot be a block's size. "
                "Correct it, or rename the column if it means something else."
            )
        sizes.append(lengths)
    return sizes


def has_sub_blocks(table: Table, source: Source) -> bool:
    parent = source.block_size or table.stated.block_size
    return any(
        lengths.min() < (1 - SAME_SIZE) * max(lengths.max(), parent[axis] / 1.9 if parent else 0)
        for axis, lengths in enumerate(row_sizes(table))
        if lengths is not None
    )


def shares_parents(table: Table, named: Axes, source: Source) -> bool:
    """Return whether rows of one size share an IJK, as they do if every parent is split alike."""
    is_stated = source.block_size or table.stated.block_size
    if is_stated or named.are_indices or None in size_columns(table):
        return False
    parents = parent_numbers(table)
    return parents is not None and pl.Series(parents).n_unique() < len(parents)


def place_sub_blocks(table: Table, named: Axes, source: Source) -> Placement:
    """Place each row in its parent. The table gains any size column that it lacks."""
    if named.are_indices:
        raise InputError(
            f"{table.name} has sub-blocks, which need a centre and a size along each axis. "
            "Export it with all six, or as regular parent blocks."
        )
    stated = source.block_size or table.stated.block_size
    add_missing_sizes(table, named, stated)
    every = [
        Spans(table.places(centre), table.numbers(str(size)))
        for centre, size in zip(named.columns, size_columns(table), strict=True)
    ]
    fits = _fit_parents(table, named, every, stated)
    dx, dy, dz = (fit.faces.size for fit in fits)
    steps, origin = [fit.steps for fit in fits], []
    for along, fit in zip(steps, fits, strict=True):
        origin.append(float(fit.faces.start + (along.min() + 0.5) * fit.faces.size))
        along -= along.min()
    nx, ny, nz = (int(along.max()) + 1 for along in steps)
    check_extent(table, named, steps, (nx, ny, nz), source)
    grid = Grid((nx, ny, nz), (dx, dy, dz), (origin[0], origin[1], origin[2]))
    cells = ((steps[2] * ny + steps[1]) * nx + steps[0]).astype(np.int64)
    shares = every[0].lengths * every[1].lengths * every[2].lengths / (dx * dy * dz)
    _refuse_duplicates(table, named, every, cells, fits)
    if (filled := np.bincount(cells, shares)).max() > _OVERFULL:
        row = first(filled[cells] > _OVERFULL) or 0
        raise InputError(
            f"{table.place(row)}: this block and the others in its parent fill "
            f"{filled[cells[row]]:.0%} of it, so they overlap. "
            "Export the sub-blocks without their parents."
        )
    return Placement(grid, cells, True, shares, tuple(fit.offsets for fit in fits))


def _fit_parents(table: Table, named: Axes, every: list[Spans], stated: Triple | None) -> list[Fit]:
    """Fit the parents that the user, the file or else the rows themselves give."""
    corner = table.stated.corner
    numbers = None if stated and corner else _parent_numbers(table)
    shown_by = None if numbers is None else numbered_faces(numbers, every)
    fits, guessed = [], False
    for axis, (name, spans) in enumerate(zip(named.columns, every, strict=True)):
        size = stated[axis] if stated else float(spans.lengths.max())
        widest = shown_by[axis] if shown_by else None
        if widest and (not stated or abs(widest.size - size) < SLACK * size):
            faces = widest._replace(size=size) if widest.size < (1 + SLACK) * size else widest
            start = faces.start if corner is None else corner[axis]
            if not (fit := fit_faces(spans, faces._replace(start=start))).crossing.any():
                fits.append(fit)
                continue
        guessed = not stated
        fits.append(_fit_axis(table, name, spans, size, None if corner is None else corner[axis]))
    source = "its largest blocks"
    if any(fit.crossing.any() for fit in fits):
        fits, source = _widened(table, named, every, fits, stated), "the smallest that hold them"
    if guessed:
        x, y, z = (fit.faces.size for fit in fits)
        table.warnings.append(
            caution(
                "Parent size was inferred",
                f"{table.name} does not give the size of its parent blocks, so they were taken to "
                f"be {source}, {dimensions((x, y, z))}. Give the block size if it differs.",
                GoTo("source.block_size"),
            )
        )
    return fits


def _parent_numbers(table: Table) -> IntArray | None:
    """Return a number for each row's parent, from a column IJK or from three of indices."""
    if (numbers := parent_numbers(table)) is not None:
        return numbers
    found = [known_names.matching(table.numeric_names(), usual) for usual in known_names.INDICES]
    if not all(found):
        return None
    i, j, k = (np.asarray(table.columns[names[0]]) for names in found)
    if any(index.dtype.kind != "i" for index in (i, j, k)):
        return None
    return np.asarray((k << 40) + (j << 20) + i)


def _fit_axis(table: Table, name: str, spans: Spans, size: float, start: float | None) -> Fit:
    """Fit faces of a known spacing. If rows cross every likely one, return the first that fails."""
    stated = None if start is None else fit_faces(spans, Faces(start, size))
    if stated is not None and (not stated.crossing.any() or are_few(stated.crossing)):
        fit, others = stated, []
    else:
        faces, *others = likely_faces(spans, size)
        fit = fit_faces(spans, faces)
    if (
        fit.crossing.any()
        and 0 < 2 * (error := rounding_error(spans.centres)) < spans.lengths.min()
    ):
        faces = rounded_faces(spans, size, error) if start is None else Faces(start, size, error)
        if np.count_nonzero((loose := fit_faces(spans, faces)).crossing) < fit.crossing.sum():
            table.warnings.append(precision_warning(table.name, name, error))
            return loose
    if fit.crossing.any():
        return stated or fit
    if stated is not None and fit is not stated:
        table.warnings.append(
            caution(
                "Blocks miss the origin",
                f"{table.name}: the blocks do not fit the origin that the file gives for {name}, "
                f"so the parents were taken to have a face at {shown(fit.faces.start)}.",
            )
        )
    elif any(_differ(other, fit.faces) for other in others) and not _fills_parents(spans, fit):
        table.warnings.append(
            remark(
                "Parent origin was inferred",
                f"{table.name} does not show where its parent blocks start along {name}, so one "
                f"was taken to start at {shown(fit.faces.start)}.",
            )
        )
    return fit


def _differ(one: Faces, other: Faces) -> bool:
    return abs(((one.start - other.start) / one.size + 0.5) % 1 - 0.5) > SLACK


def _fills_parents(spans: Spans, fit: Fit) -> bool:
    """Return whether both ends of the model lie on faces of the parents."""
    ends = (spans.centres - spans.lengths / 2).min(), (spans.centres + spans.lengths / 2).max()
    return not any(_differ(fit.faces._replace(start=float(end)), fit.faces) for end in ends)


def _widened(
    table: Table, named: Axes, every: list[Spans], fits: list[Fit], stated: Triple | None
) -> list[Fit]:
    """Return larger parents that no row crosses, or else refuse the rows that cross these."""
    x, y, z = (fit.faces.size for fit in fits)
    off = {name: fit.crossing for name, fit in zip(named.columns, fits, strict=True)}
    rejected = np.any(list(off.values()), axis=0)
    wider = [
        fit.faces if not fit.crossing.any() else None if stated else wider_faces(spans)
        for fit, spans in zip(fits, every, strict=True)
    ]
    found = [faces for faces in wider if faces is not None]
    if are_few(rejected):
        few = strays(table, off, f"puts the block across two parents of {dimensions((x, y, z))}")
        if len(found) < len(wider):
            raise few
        x, y, z = (faces.size for faces in found)
        hint = f"Every row would fit if the block size were {dimensions((x, y, z))}."
        raise RejectedRows(f"{few.cause} {hint}", few.setting, few.rows)
    if len(found) == len(wider):
        return [fit_faces(spans, faces) for spans, faces in zip(every, found, strict=True)]
    _refuse_coarse_centres(table, named, every, [bool(fit.crossing.any()) for fit in fits])
    raise MissingSettingError(
        f"{table.place(first(rejected) or 0)}: the block does not lie inside one parent of "
        f"{dimensions((x, y, z))}, and {np.count_nonzero(rejected):,} rows are like it.",
        "Give the size of the parent blocks with --block-size, and --bearing if they are rotated. "
        "If the model has no parents, regularise it.",
        "block_size",
    )


def _refuse_coarse_centres(
    table: Table, named: Axes, every: list[Spans], suspects: list[bool]
) -> None:
    """Refuse the model if single precision cannot tell its smallest sub-blocks apart."""
    for name, spans, is_suspect in zip(named.columns, every, suspects, strict=True):
        error, shortest = rounding_error(spans.centres), spans.lengths.min()
        if is_suspect and 2 * error >= shortest:
            raise InputError(
                f"{table.name}: {name} has too few digits to place sub-blocks of "
                f"{shown(shortest)}, as if it were in single precision. {PRECISION_REMEDY}"
            )


def _refuse_duplicates(
    table: Table, named: Axes, every: list[Spans], cells: IntArray, fits: list[Fit]
) -> None:
    # Sorting one number for each row's place is quick, and shows whether a closer look is needed.
    places = cells.copy()
    for fit in fits:
        places *= _PLACES + 1
        places += (fit.offsets * _PLACES + (_PLACES + 1) / 2).astype(np.int16)
    places.sort()
    if not (places[1:] == places[:-1]).any():
        return
    centres = pl.DataFrame({name: table.numbers(name).round(4) for name in named.columns})
    if centres.is_duplicated().any():
        firsts = centres.with_row_index("").select(pl.col("").first().over(named.columns))
        repeats = duplicates(table, named.columns, firsts.to_series().to_numpy())
        if not are_few(repeats.rows):
            _refuse_coarse_centres(table, named, every, [True] * 3)
        raise repeats

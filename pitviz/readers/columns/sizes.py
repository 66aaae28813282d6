"""The columns that give each row's lengths, and the centres of rows that give only their faces."""

from dataclasses import replace

import numpy as np

from pitviz.model.caveats import GoTo, caution, remark
from pitviz.model.settings.source import Source
from pitviz.readers.columns import known_names
from pitviz.readers.columns.roles import axis_columns, centre_columns, column_for, size_columns
from pitviz.readers.table import Table, first, shown
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError

_OFF_CENTRE = 0.25  # share of a block; a centre may be this far from midway between its faces
_ROUNDING = 0.02  # share of a block; lengths that differ by less are one length
_DECIMALS = 6  # a length is rounded to these, since subtracting large coordinates leaves noise


def with_sizes(table: Table, source: Source) -> Table:
    """Return the table with the size columns that the user names, or that its faces imply.

    Where the rows give faces or corners in place of centres, columns of centres are added too.
    """
    table = replace(table, columns=dict(table.columns), units=dict(table.units))
    if source.sizes is not None:
        table.sizes = tuple(column_for(table, "sizes", name, ()) for name in source.sizes)
    if table.stated.to_centre:
        _move_corners_to_centres(table, source)
    _use_faces(table, source)
    return table


def add_column(table: Table, name: str, numbers: FloatArray) -> str:
    """Add a column that was worked out, and return the name that it was given."""
    name = known_names.distinct([*table.columns, name])[-1]
    table.columns[name] = numbers
    return name


def _move_corners_to_centres(table: Table, source: Source) -> None:
    corners = axis_columns(replace(table, warnings=[]), source.axes).columns
    parent = table.stated.block_size or (0.0, 0.0, 0.0)
    for name, size, whole in zip(corners, size_columns(table), parent, strict=True):
        lengths = whole if size is None else table.numbers(size)
        table.columns[name] = table.numbers(name) + table.stated.to_centre * lengths
    table.warnings.append(
        remark(
            "Blocks given by a corner",
            f"{table.name} gives a corner of each block, so its centre was found.",
        )
    )


def _use_faces(table: Table, source: Source) -> None:
    lowers, uppers = (
        [next(iter(known_names.matching(table.columns, usual)), None) for usual in faces]
        for faces in (known_names.LOWER_FACES, known_names.UPPER_FACES)
    )
    if not any(lowers):
        return
    centres: list[str | None] = [next(iter(found), None) for found in centre_columns(table)]
    if source.axes or table.axes:
        named = axis_columns(table, source.axes)
        if named.are_indices:
            return
        centres = list(named.columns)
    sizes, is_placed = size_columns(table), None not in centres
    for axis, (lower, upper) in enumerate(zip(lowers, uppers, strict=True)):
        letter, centre = "XYZ"[axis], centres[axis]
        if lower is None or (centre and sizes[axis]):
            continue
        if centre:
            if upper and (lengths := _lengths_around(table, centre, lower, upper)) is not None:
                sizes[axis] = add_column(table, f"{letter}INC", lengths)
        elif upper or sizes[axis]:
            lengths = _lengths(table, lower, upper) if upper else table.numbers(str(sizes[axis]))
            sizes[axis] = sizes[axis] or add_column(table, f"{letter}INC", lengths)
            centres[axis] = added = add_column(
                table, f"{letter}C", table.numbers(lower) + lengths / 2
            )
            table.units = {**table.units, added: table.unit(lower)}
    table.sizes = tuple(sizes)
    x, y, z = centres
    if x and y and z and not is_placed:
        table.axes = (x, y, z)


def _lengths(table: Table, lower: str, upper: str) -> FloatArray:
    low, high = table.places(lower), table.places(upper)
    if (row := first(high - low < 10.0**-_DECIMALS)) is not None:
        raise InputError(
            f"{table.place(row)}: {upper} = {shown(high[row])} is not above {lower} = "
            f"{shown(low[row])}. Correct the row."
        )
    lengths = np.round(high - low, _DECIMALS)
    if np.ptp(lengths) <= _ROUNDING * lengths.min():  # such as 3.33 and 3.34
        lengths[:] = round(float(lengths.mean()), _DECIMALS)
    return lengths


def _lengths_around(table: Table, centre: str, lower: str, upper: str) -> FloatArray | None:
    """Return the lengths between two faces, or None if the centres do not bear them out."""
    try:
        lengths = _lengths(table, lower, upper)
    except InputError:
        lengths = None
    if lengths is not None:
        low, centres = table.numbers(lower), table.places(centre)
        if (abs(low + lengths / 2 - centres) <= _OFF_CENTRE * lengths).all():
            # The extents of equal blocks on a rotated grid are not their lengths.
            steps = (centres - centres[0]) / lengths
            is_rotated = not np.ptp(lengths) and abs(steps - np.rint(steps)).max() > _OFF_CENTRE
            return None if is_rotated else lengths
    table.warnings.append(
        caution(
            "Block faces not used",
            f"{table.name}: {lower} and {upper} do not lie on either side of {centre} in every "
            "row, so they were not taken for the faces of the blocks.",
            GoTo("source.sizes"),
        )
    )
    return None

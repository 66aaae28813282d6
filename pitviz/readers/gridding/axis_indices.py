"""Turning block centres into indices along one axis, or saying why they are not on a grid."""

from typing import NamedTuple

import numpy as np

from pitviz.model.caveats import GoTo, caution, remark
from pitviz.readers.gridding.axis_spacing import (
    Planes,
    Spacing,
    best_spacing,
    fit_spacing,
    infer_spacing,
    rounded_spacing,
    usual_gap,
)
from pitviz.readers.gridding.rejected_rows import are_few
from pitviz.readers.gridding.single_precision import (
    PRECISION_REMEDY,
    precision_warning,
    rounding_error,
)
from pitviz.readers.table import Table, first, shown
from pitviz.support.arrays import BoolArray, FloatArray
from pitviz.support.errors import InputError

SUB_BLOCKS_REMEDY = (
    "If the model has sub-blocks, export each block's size, or name those columns with --sizes."
)
_ROUNDING_TO_WARN_OF = 0.01  # share of a block
_ROUNDED_SHARE = 0.05  # the least share of the rows that rounding moves off an exact grid
_TELLING_PLANES = 4  # this many planes, all two or more blocks apart, are no accident


class OffGrid(Exception):
    def __init__(self, rows: BoolArray) -> None:
        self.rows = rows


class Axis(NamedTuple):
    steps: FloatArray  # each row's whole blocks from the origin; they may be too many for int64
    origin: float
    size: float | None  # None if the file does not show it


def axis_of_centres(table: Table, name: str, planes: Planes, size: float | None) -> Axis:
    centres = table.numbers(name)
    if size is None and len(planes.at) == 1:
        return Axis(np.zeros(len(centres)), float(planes.at[0]), None)
    spacing = infer_spacing(planes) if size is None else fit_spacing(planes, size)
    error = rounding_error(planes.at) if spacing is None or spacing.misfit else 0.0
    if spacing is None and error:
        # Rounding moves many centres, so a few that are off an exact grid are strays.
        off = best_spacing(planes, size or usual_gap(planes)).is_off(centres)
        error = 0.0 if np.mean(off) < _ROUNDED_SHARE else error
    if (restored := rounded_spacing(planes, size, error)) and (
        spacing is None or spacing.misfit > _ROUNDING_TO_WARN_OF
    ):
        table.warnings.append(precision_warning(table.name, name, restored.misfit * restored.size))
        return Axis(np.rint(restored.steps(centres)), restored.origin, restored.size)
    if spacing is None and size is not None and 2 * error >= size:
        raise InputError(
            f"{table.name}: {name} has too few digits to place blocks of {shown(size)}, as if it "
            f"were in single precision. {PRECISION_REMEDY}"
        )
    if spacing is None:
        raise _off_grid(table, name, best_spacing(planes, size or usual_gap(planes)), size)
    if len(planes.at) > 1 and spacing.is_off(np.array([centres.min(), centres.max()])).any():
        raise _off_grid(table, name, spacing, size)
    if spacing.misfit > _ROUNDING_TO_WARN_OF:
        table.warnings.append(
            remark(
                "Centres were rounded",
                f"{table.name}: {name} is up to {spacing.misfit * spacing.size:.2g} off an even "
                f"spacing of {shown(spacing.size)}, which was taken to be rounding.",
            )
        )
    if size is not None:
        _check_not_too_small(table, name, planes, spacing)
    return Axis(np.rint(spacing.steps(centres)), spacing.origin, spacing.size)


def _check_not_too_small(table: Table, name: str, planes: Planes, spacing: Spacing) -> None:
    gaps = np.rint(np.diff(planes.at) / spacing.size)
    if not len(gaps) or gaps.min() < 2:
        return
    message = (
        f"{table.name}: the centres in {name} are at least {shown(gaps.min() * spacing.size)} "
        f"apart, but the block size is {shown(spacing.size)}. Check the block size."
    )
    if len(planes.at) >= _TELLING_PLANES and (gaps % gaps.min() == 0).all():
        raise InputError(message)
    table.warnings.append(caution("Block size may be wrong", message, GoTo("source.block_size")))


def _off_grid(table: Table, name: str, spacing: Spacing, stated: float | None) -> Exception:
    centres = table.numbers(name)
    off = spacing.is_off(centres)
    if are_few(off):
        return OffGrid(off)
    row = first(off) or 0
    place = f"{table.place(row)}: {name} = {shown(centres[row])}"
    if stated is not None:
        return InputError(
            f"{place} does not fit a block size of {spacing.size:.6g}. Check the block size. "
            + SUB_BLOCKS_REMEDY
        )
    return InputError(
        f"{place} does not fit an even spacing, square or rotated. {SUB_BLOCKS_REMEDY} "
        "If it is sparse and rotated, give --bearing and --block-size."
    )

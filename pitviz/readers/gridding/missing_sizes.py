"""The sizes that a file leaves out, because its blocks are split along other axes only."""

import numpy as np

from pitviz.model.caveats import GoTo, remark
from pitviz.model.grid import Triple
from pitviz.readers.columns.roles import Axes, size_columns
from pitviz.readers.columns.sizes import add_column
from pitviz.readers.gridding.axis_spacing import Planes, find_planes, fit_spacing, infer_spacing
from pitviz.readers.table import Table, shown
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import MissingSettingError

_NEIGHBOURING = 0.8  # the least share of planes that are one block from the next
_ODD_SPLITS = (3, 5, 7)


def add_missing_sizes(table: Table, named: Axes, stated: Triple | None) -> None:
    """Give a size column to each axis that has none, or ask if blocks may be split along it."""
    names = size_columns(table)
    given = [table.numbers(name) for name in names if name is not None]
    for axis, centre in enumerate(named.columns):
        if names[axis] is not None:
            continue
        centres = table.places(centre)
        planes = find_planes(centres)
        if stated is not None:
            size = stated[axis] if fit_spacing(planes, stated[axis]) else None
        elif len(planes.at) > 1:
            size = _even_size(planes, centres, np.prod(given, axis=0))
        else:
            raise MissingSettingError(
                f"{table.name} has sub-blocks, but does not show their size along {centre}.",
                "Give the size of the parent blocks with --block-size.",
                "block_size",
            )
        if size is None:
            raise MissingSettingError(
                f"{table.name} has sub-blocks, but no column gives their size along {centre}, "
                "where they seem to be split too.",
                "Name the columns of sizes with --sizes, or export them. If the blocks are whole "
                f"along {centre}, give their size with --block-size.",
                "sizes",
                table.numeric_names(),
            )
        names[axis] = add_column(table, f"{'XYZ'[axis]}INC", np.full(len(centres), size))
        if stated is None:
            table.warnings.append(
                remark(
                    "A block size was inferred",
                    f"{table.name} gives no size along {centre}, so every block was taken to be "
                    f"{shown(size)} long there, which is the spacing of the centres.",
                    GoTo("source.sizes"),
                )
            )
    table.sizes = tuple(names)


def _even_size(planes: Planes, centres: FloatArray, areas: FloatArray) -> float | None:
    """Return the spacing of the centres, or None if it may be that of sub-blocks."""
    spacing = infer_spacing(planes)
    if spacing is None or np.mean(np.diff(planes.at) < 1.5 * spacing.size) < _NEIGHBOURING:
        return None
    # Whole parents share a plane with their middle third or fifth, so those planes hold more.
    _, plane = np.unique(np.rint(spacing.steps(centres)), return_inverse=True)
    held = np.bincount(plane, areas)
    peaks = held[1:-1] > 1.001 * np.maximum(held[:-2], held[2:])
    runs = (peaks[start::split] for split in _ODD_SPLITS for start in range(split))
    return None if any(len(run) > 1 and run.all() for run in runs) else spacing.size

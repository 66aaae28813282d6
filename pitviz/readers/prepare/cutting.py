"""Cutting blocks and sub-blocks at the ground, unless the file has cut them already."""

from collections.abc import Iterator
from dataclasses import replace
from math import isqrt
from typing import Any

import numpy as np

from pitviz.model.block_model import BlockModel, Parcels, Scales, Topography
from pitviz.model.caveats import Caveat, GoTo, caution, remark
from pitviz.model.settings.source import Source
from pitviz.readers.prepare.already_cut import Verdict, judge, usual_whole
from pitviz.readers.prepare.padding import with_topography
from pitviz.support.arrays import FloatArray, IntArray, batches
from pitviz.support.errors import InputError
from pitviz.support.size_limits import MAX_RISE

_OTHER_GROUND = 0.25  # Shares that differ by more than this were cut by different surfaces.


def under_level_ground(model: BlockModel, level: float) -> BlockModel:
    grid = model.grid
    if model.graph is not None:
        raise InputError(f"{model.name} has its own precedence, so a ground level cannot apply.")
    height = round(float(grid.from_mine(np.array([*grid.origin[:2], level]))[2]), 9)
    floor, top = grid.to_mine(np.array([[0, 0, 0], [0, 0, grid.shape[2]]]))[:, 2]
    if height <= 0 or (height - grid.shape[2]) * grid.block_size[2] > MAX_RISE:
        raise InputError(
            f"A ground level of {level:,.10g} is {'under' if height <= 0 else 'far above'} all of "
            f"{model.name}, which runs from {floor:,.10g} to {top:,.10g}. Give it on that datum."
        )
    return with_topography(model, Topography(np.full((*model.ground.shape, 1), height)))


def cut_by_column(
    model: BlockModel, column: str, under: FloatArray, volumes: FloatArray, source: Source
) -> BlockModel:
    """Cut the rows to the share of each that the file's own column puts under the ground.

    ``volumes`` gives each row's share of a cell.
    """
    if (under == 1).all():
        return model
    under = under.clip(1e-12)  # MineLib keeps its rows of air, and a share of 0 cannot divide.
    verdict = judge(model, under, volumes, source, is_own=True)
    note = remark(
        "Blocks are partly air",
        f"{model.name}: {column} was taken for the share of each block that is under the ground, "
        f"and {np.count_nonzero(under < 1):,} blocks are partly air.",
        GoTo("source.under_ground"),
    )
    notes = (note, *_notes(model, verdict, source))
    return replace(model, **_cut_to(model, under, verdict), warnings=(*model.warnings, *notes))


def cut_by_ground(model: BlockModel, source: Source) -> BlockModel:
    """Settle how much of each parcel is under the model's topography."""
    rows, parcels = model.by_parcel, model.parcels
    under = _under_topography(model)
    volumes = np.ones(len(under)) if parcels is None else parcels.shares
    if rows.filled is None:  # Otherwise a column has said how much of each row is rock.
        verdict = judge(rows, under, volumes, source, is_own=False)
        model = replace(model, warnings=(*model.warnings, *_notes(model, verdict, source)))
        if verdict.values:
            filled = _shares_listed(rows, under, volumes, verdict)
            model = model.with_parcels(**_cut_to(rows, filled, verdict))
            if parcels is not None:
                tonnes = model.by_parcel.tonnes
                tonnes = None if tonnes is None else model.joined(tonnes)
                model = replace(model, tonnes=tonnes, filled=model.joined(volumes * filled))
    if parcels is None:
        return model
    listed = model.by_parcel.filled
    kept = under if listed is None else np.minimum(under / listed.clip(1e-12), 1.0)
    return model.with_parcels(kept=kept)


def _cut_to(rows: BlockModel, shares: FloatArray, verdict: Verdict) -> dict[str, Any]:
    """Return the changes that make the rows' amounts those of these shares of them."""
    scales = Scales(None if verdict.tonnes else shares, None if verdict.values else shares)
    tonnes = rows.tonnes if rows.tonnes is None or verdict.tonnes else rows.tonnes * shares
    return {"tonnes": tonnes, "scales": scales, "filled": shares}


def _shares_listed(
    rows: BlockModel, under: FloatArray, volumes: FloatArray, verdict: Verdict
) -> FloatArray:
    """Return the share of each row that its amounts are of, in a file that is already cut.

    That is its share under this ground, unless its tonnes show that the ground was higher.
    """
    shares = np.where(under > 0, under, 1.0)
    if verdict.tonnes and rows.tonnes is not None:
        amounts = rows.tonnes / volumes
        weighed = np.minimum(amounts / usual_whole(amounts, under), 1.0)
        shares = np.where(weighed > shares + _OTHER_GROUND, weighed, shares)
    return shares


def _notes(model: BlockModel, verdict: Verdict, source: Source) -> Iterator[Caveat]:
    if verdict.values and source.already_cut is None:
        yield remark(
            "Blocks were already cut",
            f"{model.name}: in the blocks at the ground, the "
            f"{'tonnes and values' if verdict.tonnes else 'values'} already leave out the air, "
            "and were not cut again. If they are of whole blocks, say so (--whole-blocks).",
            GoTo("source.already_cut"),
        )
    if verdict.doubt:
        yield caution(
            "Blocks may be cut twice",
            f"{model.name}: the blocks at the ground have smaller {verdict.doubt} than the "
            "rest, and were cut too. If they already leave out the air, say so "
            "(--already-cut).",
            GoTo("source.already_cut"),
        )


def _under_topography(model: BlockModel) -> FloatArray:
    """Return the share of each parcel's volume that is under the topography."""
    assert model.topography is not None
    shares = model.topography.share_under(model.cells)
    if (parcels := model.parcels) is None:
        return shares
    shares = shares[parcels.blocks]
    cut = np.flatnonzero((shares > 0) & (shares < 1))
    for batch in batches(len(cut)):
        shares[cut[batch]] = _share_of_boxes(model, model.topography, parcels, cut[batch])
    return shares


def _share_of_boxes(
    model: BlockModel, topography: Topography, parcels: Parcels, which: IntArray
) -> FloatArray:
    """Each of the topography's points stands for a square of its column, so the shares add up."""
    side = isqrt(topography.heights.shape[2])
    level, column = np.divmod(model.cells[parcels.blocks[which]], model.ground.size)
    heights = topography.heights.reshape(-1, side, side)[column] - level[:, None, None]
    faces = []
    for centres, sizes, whole in zip(
        parcels.centres, parcels.sizes, model.grid.block_size, strict=True
    ):
        half = np.broadcast_to(sizes, centres.shape)[which] / whole / 2
        faces.append(np.array([centres[which] - half, centres[which] + half])[:, :, None])
    edges = np.arange(side + 1) / side
    east, north = (np.diff(edges.clip(low, high)) for low, high in faces[:2])
    low, high = faces[2][..., None]
    areas = north[:, :, None] * east[:, None, :]
    rock = ((heights - low) / (high - low)).clip(0, 1)
    return np.asarray((rock * areas).sum(axis=(1, 2)) / areas.sum(axis=(1, 2)))

"""Cutting blocks and sub-blocks at the ground, unless the file has cut them already."""

from dataclasses import replace
from math import isqrt
from typing import NamedTuple

import numpy as np

from pitviz.model.block_model import BlockModel, Labels, Parcels, Topography
from pitviz.model.settings.source import Source
from pitviz.readers.prepare.padding import with_topography
from pitviz.support.arrays import BoolArray, FloatArray, IntArray, batches
from pitviz.support.errors import InputError

_TELLING = (0.02, 0.9)  # A block shows whether it was cut if its share of rock is in this range.
_LIGHTEST_ROCK = 1.4  # t/m³
_CLOSE = 0.1  # Two amounts agree if the logarithm of their ratio is smaller than this.
_OTHER_GROUND = 0.25  # Shares that differ by more than this were cut by different surfaces.
_MAX_RISE = 5000  # metres or feet of level ground above the model's top


class _Misses(NamedTuple):
    """How far the blocks at the ground are from each reading, as a median logarithm."""

    if_cut: float
    if_whole: float


def under_level_ground(model: BlockModel, level: float) -> BlockModel:
    grid = model.grid
    if model.graph is not None:
        raise InputError(f"{model.name} has its own precedence, so a ground level cannot apply.")
    height = round(float(grid.from_mine(np.array([*grid.origin[:2], level]))[2]), 9)
    floor, top = grid.to_mine(np.array([[0, 0, 0], [0, 0, grid.shape[2]]]))[:, 2]
    if height <= 0 or (height - grid.shape[2]) * grid.block_size[2] > _MAX_RISE:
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
    tonnes_are_cut, values_are_cut, doubt = _already_cut(model, under, volumes, source)
    model = _scaled(model, under, tonnes=not tonnes_are_cut, values=not values_are_cut)
    done = "were cut to it"
    if tonnes_are_cut or (values_are_cut and model.tonnes is None):
        done = "already allow for it"
    elif values_are_cut:
        done = "have values that already allow for it, so only their tonnes were cut"
    note = (
        f"{model.name}: {column} was taken for the share of each block that is under the ground. "
        f"The {np.count_nonzero(under < 1):,} blocks that are partly air {done}."
    )
    return replace(model, filled=under, warnings=(*model.warnings, note, *doubt))


def cut_by_ground(model: BlockModel, source: Source) -> BlockModel:
    """Settle how much of each parcel is under the model's topography."""
    rows, parcels = model.by_parcel, model.parcels
    under = _under_topography(model)
    volumes = np.ones(len(under)) if parcels is None else parcels.shares
    filled = rows.filled
    notes: list[str] = []
    if filled is None:  # Otherwise a column has said how much of each row is rock.
        tonnes_are_cut, values_are_cut, notes = _already_cut(rows, under, volumes, source)
        if values_are_cut:
            filled = _shares_listed(rows, under, volumes, tonnes_are_cut)
            rows = _scaled(rows, filled, tonnes=not tonnes_are_cut, values=False)
            if source.already_cut is None:
                notes.append(
                    f"{model.name}: where the ground cuts a block, its "
                    f"{'tonnes and value' if tonnes_are_cut else 'value'} already leave out the "
                    "air, and were not cut again. If they are of whole blocks, say so "
                    "(--whole-blocks)."
                )
            model = model.with_parcels(tonnes=rows.tonnes, filled=filled)
            if parcels is not None:
                tonnes = None if rows.tonnes is None else model.joined(rows.tonnes)
                model = replace(model, tonnes=tonnes, filled=model.joined(volumes * filled))
    if parcels is not None:
        kept = under if filled is None else np.minimum(under / filled.clip(1e-12), 1.0)
        model = model.with_parcels(kept=kept)
    return replace(model, warnings=(*model.warnings, *notes))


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


def _already_cut(
    rows: BlockModel, under: FloatArray, volumes: FloatArray, source: Source
) -> tuple[bool, bool, list[str]]:
    """Return whether the tonnes are already cut, whether the values are, and any doubt.

    A file that has cut its tonnes is taken to have worked out its values from them.
    """
    if source.already_cut is not None:
        return source.already_cut and rows.tonnes is not None, source.already_cut, []
    is_telling = (under > _TELLING[0]) & (under < _TELLING[1])
    if not is_telling.any():
        return False, False, []
    is_doubtful, amounts = False, volumes
    if rows.tonnes is not None:
        amounts, densities = rows.tonnes, rows.tonnes / volumes / rows.grid.block_volume
        misses = _misses(densities, under, is_telling)
        is_light = np.median(densities[is_telling]) < _LIGHTEST_ROCK
        if is_light and misses.if_cut < misses.if_whole / 2:
            return True, True, []
        # Light rock at the surface is no sign of a cut if a column of densities accounts for it.
        if rows.roles.tonnes or rows.roles.volume:
            misses = _misses(_beyond_density(rows, densities), under, is_telling)
            if misses.if_cut < min(_CLOSE, misses.if_whole / 2):
                return True, True, []
            is_doubtful = misses.if_cut < misses.if_whole
    if rows.value_column is not None:
        misses = _misses(-rows.values / amounts.clip(1e-12), under, is_telling)
        if misses.if_cut < min(_CLOSE, misses.if_whole / 3):
            return False, True, []
    doubt = (
        f"{rows.name}: the blocks that the ground cuts are lighter than the rest, and were cut "
        "too. If their tonnes already leave out the air, say so (--already-cut)."
    )
    return False, False, [doubt] if is_doubtful else []


def _beyond_density(rows: BlockModel, densities: FloatArray) -> FloatArray:
    """Return each row's true density over the density that its own column states, if it has one."""
    stated = rows.columns.get(rows.roles.density or "")
    if stated is None or isinstance(stated, Labels):
        return densities
    return np.asarray(densities / np.where(stated > 0, stated, np.nan))


def _usual(amounts: FloatArray, under: FloatArray) -> float:
    whole = amounts[(under == 1) & (amounts > 0)]
    return float(np.median(whole)) if len(whole) else np.nan


def _misses(amounts: FloatArray, under: FloatArray, is_telling: BoolArray) -> _Misses:
    """Compare the positive amounts at the ground with that of the usual whole block."""
    is_telling = is_telling & (amounts > 0)
    if not is_telling.any():
        return _Misses(np.nan, np.nan)
    ratios = amounts[is_telling] / _usual(amounts, under)
    return _Misses(
        *(float(np.median(abs(np.log(r)))) for r in (ratios / under[is_telling], ratios))
    )


def _shares_listed(
    rows: BlockModel, under: FloatArray, volumes: FloatArray, tonnes_are_cut: bool
) -> FloatArray:
    """Return the share of each row that its amounts are of, in a file that is already cut.

    That is its share under this ground, unless its tonnes show that the ground was higher.
    """
    shares = np.where(under > 0, under, 1.0)
    if tonnes_are_cut and rows.tonnes is not None:
        amounts = rows.tonnes / volumes
        weighed = np.minimum(amounts / _usual(amounts, under), 1.0)
        shares = np.where(weighed > shares + _OTHER_GROUND, weighed, shares)
    return shares


def _scaled(rows: BlockModel, shares: FloatArray, tonnes: bool, values: bool) -> BlockModel:
    if tonnes and rows.tonnes is not None:
        rows = replace(rows, tonnes=rows.tonnes * shares)
    if values:
        scale = shares if rows.value_scale is None else shares * rows.value_scale
        rows = replace(rows, value_scale=scale)
    return rows

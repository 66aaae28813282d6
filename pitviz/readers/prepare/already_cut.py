"""Telling whether a file's tonnes and values already leave out the air in its topmost blocks."""

from enum import Enum, auto
from typing import NamedTuple

import numpy as np

from pitviz.model.block_model import BlockModel, Labels
from pitviz.model.settings.source import Source
from pitviz.support.arrays import FloatArray

# Each of these is the logarithm of a ratio, and so about a share.
_EXACT = 0.004  # Amounts that agree to within this are the same but for rounding.
_VARIED = 0.1  # Shares that scatter by more than this show whether the amounts follow them.

_FEWEST_VARIED = 5  # rows
_TELLING = (0.02, 0.9, 0.995)  # Shares up to the second are the most telling, then up to the third.
_LIGHTEST_ROCK = 1.4  # t/m³


class Sign(Enum):
    """What the amounts in the blocks at the ground look like."""

    NONE = auto()  # There is nothing to compare.
    WHOLE = auto()
    NEARER_CUT = auto()  # Light or cheap rock at the surface can look like this too.
    EXACTLY_CUT = auto()  # They are their share of the usual whole block.
    FOLLOW_THE_GROUND = auto()  # They rise and fall with their shares.


_SURE = (Sign.EXACTLY_CUT, Sign.FOLLOW_THE_GROUND)


class Verdict(NamedTuple):
    tonnes: bool = False  # whether they are already cut
    values: bool = False
    doubt: str = ""  # the amounts that might be cut, though they were not taken so


def judge(
    rows: BlockModel, under: FloatArray, volumes: FloatArray, source: Source, is_own: bool
) -> Verdict:
    """Judge the rows by their shares ``under`` the ground, and their ``volumes`` in cells.

    ``is_own`` says that the shares are the file's own column, which its author is likelier to
    have applied than a topography.
    """
    if source.already_cut is False:
        return Verdict()
    is_weighed = bool(rows.roles.tonnes or rows.roles.volume)
    tonnes_are_cut, doubt, amounts = False, "", volumes
    if rows.tonnes is not None:
        amounts, densities = rows.tonnes, rows.tonnes / volumes / rows.grid.block_volume
        sign = _sign(densities, under)
        stated = rows.columns.get(rows.roles.density or "")
        if is_weighed and stated is not None and not isinstance(stated, Labels):
            # The file's own density accounts for light rock, and what is left over is air.
            left = _sign(densities / np.where(stated > 0, stated, np.nan), under)
            tonnes_are_cut, is_weighed = left in (Sign.NEARER_CUT, *_SURE), False
        if sign in (Sign.NEARER_CUT, *_SURE) and not tonnes_are_cut:
            is_light = np.median(densities[(under > 0) & (under < 1)]) < _LIGHTEST_ROCK
            tonnes_are_cut = bool(
                source.already_cut
                or sign is Sign.FOLLOW_THE_GROUND
                or (sign is Sign.EXACTLY_CUT and (is_weighed or is_own))
                or (is_weighed and is_light)
            )
            doubt = "tonnes" if is_weighed or is_light else ""
    if tonnes_are_cut or source.already_cut:
        # A file that has cut its tonnes has worked out its values from them.
        return Verdict(tonnes_are_cut or is_weighed, True)
    if per_block := [name for name in rows.value_columns if name not in rows.rates]:
        costs = -np.max([rows.parcel_values(name) for name in per_block], axis=0)
        sign = _sign(costs / amounts.clip(1e-12), under)
        if sign in _SURE or (is_own and sign is Sign.NEARER_CUT):
            return Verdict(False, True, doubt)
        if sign is Sign.NEARER_CUT:
            doubt = doubt or "values"
    return Verdict(doubt=doubt)


def usual_whole(amounts: FloatArray, under: FloatArray) -> float:
    whole = amounts[(under == 1) & (amounts > 0)]
    return float(np.median(whole)) if len(whole) else np.nan


def _sign(amounts: FloatArray, under: FloatArray) -> Sign:
    """Compare the positive amounts of the blocks at the ground with their shares."""
    least, *mosts = _TELLING
    for most in mosts:
        if (is_telling := (under > least) & (under < most) & (amounts > 0)).any():
            break
    else:
        return Sign.NONE
    if_whole, shares = np.log(amounts[is_telling]), np.log(under[is_telling])
    if_cut = if_whole - shares
    if len(shares) >= _FEWEST_VARIED and _scatter(shares) > _VARIED:
        if _scatter(if_cut) < _scatter(if_whole) / 2:
            return Sign.FOLLOW_THE_GROUND
        if _scatter(if_whole) < _scatter(if_cut) / 2:
            return Sign.WHOLE
    if np.isnan(usual := np.log(usual_whole(amounts, under))):
        return Sign.NONE
    miss_if_cut, miss_if_whole = (np.median(abs(logs - usual)) for logs in (if_cut, if_whole))
    if miss_if_cut < min(_EXACT, miss_if_whole / 3):
        return Sign.EXACTLY_CUT
    return Sign.NEARER_CUT if miss_if_cut < miss_if_whole else Sign.WHOLE


def _scatter(logs: FloatArray) -> float:
    return float(np.mean(abs(logs - np.median(logs))))

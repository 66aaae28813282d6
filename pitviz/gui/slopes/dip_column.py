"""The dips that a column gives, which the Slopes tab shows in place of unused main slopes."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pitviz.model.block_model import BlockModel
from pitviz.model.settings.slopes import MAIN_ZONE, Slopes
from pitviz.optimize.slopes.assign_zones import lay_zones
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress


class ColumnDips(NamedTuple):
    blocks: dict[float, int]  # the number of blocks that take each dip, flattest first
    uses_main: bool = False  # whether any rock is left to the main slopes


def rules_of(slopes: Slopes) -> Slopes:
    """Return the slopes with only what decides the zone of each block."""
    zones = tuple(replace(zone, pairs=Slopes().pairs) for zone in slopes.zones)
    return Slopes(steeper=0, flatter=0, zones=zones, column=slopes.column)


def column_dips(model: BlockModel, slopes: Slopes, progress: Progress) -> ColumnDips:
    try:
        zone_map = lay_zones(model, slopes, progress)
    except InputError:  # The solve reports it.
        return ColumnDips({})
    counts = np.bincount(zone_map.numbers.ravel()[model.cells], minlength=len(zone_map.names))
    others = {MAIN_ZONE, *(zone.name for zone in slopes.zones)}
    found = zip(zone_map.names, zone_map.roses, counts.tolist(), strict=True)
    blocks = {rose.flattest: count for name, rose, count in found if name not in others}
    return ColumnDips(blocks, MAIN_ZONE in zone_map.names)

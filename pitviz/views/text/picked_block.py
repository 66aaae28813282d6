"""The facts that are shown for a picked block, or for the two ends of the ruler."""

import math

import numpy as np

from pitviz.model.block_model import BlockModel, Labels
from pitviz.model.grid import Grid, Triple
from pitviz.model.pit_series import SERIES
from pitviz.model.settings.economics import WASTE
from pitviz.study.display_names import DisplayNames
from pitviz.study.result import Result
from pitviz.support.arrays import BoolArray
from pitviz.valuation.pit_totals import measure_groups
from pitviz.views.text import number_format

Facts = list[tuple[str, str]]


def describe_ruler(grid: Grid, ends: tuple[Triple, ...]) -> Facts:
    """Describe the line from the first point to the second. Both are in cells."""
    east, north, up = np.subtract(ends[1], ends[0]) * grid.block_size
    across = math.hypot(east, north)
    dip = math.degrees(math.atan2(abs(up), across))
    azimuth = round(math.degrees(math.atan2(east, north)) + grid.bearing) % 360

    def length(size: float) -> str:
        return f"{number_format.trimmed(round(size, 3), 4)} {grid.unit}"

    return [
        ("Distance", length(math.hypot(across, up))),
        ("Azimuth", f"{azimuth:03}°" if across else "–"),
        (
            "Dip",
            f"{dip:.1f}°" + (" up" if up > 0 else " down" if up else ""),
        ),
        ("Across", length(across)),
        ("Height", length(abs(up))),
    ]


def describe_block(
    model: BlockModel, names: DisplayNames, result: Result | None, cell: int, cone: BoolArray | None
) -> Facts:
    centre = model.grid.centres(np.array([cell]))[0]
    facts = list(
        zip(
            number_format.axis_names(model.grid), map(number_format.coordinate, centre), strict=True
        )
    )
    rows = np.flatnonzero(model.cells == cell)
    hidden = {*model.roles.centres, *model.roles.sizes, *model.roles.places}
    for name, column in model.columns.items() if len(rows) else ():
        if name in hidden:
            continue
        own = names.column(name)
        if isinstance(column, Labels):
            facts.append((own.name, (*column.names, "–")[column.codes[rows[0]]]))
        else:
            number = float(column[rows[0]])
            text = (
                f"{number_format.trimmed(number, 5)} {own.unit}" if math.isfinite(number) else "–"
            )
            facts.append((own.name, text.strip()))
    if not len(rows):
        facts.append(("Rock", "not in the model"))
    return facts if result is None else facts + _result_facts(result, cell, cone)


def _result_facts(result: Result, cell: int, cone: BoolArray | None) -> Facts:
    values = result.values
    discounted = "" if values.discounts is None else ", bench-discounted"
    facts = [
        (
            "Block value",
            number_format.money(float(values.base[cell]), result.currency) + discounted,
        ),
        ("Destination", (WASTE, *values.processes)[values.destinations_of(np.array([cell]))[0]]),
        ("In the pit", "yes" if result.mined[cell] else "no"),
    ]
    if result.shells is not None and result.series == "shells":
        facts.append(("First shell", str(result.shells.numbers[cell] or "none")))
    if result.shells is not None and SERIES[result.series].is_mining_order:
        facts.append((SERIES[result.series].noun, str(result.shells.numbers[cell] or "none")))
    if result.zone_map is not None and result.study.slopes.is_zoned:
        zone = result.zone_map.numbers[np.unravel_index(cell, result.model.grid.array_shape)]
        facts.append(("Slope zone", result.zone_map.names[zone]))
    if (found := result.risk_result) is not None:
        facts.append(
            ("Chance mined", f"{100 * int(found.times_mined[cell]) / len(found.optima):.0f} %")
        )
    if cone is not None:
        rock = np.flatnonzero(cone & values.rock)
        (whole,) = measure_groups(values, rock, np.zeros(len(rock), dtype=np.intp), 1)
        facts += [
            ("Its cone", number_format.rock(whole.ore + whole.waste, whole)),
            ("Cone's value", number_format.money(whole.value, result.currency) + discounted),
        ]
    return facts

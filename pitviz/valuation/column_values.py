"""Block values from the model's own columns of values."""

from dataclasses import replace
from functools import cache, reduce

import numpy as np

from pitviz.model.block_model import BlockModel, Missing
from pitviz.model.caveats import Caveat, GoTo, caution, grave
from pitviz.model.settings.fill import TYPICAL, Fill
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.errors import MissingSettingError
from pitviz.support.size_limits import MAX_VALUE
from pitviz.valuation.block_values import BlockValues, ParcelValues
from pitviz.valuation.filled_waste import fill_warnings, filled_tonnes
from pitviz.valuation.rock_fractions import Rock, lay_rock
from pitviz.valuation.selection import Candidates, at_destinations, main_destinations, with_fill


def dump_columns(model: BlockModel) -> list[str]:
    """Return those of several value columns that never pay, and so stand for waste dumps."""
    names = model.value_columns if model.more_values else ()
    return [name for name in names if model.parcel_values(name).max() <= 0]


def value_cells(model: BlockModel, missing: Missing, fill: Fill = TYPICAL) -> BlockValues:
    """Spread the value columns over the grid. Filled gaps are the model's median waste block."""
    if model.value_column is None:
        raise MissingSettingError(
            f"{model.name} has no column of block values, and no economics are set.",
            "Choose the column with --value, or give economics with --settings.",
            "value",
            tuple(model.columns),
        )
    rock, dumps = lay_rock(model, missing), dump_columns(model)
    processes = [name for name in model.value_columns if name not in dumps]
    chosen, by_parcel = _at_best(rock, dumps, processes)
    gap_value, gap_tonnes, warnings = _gap(rock, model.joined(by_parcel), fill)
    tonnes, under = model.by_parcel.tonnes, rock.tonnes
    values = BlockValues(
        base=rock.spread(by_parcel, gap_value),
        rock=rock.mask,
        gaps=rock.gaps,
        part_filled=rock.part_filled,
        gap_value=gap_value if len(rock.fill) else None,
        tonnes=None if tonnes is None else rock.spread(tonnes, gap_tonnes),
        listed_tonnes=None if under is None else float(under.sum()),
        processes=tuple(processes) if model.more_values and processes else ("ore",),
        warnings=warnings,
    )
    cells = model.by_parcel.cells
    if chosen is None and model.selectivity == "sub-block":
        chosen = (by_parcel > 0).view(np.uint8)
    if chosen is not None:
        chosen = chosen * (rock.kept > 0)
        weights = np.ones(len(cells)) if under is None else under
        main = main_destinations(cells, chosen, weights, len(values.processes), len(rock.mask))
        feed = None if tonnes is None else rock.spread(tonnes * (chosen > 0))
        values = replace(values, destinations=main, feed=feed)
    if model.parcels is None:
        return values
    if model.selectivity == "sub-block":
        ore = Candidates.among(rock, by_parcel > 0)
        gains = rock.cut(by_parcel)[ore.parcels]
        dumped = rock.spread(np.minimum(by_parcel, 0), gap_value)
        margins = ore.margins(dumped, [gains], [np.zeros_like(gains)])
        values = replace(values, base=dumped + margins.total(gains), margins=margins)

    def parcel_values() -> ParcelValues:
        sent = values.destinations_of(cells) if chosen is None else chosen
        own = replace(values, base=rock.cut(by_parcel), tonnes=under, destinations=sent, feed=None)
        return with_fill(rock, values, own)

    return replace(values, parcels=cache(parcel_values))


def _at_best(
    rock: Rock, dumps: list[str], processes: list[str]
) -> tuple[IntArray | None, FloatArray]:
    """Return each parcel's destination, and its value there.

    With one value column there is no choice to make, and the destinations are None.
    """
    model = rock.model
    if not model.more_values:
        return None, model.parcel_values(processes[0])
    offers = [model.parcel_values(name) for name in (*dumps, *processes)]
    compared = offers
    if (parcels := model.parcels) is not None and model.selectivity == "parent":
        compared = [model.joined(rock.cut(offer))[parcels.blocks] for offer in offers]
    best = np.argmax(compared, axis=0)  # A tie goes to the dump.
    chosen = (best + 1 - len(dumps)).clip(0)
    if not dumps:  # As with one column, a block that does not pay is then waste.
        chosen *= reduce(np.maximum, compared) > 0
    return chosen.astype(np.uint8), at_destinations(best, offers)


def _gap(rock: Rock, values: FloatArray, fill: Fill) -> tuple[float, float, tuple[Caveat, ...]]:
    """Return the value and the tonnes of a whole cell of filled waste, and any warnings."""
    model = rock.model
    # A still lower value marks a forbidden block, which is not typical waste.
    is_waste = (values < 0) & (values > -MAX_VALUE)
    warnings = [*fill_warnings(rock, fill, is_waste)]
    if not len(rock.fill):
        return 0.0, 0.0, tuple(warnings)
    has_waste = bool(is_waste.any())
    value = rock.typical(values, is_waste) if has_waste else 0.0
    tonnes = filled_tonnes(rock, fill, is_waste)
    if fill.cost is not None:
        if not tonnes:
            raise MissingSettingError(
                f"{model.name} has no tonnes, and the cost of filled waste is for a tonne.",
                "Give its density with --fill-density.",
                "fill_density",
            )
        value = -fill.cost * tonnes
    elif not has_waste:
        warnings.append(
            grave(
                "Filled waste is free",
                f"{model.name} has no block of waste to take a cost from, so filled waste is free "
                "to mine and the value is too high. Give its cost (--fill-cost).",
                GoTo("fill.cost"),
            )
        )
    elif fill.density is not None and (usual := filled_tonnes(rock, TYPICAL, is_waste)):
        value *= tonnes / usual
    elif fill.density is not None:
        warnings.append(
            caution(
                "Fill density not used",
                f"{model.name} has no tonnes, so the density of filled waste has no effect without "
                "its cost (--fill-cost).",
                GoTo("fill.cost"),
            )
        )
    return value, tonnes, tuple(warnings)

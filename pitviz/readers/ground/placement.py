"""Settling a surface's columns and units by where the model lies."""

import math

import numpy as np

from pitviz.model.caveats import GoTo, caution, remark
from pitviz.model.grid import Grid, Triple
from pitviz.model.units import METRES
from pitviz.readers.geometry.surfaces import Surface, is_on_a_map
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError, MissingSettingError

ORDERS = {"easting-first": False, "northing-first": True}  # as values of --topography-part
_CLEARLY_MORE = 1.25  # One reading wins if it covers this many times as much as the other.
_SAME_UNIT = 1e-5  # This makes the US survey foot a foot.


def elsewhere(name: str, surface: Surface, grid: Grid) -> InputError:
    """Return the refusal of a surface that misses the model, with the likeliest cause."""
    plan, model = surface.plan(), _footprint(grid)
    if (abs(plan) <= (360, 90)).all() and 3 * np.ptp(plan, axis=0).max() < min(abs(plan).max(), 15):
        return in_degrees(name)
    remedy = "Check that it is the topography, in the model's coordinates and units."
    if _cover(plan[:, ::-1], model):
        remedy = "It would with east and north swapped. Check which is which, in both files."
    elif _cover(plan * METRES["ft"], model) or _cover(plan / METRES["ft"], model):
        remedy = "It would if one were in feet and the other in metres. Export both in one unit."
    return InputError(
        f"{name} lies near {plan[0, 0]:,.0f} E {plan[0, 1]:,.0f} N, and does not cover the model "
        f"near {grid.origin[0]:,.0f} E {grid.origin[1]:,.0f} N. {remedy}"
    )


def in_degrees(name: str) -> InputError:
    return InputError(
        f"{name} is in longitude and latitude. Reproject it to the model's coordinates, as with "
        "Warp in QGIS."
    )


def _footprint(grid: Grid) -> FloatArray:
    nx, ny, _ = grid.shape
    return grid.to_mine(np.array([(0.0, 0, 0), (nx, 0, 0), (0, ny, 0), (nx, ny, 0)]))[:, :2]


def _cover(plan: FloatArray, model: FloatArray) -> float:
    """Return the share of the box around the model that is in the box around ``plan``."""
    plan = plan[is_on_a_map(plan)]
    low = np.maximum(plan.min(axis=0, initial=np.inf), model.min(axis=0))
    high = np.minimum(plan.max(axis=0, initial=-np.inf), model.max(axis=0))
    return float(((high - low).clip(0) / np.ptp(model, axis=0)).prod())


def with_columns_settled(name: str, surface: Surface, grid: Grid) -> Surface:
    """Return the surface with its points as east, north and elevation."""
    if (table := surface.unnamed) is None:
        return surface
    model = _footprint(grid)
    for start in table.starts:
        as_written = table.columns[:, start : start + 3]
        straight, swapped = _cover(as_written[:, :2], model), _cover(as_written[:, 1::-1], model)
        if straight or swapped:
            break
    else:
        return surface
    north_first = table.north_first
    if north_first is not None:
        return surface._replace(points=as_written[:, [1, 0, 2]] if north_first else as_written)
    north_first = swapped > _CLEARLY_MORE * straight
    is_clear = north_first or straight > _CLEARLY_MORE * swapped
    if table.is_plain and not north_first:
        return surface
    if not is_clear and start:
        raise MissingSettingError(
            f"{name} does not name its columns, and covers the model with either the easting or "
            "the northing first.",
            f"Head the columns, or give --topography-part {' or '.join(ORDERS)}.",
            "topography_part",
            tuple(ORDERS),
        )
    warning = remark(
        "Ground columns inferred",
        f"{name} does not name its columns. Columns {start + 1} to {start + 3} were read as "
        f"{'northing, easting' if north_first else 'easting, northing'} and elevation, which puts "
        "the points over the model.",
    )
    points = as_written[:, [1, 0, 2]] if north_first else as_written
    return surface._replace(points=points, warnings=(*surface.warnings, warning))


def in_model_units(name: str, surface: Surface, grid: Grid) -> tuple[Surface, Triple]:
    """Return the surface in the model's unit, and what its coordinates were multiplied by."""
    own, (plan, height), warnings = METRES[grid.unit], surface.units, []
    across = _ratio(plan, own)
    if plan is not None and across != 1:
        model, places = _footprint(grid), surface.plan()
        if _cover(places, model) > _CLEARLY_MORE * _cover(places * across, model):
            warnings.append(
                caution(
                    "Ground's unit is in doubt",
                    f"{name} says that it is in {_unit_name(plan)}, and the model is in "
                    f"{_unit_name(own)}, but they fit only as they are. So it was not converted. "
                    "Check the model's length unit.",
                    GoTo("source.length_unit"),
                )
            )
            own, across = plan, 1.0
        else:
            warnings.append(
                remark(
                    "Ground unit converted",
                    f"{name} was converted from {_unit_name(plan)} to {_unit_name(own)}.",
                )
            )
    up = _ratio(height or plan, own)
    if height is not None and not math.isclose(up, across, rel_tol=_SAME_UNIT):
        warnings.append(
            remark(
                "Elevation unit converted",
                f"{name} gives its elevations in {_unit_name(height)}, and was read so.",
            )
        )
    if not warnings:
        return surface, (1.0, 1.0, 1.0)
    scale, raster = (across, across, up), surface.raster
    if raster is not None:
        raster = raster._replace(first=raster.first * across, steps=raster.steps * across)
    converted = surface._replace(
        triangles=surface.triangles * scale,
        points=surface.points * scale,
        raster=raster and raster._replace(heights=raster.heights * up),
        warnings=(*surface.warnings, *warnings),
    )
    return converted, scale


def _ratio(unit: float | None, own: float) -> float:
    return 1.0 if unit is None or math.isclose(unit, own, rel_tol=_SAME_UNIT) else unit / own


def _unit_name(metres: float) -> str:
    names = {1.0: "metres", 0.3048: "feet", 0.001: "millimetres", 0.01: "centimetres"}
    return names.get(round(metres, 4), f"units of {metres:g} m")

"""A study's main settings, and any others that differ from their defaults, in words."""

import math
from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass
from pathlib import Path
from typing import Any

from pitviz.export.report.lettering import UNBROKEN
from pitviz.model.elements import element_of
from pitviz.model.polygons import Polygon, rings_of
from pitviz.model.settings.declaration import settings_of
from pitviz.model.settings.economics import ByRock
from pitviz.model.settings.kinds import Outlines, Tonnes, TonnesByPeriod
from pitviz.model.settings.plan import Plan
from pitviz.model.settings.slopes import MAIN_ZONE, Pairs, Zone
from pitviz.model.solver_names import SOLVERS
from pitviz.model.units import with_currency
from pitviz.study.result import Result
from pitviz.views.text import number_format, pit_names
from pitviz.views.text.model_summary import model_facts, value_source
from pitviz.views.text.short_tons import short_ton_note

Facts = list[tuple[str, str]]

# These three are for the model's and the economics' settings, which have no declarations.
_SHARES = {"royalty", "dilution", "mining_recovery", "bench_discount"}
_UNITS = {
    "mining_cost": "{currency}/{cost}",
    "depth_cost": "{currency}/{cost} for each {length} down",
    "reference_elevation": "{length}",
    "pad": "blocks on each side",
    "ground_level": "{length}",
    "density": "t/m³",
    "cost": "{currency}/{cost}",
}
_LABELS = {
    "drop_strays": "Stray rows dropped",
    "drop_duplicates": "Repeated rows dropped",
    "pad": "Padding",
    "z_down": "Z is depth",
    "tonnes": "Column of masses",
    "mass_unit": "Masses in the file",
    "cost_unit": "Costs are by",
    "block_size": "Block size in the file",
    "grid": "Grid in the file",
    "reblock": "Blocks joined",
}
_MASSES = {"t": "metric tonnes", "ton": "short tons"}
_CORNERS = 12  # A polygon with more corners than this is described by its extent alone.


def assumptions(result: Result) -> Iterator[tuple[str, Facts]]:
    """Yield each subject of the report's assumptions, with its facts."""
    study, economics = result.study, result.study.economics
    units = {
        "length": result.model.grid.unit,
        "mass": "blocks" if result.pit.tonnes is None else "t",
        "cost": economics.cost_unit if economics else "t",
        "currency": result.currency,
    }

    def listed(settings: Any, *always: str, but: tuple[str, ...] = ()) -> Facts:
        """List every setting that differs from its default, so that no new one is left out."""
        facts = []
        for field in fields(settings):
            name, setting = field.name, getattr(settings, field.name)
            if name not in but and (setting != field.default or name in always):
                is_column = name == "density" and isinstance(setting, str)
                unit = "" if is_column else _UNITS.get(name, "").format(**units)
                label = name.replace("_", " ").capitalize()
                if name in ("mass_unit", "cost_unit"):
                    text = _MASSES[setting]
                elif name in ("block_size", "grid", "reblock"):
                    text = number_format.times(setting)
                else:
                    text = _with_unit(setting, unit, result.currency, name in _SHARES)
                facts.append((_LABELS.get(name, label), text))
        return facts

    valued = []
    if economics is None:
        valued.append(("Block values", f"the {value_source(result.model)}"))
    # The model's own facts give its grid, so the file's is listed only where it differs.
    grid = result.model.grid
    sizes = {"block_size": grid.block_size, "grid": grid.shape}
    same = [name for name, own in sizes.items() if getattr(study.source, name) == tuple(own)]
    source = listed(study.source, but=("path", "topography", "value", "selectivity", *same))
    if note := short_ton_note(result):
        source.append(("Units", note))
    if result.model.parcels is not None:
        source.insert(0, ("Selectivity", f"by the {result.model.selectivity}"))
    valued += [(f"Filled waste's {name.lower()}", text) for name, text in listed(study.fill)]
    if study.source.topography:
        source.insert(0, ("Topography", Path(study.source.topography).name))
    yield (
        "Block model",
        [
            *model_facts(result.model, result.currency, result.names),
            *source,
            *valued,
            ("Unlisted cells", study.missing),
        ],
    )
    if economics is not None:
        facts = listed(
            economics, "royalty", "dilution", "mining_recovery", but=("products", "processes")
        )
        for product in economics.products:
            per, own = (
                f"{result.currency}/{product.price_unit}",
                result.names.column(product.column),
            )
            price, selling = (
                _with_unit(amount, per, result.currency)
                for amount in (product.price, product.selling_cost)
            )
            # The column is given only where the product's name does not tell which it is.
            is_plain = product.column in own.name or own.name == element_of(product.column)
            column = "" if is_plain else f"the column {product.column}; "
            facts.append((own.title, f"{column}price {price}; selling cost {selling}"))
        for process in economics.processes:
            recovered = "; ".join(
                f"{result.names.column(name).name} {_text(share, True)}"
                for name, share in process.recovery
            )
            cost = _with_unit(process.cost, _UNITS["cost"].format(**units), result.currency)
            facts.append((process.name, f"{cost}; recovers {recovered}"))
        yield "Economics", facts
    yield "Slopes", _slopes(result)
    method = [("Solver", SOLVERS[study.solver]), ("Sides of the model", study.edges)]
    if result.shells is not None:
        first, last = (pit_names.factor_of(result, at) for at in (1, len(result.factors)))
        axis = pit_names.factor_axis(result)
        method.append(
            (
                "Shells",
                f"{len(result.factors)}; {axis[0].lower()}{axis[1:]} {first} to {last}",
            )
        )
    yield "Pit", [*method, *declared_facts(study.limits, units)]
    yield "Outer bound", declared_facts(study.ranges, units)
    yield "Plan", declared_facts(result.plan, units)
    if result.schedule is not None and result.model.schedule_terms is not None:
        used = Plan(discount_rate=result.schedule.plan.discount_rate, cash_at="start")
        whose = ("Periods and limits", f"as {result.model.name} gives them, not as in the plan")
        yield "Schedule", [*declared_facts(used, units), whose]
    if result.risk_result is not None:
        yield "Risk", declared_facts(result.risk_result.settings, units)


def declared_facts(values: Any, units: Mapping[str, str]) -> Facts:
    """List those of a section's declared settings that the report must give."""
    facts = []
    for name, declared in settings_of(values.__class__).items():
        kind, value = declared.kind, getattr(values, name)
        if isinstance(kind, Outlines):
            facts += [(declared.label, _polygon(corners)) for corners in value]
        elif value != declared.default or declared.always_reported:
            unit = kind.unit.format(**units)
            text = f"{kind.describe(value)} {unit}"
            if kind.unit.startswith("{currency}") and isinstance(value, int | float):
                text = _with_unit(value, unit, units["currency"])
            elif isinstance(kind, Tonnes | TonnesByPeriod) and value and units["mass"] == "t":
                amounts = value if isinstance(value, tuple) else (value,)
                text = "; ".join(map(_tonnes, amounts)) + unit.removeprefix("t")
            facts.append((declared.label, text))
    return facts


def _tonnes(amount: float) -> str:
    return f"{amount / 1e6:,.12g} Mt" if _is_millions(amount) else f"{amount:,.12g} t"


def _is_millions(amount: float) -> bool:
    return amount >= 1e6 and amount % 1000 == 0


def _with_unit(setting: Any, unit: str, currency: str, is_share: bool = False) -> str:
    """Give a setting with its unit. A currency goes before the figure, as in $2.5/t."""
    if unit.partition("/")[0].partition(" a ")[0] != currency:
        return f"{_text(setting, is_share)} {unit}"
    if isinstance(setting, ByRock):
        return ", ".join(f"{rock} {_with_unit(n, unit, currency)}" for rock, n in setting.numbers)
    if isinstance(setting, str):
        return f"the column {setting}, in {unit}"
    figure = f"{setting / 1e6:,.12g} M" if _is_millions(setting) else _text(setting)
    return with_currency(figure, currency) + unit.removeprefix(currency)


def _slopes(result: Result) -> Facts:
    slopes = result.study.slopes
    if result.zone_map is None:
        return [("Precedence", "as the model's own file gives it")]
    facts = [("Dips", _dips(slopes.pairs))] if MAIN_ZONE in result.zone_map.names else []
    if slopes.column:
        facts.append(("Dip of each block", f"the column {slopes.column}"))
    for zone in slopes.zones:
        name = zone.name if zone.name.casefold().startswith("zone") else f"Zone {zone.name}"
        rules = _rules(zone, number_format.axis_names(result.model.grid)[2])
        facts.append((name, f"{_dips(zone.pairs)}, where {' and '.join(rules)}"))
    tolerance = f"up to {slopes.steeper:g}° steeper and {slopes.flatter:g}° flatter"
    return [*facts, ("Tolerance", f"{tolerance}, over {slopes.levels} benches")]


def _rules(zone: Zone, height: str) -> Iterator[str]:
    if zone.values:
        yield f"{zone.column} is {' or '.join(zone.values)}"
    for name, span in ((zone.column, zone.between), (height, zone.elevations)):
        if span is not None:
            ends = zip(("from", "up to"), span, strict=True)
            said = " ".join(f"{word} {_text(end)}" for word, end in ends if math.isfinite(end))
            yield f"{name} is {said or 'anything'}"
    if zone.polygon:
        yield f"the block is inside {_polygon(zone.polygon)}"


def _polygon(polygon: Polygon) -> str:
    first, *others = map(_ring, rings_of(polygon))
    return f"{first}, with holes or further parts: {'; '.join(others)}" if others else first


def _ring(corners: Polygon) -> str:
    if len(corners) <= _CORNERS:
        texts = number_format.coordinates([at for corner in corners for at in corner])
        places = (f"E {x} N {y}" for x, y in zip(texts[::2], texts[1::2], strict=True))
        return f"a polygon through {', '.join(own.replace(' ', UNBROKEN) for own in places)}"
    ends = [end(axis) for axis in zip(*corners, strict=True) for end in (min, max)]
    west, east, south, north = number_format.coordinates(ends)
    extent = f"E{UNBROKEN}{west} to {east} and N{UNBROKEN}{south} to {north}"
    return f"a polygon of {len(corners):,} corners, from {extent}"


def _dips(pairs: Pairs) -> str:
    if len(pairs) == 1:
        return f"{pairs[0][1]:g}°"
    return ", ".join(f"{dip:g}° towards {azimuth:03g}°" for azimuth, dip in pairs)


def _text(setting: Any, is_share: bool = False) -> str:
    if isinstance(setting, bool):
        return "yes" if setting else "no"
    if isinstance(setting, int | float):
        return f"{100 * setting:.10g} %" if is_share else f"{setting:,.12g}"
    if isinstance(setting, ByRock):
        return ", ".join(f"{rock} {_text(number, is_share)}" for rock, number in setting.numbers)
    if is_dataclass(setting):
        return ": ".join(_text(getattr(setting, field.name)) for field in fields(setting))
    if isinstance(setting, tuple):
        return "; ".join(map(_text, setting))
    return str(setting)

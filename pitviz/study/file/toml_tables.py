"""Converting a study to the TOML tables of its file, and back."""

from dataclasses import MISSING, fields, replace
from typing import Any

from pitviz.model.pit_series import SERIES
from pitviz.model.settings.chosen_shell import ChosenShell
from pitviz.model.settings.declaration import settings_of
from pitviz.model.settings.economics import Amount, ByRock, Economics, OreFilter, Process, Product
from pitviz.model.settings.fill import Fill
from pitviz.model.settings.naming import Naming
from pitviz.model.settings.notation import parse_factors, write_factors
from pitviz.model.settings.pit_design import Layout, Route
from pitviz.model.settings.presentation import Presentation, SavedView
from pitviz.model.settings.slopes import Slopes, Zone
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import DECLARED_SECTIONS, FIRST_SCENARIO, Study
from pitviz.study.file import schema

Tables = dict[str, Any]

# These keys of [pit] are written only when they differ from their defaults.
_OPTIONAL = ("audit", "solver", "shells_by", "every_shell", "split_gaps")


def to_tables(study: Study) -> Tables:
    tables: Tables = {"version": schema.VERSION}
    if study.name != FIRST_SCENARIO:
        tables["name"] = study.name
    tables |= {"model": _given(study.source), **_scenario_tables(study)}
    if shown := _given(study.presentation):
        if shown.pop("views", None):
            shown["view"] = [_view_table(view) for view in study.presentation.views]
        tables["presentation"] = shown
    if naming := _given(study.naming):
        tables["naming"] = {k: v if k == "currency" else dict(v) for k, v in naming.items()}
    if study.others:
        tables["scenario"] = [
            {"name": other.name, **_scenario_tables(other)} for other in study.others
        ]
    return tables


def _view_table(view: SavedView) -> Tables:
    """Return a saved view's table, in which the key for the series of pits is ``stage``."""
    table = {"caption": view.caption, **_given(view)}
    if table.pop("series", None):
        table["stage"] = SERIES[view.series].saved_name
    return table


def _view(table: Tables) -> SavedView:
    keys = {series.saved_name: key for key, series in SERIES.items()}
    return SavedView(series=keys[table.pop("stage")], **table)


def _scenario_tables(study: Study) -> Tables:
    slopes, factors = study.slopes, write_factors(study.factors)
    tables: Tables = {
        "slopes": {
            "dips": _plain(slopes.pairs),
            "tolerance": [slopes.steeper, slopes.flatter],
            "levels": int(slopes.levels),
        },
        "pit": {
            "edges": study.edges,
            "missing": study.missing,
            "factors": factors if ":" in factors else list(study.factors),
            "bound": study.bound,
        },
    }
    if slopes.column is not None:
        tables["slopes"]["column"] = slopes.column
    if slopes.zones:
        tables["slopes"]["zone"] = [
            {"dips" if key == "pairs" else key: part for key, part in _given(zone).items()}
            for zone in slopes.zones
        ]
    tables["pit"] |= {key: setting for key, setting in _given(study).items() if key in _OPTIONAL}
    tables["pit"] |= {f"fill_{key}": number for key, number in _given(study.fill).items()}
    for section, kind in DECLARED_SECTIONS.items():
        values, declared = getattr(study, section), settings_of(kind)
        if given := _given(values):
            tables[section] = {n: declared[n].kind.to_file(getattr(values, n)) for n in given}
    if study.layout is not None:
        tables.setdefault("design", {})["layout"] = layout_table(study.layout)
    if study.chosen_shells:
        tables["chosen_shell"] = [_given(chosen) for chosen in study.chosen_shells]
    if (economics := study.economics) is not None:
        tables["economics"] = table = _given(economics)
        del table["products"], table["processes"]
        if economics.ore_filter is not None:
            table["ore_filter"] = _given(table.pop("ore_filter"))
        table["product"] = [_given(product) for product in economics.products]
        table["process"] = [
            {**_given(process), "recovery": dict(_plain(process.recovery))}
            for process in economics.processes
        ]
    return tables


def layout_table(layout: Layout) -> Tables:
    table = {"inset": layout.inset, **_given(layout)}
    if table.pop("routes", None):
        table["route"] = [
            {**_given(route), "is_clockwise": route.is_clockwise} for route in layout.routes
        ]
    return table


def _layout(given: schema.LayoutSection) -> Layout:
    table = _tuples(given.model_dump())
    routes = tuple(Route(**route) for route in table.pop("route"))
    return Layout(**table, routes=routes)


def from_document(document: schema.StudyFile) -> Study:
    given = document.model.model_dump(exclude={"sha256", "topography_sha256"})
    source = _tuples(given)
    others = tuple(_scenario(Source(**source), other) for other in document.scenario)
    shown = _tuples(document.presentation.model_dump())
    views = tuple(map(_view, shown.pop("view")))
    own = _scenario(Source(**source), document)
    named = document.naming
    naming = Naming(
        named.currency, tuple(named.product_names.items()), tuple(named.metal_units.items())
    )
    presentation = Presentation(**shown, views=views)
    return replace(own, others=others, presentation=presentation, naming=naming)


def _scenario(source: Source, document: schema.ScenarioSection) -> Study:
    slopes, pit = document.slopes, document.pit
    tolerance = slopes.tolerance
    steeper, flatter = tolerance if isinstance(tolerance, list) else (tolerance, tolerance)
    declared = {
        name: _declared(values, getattr(document, name).model_dump(exclude={"layout"}))
        for name, values in DECLARED_SECTIONS.items()
    }
    return Study(
        source=source,
        name=document.name,
        **pit.model_dump(include=set(_OPTIONAL)),
        **declared,
        slopes=Slopes(
            _pairs(slopes.dips),
            steeper,
            flatter,
            slopes.levels,
            tuple(map(_zone, slopes.zone)),
            slopes.column or None,
        ),
        edges=pit.edges,
        missing=pit.missing,
        fill=Fill(pit.fill_density, pit.fill_cost),
        factors=parse_factors(pit.factors, pit.shells_by)
        if isinstance(pit.factors, str)
        else tuple(pit.factors),
        bound=pit.bound,
        chosen_shells=tuple(ChosenShell(**_tuples(c.model_dump())) for c in document.chosen_shell),
        layout=None if document.design.layout is None else _layout(document.design.layout),
        economics=None if document.economics is None else _economics(document.economics),
    )


def _declared(section: type[Any], stored: Tables) -> Any:
    declared = settings_of(section)
    return section(**{name: declared[name].kind.from_file(part) for name, part in stored.items()})


def _given(settings: Any) -> Tables:
    """Return the fields that differ from their defaults."""
    return {
        field.name: _plain(getattr(settings, field.name))
        for field in fields(settings)
        if field.default is MISSING or getattr(settings, field.name) != field.default
    }


def _plain(setting: Any) -> Any:
    if isinstance(setting, ByRock):
        return dict(setting.numbers)
    return [_plain(part) for part in setting] if isinstance(setting, tuple) else setting


def _tuples(setting: Any) -> Any:
    if isinstance(setting, dict):
        return {key: _tuples(part) for key, part in setting.items()}
    return tuple(map(_tuples, setting)) if isinstance(setting, list) else setting


def _pairs(dips: float | list[list[float]]) -> tuple[tuple[float, float], ...]:
    return tuple((a, dip) for a, dip in dips) if isinstance(dips, list) else ((0.0, float(dips)),)


def _names(given: list[str | float]) -> tuple[str, ...]:
    return tuple(name if isinstance(name, str) else f"{name:.15g}" for name in given)


def _zone(given: schema.ZoneSection) -> Zone:
    between, elevations = (
        None if span is None else (span[0], span[1]) for span in (given.between, given.elevations)
    )
    pairs, names, polygon = _pairs(given.dips), _names(given.values), _pairs(given.polygon)
    return Zone(given.name, pairs, given.column, names, between, elevations, polygon)


def _amount(given: float | str | dict[str, float]) -> Amount:
    return ByRock(tuple(given.items())) if isinstance(given, dict) else given


def _economics(given: schema.EconomicsSection) -> Economics:
    ore_filter = None
    if given.ore_filter is not None:
        ore_filter = OreFilter(given.ore_filter.column, _names(given.ore_filter.values))
    return Economics(
        mining_cost=_amount(given.mining_cost),
        products=tuple(
            Product(p.column, p.grade_unit, _amount(p.price), p.price_unit, _amount(p.selling_cost))
            for p in given.product
        ),
        processes=tuple(
            Process(p.name, _amount(p.cost), tuple((c, _amount(r)) for c, r in p.recovery.items()))
            for p in given.process
        ),
        royalty=_amount(given.royalty),
        dilution=_amount(given.dilution),
        mining_recovery=_amount(given.mining_recovery),
        depth_cost=_amount(given.depth_cost),
        reference_elevation=given.reference_elevation,
        bench_discount=given.bench_discount,
        ore_filter=ore_filter,
        cost_unit=given.cost_unit,
    )

"""A study as the tables of its file, and back."""

from dataclasses import MISSING, fields
from typing import Any

from pitviz.model.economics import Amount, ByRock, Economics, OreFilter, Process, Product
from pitviz.model.slopes import Slopes
from pitviz.model.source import Source
from pitviz.study.file import schema
from pitviz.study.notation import parse_factors, write_factors
from pitviz.study.settings import Study

Tables = dict[str, Any]


def to_tables(study: Study) -> Tables:
    slopes, factors = study.slopes, write_factors(study.factors)
    tables: Tables = {
        "version": schema.VERSION,
        "model": _given(study.source),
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


def from_document(document: schema.Document) -> Study:
    given = document.model.model_dump(exclude={"sha256", "topography_sha256"})
    source: Any = {key: tuple(v) if isinstance(v, list) else v for key, v in given.items()}
    slopes, pit = document.slopes, document.pit
    tolerance = slopes.tolerance
    steeper, flatter = tolerance if isinstance(tolerance, list) else (tolerance, tolerance)
    return Study(
        source=Source(**source),
        slopes=Slopes(_pairs(slopes.dips), steeper, flatter, slopes.levels),
        edges=pit.edges,
        missing=pit.missing,
        factors=parse_factors(pit.factors) if isinstance(pit.factors, str) else tuple(pit.factors),
        bound=pit.bound,
        economics=None if document.economics is None else _economics(document.economics),
    )


def _given(settings: Any) -> Tables:
    """The fields that differ from their defaults."""
    return {
        field.name: _plain(getattr(settings, field.name))
        for field in fields(settings)
        if field.default is MISSING or getattr(settings, field.name) != field.default
    }


def _plain(setting: Any) -> Any:
    if isinstance(setting, ByRock):
        return dict(setting.numbers)
    return [_plain(part) for part in setting] if isinstance(setting, tuple) else setting


def _pairs(dips: float | list[list[float]]) -> tuple[tuple[float, float], ...]:
    return tuple((a, dip) for a, dip in dips) if isinstance(dips, list) else ((0.0, float(dips)),)


def _amount(given: float | str | dict[str, float]) -> Amount:
    return ByRock(tuple(given.items())) if isinstance(given, dict) else given


def _economics(given: schema.Economics) -> Economics:
    ore_filter = None
    if given.ore_filter is not None:
        values = (v if isinstance(v, str) else f"{v:.15g}" for v in given.ore_filter.values)
        ore_filter = OreFilter(given.ore_filter.column, tuple(values))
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

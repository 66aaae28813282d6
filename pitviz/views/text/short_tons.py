"""What a reader who works in short tons needs, in order to reconcile the metric figures."""

from pitviz.model.units import TONNES
from pitviz.study.result import Result


def short_ton_note(result: Result) -> str:
    """Say that tonnages are metric, or return "" if nothing in the study suggests short tons."""
    model, source, economics = result.model, result.study.source, result.study.economics
    units = {source.mass_unit, *model.rates.values(), *model.units.values()}
    if economics is not None:
        units.add(economics.cost_unit)
        units |= {unit for own in economics.products for unit in (own.grade_unit, own.price_unit)}
    is_customary = model.grid.unit == "ft" or not units.isdisjoint({"ton", "st", "oz/ton"})
    if model.tonnes is None or not is_customary:
        return ""
    tons = f"{1 / TONNES['ton']:.5f}"
    note = f"Tonnages (t, kt, Mt) are in metric tonnes, each of {tons} short tons."
    if "oz/ton" in units:
        note += f" An oz/ton is a troy ounce a short ton, so ounces are tonnes × {tons} × grade."
    return note

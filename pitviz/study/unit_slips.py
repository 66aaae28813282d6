"""Settings that are possible, but were most likely given in the wrong unit.

They are used as they stand. The window queries each at its field, and a result warns of it.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from decimal import Decimal
from functools import partial
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from pitviz.model.block_model import BlockModel
from pitviz.model.caveats import Caveat, GoTo, caution, grave
from pitviz.model.settings import kinds
from pitviz.model.settings.declaration import settings_of
from pitviz.model.settings.economics import OTHER_ROCK, Amount, ByRock, Economics
from pitviz.model.settings.study import DECLARED_SECTIONS, Study
from pitviz.model.units import CUBIC_METRES, TONNES, with_currency
from pitviz.study.display_names import DisplayNames
from pitviz.study.price_slips import unit_doubts

Key: TypeAlias = tuple[str | int, ...]
"""The way to a setting through a study, such as ("economics", "products", 0, "price")."""

# A share up to this was most likely typed as 0.88 in a field that takes 88.
_SMALLEST_SHARES = {
    "recovery": 0.01,
    "mining_recovery": 0.01,
    "confidence": 0.01,
    "required_return": 0.009,
    "noise": 0.009,
    "price_factor_spread": 0.009,
    "price_spread": 0.009,
    "cost_spread": 0.009,
    "dilution": 0.005,
    "royalty": 0.002,
    "discount_rate": 0.002,  # A month's rate is still well above this.
    "bench_discount": 0.0005,
}
# A share of this or more was most likely a percentage, in a file or an option that takes 0.15.
_LARGEST_SHARES = {
    "required_return": 5,
    **dict.fromkeys(("dilution", "royalty", "discount_rate", "bench_discount"), 1),
}
_MOST_LOSS = 0.2  # A mining recovery up to this is most likely the mining loss.
_LEAST_OF_MODEL = 2e-5  # No tonnage is a smaller share of the model's rock, nor money of its worth.
_PLAIN_TONNES, _PLAIN_MONEY = 1e6, 2e4  # Amounts from these up are never too small.
_MOST_MONEY = 1e12
_DENSITIES = 0.5, 8.0  # t/m³

# A headline is short, so it uses these words in place of the setting's own name.
_SUBJECTS = {
    "processes": "recovery",
    "products": "price",
    "processing_capacity": "mill capacity",
    "min_pushback_tonnage": "pushback size",
    "price_factor_spread": "price spread",
}


class Slip(NamedTuple):
    key: Key
    doubt: str  # a sentence that says what was given, and why it is unlikely
    meant: str = ""  # what was most likely meant, if anything suggests itself
    value: Any = None  # that, as the study holds it

    @property
    def question(self) -> str:
        units = "the units of its price and its grade" if "products" in self.key else "its unit"
        ending = f"Did you mean {self.meant}?" if self.meant else f"Check {units}."
        return f"{self.doubt} {ending}"

    @property
    def warning(self) -> Caveat:
        section, name = self.key[:2]
        # With a wrong recovery or price, the whole pit is wrong.
        is_grave = name in ("processes", "mining_recovery", "products")
        subject = _SUBJECTS.get(str(name), str(name))
        if self.key[-1] == "grade_unit":
            subject = "grade unit"
        headline = f"Check the {subject.removeprefix('min_').replace('_', ' ')}"
        setting = "economics" if section == "economics" else f"{section}.{name}"
        return (grave if is_grave else caution)(headline, self.question, GoTo(setting))

    def mend(self, study: Study) -> Study:
        """Return the study with what was most likely meant."""
        mended: Study = _put(study, self.key, self.value)
        return mended


def unit_slips(study: Study, model: BlockModel) -> Iterator[Slip]:
    """Yield the likely slips. It passes over the whole model only for a number that is odd."""
    for section, declared in DECLARED_SECTIONS.items():
        for name, setting in settings_of(declared).items():
            key, kind, value = (section, name), setting.kind, getattr(getattr(study, section), name)
            if not value:
                continue
            if isinstance(kind, kinds.Share):
                yield from _share_slips(key, name, setting.noun, value)
            elif isinstance(kind, kinds.Tonnes | kinds.TonnesByPeriod):
                yield from _tonnage_slips(key, setting.noun, value, model)
            elif isinstance(kind, kinds.Number) and kind.form_scale == kinds.MONEY.form_scale:
                noun = f"{setting.noun} of the risk" if section == "risk" else setting.noun
                yield from _money_slips(key, noun, value, study, model)
    if study.economics is not None:
        names = DisplayNames.of(model, study.economics, study.naming)
        yield from _economics_slips(study.economics, names)
        yield from _price_slips(study, study.economics, model, names)
    for key, noun, density in (
        (("fill", "density"), "density of the fill", study.fill.density),
        (("source", "density"), "density", study.source.density),
        (("source", "default_density"), "default density", study.source.default_density),
    ):
        if isinstance(density, int | float):
            yield from density_slips(key, noun, density, model)


def density_slips(key: Key, noun: str, density: float, model: BlockModel) -> Iterator[Slip]:
    if _DENSITIES[0] <= density <= _DENSITIES[1]:
        return
    doubt = f"The {noun} is {density:g} t/m³, which is unlike any rock."
    # Mines in feet give short tons a cubic foot, or its inverse, the tonnage factor.
    meant = round(min(density, 1 / density) * TONNES["ton"] / CUBIC_METRES["ft3"], 3)
    is_likely = model.grid.unit == "ft" and _DENSITIES[0] <= meant <= _DENSITIES[1]
    yield Slip(key, doubt, f"{meant:g} t/m³", meant) if is_likely else Slip(key, doubt)


def _economics_slips(economics: Economics, names: DisplayNames) -> Iterator[Slip]:
    for name in ("dilution", "mining_recovery", "royalty", "bench_discount"):
        noun = name.replace("_", " ")
        yield from _share_slips(("economics", name), name, noun, getattr(economics, name))
    for at, process in enumerate(economics.processes):
        for place, (column, share) in enumerate(process.recovery):
            key = ("economics", "processes", at, "recovery", place, 1)
            noun = f"recovery of {names.column(column).name} in {process.name}"
            yield from _share_slips(key, "recovery", noun, share)


def _share_slips(key: Key, name: str, noun: str, amount: Amount) -> Iterator[Slip]:
    likely = partial(_likely_share, name)
    if (meant := _each(likely, amount)) == amount:
        return
    numbers = amount.numbers if isinstance(amount, ByRock) else (("", amount),)
    odd = [(rock, float(share)) for rock, share in numbers if likely(float(share)) != share]
    rocks = {"": "", OTHER_ROCK: " for any other rock"}
    given = [f"{_percent(share)}{rocks.get(rock, f' for {rock}')}" for rock, share in odd]
    mended = [_percent(likely(share)) for _, share in odd]
    yield Slip(key, f"The {noun} is {_few(given)}.", _few(mended), meant)


def _likely_share(name: str, share: float) -> float:
    if 0 < share <= _SMALLEST_SHARES.get(name, 0):
        return _shifted(share, 2)
    if share >= _LARGEST_SHARES.get(name, np.inf):
        return _shifted(share, -2)
    if name == "mining_recovery" and 0 < share <= _MOST_LOSS:
        return float(1 - Decimal(f"{share:.15g}"))
    return share


def _tonnage_slips(
    key: Key, noun: str, value: float | tuple[float, ...], model: BlockModel
) -> Iterator[Slip]:
    amounts = value if isinstance(value, tuple) else (value,)
    if model.tonnes is None or not any(0 < tonnes < _PLAIN_TONNES for tonnes in amounts):
        return
    rock = float(np.nansum(model.tonnes))
    least = min(max(rock * _LEAST_OF_MODEL, rock / len(model.tonnes) / 2), _PLAIN_TONNES)
    if not (odd := [tonnes for tonnes in amounts if 0 < tonnes < least]):
        return
    given = _few([_tonnes(tonnes) for tonnes in odd])
    doubt = f"The {noun} is {given}, in a model of {_tonnes(float(f'{rock:.3g}'))}."
    # It was meant in Mt, or else in kt, if the model holds that much.
    for places in (6, 3):
        if least <= _shifted(max(odd), places) <= rock:
            meant = tuple(_shifted(t, places) if t in odd else t for t in amounts)
            text = _few([_tonnes(_shifted(tonnes, places)) for tonnes in odd])
            yield Slip(key, doubt, text, meant if isinstance(value, tuple) else meant[0])
            return
    yield Slip(key, doubt)


def _money_slips(
    key: Key, noun: str, amount: float, study: Study, model: BlockModel
) -> Iterator[Slip]:
    if _PLAIN_MONEY <= amount < _MOST_MONEY:
        return
    # Values in a column may themselves be in millions, or in a currency of small units.
    if study.economics is None and model.value_column is not None:
        worth = float(model.values.clip(0).sum())
    elif study.economics is not None and model.tonnes is not None:
        cost = study.economics.mining_cost
        worth = float(np.nansum(model.tonnes)) * (cost if isinstance(cost, int | float) else 1)
    else:
        return
    if amount < min(_PLAIN_MONEY, worth * _LEAST_OF_MODEL):
        meant = _shifted(amount, 6)
    elif amount >= max(_MOST_MONEY, 100 * worth):
        meant = _shifted(amount, -6)
    else:
        return
    yield Slip(key, f"The {noun} is {_money(amount, study)}.", _money(meant, study), meant)


def _price_slips(
    study: Study, economics: Economics, model: BlockModel, names: DisplayNames
) -> Iterator[Slip]:
    for at, own in unit_doubts(economics, model, names, partial(_money, study=study)):
        yield Slip(("economics", "products", at, own.field), own.doubt, own.meant, own.unit)


def _each(change: Callable[[float], float], amount: Amount) -> Amount:
    if isinstance(amount, ByRock):
        return ByRock(tuple((rock, change(number)) for rock, number in amount.numbers))
    return amount if isinstance(amount, str) else change(amount)


def _put(whole: Any, key: Key, value: Any) -> Any:
    """Return a dataclass or a tuple, with the part that the key leads to replaced."""
    if not key:
        return value
    step, rest = key[0], key[1:]
    if isinstance(step, int):
        return (*whole[:step], _put(whole[step], rest, value), *whole[step + 1 :])
    return replace(whole, **{step: _put(getattr(whole, step), rest, value)})


def _shifted(number: float, places: int) -> float:
    """Move the decimal point, so that 0.0088 becomes exactly 0.88."""
    return float(Decimal(f"{number:.15g}").scaleb(places))


def _few(texts: list[str]) -> str:
    return ", ".join(texts[:3]) + ("…" if texts[3:] else "")


def _percent(share: float) -> str:
    return f"{100 * share:,.10g} %"


def _tonnes(tonnes: float) -> str:
    if tonnes >= 1e6:
        return f"{tonnes / 1e6:,.10g} Mt"
    return f"{tonnes:,.10g} t"


def _money(amount: float, study: Study) -> str:
    figure = f"{amount / 1e6:,.12g} M" if amount >= 1e6 else f"{amount:,.12g}"
    return with_currency(figure, study.naming.currency)

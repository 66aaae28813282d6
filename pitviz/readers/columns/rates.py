"""Values that are for each tonne or each unit of volume, and not for a whole block."""
# ruff: noqa: RUF001

import re
from dataclasses import replace

import numpy as np

from pitviz.model.block_model import BlockModel
from pitviz.model.caveats import GoTo, caution, grave, remark
from pitviz.model.settings.source import Source
from pitviz.model.units import TONNES, ValuePer
from pitviz.support.errors import MissingSettingError

# This comes before the unit. A grade in g/t or oz/t is no value for each tonne.
_PER = r"(?<!\bg)(?<!\boz)(?<!_g)(?<!_oz)(?: ?/ ?|[ _](?:per|por|par|за|на)[ _]|(?:usd|aud|cad)_)"
_UNITS: dict[ValuePer, str] = {
    "ton": "st|tons?|short[ _]tons?",
    "t": "t|tn|tonnes?|[dw]?mt|tm[sh]?|toneladas?|т|тонн[ау]",
    "m3": r"m3|m³|m\^3|bcm|м3|м³",
    "yd3": "yd3|yd³|bcy",
}
_WORDS = {"t": "tonne", "ton": "short ton", "m3": "cubic metre", "yd3": "cubic yard"}


def stated_rate(heading: str) -> ValuePer | None:
    """Return what a value is of, if its heading says that it is of less than the block."""
    spaced = re.sub(r"(?<=[a-z])Per(?=[A-Z])", " per ", heading)
    for per, units in _UNITS.items():
        if re.search(rf"{_PER}(?:{units})(?![^\W_])", spaced, re.I):
            return per
    return None


def with_rates(model: BlockModel, source: Source, headings: dict[str, str]) -> BlockModel:
    """Settle what each value column is of. ``headings`` gives all that the file says of each."""
    rates, notes = dict(model.rates), []
    for name, heading in headings.items():
        per = source.value_per or stated_rate(heading) or "block"
        if per == "ton" and not _is_short_ton(heading, source, model.grid.unit):
            per = "t"
        if per == "block":
            if source.value_per is None and re.search(r"[$€£₽] ?/ ?(?!bl)", heading, re.I):
                notes.append(
                    caution(
                        "Value's unit is unknown",
                        f"{model.name}: the unit of {name} is not known, so it was taken for the "
                        "value of the whole block. If it is not, say what it is of (--value-per).",
                        GoTo("source.value_per"),
                    )
                )
            continue
        if per in TONNES and model.tonnes is None:
            raise MissingSettingError(
                f"{model.name}: {name} is a value for each tonne, and the model has no tonnes.",
                "Give --density in t/m³, or name the column with --density or --tonnes.",
                "density",
            )
        rates[name] = per
        if source.value_per is None:
            notes.append(
                remark(
                    "Values are not per block",
                    f"{model.name}: {name} was taken for the value of each {_WORDS[per]}.",
                    GoTo("source.value_per"),
                )
            )
    parcels = model.by_parcel
    if (
        rates
        and headings
        and min(np.asarray(parcels.columns[name]).min() for name in headings) >= 0
    ):
        notes.append(
            grave(
                "Waste is free to mine",
                f"{model.name}: no value is below zero, so waste is free to mine. If the column is "
                "a revenue before costs, such as an NSR, price it with economics.",
                GoTo("economics"),
            )
        )
    units = {name: f"$/{per.replace('3', '³')}" for name, per in rates.items()}
    return replace(
        model, rates=rates, units={**model.units, **units}, warnings=(*model.warnings, *notes)
    )


def _is_short_ton(heading: str, source: Source, length_unit: str) -> bool:
    """As in a column of tonnes, a "ton" in a metric model is a tonne."""
    says_short = re.search(r"[/_ ]st\b|short", heading, re.I)
    return bool(says_short) or "ton" in (source.value_per, source.mass_unit) or length_unit == "ft"

"""Laying options over a ``Study``. They are Python values, or text from the command line."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from pitviz.api.declared_options import outline_files, section_over, unused_options
from pitviz.model.caveats import Caveat
from pitviz.model.grid import Triple
from pitviz.model.settings.limits import Limits
from pitviz.model.settings.notation import (
    parse_factors,
    parse_names,
    parse_number,
    parse_slopes,
    parse_tolerance,
    parse_whole,
    reading,
)
from pitviz.model.settings.risk import Risk
from pitviz.model.settings.slopes import Slopes
from pitviz.model.settings.study import DECLARED_SECTIONS, Study
from pitviz.support.errors import InputError

Value = TypeVar("Value")

_CUBE = (1.0, 1.0, 1.0)
_FORMS = {
    "grid": "three whole numbers: blocks east, north and up",
    "block_size": "three lengths: east, north and up",
    "columns": "a name for each column",
    "value": "the name of a column",
    "axes": "the three columns of east, north and up, such as X,Y,Z",
    "sizes": "the three columns of lengths east, north and up, such as DX,DY,DZ",
    "reblock": "three whole numbers: blocks to join east, north and up",
    "realisations": "a whole number",
    "pad": "a whole number of blocks",
    "bearing": "degrees clockwise from north",
    "default_density": "a number, in t/m³",
    "fill_density": "a number, in t/m³",
    "fill_cost": "a number, for each tonne",
    "ground_level": "an elevation",
    "decimal": "point or comma",
    "slopes": "one dip, or (azimuth, dip) pairs",
    "tolerance": "degrees, or a pair of degrees steeper and flatter",
    "levels": "a whole number of benches, such as 20",
    "factors": "a list of numbers, such as [0.5, 0.8, 1]",
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """What the user gave, unchecked. None means not given, and leaves the study's setting alone."""

    source: Mapping[str, object] = field(default_factory=dict)  # by field of Source
    slopes: object = None
    tolerance: object = None
    levels: object = None
    edges: str | None = None
    missing: str | None = None
    fill_density: object = None
    fill_cost: object = None
    factors: object = None
    bound: bool | None = None
    slope_column: object = None
    audit: bool | None = None
    solver: str | None = None
    shells_by: str | None = None
    every_shell: bool | None = None
    split_gaps: bool | None = None
    clear_choice: bool = False  # whether to forget the final shell and the pushbacks
    ore_tonnage: object = None  # short for a tonnage that counts only ore
    # Each of these five is keyed by the names of its section's settings.
    limits: Mapping[str, object] = field(default_factory=dict)
    ranges: Mapping[str, object] = field(default_factory=dict)
    plan: Mapping[str, object] = field(default_factory=dict)
    risk: Mapping[str, object] = field(default_factory=dict)
    design: Mapping[str, object] = field(default_factory=dict)

    @property
    def value(self) -> str:
        """The value columns that were given, in words."""
        given = self._read("value", _value_columns) or ""
        return given if isinstance(given, str) else " and ".join(given)

    def over(self, study: Study) -> Study:
        """Return the study with these options in place of its own settings."""
        given = {name: self._read(name, _SOURCE.get(name, _text)) for name in self.source}
        source = study.source
        if given.get("ground_level") is not None:  # Each kind of ground replaces the other.
            source = source.levelled(None)
        elif given.get("topography") is not None:
            source = replace(source, ground_level=None)
        source = _with(source, **given)
        density, cost = (self._read(name, parse_number) for name in ("fill_density", "fill_cost"))
        study = study.without_choice() if self.clear_choice else study
        study = study.by_number([name for name, value in self.plan.items() if value is not None])
        kind = self.shells_by or study.shells_by
        if kind != study.shells_by:  # The study's own factors are of another kind.
            study = replace(study, factors=(), shells_by=kind)  # type: ignore[arg-type]
        changed = _with(
            study,
            source=source,
            slopes=self._slopes_over(study.slopes),
            edges=self.edges,
            missing=self.missing,
            fill=_with(study.fill, density=density, cost=cost),
            factors=self._read("factors", partial(_factors, kind=kind)),
            bound=self.bound,
            audit=self.audit,
            solver=self.solver,
            every_shell=self.every_shell,
            split_gaps=self.split_gaps,
            ranges=section_over(study.ranges, self.ranges),
            plan=section_over(study.plan, self.plan),
            design=section_over(study.design, self.design),
            risk=self._risk_over(study.risk),
            limits=self._limits_over(study.limits),
        )
        wants_shells = self.shells_by or self.every_shell or self.split_gaps
        if wants_shells and not changed.factors and kind != "bench":
            raise InputError("There are no shells to make. Give their range with --factors.")
        return changed

    @property
    def outline_files(self) -> list[Path]:
        by_section = (
            outline_files(values, getattr(self, section))
            for section, values in DECLARED_SECTIONS.items()
        )
        return [path for paths in by_section for path in paths]

    def warnings(self, study: Study) -> Iterator[Caveat]:
        """Name each option that has no effect in the study that ``over`` gave."""
        for section in DECLARED_SECTIONS:
            yield from unused_options(getattr(study, section), getattr(self, section))

    def _risk_over(self, risk: Risk) -> Risk:
        if self.source.get("realisations"):
            risk = replace(risk, columns=(), files=(), noise=0.0)
        return section_over(risk, self.risk)

    def _limits_over(self, limits: Limits) -> Limits:
        given = {name: value for name, value in self.limits.items() if value is not None}
        if self.ore_tonnage is not None:
            if "tonnage" in given or given.get("tonnage_of", "ore") != "ore":
                raise InputError(
                    "A pit can have one target. Give a tonnage of rock or of ore, not both."
                )
            given |= {"tonnage": self.ore_tonnage, "tonnage_of": "ore"}
        elif "tonnage" in given:
            given.setdefault("tonnage_of", "rock")
        return section_over(limits, given)

    def pattern_inputs(self) -> tuple[Slopes, Triple]:
        """Return the slopes and the block size that a search pattern is built from."""
        return self._slopes_over(Slopes()), self._block_size() or _CUBE

    def _block_size(self) -> Triple | None:
        return self._read("block_size", _lengths)

    def _slopes_over(self, slopes: Slopes) -> Slopes:
        # They change all at once, because a dip and a tolerance are checked against each other.
        steeper, flatter = self._read("tolerance", _tolerance) or (None, None)
        pairs, levels = self._read("slopes", _pairs), self._read("levels", parse_whole)
        if (column := self._read("slope_column", _text)) is not None:
            slopes = replace(slopes, column=column or None)
        return _with(slopes, pairs=pairs, steeper=steeper, flatter=flatter, levels=levels)

    def _read(self, name: str, convert: Callable[[Any], Value]) -> Value | None:
        given = {**vars(self), **self.source}.get(name)
        with reading(given, name.replace("_", " "), _FORMS.get(name, "a name")):
            return None if given is None else convert(given)


def _with(settings: Value, **changes: object) -> Value:
    given = {name: change for name, change in changes.items() if change is not None}
    return replace(settings, **given)  # type: ignore[type-var]


def _text(given: Any) -> str:
    if not isinstance(given, str):
        raise TypeError
    return given


def _several(given: Any, convert: Callable[[Any], Value], count: int) -> tuple[Value, ...]:
    if isinstance(given, str) or len(given) != count:
        raise ValueError
    return tuple(map(convert, given))


def _lengths(given: Any) -> Triple:
    east, north, up = _several(given, parse_number, 3)
    return east, north, up


def _pairs(given: Any) -> tuple[tuple[float, ...], ...]:
    if isinstance(given, str):
        return parse_slopes(given)
    if not isinstance(given, Iterable):
        return ((0.0, parse_number(given)),)
    pairs = given.items() if isinstance(given, Mapping) else given
    return tuple(_several(pair, parse_number, 2) for pair in pairs)


def _tolerance(given: Any) -> tuple[float, ...]:
    if isinstance(given, str):
        return parse_tolerance(given)
    return _several(given if isinstance(given, Iterable) else (given, given), parse_number, 2)


def _factors(given: Any, kind: str) -> tuple[float, ...]:
    if isinstance(given, str):
        return parse_factors(given, kind)
    # np.arange gives 1.0000000000000002 for 1, and a block that only breaks even would enter.
    return tuple(round(parse_number(factor), 12) for factor in given)


def _counts(given: Any) -> tuple[int, ...]:
    return _several(given, parse_whole, 3)


def _value_columns(given: Any) -> str | tuple[str, ...]:
    names = (given,) if isinstance(given, str) else tuple(map(_text, given))
    return names[0] if len(names) == 1 else names


def _density(given: Any) -> str | float:
    try:
        return parse_number(given)
    except ValueError:
        return _text(given)


_SOURCE: dict[str, Callable[[Any], object]] = {
    "grid": _counts,
    "reblock": _counts,
    "block_size": _lengths,
    "columns": parse_names,
    **dict.fromkeys(("axes", "sizes"), lambda given: _several(parse_names(given), str, 3)),
    "density": _density,
    "default_density": parse_number,
    "value": _value_columns,
    "bearing": parse_number,
    "ground_level": parse_number,
    "pad": parse_whole,
    "realisations": parse_whole,
    "decimal": {"point": ".", "comma": ",", ".": ".", ",": ","}.__getitem__,
    **dict.fromkeys(("z_down", "drop_strays", "drop_duplicates", "already_cut"), bool),
}

"""Options to a ``Study``, from Python values or from the text of the command line."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any, TypeVar

from pitviz.model.grid import Triple
from pitviz.model.polygons import Polygon
from pitviz.model.settings.limits import Limits
from pitviz.model.settings.notation import (
    parse_factors,
    parse_slopes,
    parse_tolerance,
    parse_tonnage,
    parse_tonnages,
)
from pitviz.model.settings.plan import CAPACITIES
from pitviz.model.settings.risk import Risk
from pitviz.model.settings.slopes import Slopes
from pitviz.model.settings.study import Study
from pitviz.support.errors import InputError

Setting = TypeVar("Setting")

_CUBE = (1.0, 1.0, 1.0)
_FORMS = {
    "grid": "three whole numbers: blocks east, north and up",
    "block_size": "three lengths: east, north and up",
    "columns": "a name for each column",
    "value": "the name of a column",
    "axes": "the three columns of east, north and up, such as X,Y,Z",
    "reblock": "three whole numbers: blocks to join east, north and up",
    "realisations": "a whole number",
    "pad": "a whole number of blocks",
    "bearing": "degrees clockwise from north",
    "default_density": "a number, in t/m³",
    "decimal": "point or comma",
    "slopes": "one dip, or (azimuth, dip) pairs",
    "tolerance": "degrees, or a pair of degrees steeper and flatter",
    "tonnage": "a number of tonnes",
    "ore_tonnage": "a number of tonnes",
    "min_bottom_width": "a length, in the model's unit",
    "floor": "an elevation",
    "levels": "a whole number of benches, such as 20",
    "factors": "a list of numbers, such as [0.5, 0.8, 1]",
}


@dataclass(frozen=True, kw_only=True)
class Options:
    """What the user gave, unchecked. None is not given, and leaves the setting under it alone."""

    source: Mapping[str, object] = field(default_factory=dict)  # by field of Source
    slopes: object = None
    tolerance: object = None
    levels: object = None
    edges: str | None = None
    missing: str | None = None
    factors: object = None
    bound: bool | None = None
    slope_column: object = None
    audit: bool | None = None
    solver: str | None = None
    shells_by: str | None = None
    every_shell: bool | None = None
    split_gaps: bool | None = None
    tonnage: object = None
    ore_tonnage: object = None
    min_bottom_width: object = None
    floor: object = None
    lease: Sequence[str] | None = None  # files
    exclude: Sequence[str] | None = None
    plan: Mapping[str, object] = field(default_factory=dict)  # by field of Plan
    risk: Mapping[str, object] = field(default_factory=dict)

    @property
    def value(self) -> object:
        return self.source.get("value")

    def over(self, study: Study) -> Study:
        given = {name: self._read(name, _SOURCE.get(name, _text)) for name in self.source}
        source = _with(study.source, **given)
        kind = self.shells_by or study.shells_by
        if kind != study.shells_by:  # its factors are of another kind
            study = replace(study, factors=(), shells_by=kind)  # type: ignore[arg-type]
        changed = _with(
            study,
            source=source,
            slopes=self._slopes_over(study.slopes),
            edges=self.edges,
            missing=self.missing,
            factors=self._read("factors", partial(_factors, kind=kind)),
            bound=self.bound,
            audit=self.audit,
            solver=self.solver,
            every_shell=self.every_shell,
            split_gaps=self.split_gaps,
            plan=_with(
                study.plan,
                **{name: self._read(name, _PLAN.get(name, _whole)) for name in self.plan},
            ),
            risk=self._risk_over(study.risk),
            limits=self._limits_over(study.limits),
        )
        wants_shells = self.shells_by or self.every_shell or self.split_gaps
        if wants_shells and not changed.factors and kind != "bench":
            raise InputError("There are no shells to make. Give their range with --factors.")
        return changed

    @property
    def outline_files(self) -> list[Path]:
        return [Path(name).absolute() for name in (*(self.lease or ()), *(self.exclude or ()))]

    def _risk_over(self, risk: Risk) -> Risk:
        own = Options(plan=self.risk)  # its columns are not the source's
        given = {name: own._read(name, _RISK.get(name, _number)) for name in self.risk}
        if given.get("columns") or given.get("files") or self.source.get("realisations"):
            risk = replace(risk, columns=(), files=(), noise=0.0)
        elif given.get("noise"):
            risk = replace(risk, columns=(), files=())
        if given.get("prices") or given.get("price_spread"):
            risk = replace(risk, prices=(), price_spread=0.0)
        return _with(risk, **given)

    def _limits_over(self, limits: Limits) -> Limits:
        rock, ore = (self._read(name, _tonnes) for name in ("tonnage", "ore_tonnage"))
        if rock is not None and ore is not None:
            raise InputError(
                "A pit can have one target. Give a tonnage of rock or of ore, not both."
            )
        return _with(
            limits,
            tonnage=rock if ore is None else ore,
            tonnage_of="ore" if ore is not None else "rock" if rock is not None else None,
            min_bottom_width=self._read("min_bottom_width", _number),
            floor=self._read("floor", _number),
            lease=self._read("lease", _outlines),
            exclusions=self._read("exclude", _outlines),
        )

    def pattern_inputs(self) -> tuple[Slopes, Triple]:
        return self._slopes_over(Slopes()), self._block_size() or _CUBE

    def _block_size(self) -> Triple | None:
        return self._read("block_size", _lengths)

    def _slopes_over(self, slopes: Slopes) -> Slopes:
        # All at once, because a dip and a tolerance are checked against each other.
        steeper, flatter = self._read("tolerance", _tolerance) or (None, None)
        pairs, levels = self._read("slopes", _pairs), self._read("levels", _whole)
        if (column := self._read("slope_column", _text)) is not None:
            slopes = replace(slopes, column=column or None)
        return _with(slopes, pairs=pairs, steeper=steeper, flatter=flatter, levels=levels)

    def _read(self, name: str, convert: Callable[[Any], Setting]) -> Setting | None:
        given = {**vars(self), **self.source, **self.plan}.get(name)
        try:
            return None if given is None else convert(given)
        except InputError:
            raise
        except (TypeError, ValueError, OverflowError, KeyError):
            parts = given if isinstance(given, tuple | list) else [given]
            shown = " ".join(" ".join(map(str, parts)).split())[:60]
            form = _FORMS.get(name, "a number" if name in self.plan else "a name")
            raise InputError(
                f'"{shown}" cannot be read as {name.replace("_", " ")}. Give {form}.'
            ) from None


def _with(settings: Setting, **changes: object) -> Setting:
    given = {name: change for name, change in changes.items() if change is not None}
    return replace(settings, **given)  # type: ignore[type-var]


def _number(given: Any) -> float:
    if isinstance(given, bool):
        raise TypeError
    return float(given)


def _whole(given: Any) -> int:
    if not (number := _number(given)).is_integer():
        raise ValueError
    return int(number)


def _text(given: Any) -> str:
    if not isinstance(given, str):
        raise TypeError
    return given


def _several(given: Any, convert: Callable[[Any], Setting], count: int) -> tuple[Setting, ...]:
    if isinstance(given, str) or len(given) != count:
        raise ValueError
    return tuple(map(convert, given))


def _lengths(given: Any) -> Triple:
    east, north, up = _several(given, _number, 3)
    return east, north, up


def _names(given: Any) -> tuple[str, ...]:
    names = given.split(",") if isinstance(given, str) else given
    return tuple(_text(name).strip() for name in names)


def _pairs(given: Any) -> tuple[tuple[float, ...], ...]:
    if isinstance(given, str):
        return parse_slopes(given)
    if not isinstance(given, Iterable):
        return ((0.0, _number(given)),)
    pairs = given.items() if isinstance(given, Mapping) else given
    return tuple(_several(pair, _number, 2) for pair in pairs)


def _tolerance(given: Any) -> tuple[float, ...]:
    if isinstance(given, str):
        return parse_tolerance(given)
    return _several(given if isinstance(given, Iterable) else (given, given), _number, 2)


def _tonnes(given: Any) -> float:
    return parse_tonnage(given) if isinstance(given, str) else _number(given)


def _outlines(files: Sequence[str]) -> tuple[Polygon, ...]:
    from pitviz.readers.geometry.outlines import read_polygons

    return tuple(polygon for name in files for polygon in read_polygons(Path(name)))


def _factors(given: Any, kind: str) -> tuple[float, ...]:
    if isinstance(given, str):
        return parse_factors(given, kind)
    # np.arange gives 1.0000000000000002 for 1, and a block that only breaks even would enter.
    return tuple(round(_number(factor), 12) for factor in given)


def _counts(given: Any) -> tuple[int, ...]:
    return _several(given, _whole, 3)


def _density(given: Any) -> str | float:
    try:
        return _number(given)
    except ValueError:
        return _text(given)


_PLAN: dict[str, Callable[[Any], object]] = {
    **dict.fromkeys((*CAPACITIES, "min_feed"), parse_tonnages),
    **dict.fromkeys(("discount_rate", "time_limit"), _number),
    "cash_at": _text,
    "follow_pushbacks": bool,
}
_RISK: dict[str, Callable[[Any], object]] = {
    "columns": _names,
    "product": _text,
    "files": lambda names: tuple(str(Path(name).absolute()) for name in names),
    "prices": lambda text: (
        parse_factors(text) if ":" in text else tuple(map(float, text.split(",")))
    ),
    **dict.fromkeys(("noise_count", "price_count", "seed"), _whole),
}
_SOURCE: dict[str, Callable[[Any], object]] = {
    "grid": _counts,
    "reblock": _counts,
    "block_size": _lengths,
    "columns": _names,
    "axes": lambda given: _several(_names(given), str, 3),
    "density": _density,
    "default_density": _number,
    "bearing": _number,
    "pad": _whole,
    "realisations": _whole,
    "decimal": {"point": ".", "comma": ",", ".": ".", ",": ","}.__getitem__,
    **dict.fromkeys(("z_down", "drop_strays", "drop_duplicates"), bool),
}

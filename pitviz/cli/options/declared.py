"""The options of the limits, ranges, plan, risk and design, made from their declarations."""

from dataclasses import field, make_dataclass
from typing import TYPE_CHECKING, Annotated, Any, TypeAlias

from cyclopts import Group, Parameter

from pitviz.cli.options.model import Text, option
from pitviz.model.settings.declaration import Setting, settings_of
from pitviz.model.settings.design_kinds import Levels, NumberByWall, Point
from pitviz.model.settings.kinds import Files, Number, Outlines, Switch
from pitviz.model.settings.limits import Limits
from pitviz.model.settings.pit_design import Design
from pitviz.model.settings.plan import SCHEDULE, Plan
from pitviz.model.settings.ranges import Ranges
from pitviz.model.settings.risk import Risk

LIMITS = Group("Limits", sort_key=5)
RANGES = Group("Ranges for the outer bound", sort_key=5.5)
PLAN = Group("Plan", sort_key=6)
RISK = Group("Risk", sort_key=7)
DESIGN = Group("Design", sort_key=1.5)


def _options(section: type[Any], group: Group, without_form: str = "") -> Any:
    """Make a dataclass with one option for each setting. None means that it was not given."""
    options = [
        (name, _annotation(declared, group), field(default=None))
        for name, declared in settings_of(section).items()
        if declared.form != without_form
    ]
    made = make_dataclass(f"{section.__name__}Options", options, kw_only=True)
    made.__module__ = __name__  # cyclopts does not look inside a class of the standard library.
    return Parameter(name="*")(made)


def _annotation(declared: Setting, group: Group) -> Any:
    kind, sentences = declared.kind, [declared.help, declared.kind.hint]
    given: Any = Text
    if isinstance(kind, Switch):
        given = bool | None
    elif isinstance(kind, Files | Outlines):
        given = list[str] | None
        sentences.append("Repeat it for each file.")
    if isinstance(kind, Outlines):
        sentences.append("To choose layers, name them after the file, as in site.dxf:EAST,WEST.")
    if declared.default_text:
        sentences.append(f"Default: {declared.default_text}.")
    parameter = option(
        group,
        kind.metavar or None,
        " ".join(filter(None, sentences)),
        name=declared.flag,
        allow_leading_hyphen=isinstance(kind, Number | NumberByWall | Point | Levels),
    )
    return Annotated[given, parameter]


if TYPE_CHECKING:  # A type checker cannot follow classes that are made as the program runs.
    LimitOptions: TypeAlias = Any
    RangeOptions: TypeAlias = Any
    PushbackOptions: TypeAlias = Any
    PlanOptions: TypeAlias = Any
    RiskOptions: TypeAlias = Any
    DesignOptions: TypeAlias = Any
else:
    LimitOptions = _options(Limits, LIMITS)
    RangeOptions = _options(Ranges, RANGES)
    PushbackOptions = _options(Plan, PLAN, without_form=SCHEDULE)  # A solve makes no schedule.
    PlanOptions = _options(Plan, PLAN)
    RiskOptions = _options(Risk, RISK)
    DesignOptions = _options(Design, DESIGN)

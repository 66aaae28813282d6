"""The outer bound in words: its size, its ranges and what it promises."""

from pitviz.model.settings.declaration import settings_of
from pitviz.model.settings.ranges import Ranges
from pitviz.study.result import Result
from pitviz.views.text import number_format

NAME = "Outer bound"
MEANING = "The ground that could ever be mined: it holds every optimal pit within the ranges."
TIP = f"{MEANING}\nIt keeps to any lease, exclusions and floor limit."


def size_facts(result: Result) -> list[tuple[str, str]]:
    """Return its area, its depth and its rock. A model without coordinates has only the last."""
    outer, unit = result.outer_bound, result.model.grid.unit
    assert outer is not None
    rock = f"{outer.blocks:,} blocks"
    facts = [("Rock", rock if outer.tonnes is None else number_format.tonnes(outer.tonnes))]
    if outer.area is None or outer.depth is None:
        return facts
    depth = f"{number_format.trimmed(outer.depth)} {unit}"
    return [("Area", number_format.area(outer.area, unit)), ("Depth", depth), *facts]


def size_line(result: Result, between: str = "  ·  ") -> str:
    endings = {"Depth": " deep"}
    return between.join(fact + endings.get(name, "") for name, fact in size_facts(result))


def limit_lines(result: Result) -> list[str]:
    """Return a sentence on the limits that the outer bound obeys, if the study has any."""
    limits = result.study.limits
    has = {
        "lease": limits.lease,
        "exclusions": limits.exclusions,
        "floor limit": limits.floor is not None,
    }
    names = [f"the {name}" for name, given in has.items() if given]
    if not names:
        return []
    listed = " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))
    return [f"It keeps to {listed}, and might otherwise be larger."]


def range_lines(ranges: Ranges) -> list[str]:
    """Return each stated range, such as "Prices: 80 to 130 %"."""
    declared = settings_of(Ranges)
    return [
        f"{declared[name].short_label}: {declared[name].kind.describe(getattr(ranges, name))}"
        for name in ranges.stated
    ]

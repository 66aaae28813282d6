"""The options that choose the solver, the shells and the limits."""

from dataclasses import dataclass
from typing import Annotated

from cyclopts import Group, Parameter

from pitviz.cli.options.model import Text, option

PITS = Group("Pits", sort_key=4)
LIMITS = Group("Limits", sort_key=5)


@Parameter(name="*")
@dataclass(kw_only=True)
class PitOptions:
    edges: Annotated[
        Text,
        option(PITS, "open|closed", "Whether the pit may cut the model's sides. Default: open."),
    ] = None
    factors: Annotated[
        Text,
        option(
            PITS,
            "LIST",
            "Revenue factors of the shells: first:last:step, or such as 0.5,0.8,1.",
            allow_leading_hyphen=True,
        ),
    ] = None
    bound: Annotated[
        bool | None, option(PITS, None, "Also compute the bound that the pit must lie inside.")
    ] = None
    solver: Annotated[
        Text,
        option(
            PITS,
            "NAME",
            "pseudoflow (the default), dinic, bk, push-relabel, lg, dual-simplex, or the "
            "approximate dp.",
        ),
    ] = None
    shells_by: Annotated[
        Text,
        option(
            PITS,
            "KIND",
            "What --factors are: revenue (the default), cost a tonne or benefit-cost ratio. Or "
            "bench.",
        ),
    ] = None
    every_shell: Annotated[
        bool | None,
        option(PITS, None, "Every distinct shell between the least and greatest factor."),
    ] = None
    split_gaps: Annotated[
        bool | None, option(PITS, None, "Cut shells that add far more than their share into parts.")
    ] = None
    tonnage: Annotated[
        Text,
        option(
            LIMITS,
            "T",
            "The best pit of this many tonnes of rock, such as 250Mt.",
            allow_leading_hyphen=True,
        ),
    ] = None
    ore_tonnage: Annotated[
        Text, option(LIMITS, "T", "The same, for tonnes of ore.", allow_leading_hyphen=True)
    ] = None
    min_bottom_width: Annotated[
        Text,
        option(
            LIMITS,
            "W",
            "Every floor of the pit holds a square this wide.",
            allow_leading_hyphen=True,
        ),
    ] = None
    floor: Annotated[
        Text,
        option(LIMITS, "Z", "Nothing under this elevation is mined.", allow_leading_hyphen=True),
    ] = None
    lease: Annotated[
        list[str] | None, option(LIMITS, "FILE", "Outlines, as DXF or CSV, to stay inside.")
    ] = None
    exclude: Annotated[list[str] | None, option(LIMITS, "FILE", "Outlines to stay out of.")] = None

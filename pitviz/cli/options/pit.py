"""The options that choose the edges, the filled waste, the solver and the shells."""

from dataclasses import dataclass
from typing import Annotated

from cyclopts import Group, Parameter

from pitviz.cli.options.model import MODEL, Text, option

PITS = Group("Pits", sort_key=4)


@Parameter(name="*")
@dataclass(kw_only=True)
class PitOptions:
    edges: Annotated[
        Text,
        option(PITS, "open|closed", "Whether the pit may cut the model's sides. Default: open."),
    ] = None
    fill_density: Annotated[
        Text,
        option(MODEL, "T/M3", "The density of filled waste. Default: that of the model's waste."),
    ] = None
    fill_cost: Annotated[
        Text,
        option(MODEL, "COST", "The cost of mining a tonne of filled waste. Default: as for waste."),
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
            "What the shells are nested by: revenue (the default), cost (added to each tonne), "
            "ratio (of benefit to cost) or bench. All but bench take their values from --factors.",
        ),
    ] = None
    every_shell: Annotated[
        bool | None,
        option(PITS, None, "Find every distinct shell between the least and greatest factor."),
    ] = None
    split_gaps: Annotated[
        bool | None, option(PITS, None, "Cut shells that add far more than their share into parts.")
    ] = None
    clear_choice: Annotated[
        bool, option(PITS, None, "Forget the final shell and the pushbacks that the study holds.")
    ] = False

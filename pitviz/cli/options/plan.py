"""The options of a schedule."""

from dataclasses import dataclass
from typing import Annotated

from cyclopts import Group, Parameter

from pitviz.cli.options.model import Text, option

PLAN = Group("Plan", sort_key=6)


@Parameter(name="*")
@dataclass(kw_only=True)
class PlanOptions:
    mining_capacity: Annotated[
        Text, option(PLAN, "T", "Rock a period, such as 40Mt; or 20Mt,40Mt to ramp up.")
    ] = None
    processing_capacity: Annotated[Text, option(PLAN, "T", "Ore a period.")] = None
    waste_capacity: Annotated[Text, option(PLAN, "T", "Waste a period.")] = None
    min_feed: Annotated[Text, option(PLAN, "T", "The least ore a period.")] = None
    periods: Annotated[Text, option(PLAN, "N", "Default: enough to finish the pit.")] = None
    discount_rate: Annotated[Text, option(PLAN, "R", "A period, such as 0.08. Default: 0.1.")] = (
        None
    )
    cash_at: Annotated[
        Text, option(PLAN, "start|middle|end", "When in a period cash is counted. Default: end.")
    ] = None
    pushback_count: Annotated[
        Text, option(PLAN, "N", "Propose this many pushbacks from the shells.")
    ] = None
    follow_pushbacks: Annotated[
        bool | None, option(PLAN, None, "Mine whole benches, pushback by pushback.")
    ] = None
    max_benches: Annotated[Text, option(PLAN, "N", "That a pushback sinks in a period.")] = None
    aggregate: Annotated[
        Text, option(PLAN, "N", "Periods that the bound treats as one, for large models.")
    ] = None
    time_limit: Annotated[
        Text, option(PLAN, "SECONDS", "The best schedule by then is kept. Default: 60.")
    ] = None

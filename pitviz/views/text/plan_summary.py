"""The pushbacks and the schedule, in a few words."""

from pitviz.study.result import Result, Schedule
from pitviz.views.text import number_format


def pushback_sentence(result: Result) -> str:
    """Give the NPV and the number of the pushbacks, or return "" if none are chosen."""
    pushback_plan, plan = result.pushback_plan, result.study.plan
    if pushback_plan is None or pushback_plan.pushbacks is None:
        return ""
    count = len(pushback_plan.pushbacks.figures)
    npv = number_format.money(pushback_plan.npv, digits=4)
    if plan.capital or plan.fixed_cost:
        npv += " after costs,"
    return f"NPV {npv} in {count} {'pushbacks' if count > 1 else 'pushback'}."


def schedule_facts(schedule: Schedule) -> list[tuple[str, str]]:
    facts = [
        ("NPV", number_format.money(schedule.npv, digits=4)),
        ("Upper bound", number_format.money(schedule.upper_bound, digits=4)),
        ("Gap", f"{schedule.gap_percent:.2f} %"),
    ]
    if schedule.overheads:
        facts.append(
            ("After costs", number_format.money(schedule.npv - schedule.overheads, digits=4))
        )
    return facts

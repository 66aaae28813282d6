"""The pushbacks and the schedule, in a few words."""

from collections.abc import Sequence

from pitviz.planning.cash_flow import CashFlow
from pitviz.study.plan_result import Schedule
from pitviz.study.result import Result
from pitviz.views.text import number_format


def pushback_sentence(result: Result) -> str:
    """Give the NPV and the shell that ends each pushback, or return "" if none are chosen."""
    pushback_plan = result.pushback_plan
    if pushback_plan is None or pushback_plan.pushbacks is None:
        return ""
    count, currency = len(pushback_plan.pushbacks.figures), result.currency
    npv = number_format.money(pushback_plan.npv, currency, digits=4)
    ends = _listed_ends(pushback_plan.last_shells)
    said = f"NPV {npv} in {count} {'pushbacks' if count > 1 else 'pushback'}, ending at {ends}"
    if result.schedule is None:
        return f"{said}."
    scheduled = number_format.money(result.schedule.cash_flow.npv, currency, digits=4)
    return f"{said}, mined bench by bench. The study's NPV is the schedule's, {scheduled}."


def width_note(result: Result) -> str:
    """Say where the mining width made pushbacks differ from their shells, or return ""."""
    plan, width = result.pushback_plan, result.plan.min_mining_width
    if plan is None or plan.pushbacks is None or not width:
        return ""
    moved = []
    for number, (end, pit) in enumerate(zip(plan.last_shells, plan.pushbacks.figures, strict=True)):
        if end is not None:
            sizes = pit.size, result.figures_of(end).size
            ours, theirs = (number_format.rock(size, pit) for size in sizes)
            if ours != theirs:
                moved.append(f"{ours} after pushback {number + 1} ({theirs} in shell {end})")
    if not moved:
        return ""
    cut = ", and the shells were cut to the final pit" if plan.last_shells[-1] is None else ""
    return (
        f"Rock was moved between pushbacks to keep the mining width of {width:g} "
        f"{result.model.grid.unit}{cut}. So the pit has {', '.join(moved)}."
    )


def _listed_ends(shells: Sequence[int | None]) -> str:
    *earlier, last = (str(shell or "the final pit") for shell in shells)
    count = sum(shell is not None for shell in shells)
    noun = "shells " if count > 1 else "shell " if count else ""
    return f"{noun}{', '.join(earlier)} and {last}" if earlier else f"{noun}{last}"


def npv_facts(cash_flow: CashFlow, currency: str) -> list[tuple[str, str]]:
    """Return the NPV, which is after the capital and the fixed costs, and what goes with it."""
    payback = cash_flow.payback
    facts = [("NPV", number_format.money(cash_flow.npv, currency, digits=4))]
    if payback != 0:  # Without an outlay, neither a return nor a payback has a meaning.
        facts.append(("IRR", irr_text(cash_flow)))
        facts.append(("Payback", "never" if payback is None else f"{payback:,.1f} periods"))
    return [*facts, ("Life", f"{cash_flow.life:,.1f} periods")]


def irr_text(cash_flow: CashFlow) -> str:
    """Give the rate of return, or say why there is none."""
    if (irr := cash_flow.irr) is None:
        return "no limit" if cash_flow.npv > 0 else "none"
    has_others = any(0 < other != irr for other in cash_flow.returns)
    return f"{100 * irr:z,.1f} %".replace("-", "−") + (", not unique" if has_others else "")


def npv_basis(result: Result) -> str:
    """Say in a few words what the study's NPV is of. The result must have a cash flow."""
    if result.schedule is not None:
        left, pit = result.schedule.left, result.pit
        leaves = f", which leaves {number_format.rock(left, pit)} of the pit unmined"
        return f"the schedule{leaves if left else ''}"
    assert result.pushback_plan is not None and result.pushback_plan.pushbacks is not None
    count = len(result.pushback_plan.pushbacks.figures)
    return f"{count} {'pushbacks' if count > 1 else 'pushback'}, mined bench by bench"


def schedule_facts(schedule: Schedule, currency: str) -> list[tuple[str, str]]:
    """Return the schedule's NPV, and how much a better order of mining could add."""
    cash_flow, is_plain = schedule.cash_flow, not schedule.cash_flow.overheads
    facts = npv_facts(cash_flow, currency)
    before = number_format.money(cash_flow.present_value, currency, digits=4)
    if not is_plain:
        facts.append(("Before capital and fixed costs", before))
    bound = number_format.money(schedule.run.upper_bound, currency, digits=4)
    its = "Upper bound" if is_plain else "Its upper bound"
    return [*facts, (its, bound), ("Gap", f"{schedule.gap_percent:z.2f} %")]

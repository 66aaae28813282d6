"""Capacities, money over time, pushbacks and the schedule's own settings."""

from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.settings_form import SettingsForm, number, tonnes, tonnes_by_period, whole


def rates_form(workspace: Workspace) -> SettingsForm:
    entries = {
        "mining_capacity": tonnes_by_period("Mining", "The most rock that is mined in a period."),
        "processing_capacity": tonnes_by_period(
            "Processing", "The most ore that is treated in a period."
        ),
        "waste_capacity": tonnes_by_period("Waste", "The most waste that is mined in a period."),
        "discount_rate": number(
            "Discount (%)", "For each period. A higher rate favours a smaller pit.", "10", 100
        ),
        "cash_at": (
            "Cash counted",
            "When in each period its cash is counted. The start leaves the first undiscounted.",
            {"At the end": "end", "In the middle": "middle", "At the start": "start"},
        ),
        "fixed_cost": number("Fixed ($ M)", "Paid for each period of the mine's life.", scale=1e-6),
        "capital": number("Capital ($ M)", "Paid before the first period.", scale=1e-6),
    }
    return SettingsForm(workspace, "Each period", "plan", entries)


def pushbacks_form(workspace: Workspace) -> SettingsForm:
    entries = {
        "pushback_count": whole(
            "Propose",
            "So many pushbacks are chosen from the shells, for the highest NPV.\n"
            "Or right-click bars of the pit-by-pit graph.",
        ),
        "min_pushback_tonnage": tonnes("Least size", "Of rock, in each pushback that is proposed."),
        "min_mining_width": number(
            "Width ({unit})", "Slivers narrower than this join a neighbouring pushback."
        ),
    }
    return SettingsForm(workspace, "Pushbacks", "plan", entries)


def schedule_form(workspace: Workspace) -> SettingsForm:
    entries = {
        "min_feed": tonnes_by_period(
            "Least feed", "The least ore that the mill must get in a period."
        ),
        "periods": whole("Periods", "What is not mined within them stays in the ground.", "enough"),
        "follow_pushbacks": (
            "Order",
            "Free mines blocks in any order that the slopes allow.\n"
            "By pushback mines whole benches, pushback by pushback.",
            {"Free": False, "By pushback": True},
        ),
        "max_benches": whole("Benches", "The most that a pushback sinks in a period.", "any"),
        "aggregate": whole(
            "Group by",
            "Periods that the bound treats as one. More is faster on a large model.",
            "1",
        ),
        "time_limit": number("Time limit (s)", "The best schedule found by then is kept.", "60"),
    }
    return SettingsForm(workspace, "Schedule", "plan", entries)

"""What pits and shells are called, and how a pit compares with the optimum."""

from pitviz.model.pit_series import SERIES
from pitviz.study.display_names import DisplayNames
from pitviz.study.pit_warnings import gravest, warnings_of
from pitviz.study.result import Result
from pitviz.valuation.pit_totals import Figures
from pitviz.views.text import number_format
from pitviz.views.text.key_figures import key_figures

FACTORS = {"revenue": "Factor", "cost": "Added cost", "ratio": "Ratio", "bench": "Floor"}


def factor_axis(result: Result) -> str:
    per = "block" if result.pit.tonnes is None else "tonne"
    return {
        "revenue": "Revenue factor",
        "cost": f"Added cost ({result.currency} a {per})",
        "ratio": "Benefit-cost ratio",
        "bench": f"Floor ({result.model.grid.unit})",
    }[result.study.shells_by]


def factor_of(result: Result, shell: int) -> str:
    figures = result.figures_of(shell)
    if figures.is_cut:
        return "cut"
    is_floor = result.study.shells_by == "bench"
    return (
        number_format.trimmed(figures.factor, 6)
        if is_floor
        else number_format.factor(figures.factor)
    )


def shell_label(result: Result, shell: int) -> str:
    """Return a short name for a shell, for a legend."""
    if result.series == "shells":
        return f"{shell}  ({factor_of(result, shell)})"
    return SERIES[result.series].legend_label.format(result.factors[shell - 1])


def crest_label(result: Result, shell: int | None) -> str:
    """Return a pit's factor or name, and all the rock that it holds."""
    figures, name = result.figures_of(shell), short_name(result, shell)
    if result.series == "shells" and shell and not figures.is_cut:
        per = "block" if figures.tonnes is None else "t"
        units = {"cost": f" {result.currency}/{per}", "bench": f" {result.model.grid.unit}"}
        name = f"{FACTORS[result.kind]} {factor_of(result, shell)}{units.get(result.kind, '')}"
    rock, series = number_format.rock(figures.size, figures), SERIES[result.series]
    if series.is_mining_order and shell:
        return f"{series.noun} {shell_label(result, shell)} · {rock} so far"
    return f"{name} · {rock}"


def pit_name(result: Result, shell: int | None) -> str:
    is_final = shell is not None and shell == result.final_shell
    return f"{short_name(result, shell)} (final pit)" if is_final else short_name(result, shell)


def short_name(result: Result, shell: int | None) -> str:
    found, pattern = result.risk_result, SERIES[result.series].pit_name
    if result.series == "risk_pit" and found and found.shown and found.shown is found.investment:
        return "Investment pit"
    if result.series != "shells":
        return pattern.format(result.factors[(shell or 0) - 1])
    if shell is not None and result.shells is not None:
        if result.figures_of(shell).is_cut:
            return f"{pattern.format(shell)}, cut from a gap"
        factor = f"{FACTORS[result.study.shells_by].lower()} {factor_of(result, shell)}"
        return f"{pattern.format(shell)}, {factor}"
    if result.compromise is None:
        return "Optimal pit"
    if result.risk_result is not None and result.pit is result.risk_result.cvar_pit.figures:
        return "CVaR pit"
    return "Approximate pit" if result.compromise.is_approximate else "Constrained pit"


def standing(result: Result) -> str:
    """Say in a few words how near the pit is to the optimum. The proof must have held."""
    if result.is_optimal:
        return "Proven optimal"
    assert result.compromise is not None
    if result.compromise.is_approximate:
        return "Approximate, not optimal"
    if result.gap < 0:
        return "Above its upper bound, which is a fault"
    bound = abs(result.compromise.upper_bound)
    return (
        f"Within {result.gap / bound:.2%} of the best".replace("%", " %") if bound else "Feasible"
    )


def doubt_of(result: Result, shell: int | None) -> str:
    """Name the serious warning that a proof cannot make up for. It is empty if there is none."""
    warning = gravest(warnings_of(result, shell))
    return f"In doubt. {warning.headline}: see the warnings" if warning else ""


def standing_of(result: Result, shell: int | None) -> str:
    """Say in a few words what is proven of a shell, or of the pit."""
    if not result.proven:
        return "NOT proven optimal"
    if doubt := doubt_of(result, shell):
        return doubt
    if result.is_own_pit(shell):
        return standing(result)
    if result.figures_of(shell).is_cut:
        return "Cut from a gap, not optimal"
    return f"Proven optimal at its own {FACTORS[result.study.shells_by].lower()}"


def value_name(figures: Figures) -> str:
    """Say what ``figures.value`` is. Either way it is before the capital and the fixed costs."""
    return "Undiscounted value" if figures.undiscounted is None else figures.value_name


def named_figures(figures: Figures, names: DisplayNames) -> list[tuple[str, str]]:
    """Return the key figures for a client, with a value that says what it is."""
    (_, value), *others = key_figures(figures, names)
    return [(value_name(figures), value), *others]


def compromise_facts(result: Result) -> list[tuple[str, str]]:
    if (compromise := result.compromise) is None:
        return []
    optimum = compromise.optimum.value
    loss = optimum - result.pit.value
    share = f" · {100 * loss / optimum:.1f} %" if optimum else ""
    facts = [
        ("Optimum", number_format.money(optimum, result.currency)),
        ("Given up", number_format.money(loss, result.currency) + share),
    ]
    if compromise.upper_bound != optimum:
        facts.append(
            ("Upper bound", number_format.money(compromise.upper_bound, result.currency, digits=4))
        )
    for name, pit in zip(("Next smaller", "Next larger"), compromise.around, strict=False):
        size = pit.ore if result.study.limits.tonnage_of == "ore" else pit.size
        value = number_format.money(pit.value, result.currency)
        facts.append((name, f"{number_format.rock(size, pit)} · {value}"))
    return facts

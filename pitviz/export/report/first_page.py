"""The figures on the report's first page. Only one of them is an NPV."""

from pitviz.export.client_text import left_out, npv_sentence
from pitviz.export.report.pdf_pages import Pages
from pitviz.optimize.verify.sectors import SlopeCheck
from pitviz.study.result import Result
from pitviz.views.text import number_format, pit_names, risk_summary
from pitviz.views.text.design_summary import design_name
from pitviz.views.text.key_figures import key_figures
from pitviz.views.text.plan_summary import npv_facts
from pitviz.views.text.short_tons import short_ton_note


def add_summary(
    pages: Pages, result: Result, shell: int | None, check: SlopeCheck | None, warnings: int
) -> None:
    pit, facts = result.figures_of(shell), []
    if (cash_flow := result.cash_flow) is not None:
        if shell == result.final_shell:
            pages.tiles(npv_facts(cash_flow, result.currency))
        else:  # In a tile, it would pass for the NPV of the pit in the picture.
            said = risk_summary.in_a_line(npv_facts(cash_flow, result.currency))
            facts.append(("The final pit, not this one", said))
        facts.append(("The NPV is of", npv_sentence(result)))
    size = [("Depth", f"{pit.depth:,.0f} {result.model.grid.unit}"), ("Blocks", f"{pit.blocks:,}")]
    cash = ("Undiscounted value", number_format.money(pit.cash, result.currency, digits=4))
    pages.tiles([cash, *key_figures(pit, result.names)[1:6], *size])
    facts += _value_facts(result, shell)
    facts.append(("Standing", pit_names.standing_of(result, shell)))
    if check is not None:
        facts.append(("Walls", check.verdict.partition(". ")[0]))
    if note := short_ton_note(result):
        facts.append(("Units", note))
    if (design := result.design) is not None:
        said = number_format.headline(design.reconciliation.design, result.currency)
        breaks = "  ·  It breaks some of its rules: see its chapter" if design.check.faults else ""
        facts.append((design_name(result), said + breaks))
    facts += risk_summary.headline_facts(result)
    facts += [(chapter.capitalize(), reason) for chapter, reason in left_out(result).items()]
    pages.facts([*facts, ("Warnings", f"{warnings}, listed at the end" if warnings else "None")])


def _value_facts(result: Result, shell: int | None) -> list[tuple[str, str]]:
    pit = result.figures_of(shell)
    exact = number_format.exact_money(pit.cash, result.currency)
    facts = [("Undiscounted value", f"{exact}, before the capital and the fixed costs")]
    if pit.undiscounted is not None:
        exact = number_format.exact_money(pit.value, result.currency)
        facts.append((pit_names.value_name(pit), f"{exact}, which shapes the pit and is not cash"))
    if shell is None and result.compromise is not None:
        (_, optimum), (_, lost), *_ = pit_names.compromise_facts(result)
        said = f"{pit_names.value_name(pit)} {optimum}, of which this pit gives up {lost}"
        facts.append(("The optimal pit", said))
    return facts

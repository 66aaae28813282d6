"""The Risk page: the final pit in each outcome, or else the pit on show, and the CVaR pit."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial

from PySide6.QtCore import QLineF, QPointF

from pitviz.gui.pages.kept_run_base import KeptRunPage
from pitviz.gui.state.display import Display
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.chart import Chart
from pitviz.gui.widgets.fields import Choice, Label, in_a_row, stacked
from pitviz.gui.widgets.table import TableView
from pitviz.study.result import Result
from pitviz.study.risk_result import RiskResult
from pitviz.support.arrays import FloatArray
from pitviz.support.progress import Progress
from pitviz.views.charts import risk_charts
from pitviz.views.tables import risk_tables
from pitviz.views.text import pit_names, risk_summary
from pitviz.views.text.controls import without_flags
from pitviz.views.text.risk_summary import NPV, UNDISCOUNTED


class RiskPage(KeptRunPage):
    kind = "risk"
    invitation = (
        "Say what is uncertain in the Risk tab, then press Run to see how the pit may fare."
    )

    def __init__(self, workspace: Workspace, display: Display) -> None:
        self.shown_as = Choice("How the pits are shown.", {"As charts": False, "As a table": True})
        self.subject = Choice(
            "Whose outcomes are charted. Moving the slider changes this to the pit on show.",
            {"Final pit: NPV": "npv", "Final pit: value": "value", "Pit on show": "shown"},
        )
        about = "What is uncertain is set in the Risk tab."
        super().__init__(workspace, about, [self.subject, self.shown_as])
        self._pit_on_show = display.series, display.layers.shell
        self._display = display
        self._drawn: object = None
        self.summary, self.verdict, self.table = (
            Label(role="strong", wrap=True),
            Label(role="faint", wrap=True),
            TableView(),
        )
        self.summary.setToolTip(
            "VaR is the best of the worst outcomes that the confidence leaves out, and CVaR is "
            "their mean."
        )
        self.histogram, self.settling, self.frontier = (
            Chart(display.chart_queue, (26, 14, 20, 34)),
            Chart(display.chart_queue, (62, 8, 20, 34)),
            Chart(display.chart_queue, (70, 30, 20, 34)),
        )
        self.frontier.setToolTip("The best pits as CVaR is given more weight. Click one to dig it.")
        self.body += [
            self.summary,
            self.verdict,
            self.histogram,
            self.settling,
            self.frontier,
            self.table,
        ]
        self.row.addWidget(
            stacked([*self.body[:2], in_a_row(self.body[2:], 0, 1, 2, 3)], stretch=2), 1
        )
        self.shown_as.activated.connect(self._show_charts_or_table)
        self.frontier.pressed.connect(self._pick)
        self.subject.activated.connect(self._show_pit)
        display.layers_changed.connect(self._follow_slider)
        self._show_charts_or_table()

    def set_open(self, is_open: bool) -> None:
        super().set_open(is_open)
        self._show_pit()

    def _work(self, result: Result) -> Callable[[Progress], Iterable[RiskResult]]:
        def work(progress: Progress) -> Iterable[RiskResult]:
            # It is imported here because scipy.optimize is slow to load.
            from pitviz.study.stages.risk import assessments

            return assessments(result, True, None, progress)

        return work

    def _show_charts_or_table(self) -> None:
        for part in self.body[2:]:
            part.setVisible((part is self.table) == self.shown_as.currentData())
        self._show_pit()

    def _show(self, result: Result) -> None:
        self._display.show_odds()
        self.subject.choose("npv")
        self._show_pit()

    def _as_shown(self, finding: RiskResult) -> RiskResult:
        return finding if self._found is None else replace(finding, shown=self._found.shown)

    @property
    def _found(self) -> RiskResult | None:
        return self._workspace.result.risk_result if self._workspace.result else None

    def _follow_slider(self) -> None:
        """Chart the pit on show, if another is dug while the page is open."""
        before, self._pit_on_show = (
            self._pit_on_show,
            (self._display.series, self._display.layers.shell),
        )
        if self.is_open and self._pit_on_show != before and (found := self._found) is not None:
            is_final = self._pit_on_show == ("shells", found.final.shell)
            self.subject.choose("npv" if is_final else "shown")
        self._show_pit()

    def _show_pit(self) -> None:
        choices = self.subject.currentData(), self.shown_as.currentData()
        found, wanted = self._found, (self._found, self._pit_on_show, *choices)
        if not self.is_open or self._drawn == wanted:
            return
        self._drawn = wanted
        self.table.show_table(risk_tables.risk_table(found) if found else None)
        self.frontier.show_chart(partial(risk_charts.draw_frontier, found=found) if found else None)
        line, outcomes, of = self._subject_of(found) if found else ("", None, "")
        self.summary.say(line)
        said = [*self._sentences(found, of), *found.notes] if found else []
        self.verdict.say(without_flags(" ".join(said)))
        for chart, draw in (
            (self.histogram, risk_charts.draw_histogram),
            (self.settling, risk_charts.draw_settling),
        ):
            if found is None or outcomes is None:
                chart.show_chart(None)
            else:
                chart.show_chart(partial(draw, found=found, outcomes=outcomes, of=of))

    def _sentences(self, found: RiskResult, of: str) -> list[str]:
        if self.shown_as.currentData():
            return risk_summary.sentences(found)
        return risk_summary.sentences_beside(found, of, self._display.series == "risk_pit")

    def _subject_of(self, found: RiskResult) -> tuple[str, FloatArray | None, str]:
        """Return the line that sums up the chosen pit, its outcomes, and what those are."""
        subject, name, of = self.subject.currentData(), risk_summary.final_name(found), NPV
        outcomes, facts = found.final.npvs, risk_summary.npv_facts(found)
        if subject != "npv" or outcomes is None:
            outcomes, of = found.final.outcomes, UNDISCOUNTED
            if subject == "shown" and (result := self._display.result) is not None:
                name = pit_names.pit_name(result, shell := self._display.layers.shell)
                outcomes = found.outcomes_of(result.series, shell)
            if outcomes is None:
                return "To see a pit in every outcome, choose Shells beside the slider.", None, of
            facts = risk_summary.spread_facts(found, outcomes)
        lead = f"{name}, {of if of == NPV else of.lower()}:"
        unbroken = (" ".join(fact).replace(" ", "\N{NO-BREAK SPACE}") for fact in facts)
        return "   ".join([lead, *unbroken]), outcomes, of

    def _pick(self, place: QPointF) -> None:
        """Dig the pit of the frontier that is nearest to the click."""
        if (found := self._found) is not None:
            pit, *_ = min(
                risk_charts.frontier_points(found),
                key=lambda point: QLineF(self.frontier.place_of(*point[1:]), place).length(),
            )
            self._workspace.attach(risk_result=replace(found, shown=pit))
            self._display.show_series("risk_pit")
            self.subject.choose("shown")
            self._show_pit()

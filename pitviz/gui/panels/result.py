"""The result card: the figures of the pit on show, its proof and its warnings."""

from operator import attrgetter

from PySide6.QtCore import Qt

from pitviz.gui.panels.warning_list import WarningList
from pitviz.gui.state.display import Display
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.fields import Label, Panel, enable_form, restyle
from pitviz.model.pit_series import SERIES
from pitviz.study.pit_warnings import all_warnings, gravest
from pitviz.study.result import Result
from pitviz.valuation.pit_totals import HeadGrade
from pitviz.views.scene.design.on_show import is_followed
from pitviz.views.text import number_format, outer_summary, pit_names
from pitviz.views.text.plan_summary import npv_basis, npv_facts
from pitviz.views.text.short_tons import short_ton_note

_ROWS = {
    "NPV": "That of the final pit, after the capital and the fixed costs.",
    "Ore": "Rock in the pit that is worth processing, with any dilution.",
    "Waste": "All other rock in the pit.",
    "Strip ratio": "Waste for each unit of ore.",
    "Depth": "The greatest depth dug below the ground.",
    "Blocks": "Blocks of rock in the pit; air is not counted.",
    "Walls": "The slope check of the pit: its blocks under too steep a wall, if any.",
    "Bound": "The share of the grid that the bound rules out. The optimal pit lies in the rest.",
    "Design": "The value of this pit as benches and a ramp, and its share of the pit's own.",
    outer_summary.NAME: f"{outer_summary.TIP}\nThese are its area, its depth and its rock.",
}


class ResultPanel(Panel):
    def __init__(self, workspace: Workspace, display: Display) -> None:
        super().__init__("Result")
        self._workspace, self._display = workspace, display
        self.value = Label("–", "figure")
        self.exact = Label(role="faint")
        self.exact.setToolTip("The sum of the block values in the pit, at revenue factor 1.")
        self.basis = Label(role="faint")
        self.basis.setToolTip("It is before the capital and the fixed costs, so it is not an NPV.")
        self.exact.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.proof = Label(wrap=True)
        self.proof.setToolTip(
            "A separate check, in whole numbers, that the pit and every shell obey the pattern\n"
            "and that no pit that obeys it is worth more.\n"
            "It cannot vouch for the inputs, so a serious warning puts the pit in doubt."
        )
        self.warnings = WarningList()
        for part in (self.basis, self.value, self.exact, self.proof, self.warnings):
            self.column.addWidget(part)
        self.rows = {name: Label("–") for name in _ROWS}
        for name, text in self.rows.items():
            text.setAlignment(Qt.AlignmentFlag.AlignRight)
            text.setToolTip(_ROWS[name])
        self._form = self.add_form(self.rows)
        self.heads: list[Label] = []
        self.units_note = Label(role="faint", wrap=True)
        self.units_note.hide()
        self.column.addWidget(self.units_note)
        self.against = self.add_form({})
        display.layers_changed.connect(self._show_figures)
        display.frame_ready.connect(self._show_warnings)
        workspace.state_changed.connect(self._show_proof)
        workspace.study_changed.connect(self._show_warnings)
        workspace.designer.changed.connect(self._show_warnings)
        workspace.designs.refused.connect(self._show_warnings)

    def _show_figures(self) -> None:
        result, shell = self._display.result, self._display.layers.shell
        texts = {} if result is None else _texts(result, shell)
        for name, text in self.rows.items():
            text.setText(texts.get(name, "–"))
        self._form.setRowVisible(self.rows["NPV"], "NPV" in texts)
        self._form.setRowVisible(self.rows["Design"], "Design" in texts)
        has_ranges = bool(result and result.study.ranges.stated)
        self._form.setRowVisible(self.rows[outer_summary.NAME], has_ranges)
        if result is not None and "NPV" in texts:
            self.rows["NPV"].setToolTip(f"{_ROWS['NPV']} It is by {npv_basis(result)}.")
        self.heading.setText(_heading(result, shell))
        self.basis.setText("" if result is None else pit_names.value_name(result.figures_of(shell)))
        value = None if result is None else result.figures_of(shell).value
        currency = self._workspace.currency
        self.value.setText("–" if value is None else number_format.money(value, currency))
        restyle(self.value, "long", len(self.value.text()) > 10)
        self.exact.setText("" if value is None else number_format.exact_money(value, currency))
        heads = () if result is None else map(result.names.head, result.figures_of(shell).heads)
        self._show_heads(tuple(heads))
        note = "" if result is None else short_ton_note(result)
        self.units_note.say(note and "All tonnages are metric.")
        self.units_note.setToolTip(note)
        self.show_facts(
            self.against, pit_names.compromise_facts(result) if result and not shell else []
        )
        self._show_warnings()

    def _show_warnings(self) -> None:
        result, model, dug = self._display.result, self._workspace.model, self._display.dug_warnings
        # A model's own warnings need not wait for a pit.
        warnings = sorted(model.warnings if model else (), key=attrgetter("severity"))
        if result is not None:
            warnings = all_warnings(result, self._display.layers.shell, dug=dug)
        designs = self._workspace.designs
        if (
            result
            and result.design
            and not designs.current
            and (designs.fault or designs.was_cancelled)
        ):
            warnings = [text for text in warnings if text not in result.design.notes]
        if not self._display.awaits_warnings:  # The list would blink at each step of the slider.
            self.warnings.show_warnings(warnings)
        self._show_proof()

    def _show_heads(self, heads: tuple[HeadGrade, ...]) -> None:
        while len(self.heads) > len(heads):
            self._form.removeRow(self.heads.pop())
        while len(self.heads) < len(heads):
            text = Label()
            text.setAlignment(Qt.AlignmentFlag.AlignRight)
            text.setToolTip("The head grade of the ore, and the metal that it contains.")
            self._form.insertRow(4 + len(self.heads), Label(role="faint"), text)
            self.heads.append(text)
        for text, head in zip(self.heads, heads, strict=True):
            name = head.column  # Its end is kept, where two columns of one element differ.
            self.relabel(self._form, text, name if len(name) <= 10 else f"{name[:4]}…{name[-5:]}")
            grade = "–" if head.grade is None else number_format.grade(head.grade, head.grade_unit)
            text.setText(f"{grade} · {number_format.metal(head.metal, head.metal_unit)}")

    def _show_proof(self) -> None:
        result = self._display.result
        is_current = self._workspace.is_current(result)
        if result is None:
            text, role = "", "faint"
        elif not is_current:
            text, role = "Out of date", "stale"
        elif result.proven is False:
            text, role = "Not proven", "fault"
        elif self._workspace.is_cut_short:
            text, role = "Unfinished" if result.proven else "Unfinished, not yet proven", "stale"
        elif result.proven is None:
            text, role = "Proving…" if self._workspace.solving else "Not yet proven", "faint"
        elif result.series != "shells":
            text, role = pit_names.pit_name(result, self._display.layers.shell), "faint"
        elif result.figures_of(shell := self._display.layers.shell).is_cut:
            text, role = "Cut from a gap, not optimal", "stale"
        elif shell is None and not result.is_optimal:
            text, role = pit_names.standing(result), "stale"
        elif gravest(row.warning for row in self.warnings.rows):
            text, role = "In doubt: see the warning", "stale"
        elif not result.is_own_pit(shell):
            text, role = f"✓ Optimal at its {pit_names.FACTORS[result.kind].lower()}", "good"
        else:
            text, role = "✓ Proven optimal", "good"
        self.proof.setText(text)
        restyle(self.proof, "role", role)
        # The pit that stands in for a final shell must not pass for the study's result.
        is_bright = is_current and not (result and result.lacks_final_shell)
        for part in (self.basis, self.value, self.exact):
            part.setEnabled(is_bright)
        self.warnings.hold_height(self._workspace.solving)
        self.warnings.setEnabled(is_current or result is None)
        for form in (self._form, self.against):
            enable_form(form, is_bright)
        self.rows["Design"].setEnabled(is_bright and self._workspace.designs.current is not None)


def _heading(result: Result | None, shell: int | None) -> str:
    if result is None or shell is None:
        is_other = result and (result.final_shell or result.lacks_final_shell)
        return "Result: not the final pit" if is_other else "Result"
    what = "Final pit" if shell == result.final_shell else "Result"
    return f"{what}: {SERIES[result.series].noun.lower()} {shell}"


def _texts(result: Result, shell: int | None) -> dict[str, str]:
    figures = result.figures_of(shell)
    texts = {
        "Ore": number_format.rock(figures.ore, figures),
        "Waste": number_format.rock(figures.waste, figures),
        "Strip ratio": number_format.strip_ratio(figures),
        "Blocks": f"{figures.blocks:,}",
    }
    if result.model.located:
        texts["Depth"] = f"{number_format.trimmed(figures.depth)} {result.model.grid.unit}"
    if result.series == "shells" and shell == result.final_shell and result.cash_flow:
        texts["NPV"] = npv_facts(result.cash_flow, result.currency)[0][1]
    if (check := result.known_check_of(shell)) is not None:
        count = check.violations
        noun = "violation" if count == 1 else "violations"
        texts["Walls"] = f"{count:,} {noun}" if count else "✓ within design"
    elif result.model.graph is None and (shell is not None or result.series != "shells"):
        texts["Walls"] = "see the Slopes page"
    if result.bound is not None:
        texts["Bound"] = f"rules out {result.bound.reduction_percent:.0f} %"
    if result.outer_bound is not None:
        texts[outer_summary.NAME] = outer_summary.size_line(result, "\n")
    if result.design is not None and is_followed(result, shell):
        ours, theirs = result.design.reconciliation.design, result.design.reconciliation.shell
        share = f" · {100 * ours.value / theirs.value:z.1f} %" if theirs.value > 0 else ""
        texts["Design"] = number_format.money(ours.value, result.currency) + share
    return texts

"""The result card: the figures of the pit on show, its proof and its warnings."""

from PySide6.QtCore import Qt

from pitviz.gui.design import Design
from pitviz.gui.display import Display
from pitviz.gui.fields import Panel, Text, restyle
from pitviz.study.result import Result
from pitviz.views import numbers

_ROWS = {
    "Ore": "Blocks in the pit whose value is above zero.",
    "Waste": "All other rock in the pit.",
    "Strip ratio": "Waste for each unit of ore.",
    "Depth": "The greatest depth dug below the ground.",
    "Blocks": "Blocks of rock in the pit; air is not counted.",
    "Bound": "The share of the grid that the bound rules out. The optimal pit lies in the rest.",
}


class ResultPanel(Panel):
    def __init__(self, design: Design, display: Display) -> None:
        super().__init__("Result")
        self._design, self._display = design, display
        self.value = Text("–", "figure")
        self.exact = Text(role="faint")
        self.exact.setToolTip("The sum of the block values in the pit, at revenue factor 1.")
        self.exact.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.proof = Text()
        self.proof.setToolTip(
            "A separate check, in whole numbers, that the pit and every shell obey the pattern\n"
            "and that no pit that obeys it is worth more."
        )
        for text in (self.value, self.exact, self.proof):
            self.column.addWidget(text)
        self.rows = {name: Text("–") for name in _ROWS}
        for name, text in self.rows.items():
            text.setAlignment(Qt.AlignmentFlag.AlignRight)
            text.setToolTip(_ROWS[name])
        self.add_form(dict(self.rows))
        self.warnings = self.add_text("warning")
        display.layers_changed.connect(self._show_figures)
        design.state_changed.connect(self._show_proof)

    def _show_figures(self) -> None:
        result, shell = self._design.result, self._display.layers.shell
        texts = {} if result is None else _texts(result, shell)
        for name, text in self.rows.items():
            text.setText(texts.get(name, "–"))
        self.heading.setText("Result" if shell is None else f"Result: shell {shell}")
        value = None if result is None else result.figures_of(shell).value
        self.value.setText("–" if value is None else numbers.money(value))
        self.exact.setText("" if value is None else numbers.exact_money(value))
        self.warnings.say("\n\n".join(() if result is None else result.warnings))
        self._show_proof()

    def _show_proof(self) -> None:
        result = self._design.result
        is_current = self._design.is_current(result)
        if result is None:
            text, role = "", "faint"
        elif not is_current:
            text, role = "Out of date", "stale"
        elif result.proven is None:
            text, role = "Proving…" if self._design.solving else "Not yet proven", "faint"
        else:
            text, role = ("✓ Proven optimal", "good") if result.proven else ("Not proven", "fault")
        self.proof.setText(text)
        restyle(self.proof, "role", role)
        for figure in (self.value, *self.rows.values()):
            figure.setEnabled(is_current)


def _texts(result: Result, shell: int | None) -> dict[str, str]:
    figures = result.figures_of(shell)
    texts = {
        "Ore": numbers.rock(figures.ore, figures),
        "Waste": numbers.rock(figures.waste, figures),
        "Strip ratio": numbers.strip_ratio(figures),
        "Blocks": f"{figures.blocks:,}",
    }
    if result.model.located:
        texts["Depth"] = f"{numbers.trimmed(figures.depth)} m"
    if result.bound is not None:
        texts["Bound"] = f"rules out {result.bound.reduction_percent:.0f} %"
    return texts

"""The model that is open, and how its edges and gaps are treated."""

from PySide6.QtWidgets import QPushButton

from pitviz.gui.design import Design
from pitviz.gui.fields import Choice, Panel
from pitviz.model.source import DEMO
from pitviz.views import numbers


class ModelPanel(Panel):
    def __init__(self, design: Design) -> None:
        super().__init__("Model")
        self._design = design
        self.name = self.add_text("strong")
        self.summary = self.add_text("faint")
        self.edges = Choice(
            "Open: the pit may cut the model's sides, and waste beyond them is not paid for.\n"
            "Closed: the whole pit must lie inside the model, which can make it smaller.",
            {"Open": "open", "Closed": "closed"},
        )
        self.missing = Choice(
            "Cells under the ground that the file does not list.\n"
            "Waste: each costs as much as the median waste block.\n"
            "Air: they are free to mine, which can make the pit larger.",
            {"Fill with waste": "waste", "Leave as air": "air"},
        )
        self.add_form({"Edges": self.edges, "Gaps": self.missing})
        self.settings = QPushButton("Import settings…")
        self.settings.setToolTip("Read the file again, with another value column or block size.")
        self.settings.hide()
        self.column.addWidget(self.settings)

        self.edges.activated.connect(lambda: design.edit(edges=self.edges.currentData()))
        self.missing.activated.connect(lambda: design.edit(missing=self.missing.currentData()))
        design.model_changed.connect(self._show_model)
        design.study_changed.connect(self._show_study)

    def _show_model(self) -> None:
        model = self._design.model
        assert model is not None
        lines = [f"{len(model.cells):,} blocks"]
        if model.located:
            lines[0] += f" of {' × '.join(map(numbers.trimmed, model.grid.block_size))} m"
            lines.append(f"Grid {' × '.join(map(str, model.grid.shape))}")
        self.name.say(model.name)
        self.summary.say("\n".join(lines))
        self.settings.setVisible(self._design.study.source.path != DEMO)
        for choice in (self.edges, self.missing):
            choice.setEnabled(model.graph is None)

    def _show_study(self) -> None:
        self.edges.choose(self._design.study.edges)
        self.missing.choose(self._design.study.missing)

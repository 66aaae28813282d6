"""The panel that describes the open model, and sets how its edges and gaps are treated."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSizePolicy, QWidget

from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.fields import Choice, Panel, Spin, icon_button
from pitviz.model.settings.source import DEMO
from pitviz.support.size_limits import MAX_PADDING
from pitviz.views.text import number_format


class ModelPanel(Panel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Model")
        self._workspace = workspace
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
        self.topography = QPushButton()
        self.topography.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.no_topography = icon_button("close", "Remove the topography")
        ground = QWidget(
            toolTip="The ground, from DXF, OBJ, STL, OMF or XYZ points.\n"
            "Blocks that it cuts keep their share of tonnes, and waste fills the gaps under it."
        )
        row = QHBoxLayout(ground)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(2)
        row.addWidget(self.topography, 1)
        row.addWidget(self.no_topography)
        self.padding = Spin(
            "Waste added on each side, so that walls beyond the model are paid for.",
            " blocks",
            0,
            5,
        )
        self.padding.setMaximum(MAX_PADDING)
        self._grid_fields = {
            "Topography": ground,
            "Padding": self.padding,
            "Edges": self.edges,
            "Gaps": self.missing,
        }
        self.add_form(self._grid_fields)
        self.settings = icon_button(
            "tune", "Review the import: columns, units, block size, reblocking"
        )
        self.add_buttons(self.settings)
        self.setEnabled(False)

        self.edges.activated.connect(lambda: workspace.edit(edges=self.edges.currentData()))
        self.missing.activated.connect(lambda: workspace.edit(missing=self.missing.currentData()))
        self.padding.valueChanged.connect(lambda blocks: self.pad(round(blocks)))
        workspace.model_changed.connect(self._show_model)
        workspace.failed.connect(self._show_study)
        workspace.study_changed.connect(self._show_study)

    def pad(self, blocks: int) -> None:
        self._workspace.change_source(replace(self._workspace.study.source, pad=blocks))

    def _show_model(self) -> None:
        model = self._workspace.model
        assert model is not None
        lines = [f"{len(model.cells):,} blocks"]
        if model.located:
            lines[0] += f" of {number_format.times(model.grid.block_size)} {model.grid.unit}"
            lines.append(f"Grid {number_format.times(model.grid.shape)}")
            if model.grid.bearing:
                lines[1] += f", bearing {model.grid.bearing:g}°"
        self.name.say(model.name)
        self.summary.say("\n".join(lines))
        self.settings.setVisible(self._workspace.study.source.path != DEMO)
        self.setEnabled(True)
        for field in self._grid_fields.values():
            field.setEnabled(model.graph is None)

    def _show_study(self) -> None:
        source = self._workspace.study.source
        name = Path(source.topography or ("Built in" if source.path == DEMO else "Choose…")).name
        self.topography.setText(name.replace("&", "&&") if len(name) < 16 else f"{name[:13]}…")
        self.no_topography.setVisible(source.topography is not None)
        with QSignalBlocker(self.padding):
            self.padding.setValue(source.pad)
        self.edges.choose(self._workspace.study.edges)
        self.missing.choose(self._workspace.study.missing)

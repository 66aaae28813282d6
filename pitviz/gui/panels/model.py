"""The panel that describes the open model, and sets its ground, edges, gaps and selectivity."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import QSignalBlocker
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSizePolicy, QWidget

from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.fields import (
    Choice,
    Panel,
    Spin,
    icon_button,
    read_number,
    restyle,
)
from pitviz.gui.widgets.number_field import NumberField
from pitviz.gui.widgets.queries import Queries
from pitviz.gui.widgets.selectivity import selectivity_choice
from pitviz.model.settings.fill import Fill
from pitviz.model.settings.source import DEMO
from pitviz.study.unit_slips import Key
from pitviz.support.errors import InputError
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
        ground = _with_button(self.topography, self.no_topography)
        ground.setToolTip(
            "The ground, from triangles, contours, points or a grid of elevations.\n"
            "Blocks that it cuts keep their share of tonnes, and waste fills the gaps under it."
        )
        self.padding = Spin(
            "Waste added on each side, so that walls beyond the model are paid for.",
            " blocks",
            0,
            5,
        )
        self.padding.setMaximum(MAX_PADDING)
        self.ground_level = NumberField(
            None, "The elevation of level ground, in place of a topography.", "m", "none"
        )
        self.level = icon_button("format-vertical-align-top", "Level the ground at the model's top")
        level = _with_button(self.ground_level, self.level)
        self.fill_density = NumberField(
            None, "The density of the waste that fills gaps and padding.", "t/m³", "as the waste"
        )
        self.fill_cost = NumberField(
            None, "The cost of mining the waste that fills gaps and padding.", "", "as the waste"
        )
        self.selectivity = selectivity_choice()
        self._grid_fields = {
            "Topography": ground,
            "Ground level": level,
            "Padding": self.padding,
            "Edges": self.edges,
            "Gaps": self.missing,
            "Fill density": self.fill_density,
            "Fill cost": self.fill_cost,
            "Selectivity": self.selectivity,
        }
        self._form = self.add_form(self._grid_fields)
        self.settings = icon_button(
            "tune", "Review the import: columns, units, block size, reblocking"
        )
        self.add_buttons(self.settings)
        self.setEnabled(False)
        self._numbers = {
            self.ground_level: "ground level",
            self.fill_density: "density",
            self.fill_cost: "cost",
        }
        self._shown: object = None  # the numbers of the study that those fields last took
        self.fault = Queries(self, workspace, self._field_of)

        self.edges.activated.connect(lambda: workspace.edit(edges=self.edges.currentData()))
        self.missing.activated.connect(lambda: workspace.edit(missing=self.missing.currentData()))
        self.padding.valueChanged.connect(lambda blocks: self.pad(round(blocks)))
        self.selectivity.activated.connect(
            lambda: self._change_source(selectivity=self.selectivity.currentData())
        )
        self.level.clicked.connect(self._level_at_top)
        for field in self._numbers:
            field.editingFinished.connect(self._read_numbers)
        workspace.study_replaced.connect(self._reset)
        workspace.model_changed.connect(self._show_model)
        workspace.failed.connect(self._note_failure)
        workspace.study_changed.connect(self._show_study)

    def pad(self, blocks: int) -> None:
        self._change_source(pad=blocks)

    def _change_source(self, **changes: Any) -> None:
        self._workspace.change_source(replace(self._workspace.study.source, **changes))

    def _level_at(self, elevation: float | None) -> None:
        self._workspace.change_source(self._workspace.study.source.levelled(elevation))

    def _level_at_top(self) -> None:
        if self._workspace.model is not None:
            self._level_at(self._workspace.model.top)

    def _field_of(self, key: Key) -> QWidget | None:
        return self.fill_density if key == ("fill", "density") else None

    def _flag(self, fault: str, at: QWidget | None = None) -> None:
        for field in self._numbers:
            restyle(field, "flagged", field is at)
        self.fault.flag(fault, at)
        self._workspace.flag("Model", fault)

    def _reset(self) -> None:
        self._shown = None
        self._show_study()

    def _note_failure(self) -> None:
        """Show the study again, since a model that could not be read has left it as it was."""
        if "Model" not in self._workspace.faults:
            self._reset()

    def _read_numbers(self) -> None:
        study, numbers = self._workspace.study, []
        for field, what in self._numbers.items():
            try:
                numbers.append(read_number(field.text(), what) if field.text().strip() else None)
                fill = Fill(*numbers[1:])
            except InputError as fault:
                self._flag(str(fault), field)
                return
        level = numbers[0]
        self._flag("")
        if fill != study.fill:
            self._workspace.edit(fill=fill)
        if level != study.source.ground_level:
            self._level_at(level)

    def _show_model(self) -> None:
        model = self._workspace.model
        assert model is not None
        lines = [f"{len(model.cells):,} blocks"]
        if model.located:
            lines[0] += f" of {number_format.times(model.grid.block_size)} {model.grid.unit}"
            lines.append(f"Grid {number_format.times(model.grid.shape)}")
            if model.grid.bearing:
                lines[1] += f", bearing {model.grid.bearing:g}°"
        self.ground_level.set_unit(model.grid.unit)
        self.name.say(model.name)
        self.summary.say("\n".join(lines))
        self.settings.setVisible(self._workspace.study.source.path != DEMO)
        has_choice = model.parcels is not None and not self._workspace.study.source.is_reblocked
        self._form.setRowVisible(self.selectivity, has_choice)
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
        self.selectivity.choose(source.selectivity)
        fill, economics = self._workspace.study.fill, self._workspace.study.economics
        numbers = source.ground_level, fill.density, fill.cost
        if numbers != self._shown:  # Another change must not cost an entry that is being mended.
            self._shown = numbers
            for field, number in zip(self._numbers, numbers, strict=True):
                field.setText("" if number is None else f"{number:.15g}")
            self._flag("")
        unit = economics.cost_unit if economics else "t"
        self.fill_cost.set_unit(f"{self._workspace.currency}/{unit}")


def _with_button(field: QWidget, button: QWidget) -> QWidget:
    both = QWidget()
    row = QHBoxLayout(both)
    row.setContentsMargins(0, 0, 0, 0)
    row.setSpacing(2)
    row.addWidget(field, 1)
    row.addWidget(button)
    return both

"""The panel that chooses what the 3D view shows, and how it is coloured."""

from dataclasses import replace
from functools import partial

from PySide6.QtWidgets import QCheckBox, QGridLayout

from pitviz.gui.state.display import Display
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.fields import Choice, Panel, read_number, restyle
from pitviz.gui.widgets.messages import Callout
from pitviz.gui.widgets.number_field import NumberField
from pitviz.model.pit_series import SERIES
from pitviz.model.settings.presentation import DESIGN_LAYERS
from pitviz.model.settings.ranges import NO_RANGES
from pitviz.study.display_names import DisplayNames
from pitviz.support.errors import InputError
from pitviz.views.scene.design.on_show import design_on_show
from pitviz.views.scene.layers import (
    DESTINATION,
    PROBABILITY,
    ZONE,
    colourings,
    is_by_name,
    unit_of,
)
from pitviz.views.scene.line_styles import GUARANTEE
from pitviz.views.text import outer_summary

_BOXES = {
    "ground": ("Ground", "The ground and the rock under it. Hide it to see under the pit."),
    "pit": ("Pit", "Dig the pit, or the shell that the slider picks."),
    "bound": ("Bound", GUARANTEE),
    "cutaway": ("Cut away", "Take off the south half, to see the pit in section."),
    "blocks": ("Blocks", "Colour the blocks above the cut-off."),
    "ore_only": ("Ore only", "Colour only the blocks that are worth processing."),
    "mined_blocks": ("Keep mined", "Leave the coloured blocks standing in the pit."),
    "smooth": ("Smooth", "Draw the walls through the middle of their steps, not block by block."),
    "shells": ("Shells", "Draw the pits that are ticked in their table, one inside another."),
    "outer": (outer_summary.NAME, outer_summary.TIP),
    "design": ("Design", "Draw the benches and the ramp in place of the pit that they follow."),
    "ore_left": ("Ore left", "Show the ore that is in the shell, and that the design leaves."),
    "extra_waste": ("Extra waste", "Show the waste that the design digs outside the shell."),
}
# The other boxes fill the first rows in pairs. The choice of nesting lies beside the shells.
_PLACES = {"design": (5, 0), "outer": (5, 1), "ore_left": (6, 0), "extra_waste": (6, 1)}
_NESTINGS = {"Wedge": "wedge", "Translucent": "translucent", "Exploded": "exploded"}


class LayersPanel(Panel):
    def __init__(self, workspace: Workspace, display: Display) -> None:
        super().__init__("Layers")
        self._workspace, self._display = workspace, display
        self._shown: tuple[str, float | None] | None = None  # the column and its cut-off
        self._names: DisplayNames | None = None  # those in the list of colourings
        self._ranges = NO_RANGES
        self.boxes = {name: QCheckBox(text) for name, (text, _) in _BOXES.items()}
        grid = QGridLayout()
        grid.setVerticalSpacing(4)
        for at, (name, box) in enumerate(self.boxes.items()):
            grid.addWidget(box, *_PLACES.get(name, divmod(at, 2)))
            box.setToolTip(_BOXES[name][1])
            box.clicked.connect(partial(self._toggle, name))
        self.nesting = Choice("How the ticked pits are drawn together.", _NESTINGS)
        grid.addWidget(self.nesting, list(_BOXES).index("shells") // 2, 1)
        self.nesting.activated.connect(lambda: self._nest(True))
        self.column.addLayout(grid)
        self.colour = Choice("The column that colours the blocks. It does not change the pit.")
        self.cutoff = NumberField(None, "", "", "none")
        self.cutoff.setToolTip("Only blocks above this are coloured. It does not change the pit.")
        self.walls = Choice(
            "Colour the pit's walls by the slope check. Red dots are blocks under too steep a "
            "wall.",
            {"As the rock": "rock", "Achieved dip": "achieved", "Against design dip": "difference"},
        )
        self._form = self.add_form(
            {"Colour by": self.colour, "Cut-off": self.cutoff, "Walls": self.walls}
        )
        self.fault = Callout(self)
        self.colour.activated.connect(self._read_column)
        self.cutoff.editingFinished.connect(self._read_cutoff)
        self.walls.activated.connect(lambda: display.change(walls=self.walls.currentData()))
        workspace.model_changed.connect(self._show_model)
        workspace.study_changed.connect(self._show_names)
        workspace.study_changed.connect(self._follow_ranges)
        workspace.study_changed.connect(self._offer_design)
        display.layers_changed.connect(self._show_choices)
        self._offer_design()

    def _toggle(self, name: str, *_: object) -> None:
        if name == "shells":
            self._nest(self.boxes[name].isChecked())
        elif name == "design" and not self.boxes[name].isChecked():
            self._display.change(**dict.fromkeys(DESIGN_LAYERS, False))
        else:
            self._display.change(**{name: self.boxes[name].isChecked()})

    def _nest(self, is_on: bool) -> None:
        style, walls = self.nesting.currentData(), self._display.layers.walls
        self._display.change(
            shells=is_on,
            exploded=is_on and style == "exploded",
            translucent=style == "translucent",
            walls="rock" if is_on else walls,
        )

    def _read_column(self) -> None:
        model, column = self._workspace.model, self.colour.currentData()
        assert model is not None
        ore_only = column == DESTINATION or not is_by_name(model, column)
        self._shown = None  # Choosing even the same column clears a bad cut-off.
        self._display.change(column=column, cutoff=None, ore_only=ore_only, blocks=True)

    def _read_cutoff(self) -> None:
        text = self.cutoff.text()
        try:
            cutoff = read_number(text, "cut-off") if text.strip() else None
        except InputError as fault:
            self._flag(str(fault))
            return
        if cutoff != self._display.layers.cutoff:  # A cut-off takes the place of "Ore only".
            self._display.change(cutoff=cutoff, ore_only=cutoff is None)
        else:
            self._show_colouring()

    def _flag(self, fault: str) -> None:
        self.fault.say(fault, self.cutoff)
        restyle(self.cutoff, "flagged", bool(fault))

    def _show_model(self) -> None:
        model = self._workspace.model
        assert model is not None
        self._names = None
        self._show_names()
        self.setEnabled(model.located)
        for part in (self.boxes["bound"], self.walls):
            part.setEnabled(model.graph is None)

    def _follow_ranges(self) -> None:
        """Offer the outer bound only while there are ranges, and show it when they change."""
        last, self._ranges = self._ranges, self._workspace.study.ranges
        self.boxes["outer"].setVisible(bool(self._ranges.stated))
        if self._ranges != last and not self._display.layers.outer:
            self._display.change(outer=True)

    def _offer_design(self) -> None:
        """Offer the design once the study has one, and its differences while it is on."""
        layers, result = self._display.layers, self._display.result
        has_design = self._workspace.study.layout is not None or bool(result and result.design)
        self.boxes["design"].setVisible(has_design or layers.needs_design)
        for name in ("ore_left", "extra_waste"):
            self.boxes[name].setVisible(layers.needs_design)

    def _show_names(self) -> None:
        model, names = self._workspace.model, self._workspace.names
        if model is None or names == self._names:
            return
        self._names, self._shown = names, None
        # The name of a colouring that comes from the result starts with a space. The list keeps
        # that space only if the model has a column of the same name.
        named = {names.column(column).name: column for column in colourings(model)}
        self.colour.offer({n if n.strip() in named else n.strip(): c for n, c in named.items()})
        self._show_choices()

    def _show_choices(self) -> None:
        layers = self._display.layers
        for name, box in self.boxes.items():
            box.setChecked(getattr(layers, name))
        self._offer_design()
        self.boxes["shells"].setText(SERIES[self._display.series].title)
        self.boxes["shells"].setChecked(layers.nesting is not None)
        self.nesting.choose(replace(layers, shells=True, walls="rock").nesting)
        # Nested pits are always smooth, and their wedge takes the place of the cutaway.
        self.boxes["smooth"].setEnabled(layers.nesting is None)
        self.boxes["cutaway"].setEnabled(layers.section is None and layers.nesting != "wedge")
        self.boxes["ore_only"].setEnabled(layers.column not in (ZONE, PROBABILITY))
        # A design is dug whether or not its pit is.
        self.boxes["pit"].setEnabled(design_on_show(self._display.result, layers) is None)
        self.walls.choose(layers.walls)
        # Other changes leave a cut-off that is being typed alone.
        is_new = (layers.column, layers.cutoff) != self._shown
        if is_new and self.colour.findData(layers.column) >= 0:
            self._show_colouring()

    def _show_colouring(self) -> None:
        model, layers = self._workspace.model, self._display.layers
        assert model is not None
        self._shown = layers.column, layers.cutoff
        self.colour.choose(layers.column)
        self.cutoff.setText("" if layers.cutoff is None else f"{layers.cutoff:.15g}")
        self.cutoff.setEnabled(not is_by_name(model, layers.column))
        unit = unit_of(self._workspace.names, layers.column)
        self.cutoff.set_unit(
            "%" if layers.column == PROBABILITY else unit or layers.column.strip()[:8]
        )
        self._flag("")

"""The slopes, the tolerances, and the size of the pattern that they make."""

from collections.abc import Iterator

from PySide6.QtCore import QSignalBlocker

from pitviz.gui.design import Design
from pitviz.gui.fields import Panel, Spin, Text, icon_button
from pitviz.gui.panels.slope_table import SlopeTable
from pitviz.gui.worker import Worker, explain
from pitviz.model.errors import InputError
from pitviz.model.progress import Progress
from pitviz.model.slopes import Slopes
from pitviz.optimize.pattern import Pattern, minimum_search_pattern


class SlopesPanel(Panel):
    def __init__(self, design: Design) -> None:
        super().__init__("Slopes")
        self._design = design
        self._shown: Slopes | None = None
        self._sized: object = None
        self.worker = Worker("pattern", self)
        self.table = SlopeTable()
        self.add = icon_button("plus", "Add an azimuth, in the widest gap between the others")
        self.remove = icon_button("minus", "Remove the selected azimuth")
        self.add_buttons(self.add, self.remove)
        self.column.addWidget(self.table)

        trade = "\nA wider tolerance needs fewer arcs and solves faster, but follows the dip less."
        self.steeper = Spin(f"How much steeper than its dip a wall may be.{trade}", "°", 2, 0.5)
        self.flatter = Spin(f"How much flatter than its dip a wall may be.{trade}", "°", 2, 0.5)
        self.levels = Spin(
            "How many benches the search pattern spans.\n"
            "With too few, a high wall can come out steeper than the tolerance allows.",
            " benches",
            0,
            1,
        )
        self.pattern = Text()
        self.pattern.setToolTip(
            "The blocks that each block is tied to, and the highest bench among them.\n"
            "More arcs follow the slopes more closely, and take longer."
        )
        self.add_form(
            {
                "Steeper by": self.steeper,
                "Flatter by": self.flatter,
                "Levels": self.levels,
                "Pattern": self.pattern,
            }
        )
        self.fault = self.add_text("fault")
        self.note = self.add_text("faint")

        self.table.edited.connect(self._read)
        for spin in (self.steeper, self.flatter, self.levels):
            spin.valueChanged.connect(self._read)
        self.add.clicked.connect(self._add_pair)
        self.remove.clicked.connect(self.table.remove_pair)
        design.study_changed.connect(self._show_study)
        design.study_replaced.connect(self._reset)
        self._show_study()

    def _reset(self) -> None:
        self._shown = None
        self._show_study()

    def _read(self) -> None:
        self.remove.setEnabled(self.table.rowCount() > 1)
        try:
            tolerances = self.steeper.value(), self.flatter.value()
            slopes = Slopes(self.table.pairs(), *tolerances, round(self.levels.value()))
        except InputError as fault:
            self._flag(str(fault))
            return
        self._shown = slopes
        self._design.edit(slopes=slopes)
        self._flag("")
        self._size_pattern()

    def _flag(self, fault: str) -> None:
        self.fault.say(fault)
        self._design.flag("slopes", fault)
        if fault:
            self.worker.cancel()
            self._sized = None
            self.pattern.setText("–")

    def _add_pair(self) -> None:
        """Halfway across the widest gap, at the dip already there, so that no wall moves."""
        if self.fault.text():
            self.table.add_pair((0.0, 45.0), self.table.rowCount())
            return
        pairs = self._design.study.slopes.pairs
        around = sorted((azimuth % 360, dip) for azimuth, dip in pairs)
        following = [*around[1:], (around[0][0] + 360, around[0][1])]
        (start, one), (end, other) = max(
            zip(around, following, strict=True), key=lambda gap: gap[1][0] - gap[0][0]
        )
        azimuth = (start + end) / 2 % 360
        self.table.add_pair((azimuth, (one + other) / 2), sum(at < azimuth for at, _ in pairs))

    def _show_study(self) -> None:
        slopes, model = self._design.study.slopes, self._design.model
        has_own = model is not None and model.graph is not None
        if slopes != self._shown or (has_own and self.fault.text()):
            self._shown = slopes
            self.table.show_pairs(slopes.pairs)
            spins = (self.steeper, self.flatter, self.levels)
            for spin, value in zip(
                spins, (slopes.steeper, slopes.flatter, slopes.levels), strict=True
            ):
                with QSignalBlocker(spin):
                    spin.setValue(value)
            self.remove.setEnabled(len(slopes.pairs) > 1)
            self._flag("")
        self.setEnabled(not has_own)
        self.note.say("This model has its own precedence, so slopes are not used." * has_own)
        if not self.fault.text():
            self._size_pattern()

    def _size_pattern(self) -> None:
        slopes, model = self._design.study.slopes, self._design.model
        if model is None or model.graph is not None:
            self._flag("")
            self.worker.cancel()
            self._sized = None
            self.pattern.setText("–")
        elif (wanted := (slopes.on_grid(model.grid.bearing), model.grid.block_size)) != self._sized:
            self._sized = wanted

            def build(progress: Progress) -> Iterator[Pattern]:
                yield minimum_search_pattern(*wanted, progress)

            self.pattern.setText("…")
            self.worker.start(build, self._show_pattern, lambda error: self._flag(explain(error)))

    def _show_pattern(self, pattern: Pattern) -> None:
        self.pattern.setText(f"{pattern.arcs:,} arcs, {pattern.max_level} high")

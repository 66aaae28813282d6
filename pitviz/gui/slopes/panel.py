"""The Slopes panel: the selected zone's dips, the tolerances and the size of their pattern."""

from collections.abc import Iterator
from dataclasses import replace

from PySide6.QtCore import QSignalBlocker, QTimer, Signal
from PySide6.QtWidgets import QSizePolicy

from pitviz.gui.slopes.calculator import Calculator
from pitviz.gui.slopes.dip_column import ColumnDips, column_dips, rules_of
from pitviz.gui.slopes.rose import Rose
from pitviz.gui.slopes.table import SlopeTable
from pitviz.gui.slopes.zones import ZoneBar
from pitviz.gui.state.worker import Worker, explain
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets import dialogs
from pitviz.gui.widgets.fields import Choice, Label, Panel, Spin, icon_button
from pitviz.gui.widgets.messages import Callout
from pitviz.gui.widgets.table import TableView
from pitviz.model.settings.pasted_dips import pasted_pairs
from pitviz.model.settings.slopes import MAIN_ZONE, Pairs, Slopes
from pitviz.optimize.slopes.pattern import SearchPattern, minimum_search_pattern
from pitviz.optimize.slopes.pattern_cone import achieved_dips
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.views.charts.pattern_charts import AZIMUTHS

_NOISE = 0.05  # degrees of extra steepness that are too few to mention


class SlopesPanel(Panel):
    rose_changed = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Slopes")
        self._workspace = workspace
        self._shown: object = None
        self._sized: object = None
        self._laid: object = None  # the model and the rules that the column's dips were found for
        self._column_dips = ColumnDips({})
        self._dip_row = 0
        self.worker = Worker("pattern", self)
        self.zones, self.rose, self.table = ZoneBar(workspace), Rose(), SlopeTable()
        self.add = icon_button("plus", "Add an azimuth, in the widest gap between the others")
        self.remove = icon_button("minus", "Remove the selected azimuth")
        self.paste = icon_button("content-paste", "Paste azimuths and dips from a spreadsheet")
        self.calculate = icon_button("calculator", "Work out a dip from benches, berms and ramps")
        self.add_buttons(self.add, self.remove, self.paste, self.calculate)
        self.dips = TableView()
        self.dips.setToolTip("The dips that the column gives. Click one to see its pattern.")
        self.dips.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.dips.hide()
        for part in (self.zones, self.rose, self.table, self.dips):
            self.column.addWidget(part)
        self.fault = Callout(self)
        self._add_settings()
        self.note = self.add_text("faint")
        self.table.edited.connect(self._read)
        self.table.pasted.connect(self._paste)
        self.table.currentCellChanged.connect(self._select)
        for spin in (self.steeper, self.flatter, self.levels):
            spin.valueChanged.connect(self._read)
        self.add.clicked.connect(self._add_pair)
        self.remove.clicked.connect(self.table.remove_pair)
        self.paste.clicked.connect(self.table.paste)
        self.calculate.clicked.connect(self._calculate)
        self.by_block.activated.connect(self._read_column)
        self.rose.edited.connect(self._enter)
        self.rose.dragged.connect(self._enter)
        self.rose.dropped.connect(workspace.drop)
        self.rose.picked.connect(lambda row: self.table.setCurrentCell(row, 1))
        self.dips.row_picked.connect(self._pick_dip)
        self.zones.changed.connect(self._reset)
        workspace.study_changed.connect(self._show_study)
        workspace.study_replaced.connect(self._reset)
        self._show_study()

    def _add_settings(self) -> None:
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
        self.pattern = Label()
        self.pattern.setToolTip(
            "The blocks that each block is tied to, and the highest bench among them.\n"
            "More arcs follow the slopes more closely, and take longer."
        )
        self.by_block = Choice(
            "A column with a dip for each block. It takes the place of the main slopes\n"
            "wherever it has a number; zones still come first."
        )
        self.add_form(
            {
                "Dip column": self.by_block,
                "Steeper by": self.steeper,
                "Flatter by": self.flatter,
                "Levels": self.levels,
                "Pattern": self.pattern,
            }
        )

    def _reset(self) -> None:
        self._shown = None
        self.rose.reset_scale()
        self._show_study()

    def _read(self) -> None:
        self._enable_buttons()
        try:
            tolerances = self.steeper.value(), self.flatter.value()
            rose = Slopes(self.table.pairs(), *tolerances, round(self.levels.value()))
            slopes = self.zones.with_rose(rose)
        except InputError as fault:
            self._flag(str(fault))
            return
        self._shown = rose
        self._flag("")
        self._show_rose(rose)
        (self._workspace.edit if self.rose.held is None else self._workspace.drag)(slopes=slopes)

    def _read_column(self) -> None:
        slopes = replace(self._workspace.study.slopes, column=self.by_block.currentData() or None)
        self._workspace.edit(slopes=slopes)

    def _enter(self, pairs: Pairs) -> None:
        row, lost = self.rose.current, self.zones.unfinished
        self.table.show_pairs(pairs)
        self._read()
        self._tell_of("" if self.zones.unfinished else lost)
        self.table.setCurrentCell(min(row, len(pairs) - 1), 1)

    def _tell_of(self, lost: str) -> None:
        if lost:  # This waits, because a change of the study clears the window's notice.
            said = f"An unfinished entry in the slopes was replaced. {lost}"
            QTimer.singleShot(0, self, lambda: self._workspace.failed.emit(said))

    def _pick_dip(self, row: int) -> None:
        if row != self._dip_row:
            self._dip_row = row
            self._show_study()

    def _select(self, row: int, *_: int) -> None:
        if 0 <= row < len(self.rose.rose.pairs):
            self.rose.current = row
            self.rose.update()

    def _paste(self, text: str) -> None:
        try:
            self._enter(pasted_pairs(text))
        except InputError as fault:
            self._workspace.failed.emit(f"Nothing was pasted. {fault}")

    def _calculate(self) -> None:
        model, pairs, row = self._workspace.model, self.rose.rose.pairs, self.rose.current
        if model is None:
            return

        def take(dip: float, is_for_all: bool) -> None:
            self._enter(
                tuple((a, dip if is_for_all or at == row else d) for at, (a, d) in enumerate(pairs))
            )

        dialog = Calculator(self.window(), model.grid, pairs[row][0] if len(pairs) > 1 else None)
        dialog.chosen.connect(take)
        dialogs.show(dialog)

    def _flag(self, fault: str, is_typed: bool = True) -> None:
        is_table = self.table.isVisibleTo(self) and not self.steeper.hasFocus()
        self.fault.say(fault, self.table if is_table else self.steeper)
        self.zones.unfinished = fault if is_typed else ""
        self._workspace.flag("Slopes", fault, is_typed)
        if fault:
            self.worker.cancel()
            self._sized = None
            self.pattern.setText("–")

    def _add_pair(self) -> None:
        """Add an azimuth in the middle of the widest gap, at the dip there, so no wall moves."""
        if self.fault.text():
            self.table.add_pair((0.0, 45.0), self.table.rowCount())
            return
        pairs = self.rose.rose.pairs
        around = sorted((azimuth % 360, dip) for azimuth, dip in pairs)
        following = [*around[1:], (around[0][0] + 360, around[0][1])]
        (start, one), (end, other) = max(
            zip(around, following, strict=True), key=lambda gap: gap[1][0] - gap[0][0]
        )
        azimuth = (start + end) / 2 % 360
        row = sum(at < azimuth for at, _ in pairs)
        self.table.add_pair((azimuth, (one + other) / 2), row)
        self._select(row)

    def _show_study(self) -> None:
        if self.rose.held is not None:  # During a drag, the study lags behind the rose.
            return
        rose, model = self.zones.rose, self._workspace.model
        has_own = model is not None and model.graph is not None
        if rose != self._shown or (has_own and self.fault.text()):
            if self._shown is not None:
                self._tell_of(self.zones.unfinished)
            self._shown = rose
            self.table.show_pairs(rose.pairs)
            spins = (self.steeper, self.flatter, self.levels)
            for spin, value in zip(spins, (rose.steeper, rose.flatter, rose.levels), strict=True):
                with QSignalBlocker(spin):
                    spin.setValue(value)
            self._flag("")
        columns = {name: name for name in (model.attributes(numeric=True) if model else ())}
        self.by_block.offer({"None": "", **columns}, self._workspace.study.slopes.column or "")
        self.setEnabled(not has_own)
        if has_own:
            self.note.say("This model has its own precedence, so slopes are not used.")
        if not self.fault.text():
            self._show_rose(rose)

    def _enable_buttons(self) -> None:
        is_editable = self.dips.isHidden()
        for button in (self.add, self.paste, self.calculate):
            button.setEnabled(is_editable)
        self.remove.setEnabled(is_editable and self.table.rowCount() > 1)

    @property
    def _awaits_dips(self) -> bool:
        model, slopes = self._workspace.model, self._workspace.study.slopes
        if model is None or model.graph is not None or slopes.column is None:
            return False
        return (model, rules_of(slopes)) != self._laid

    def _find_dips(self) -> None:
        model, rules = self._workspace.model, rules_of(self._workspace.study.slopes)
        assert model is not None

        def take(found: ColumnDips) -> None:
            self._laid, self._column_dips = (model, rules), found
            self._show_study()

        self._sized = None
        self.pattern.setText("…")
        self.worker.start(
            lambda progress: [column_dips(model, rules, progress)],
            take,
            self._workspace.failed.emit,
        )

    def _ruling_dips(self) -> dict[float, int] | None:
        """Return the column's dips if they take the place of the selected rose, or else None."""
        column = self._workspace.study.slopes.column
        if column is None:
            self._laid = None
        found = ColumnDips({}) if self._awaits_dips else self._column_dips
        rules = column is not None and not found.uses_main
        self.zones.name_the_rest(f"Column {column}" if rules else MAIN_ZONE)
        return found.blocks if rules and self.zones.number is None else None

    def _show_dips(self, rose: Slopes, dips: dict[float, int]) -> Slopes | None:
        """List the column's dips, and return the rose of the one that is picked, if any is."""
        rows = [[f"{dip:g}", f"{blocks:,}"] for dip, blocks in dips.items()]
        if rows != self.dips.rows or not rows:
            self.dips.show_rows(["Dip (°)", "Blocks"], rows)
            self.dips.setFixedHeight(self.table.height_for(len(rows)))
        if not dips:
            return None
        self._dip_row = min(self._dip_row, len(rows) - 1)
        self.dips.mark(self._dip_row)
        try:
            return rose.rose(((0.0, list(dips)[self._dip_row]),))
        except InputError:  # The tolerance does not suit this dip, as the solve reports.
            return None

    def _show_rose(self, rose: Slopes) -> None:
        model, dips = self._workspace.model, self._ruling_dips()
        self.table.setVisible(dips is None)
        self.dips.setVisible(dips is not None)
        self._enable_buttons()
        rings = None
        if dips is not None:
            picked = self._show_dips(rose, dips)
            rose, rings = picked or rose, tuple(dips) if picked else ()
        self.rose.show_rose(rose, rings)
        if self._awaits_dips:
            self._find_dips()
            return
        if model is None or model.graph is not None or rings == ():
            self.worker.cancel()
            self._sized = None
            self.pattern.setText("–")
        elif (rose, model.grid) != self._sized:
            grid, self._sized = model.grid, (rose, model.grid)

            def build(progress: Progress) -> Iterator[tuple[SearchPattern, FloatArray]]:
                pattern = minimum_search_pattern(
                    rose.on_grid(grid.bearing), grid.block_size, progress
                )
                yield pattern, achieved_dips(pattern, grid.block_size, AZIMUTHS - grid.bearing)

            self.pattern.setText("…")
            self.worker.start(
                build, self._show_pattern, lambda error: self._flag(explain(error), is_typed=False)
            )
        self.rose_changed.emit()

    def _show_pattern(self, found: tuple[SearchPattern, FloatArray]) -> None:
        (pattern, achieved), rose = found, self.rose.rose
        self.pattern.setText(f"{pattern.arcs:,} arcs, {pattern.max_level} high")
        self.rose.achieved = achieved
        self.rose.update()
        errors, note = achieved - rose.dip_at(AZIMUTHS), ""
        if errors.max() > rose.steeper + _NOISE:
            note = (
                f"A very high wall can be {errors.max():.1f}° steeper than its dip. More levels "
                "lessen that."
            )
        elif -errors.min() > rose.flatter + 0.5:
            note = (
                f"Towards {AZIMUTHS[errors.argmin()]:.0f}° walls come out {-errors.min():.1f}° "
                "flatter than the dip: the flatter walls on either side undercut them."
            )
        self.note.say(note)

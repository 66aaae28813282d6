"""The dialog that shows a file's first rows, how they were read, and the model that they make."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from pitviz.gui.importing.form import ROLES, SourceForm
from pitviz.gui.state.worker import Worker, explain
from pitviz.gui.widgets.dialogs import button_row
from pitviz.gui.widgets.fields import Label, Panel, commit_typing, in_a_row, restyle, scrolling
from pitviz.gui.widgets.selectivity import selectivity_choice
from pitviz.gui.widgets.table import TableView
from pitviz.model.block_model import BlockModel
from pitviz.model.settings.source import Source
from pitviz.readers.preview import Preview, make_preview
from pitviz.readers.reader import Reader
from pitviz.study.unit_slips import density_slips
from pitviz.support.errors import InputError, MissingSettingError
from pitviz.support.progress import Progress
from pitviz.views.text.controls import without_flags
from pitviz.views.text.model_summary import model_facts

_DROPS = {"drop_strays": "Drop the stray rows", "drop_duplicates": "Drop the repeats"}


class ImportDialog(QDialog):
    imported = Signal(object, object)  # the source and its model

    def __init__(
        self,
        parent: QWidget,
        worker: Worker,
        source: Source,
        cause: str = "",
        is_new: bool = False,
        currency: str = "$",
    ) -> None:
        """For a model that ``is_new``, and so has no choice to keep, it proposes sub-blocks."""
        super().__init__(parent)
        self.setWindowTitle(f"Import {Path(source.path).name}")
        self.resize(1120, 660)
        self._worker, self._reader, self._cause = worker, Reader(), cause
        self._source: Source | None = None  # the source that was last read, or is being read
        self._model: BlockModel | None = None
        self._lacking, self._currency = "", currency
        self._is_accepted = False  # whether Open was pressed while the model was being read
        self.preview, self.summary, self.form = (
            TableView(),
            TableView(),
            SourceForm(replace(source, selectivity="parent")),
        )
        self.selectivity = selectivity_choice()
        self.selectivity.choose("sub-block" if is_new else source.selectivity)
        question = Label("This model has sub-blocks. What is sent to one destination?", "strong")
        self.selectivity.setFixedWidth(170)
        self._question = in_a_row([question, self.selectivity, QWidget()], 2)
        self._question.hide()
        self.summary.horizontalHeader().hide()
        self.message = Label(wrap=True)
        self.drop = QPushButton(autoDefault=False)
        self.drop.hide()
        buttons = button_row(self, QDialogButtonBox.StandardButton.Open)
        self.open_button = buttons.button(QDialogButtonBox.StandardButton.Open)
        buttons.addButton(self.drop, QDialogButtonBox.ButtonRole.ActionRole)
        self._lay_out(buttons)

        self.drop.clicked.connect(lambda: self.form.drops[self._lacking].setChecked(True))
        self.form.edited.connect(self._read)
        self._read()

    def accept(self) -> None:
        commit_typing()
        self._read()
        if self._source is not None and self._model is not None:
            # The selectivity plays no part in reading, so the model need not be read again.
            chosen: Any = "parent" if self._question.isHidden() else self.selectivity.currentData()
            self.imported.emit(
                replace(self._source, selectivity=chosen), replace(self._model, selectivity=chosen)
            )
            self._reader, self._model = Reader(), None
            super().accept()
        else:  # the model opens once it is read, unless there is a warning to see first
            self._is_accepted = self._worker.busy

    def reject(self) -> None:
        self.form.edited.disconnect(self._read)  # losing the focus would start another reading
        self._worker.cancel()
        self._reader, self._model = Reader(), None
        super().reject()

    def _lay_out(self, buttons: QDialogButtonBox) -> None:
        preview, summary = Panel("The first rows"), Panel("Summary")
        preview.column.addWidget(self.preview, 1)
        summary.column.addWidget(self.summary, 1)
        top = QHBoxLayout()
        top.addWidget(preview, 3)
        top.addWidget(summary, 2)
        notes = scrolling([self.message])
        notes.setFixedHeight(84)
        foot = QVBoxLayout()
        foot.setContentsMargins(12, 6, 12, 10)
        foot.addWidget(notes)
        last = in_a_row([self._question, buttons], 0, 1)
        last.setFixedHeight(36)  # The fields above must not move when the question comes.
        foot.addWidget(last)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addLayout(top, 1)
        column.addWidget(self.form)
        column.addLayout(foot)

    def _read(self) -> None:
        try:
            source = self.form.source()
        except InputError as fault:
            self._worker.cancel()
            self._source = None
            self._refuse(fault)
            return
        if source == self._source:
            return
        self._source, self._model, self._is_accepted = source, None, False
        reader = self._reader

        def work(progress: Progress) -> list[tuple[Preview, list[tuple[str, str]]]]:
            found = make_preview(reader, source, progress)
            return [
                (found, [] if found.model is None else model_facts(found.model, self._currency))
            ]

        self._say("Reading…", "faint")
        self.summary.setEnabled(False)
        self.drop.hide()
        self.open_button.setEnabled(True)
        self._worker.start(work, lambda found: self._show(*found), self._refuse)

    def _show(self, found: Preview, facts: list[tuple[str, str]]) -> None:
        lack = found.fault if isinstance(found.fault, MissingSettingError) else None
        self._model, self._lacking = found.model, lack.setting if lack else ""
        self.form.show_found(found, self._lacking, lack.choices if lack else ())
        roles = {column: ROLES[role][0] for role, column in found.roles.items()}
        headings = [f"{name}\n{roles.get(name, '')}" for name in found.columns]
        self.preview.show_rows(headings or ["Line"], found.rows, left=() if headings else (0,))
        self.summary.show_rows(["", ""], facts, left=(0, 1))
        self.summary.setEnabled(True)
        has_parcels = found.model is not None and found.model.parcels is not None
        self._question.setVisible(has_parcels and not (self._source and self._source.is_reblocked))
        if found.model is None:
            self._refuse(found.fault)
            return
        notes = [self._cause, *found.model.warnings]
        if found.unvalued:
            notes.append(f"{found.unvalued} Choose one, or open it and give prices and costs.")
            if found.model.tonnes is None:
                notes[-1] += (
                    ' Those need a density: choose its column, or type a "Default density".'
                )
        for key, noun in (("density", "density"), ("default_density", "default density")):
            if isinstance(density := getattr(self._source, key), int | float):
                slips = density_slips(("source", key), noun, density, found.model)
                notes += [slip.question for slip in slips]
        self._cause = ""
        notes = list(filter(None, notes))
        self._say(
            "\n".join(notes) or "✓ Nothing in the file is in doubt.", "warning" if notes else "good"
        )
        if self._is_accepted and not found.model.warnings:
            self.accept()

    def _refuse(self, fault: Exception | None) -> None:
        assert fault is not None
        self._model, self._is_accepted = None, False
        self.open_button.setEnabled(False)
        self.summary.setEnabled(False)
        if not isinstance(fault, MissingSettingError):
            self._say(explain(fault), "fault")
        elif fault.setting in _DROPS:
            self._say(f"{fault.cause} Correct the file, or drop those rows.", "fault")
            self.drop.setText(_DROPS[fault.setting])
            self.drop.show()
        else:
            self._say(f"{fault.cause} Fill in the field that is marked.", "fault")

    def _say(self, text: str, role: str) -> None:
        self.message.setText(without_flags(text))
        restyle(self.message, "role", role)

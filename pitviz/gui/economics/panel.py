"""The Economics tab, which values the blocks by a column or by prices and costs."""

from PySide6.QtWidgets import QVBoxLayout, QWidget

from pitviz.gui.economics.form import EconomicsForm
from pitviz.gui.economics.naming_panel import NamingPanel
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.fields import Choice, Panel, scrolling, stacked
from pitviz.gui.widgets.queries import Queries
from pitviz.model.settings.economics import Economics
from pitviz.study.unit_slips import Key
from pitviz.support.errors import InputError
from pitviz.views.text.model_summary import value_source


class EconomicsPanel(QWidget):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__()
        self._workspace = workspace
        self._shown: Economics | None = None
        self.form: EconomicsForm | None = None
        self.method = Choice(
            "Take each block's value from a column, or work it out from its grades."
        )
        top = Panel("Block values")
        top.column.addWidget(self.method)
        self.fault = Queries(self, workspace, self._field_of)
        self.naming, self._area = NamingPanel(workspace), scrolling([])
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(top)
        column.addWidget(self._area, 1)
        self.method.activated.connect(self._read)
        workspace.study_replaced.connect(self._rebuild)
        workspace.study_changed.connect(self._show_study)
        workspace.study_changed.connect(self.fault.refresh)
        workspace.study_changed.connect(self._show_names)
        workspace.state_changed.connect(self._show_cutoffs)

    def start_pricing(self) -> None:
        """Turn from the model's value column to prices and costs."""
        self.method.choose(True)
        self._read()

    def _read(self) -> None:
        assert self.form is not None
        is_priced = bool(self.method.currentData())
        self.form.setEnabled(is_priced)
        try:
            self._shown = self.form.economics() if is_priced else None
        except InputError as fault:
            self._flag(str(fault), self.form.is_touched or self._shown is not None)
        else:
            self._workspace.edit(economics=self._shown)
            self._flag("")

    def _flag(self, fault: str, is_typed: bool = False) -> None:
        field = self.form.flagged_field() if self.form else None
        self.fault.flag(fault, field or self.method)
        self._workspace.flag("Economics", fault, is_typed)

    def _field_of(self, key: Key) -> QWidget | None:
        economics = self._workspace.study.economics
        return self.form.field_of(key, economics) if self.form and economics else None

    def _show_names(self) -> None:
        if self.form is not None:
            self.form.show_names(self._workspace.names)

    def _show_study(self) -> None:
        workspace = self._workspace
        has_model = self.form is not None and self.form.model is workspace.model
        if workspace.study.economics != self._shown:
            self._rebuild()
        elif not has_model:  # A new topography, say, must not cost what is half typed.
            unfinished = self.form if "Economics" in workspace.unfinished else None
            self._rebuild()
            if unfinished is not None and self.form is not None:
                self.form.copy_entries(unfinished)
                self.start_pricing()

    def _rebuild(self) -> None:
        model, self._shown = self._workspace.model, self._workspace.study.economics
        if model is None:
            return
        methods = {f"The {value_source(model)}": False} if model.value_columns else {}
        is_priced = self._shown is not None or not methods
        self.method.offer({**methods, "From prices and costs": True}, is_priced)
        if self.form is not None:
            self.form.blockSignals(True)  # A field that loses the focus must not be read again.
        place = self._area.verticalScrollBar().value()
        self.form = EconomicsForm(model, self._shown, self._workspace.names)
        self.form.setEnabled(is_priced)
        self.form.edited.connect(self._read)
        parts = stacked([self.form, self.naming] if is_priced else [self.naming, self.form])
        self._area.takeWidget().deleteLater()
        self._area.setWidget(parts)
        self._area.verticalScrollBar().setValue(place)
        lack = "This model has no block values. Give its prices and costs."
        self._flag(lack if self._workspace.needs_economics else "")
        self._show_cutoffs()

    def _show_cutoffs(self) -> None:
        workspace, result = self._workspace, self._workspace.result
        cutoffs = [result.names.cutoff(cut) for cut in result.cutoffs] if result else []
        for box in self.form.processes if self.form else ():
            box.show_cutoffs(cutoffs, workspace.is_current(result))

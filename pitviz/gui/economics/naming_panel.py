"""The fields of the currency, and of each product's name and metal unit."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple, get_args

from PySide6.QtWidgets import QLineEdit, QSizePolicy

from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.fields import Choice, Panel, in_a_row, line_edit
from pitviz.model.settings.naming import MAX_NAME, USUAL_NAMING, Naming
from pitviz.model.units import PriceUnit
from pitviz.study.display_names import DisplayNames, model_column
from pitviz.support.errors import InputError

_MOST_GRADES = 8  # the most columns that are listed although they are no product and have no name


class _Row(NamedTuple):
    name: QLineEdit
    metal_unit: Choice


class NamingPanel(Panel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Names and currency")
        self._workspace = workspace
        self._shown: object = None
        self._model: object = None  # the model that the rows were made for
        self.rows: dict[str, _Row] = {}  # by column
        tip = "The symbol or the code of money, such as €, R or CHF. No amount is converted."
        self.currency = line_edit(None, tip, USUAL_NAMING.currency)
        self._form = self.add_form({"Currency": self.currency})
        self.currency.editingFinished.connect(self._read_currency)
        workspace.study_changed.connect(self._show_study)
        workspace.study_replaced.connect(self._reset)

    def _read_currency(self) -> None:
        currency = self.currency.text().strip() or USUAL_NAMING.currency
        self._edit(lambda naming: replace(naming, currency=currency))

    def _read_name(self, column: str) -> None:
        name = self.rows[column].name.text()
        self._edit(lambda naming: naming.with_name(self._key(naming.product_names, column), name))

    def _read_metal_unit(self, column: str, *_: object) -> None:
        unit = self.rows[column].metal_unit.currentData()
        self._edit(lambda old: old.with_metal_unit(self._key(old.metal_units, column), unit))

    def _edit(self, change: Callable[[Naming], Naming]) -> None:
        """Take an entry. A bad one is reported, and gives way to the study's own."""
        try:
            self._workspace.edit(naming=change(self._workspace.study.naming))
        except InputError as fault:
            self._reset()
            self._workspace.failed.emit(fault)

    def _reset(self) -> None:
        self._shown = None
        self._show_study()

    def _column(self, spelling: str) -> str:
        model = self._workspace.model
        return (model and model_column(model, spelling)) or spelling

    def _key(self, pairs: tuple[tuple[str, str], ...], column: str) -> str:
        """Return the column as the study spells it."""
        return next((key for key, _ in pairs if self._column(key) == column), column)

    def _show_study(self) -> None:
        model, study = self._workspace.model, self._workspace.study
        economics, naming = study.economics, study.naming
        if model is None or self._shown == (wanted := (model, economics, naming)):
            return
        self._shown = wanted
        products = [self._column(own.column) for own in economics.products] if economics else []
        grades = [column for column in model.attributes(numeric=True) if column in model.units]
        names = {self._column(key): name for key, name in naming.product_names}
        units = {self._column(key): unit for key, unit in naming.metal_units}
        columns = dict.fromkeys([*products, *grades[:_MOST_GRADES], *names, *units])
        # A row stays when its entries are cleared, since it may be the one that is being typed in.
        if model is not self._model or not columns.keys() <= self.rows.keys():
            self._model = model
            self._make_rows(list(columns))
        self.currency.setText(naming.currency)
        usual = DisplayNames.of(model, economics, USUAL_NAMING)
        unconverted = DisplayNames.of(model, economics, replace(naming, metal_units=()))
        for column, row in self.rows.items():
            row.name.setText(names.get(column, ""))
            row.name.setPlaceholderText(usual.column(column).name)
            own = unconverted.column(column).metal_unit
            options = {unit: "" if unit == own else unit for unit in get_args(PriceUnit)}
            chosen = units.get(column, own)
            row.metal_unit.offer(options | ({} if own else {"–": ""}), options.get(chosen, ""))
            row.metal_unit.setEnabled(column in products or column in units)

    def _make_rows(self, columns: list[str]) -> None:
        for row in self.rows.values():
            row.name.blockSignals(True)  # A field that loses the focus must not be read again.
            self._form.removeRow(1)
        self.rows = {}
        for column in columns:
            name = line_edit(None, f"What tables, charts and legends call the column {column}.")
            name.setMaxLength(MAX_NAME)
            unit = Choice("The unit that a product's metal is shown in. oz is troy.")
            unit.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
            unit.setFixedWidth(54)
            name.editingFinished.connect(partial(self._read_name, column))
            unit.activated.connect(partial(self._read_metal_unit, column))
            self.rows[column] = _Row(name, unit)
            label = column if len(column) <= 10 else f"{column[:9]}…"
            both = in_a_row([name, unit], 0)
            both.setToolTip(name.toolTip())
            if (layout := both.layout()) is not None:
                layout.setContentsMargins(0, 0, 0, 0)
            self.add_row(self._form, label, both)

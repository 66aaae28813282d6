"""A field for a number that may also be a column, or differ by rock type."""

from collections.abc import Sequence
from decimal import Decimal
from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QLineEdit, QMenu, QVBoxLayout, QWidget

from pitviz.gui.widgets import dialogs
from pitviz.gui.widgets.fields import Panel, icon, read_number, restyle, scrolling
from pitviz.gui.widgets.messages import MessageLine
from pitviz.gui.widgets.number_field import NumberField
from pitviz.model.block_model import BlockModel
from pitviz.model.settings.economics import MONEY, OTHER_ROCK, Amount, ByRock
from pitviz.support.errors import InputError
from pitviz.valuation.per_block_inputs import rock_types

_BY_ROCK = "by rock type"
_MOST_ROCKS = 200  # The dialog lists this many rock types. The rest take the default.


class AmountField(NumberField):
    """A field whose amount is a number, a column's name or a table by rock type."""

    edited = Signal()

    def __init__(
        self,
        model: BlockModel | None,
        what: str,
        tip: str,
        percent: bool = False,
        empty: float | None = None,
    ) -> None:
        """With no ``model``, the field takes only a number.

        ``what`` names the amount in messages. With ``percent``, a share is shown as a percentage.
        ``empty`` is the amount that an empty field stands for, or None if it must be filled in.
        """
        self._model, self._what, self._tip = model, what, tip
        super().__init__(None, tip, "%" if percent else "")
        self._scale, self._empty = 100 if percent else 1, empty
        # The amount is kept exactly as it was given for as long as its text is untouched.
        self._held: Amount | None = None
        self.setPlaceholderText("" if empty is None else self._text(empty))
        self.setMinimumWidth(40)
        self.show_amount(None)
        self.editingFinished.connect(self.edited)
        if model is not None:
            more = self.addAction(
                icon("menu-down", "faint"), QLineEdit.ActionPosition.TrailingPosition
            )
            more.setToolTip("By rock type, or from a column")
            more.triggered.connect(self._offer)

    @property
    def unit(self) -> str:
        is_column = self._model is not None and self.text().strip() in self._model.columns
        return "0 to 1" if is_column and self._unit == "%" else super().unit

    def show_amount(self, amount: Amount | None) -> None:
        self._held = amount
        self.setText(self._text(amount))
        self.setCursorPosition(0)
        rocks = amount.numbers if isinstance(amount, ByRock) else ()
        self.setToolTip("\n".join([self._tip, *(f"{r}: {self._text(n)}" for r, n in rocks)]))

    def copy_entry(self, other: "AmountField") -> None:
        self.show_amount(other._held)
        self.setText(other.text())

    def amount(self) -> Amount:
        """Return the amount. For a bad entry, flag the field and raise ``InputError``."""
        try:
            amount = self._read()
        except InputError:
            restyle(self, "flagged", True)
            raise
        restyle(self, "flagged", False)
        return amount

    def number(self) -> float:
        amount = self.amount()
        assert isinstance(amount, int | float)
        return amount

    def edit_by_rock(self) -> None:
        assert self._model is not None
        rocks = rock_types(self._model.by_parcel)
        try:
            now = self._read()
        except InputError:
            now = ""
        given = dict(now.numbers) if isinstance(now, ByRock) else {}
        if isinstance(now, int | float):
            given[OTHER_ROCK] = now
        names = [*(rocks.names[:_MOST_ROCKS] if rocks else ()), *given, OTHER_ROCK]
        spelt = {name.strip().casefold(): name for name in names}
        fields = {
            name: AmountField(None, f"{self._what} in {name}", self._tip, self._scale == 100)
            for name in sorted(spelt.values(), key=lambda name: name == OTHER_ROCK)
        }
        for name, field in fields.items():
            field.show_amount(given.get(name))
            field.set_unit(self._unit)
        dialog = ByRockDialog(self.window(), self._what, fields)
        dialog.chosen.connect(self._choose)
        dialogs.show(dialog)

    def _read(self) -> Amount:
        text = self.text().strip()
        if self._held is not None and text == self._text(self._held).strip():
            return self._held
        if not text and self._empty is not None:
            return self._empty
        if self._model is not None and text in self._model.columns:
            return text
        number = read_number(text, self._what)
        if self._scale == 100 and not 0 <= number <= 100:
            raise InputError(f"{number:g} % is not possible for the {self._what}. Give 0 to 100.")
        MONEY.check(f"the {self._what}", number)
        return float(Decimal(repr(number)) / self._scale)

    def _text(self, amount: Amount | None) -> str:
        if isinstance(amount, int | float):
            return f"{amount * self._scale:.12g}"
        return _BY_ROCK if isinstance(amount, ByRock) else amount or ""

    def _offer(self) -> None:
        assert self._model is not None
        menu = QMenu(self)
        menu.aboutToHide.connect(menu.deleteLater)
        by_rock = menu.addAction("By rock type…", self.edit_by_rock)
        by_rock.setEnabled(self._model.rock_column is not None)
        title = "From a column of shares, 0 to 1" if self._scale == 100 else "From a column"
        columns = menu.addMenu(title)
        for name in self._model.attributes(numeric=True):
            columns.addAction(name.replace("&", "&&"), partial(self._choose, name))
        menu.popup(self.mapToGlobal(self.rect().bottomLeft()))

    def _choose(self, amount: Amount) -> None:
        self.show_amount(amount)
        self.edited.emit()


class ByRockDialog(QDialog):
    chosen = Signal(object)

    def __init__(self, parent: QWidget, what: str, fields: dict[str, AmountField]) -> None:
        super().__init__(parent)
        self.setWindowTitle("By rock type")
        self.fields = fields
        panel = Panel(what[:1].upper() + what[1:])
        panel.add_form({_label(name): field for name, field in fields.items()})
        self.fault = MessageLine()
        column = QVBoxLayout(self)
        column.addWidget(scrolling([panel]))
        column.addWidget(self.fault)
        column.addWidget(dialogs.button_row(self))
        self.resize(340, min(190 + 28 * len(fields), 560))

    def accept(self) -> None:
        try:
            table = ByRock(tuple(self._numbers()))
        except InputError as fault:
            self.fault.say(str(fault))
        else:
            self.chosen.emit(table)
            super().accept()

    def _numbers(self) -> Sequence[tuple[str, float]]:
        filled = [name for name, field in self.fields.items() if field.text().strip()]
        return [(name, self.fields[name].number()) for name in filled or [OTHER_ROCK]]


def _label(rock: str) -> str:
    return "Any other rock" if rock == OTHER_ROCK else rock

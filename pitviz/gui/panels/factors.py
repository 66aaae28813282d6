"""The revenue factors of the nested shells."""

from PySide6.QtWidgets import QLineEdit

from pitviz.gui.design import Design
from pitviz.gui.fields import Panel, restyle
from pitviz.model.errors import InputError
from pitviz.study.notation import parse_factors, write_factors


class FactorsPanel(Panel):
    def __init__(self, design: Design) -> None:
        super().__init__("Shells")
        self._design = design
        self._shown: tuple[float, ...] | None = None
        self.field = QLineEdit(placeholderText="first:last:step")
        self.field.setToolTip(
            "Each shell is the optimal pit with the ore's earnings multiplied by its factor.\n"
            "Type first:last:step, or a list such as 0.5, 0.8, 1. Leave it empty for no shells."
        )
        self.add_form({"Factors (×)": self.field})
        self.count = self.add_text("faint")
        self.fault = self.add_text("fault")
        self.field.editingFinished.connect(self.read)
        design.study_changed.connect(self._show_study)
        design.study_replaced.connect(self._reset)
        self._show_study()

    def _reset(self) -> None:
        self._shown = None
        self._show_study()

    def read(self) -> None:
        try:
            self._shown = parse_factors(self.field.text())
        except InputError as fault:
            self._flag(str(fault))
            return
        self._design.edit(factors=self._shown)
        self._flag("")

    def _flag(self, fault: str) -> None:
        count = len(self._design.study.factors)
        self.count.say("" if fault else f"{count or 'No'} nested shell{'s' * (count != 1)}")
        self.fault.say(fault)
        restyle(self.field, "flagged", bool(fault))
        self._design.flag("factors", fault)

    def _show_study(self) -> None:
        if self._design.study.factors != self._shown:
            self._shown = self._design.study.factors
            self.field.setText(write_factors(self._shown))
            self._flag("")

"""The fields of one product, and of one process."""

from collections.abc import Sequence
from typing import get_args

from PySide6.QtCore import Qt, Signal

from pitviz.gui.economics.amount_field import AmountField
from pitviz.gui.widgets.fields import Choice, Panel, icon_button, line_edit, restyle
from pitviz.model.block_model import BlockModel
from pitviz.model.settings.economics import Amount, Process, Product
from pitviz.model.units import GradeUnit, PriceUnit, is_metal
from pitviz.support.errors import InputError
from pitviz.valuation.cutoffs import Cutoff
from pitviz.views.text import number_format


class Box(Panel):
    """The panel of one product or process, with a button that removes it."""

    edited = Signal()

    def __init__(self, kind: str) -> None:
        super().__init__(kind.capitalize())
        self.remove = icon_button("close", f"Remove this {kind}")
        self.add_buttons(self.remove)


class ProductBox(Box):
    def __init__(self, model: BlockModel, column: str, product: Product | None) -> None:
        super().__init__("product")
        self._model = model
        self.grades = Choice("The column of this product's grades.")
        self.grades.offer({name: name for name in model.attributes(numeric=True)}, column)
        self.grade_unit = Choice("The unit of the grades. oz/ton is troy ounces a short ton.")
        self.price_unit = Choice("What the price and the selling cost are for. oz is troy.")
        self.price = AmountField(model, "price", "A higher price makes more ore and a larger pit.")
        self.selling = AmountField(
            model, "selling cost", "Refining and freight, taken off the price.", empty=0.0
        )
        self._offer_units(product)
        if product is not None:
            self.price.show_amount(product.price)
            self.selling.show_amount(product.selling_cost)
        self.add_form(
            {
                "Grades": self.grades,
                "Grade unit": self.grade_unit,
                "Priced per": self.price_unit,
                "Price": self.price,
                "Selling cost": self.selling,
            }
        )
        self.grades.activated.connect(lambda: self._offer_units(None))
        for choice in (self.grades, self.grade_unit, self.price_unit):
            choice.activated.connect(self.edited)
        for field in (self.price, self.selling):
            field.edited.connect(self.edited)

    @property
    def grade_column(self) -> str:
        return str(self.grades.currentData() or "")

    def label(self, currency: str) -> None:
        for field in (self.price, self.selling):
            field.set_unit(f"{currency}/{self.price_unit.currentData() or '…'}")

    def product(self) -> Product:
        choices = {
            "column": self.grades,
            "grade unit": self.grade_unit,
            "price's unit": self.price_unit,
        }
        for choice in choices.values():
            restyle(choice, "flagged", not choice.currentData())
        for what, choice in choices.items():
            if not choice.currentData():
                raise InputError(f"Choose the {what} for {self.grade_column or 'the product'}.")
        grade_unit, price_unit = self.grade_unit.currentData(), self.price_unit.currentData()
        return Product(
            self.grade_column, grade_unit, self.price.amount(), price_unit, self.selling.amount()
        )

    def _offer_units(self, product: Product | None) -> None:
        """List the units. One that the file does not give is left unchosen: a guess is costly."""
        stated = self._model.units.get(self.grade_column)
        grade_unit = stated if stated in get_args(GradeUnit) else None
        for choice, units, unit in (
            (self.grade_unit, GradeUnit, product.grade_unit if product else grade_unit),
            (self.price_unit, PriceUnit, product and product.price_unit),
        ):
            named = {
                f"{name} in the block" if units is GradeUnit and is_metal(name) else name: name
                for name in get_args(units)
            }
            choice.offer({"Choose…": None} | named, unit)


class ProcessBox(Box):
    def __init__(self, model: BlockModel, name: str, cost: Amount | None) -> None:
        super().__init__("process")
        self._model = model
        self.name = line_edit(name, "The destination of the blocks that earn most here.")
        self.cost = AmountField(
            model, "process cost", "For each tonne processed. A higher cost raises the cut-off."
        )
        self.cost.show_amount(cost)
        self.recoveries: list[AmountField] = []  # one for each product
        self._form = self.add_form({"Name": self.name, "Cost": self.cost})
        self._cutoffs = self.add_text("faint")
        self._cutoffs.setAlignment(Qt.AlignmentFlag.AlignTop)
        self._cutoffs.show()
        self._cutoffs.setToolTip(
            "For each product alone. Marginal: the grade that pays for processing a block that is\n"
            "mined anyway. Break-even: the grade that pays for mining it too."
        )
        self.name.editingFinished.connect(self.edited)
        self.cost.edited.connect(self.edited)

    def add_recovery(self, share: Amount | None) -> None:
        tip = "The share of the product that this process wins. Give 0 for none."
        field = AmountField(self._model, "recovery", tip, percent=True)
        field.show_amount(share)
        field.edited.connect(self.edited)
        self.recoveries.append(field)
        self.add_row(self._form, "", field)

    def remove_recovery(self, at: int) -> None:
        self._form.removeRow(self.recoveries.pop(at))

    def label(self, columns: Sequence[str], cost_unit: str, has_rivals: bool) -> None:
        self.cost.set_unit(cost_unit)
        # The cut-offs have their room before they are known, so that no field moves when they are.
        lines = 1 + len(columns) * (2 if has_rivals else 1)
        self._cutoffs.setMinimumHeight(lines * self.fontMetrics().lineSpacing() + 2)
        for field, column in zip(self.recoveries, columns, strict=True):
            name = column if len(column) <= 7 else f"{column[:6]}…"
            self.relabel(self._form, field, f"{name} recovery")

    def process(self, columns: Sequence[str]) -> Process:
        cost = self.cost.amount()
        shares = zip(columns, (field.amount() for field in self.recoveries), strict=True)
        return Process(self.name.text().strip(), cost, tuple(s for s in shares if s[1] != 0))

    def show_cutoffs(self, cutoffs: Sequence[Cutoff], is_current: bool) -> None:
        self._cutoffs.setEnabled(is_current)
        own = [cut for cut in cutoffs if cut.process == self.name.text().strip()]
        lines = []
        for column, unit in dict.fromkeys((cut.column, cut.unit) for cut in own):
            rocks = [cut for cut in own if cut.column == column]
            marginal = _span([cut.marginal for cut in rocks])
            whole = _span([cut.break_even for cut in rocks])
            lines.append(f"{column}: {marginal} / {whole} {unit}")
            if any(cut.starts_at != cut.marginal for cut in rocks):  # Another process competes.
                starts = [cut.starts_at for cut in rocks if cut.starts_at is not None]
                best = f"best from {_span(starts)} {unit}" if starts else "never the best process"
                lines.append(f"{column}: {best}")
        self._cutoffs.setText(
            "\n".join(["Cut-off, marginal / break-even", *lines]) if lines else ""
        )


def _span(grades: Sequence[float]) -> str:
    """Write the range of the grades, or one number if both ends round alike."""
    return "–".join(dict.fromkeys(map(number_format.rounded, (min(grades), max(grades)))))

"""The form that holds the products, the processes and the mining costs."""

from functools import partial
from itertools import pairwise

from PySide6.QtCore import QSignalBlocker, Signal
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QPushButton, QVBoxLayout, QWidget

from pitviz.gui.economics.amount_field import AmountField
from pitviz.gui.economics.mining_costs import MiningBox
from pitviz.gui.economics.product_and_process import Box, ProcessBox, ProductBox
from pitviz.gui.widgets.fields import Choice
from pitviz.model.block_model import BlockModel
from pitviz.model.settings.economics import Economics, Process, Product
from pitviz.study.display_names import DisplayNames
from pitviz.study.unit_slips import Key


class EconomicsForm(QWidget):
    """The fields of the economics. They may be only partly filled in."""

    edited = Signal()

    def __init__(self, model: BlockModel, economics: Economics | None, names: DisplayNames) -> None:
        super().__init__()
        self.model, self._names = model, names
        self.products: list[ProductBox] = []
        self.processes: list[ProcessBox] = []
        self.mining = MiningBox(model, economics)
        self.add_product, self.add_process = (
            QPushButton("Add a product"),
            QPushButton("Add a process"),
        )
        self.add_product.setToolTip("Another metal that is sold.")
        self.add_process.setToolTip("Another destination for ore. Each block goes to its best.")
        buttons = QHBoxLayout()
        buttons.setContentsMargins(12, 6, 12, 0)
        buttons.addWidget(self.add_product)
        buttons.addWidget(self.add_process)
        self._column = QVBoxLayout(self)
        self._column.setContentsMargins(0, 0, 0, 8)
        self._column.setSpacing(0)
        self._column.addLayout(buttons)
        self._column.addWidget(self.mining)

        for product in economics.products if economics else [None]:
            self._add_product(product)
        for process in economics.processes if economics else [None]:
            self._add_process(process)
        self.mining.edited.connect(self._edit)
        self.add_product.clicked.connect(lambda: self._add_product(None))
        self.add_process.clicked.connect(lambda: self._add_process(None))
        for button in (self.add_product, self.add_process):
            button.clicked.connect(self._edit)
        self._label()
        self._untouched = self._entries()

    @property
    def is_touched(self) -> bool:
        """Whether the fields hold anything other than what the form was made with."""
        return self._entries() != self._untouched

    def copy_entries(self, other: "EconomicsForm") -> None:
        """Take every entry of another model's form, finished or not."""
        with QSignalBlocker(self):
            for box in (*self.products, *self.processes):
                self._remove(box)
            for _ in other.products:
                self._add_product(None)
            for _ in other.processes:
                self._add_process(None)
            for ours, theirs in zip(self._fields(), other._fields(), strict=True):
                _copy_entry(ours, theirs)
            self._label()

    def economics(self) -> Economics:
        """Return what the fields hold, or raise ``InputError`` for a missing or bad entry."""
        return Economics(
            products=tuple(box.product() for box in self.products),
            processes=tuple(box.process(self._columns()) for box in self.processes),
            **self.mining.settings(),
        )

    def show_names(self, names: DisplayNames) -> None:
        if names != self._names:
            self._names = names
            self._label()

    def flagged_field(self) -> QWidget | None:
        """Return the first field that holds a missing or a bad entry."""
        return next((field for field in self._fields() if field.property("flagged")), None)

    def field_of(self, key: Key, economics: Economics) -> QWidget | None:
        """Return the field of a setting, if the form holds these economics."""
        match key:
            case ("economics", "products", int(at), "grade_unit") if at < len(self.products):
                return self.products[at].grade_unit
            case ("economics", "products", int(at), _) if at < len(self.products):
                return self.products[at].price
            case ("economics", "processes", int(at), _, int(place), _) if at < len(self.processes):
                fields = zip(self._columns(), self.processes[at].recoveries, strict=True)
                return dict(fields).get(economics.processes[at].recovery[place][0])
            case ("economics", str(name)):
                return self.mining.amounts[name]
        return None

    def _columns(self) -> list[str]:
        return [box.grade_column for box in self.products]

    def _add_product(self, product: Product | None) -> None:
        unused = (c for c in self.model.attributes(numeric=True) if c not in self._columns())
        box = ProductBox(self.model, product.column if product else next(unused, ""), product)
        self._insert(box, len(self.products))
        self.products.append(box)
        for process in self.processes:
            process.add_recovery(None)

    def _add_process(self, process: Process | None) -> None:
        name = f"Process {len(self.processes) + 1}" if self.processes else "Mill"
        box = ProcessBox(
            self.model, process.name if process else name, process.cost if process else None
        )
        for column in self._columns():
            box.add_recovery(dict(process.recovery).get(column, 0.0) if process else None)
        self._insert(box, len(self.products) + len(self.processes))
        self.processes.append(box)

    def _insert(self, box: Box, at: int) -> None:
        self._column.insertWidget(at, box)
        box.edited.connect(self._edit)
        box.remove.clicked.connect(partial(self._remove, box))

    def _remove(self, box: Box, *_: object) -> None:
        if isinstance(box, ProductBox):
            for process in self.processes:
                process.remove_recovery(self.products.index(box))
            self.products.remove(box)
        elif isinstance(box, ProcessBox):
            self.processes.remove(box)
        self._column.removeWidget(box)
        box.hide()
        box.deleteLater()
        self._edit()

    def _edit(self) -> None:
        self._label()
        self.edited.emit()

    def _label(self) -> None:
        """Update the labels, the remove buttons and the tab order to match the boxes."""
        cost_unit = f"{self._names.currency}/{self.mining.cost_unit.currentData()}"
        products = [self._names.column(column).name for column in self._columns()]
        for process in self.processes:
            process.label(products, cost_unit, len(self.processes) > 1)
        for product in self.products:
            product.label(self._names.currency)
        self.mining.label(self._names.currency)
        for boxes in (self.products, self.processes):
            for box in boxes:
                box.remove.setEnabled(len(boxes) > 1)
        for field, following in pairwise(self._fields()):
            self.setTabOrder(field, following)

    def _fields(self) -> list[QWidget]:
        boxes = [*self.products, *self.processes, self.mining]
        return [field for box in boxes for field in box.fields()]

    def _entries(self) -> list[object]:
        names = ((f, "text" if isinstance(f, QLineEdit) else "currentText") for f in self._fields())
        return [field.property(name) for field, name in names]


def _copy_entry(ours: QWidget, theirs: QWidget) -> None:
    if isinstance(ours, AmountField) and isinstance(theirs, AmountField):
        ours.copy_entry(theirs)
    elif isinstance(ours, QLineEdit) and isinstance(theirs, QLineEdit):
        ours.setText(theirs.text())
    elif isinstance(ours, Choice) and isinstance(theirs, Choice):
        ours.offer(
            {ours.itemText(at): ours.itemData(at) for at in range(ours.count())},
            theirs.currentData(),
        )
        ours.activated.emit(ours.currentIndex())

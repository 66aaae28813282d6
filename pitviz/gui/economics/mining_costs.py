"""The fields of the economics that belong to no product or process."""

from typing import Any

from PySide6.QtCore import Signal

from pitviz.gui.economics.amount_field import AmountField
from pitviz.gui.widgets.fields import Choice, Panel, line_edit, read_number, restyle
from pitviz.gui.widgets.number_field import NumberField
from pitviz.model.block_model import BlockModel
from pitviz.model.settings.economics import Economics, OreFilter

# For each field: its name in messages, its tooltip, and its value when it is left empty.
_FIELDS = {
    "mining_cost": (
        "mining cost",
        "For each tonne moved, ore or waste. More shrinks the pit.",
        None,
    ),
    "depth_cost": ("depth cost", "Added to the mining cost for each metre or foot of depth.", 0.0),
    "royalty": ("royalty", "Taken off the price of every product.", 0.0),
    "dilution": ("dilution", "Barren rock that is processed with the ore.", 0.0),
    "mining_recovery": ("mining recovery", "The share of the ore that reaches a process.", 1.0),
    "bench_discount": ("discount", "Lowers the value of each bench by this, for the wait.", 0.0),
}


class MiningBox(Panel):
    edited = Signal()

    def __init__(self, model: BlockModel, economics: Economics | None) -> None:
        super().__init__("Mining")
        self._length = model.grid.unit
        self.amounts = {
            name: AmountField(
                None if name == "bench_discount" else model, what, tip, "cost" not in name, empty
            )
            for name, (what, tip, empty) in _FIELDS.items()
        }
        self.cost_unit = Choice("What the mining and process costs are for.")
        self.cost_unit.offer(
            {"Tonne": "t", "Short ton": "ton"}, economics.cost_unit if economics else "t"
        )
        self.reference = NumberField(
            economics.reference_elevation if economics else None,
            "The elevation below which the cost rises with depth.",
            self._length,
            "highest ground",
        )
        self._filter = economics.ore_filter if economics else None
        self.filter_column = Choice(
            "Only blocks with certain entries here may be ore, such as a resource class."
        )
        columns = [*model.attributes(numeric=False), *model.attributes(numeric=True)]
        columns += filter(None, [model.rock_column])
        self.filter_column.offer(
            {"Any block": None} | {f"{name} ": name for name in columns},
            self._filter and self._filter.column,
        )
        self.filter_values = line_edit(
            ", ".join(self._filter.values if self._filter else ()),
            "The entries that may be ore, with commas between. All else is waste.",
            "Measured, Indicated",
        )
        if economics is not None:
            for name, field in self.amounts.items():
                field.show_amount(getattr(economics, name))
        amounts = self.amounts
        self._form = self.add_form(
            {
                "Costs are per": self.cost_unit,
                "Mining cost": amounts["mining_cost"],
                "Rises by": amounts["depth_cost"],
                "Below RL": self.reference,
                "Dilution": amounts["dilution"],
                "Recovery": amounts["mining_recovery"],
                "Royalty": amounts["royalty"],
                "Discount": amounts["bench_discount"],
                "Ore is limited by": self.filter_column,
                "To these entries": self.filter_values,
            }
        )
        for field in amounts.values():
            field.edited.connect(self.edited)
        for choice in (self.cost_unit, self.filter_column):
            choice.activated.connect(self.edited)
        for line in (self.reference, self.filter_values):
            line.editingFinished.connect(self.edited)
        amounts["bench_discount"].set_unit("%/bench")

    def settings(self) -> dict[str, Any]:
        """Return the entries as keyword arguments for ``Economics``."""
        return {
            **{name: field.amount() for name, field in self.amounts.items()},
            "cost_unit": self.cost_unit.currentData(),
            "reference_elevation": self._reference_elevation(),
            "ore_filter": self._ore_filter(),
        }

    def _reference_elevation(self) -> float | None:
        text = self.reference.text().strip()
        restyle(self.reference, "flagged", True)  # It stays so only if the text cannot be read.
        elevation = read_number(text, "elevation") if text else None
        restyle(self.reference, "flagged", False)
        return elevation

    def _ore_filter(self) -> OreFilter | None:
        column, text = self.filter_column.currentData(), self.filter_values.text()
        if column is None:
            return None
        if self._filter is not None and text == ", ".join(self._filter.values):
            return OreFilter(column, self._filter.values)  # An entry may itself hold a comma.
        return OreFilter(column, tuple(filter(None, map(str.strip, text.split(",")))))

    def label(self, currency: str) -> None:
        cost = f"{currency}/{self.cost_unit.currentData()}"
        self.amounts["mining_cost"].set_unit(cost)
        self.amounts["depth_cost"].set_unit(f"{cost}/{self._length}")
        self._form.setRowVisible(self.filter_values, self.filter_column.currentData() is not None)

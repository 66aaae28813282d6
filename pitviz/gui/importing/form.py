"""The fields that say how to read a model. An empty field leaves its setting to the file."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QHBoxLayout, QLineEdit, QWidget

from pitviz.gui.widgets.fields import (
    Choice,
    Label,
    Panel,
    check_box,
    line_edit,
    read_number,
    restyle,
)
from pitviz.gui.widgets.number_field import NumberField
from pitviz.model.grid import Triple
from pitviz.model.settings.source import Source
from pitviz.readers.preview import Preview
from pitviz.support.errors import InputError

ROLES = {
    "x": ("East", "The column of the blocks' centres or indices, eastward."),
    "y": ("North", "The column of the blocks' centres or indices, northward."),
    "z": ("Up", "The column of the blocks' elevations, depths or indices."),
    "value": ("Block value", "What mining the block earns. With none, you give economics."),
    "tonnes": ("Tonnes", "The mass of each block. It wins over a density."),
    "density": ("Density", "Multiplied by the block's volume to give its tonnes."),
    "under_ground": ("Under ground", "The percent or share of each block that is rock, not air."),
    "rock": ("Rock type", "For costs and recoveries by rock type, and for the results."),
}
_OPTIONS: dict[str, tuple[str, dict[str, object]]] = {
    "length_unit": ("Of the coordinates and block sizes.", {"Metres": "m", "Feet": "ft"}),
    "mass_unit": ("Of the column of tonnes.", {"Tonnes": "t", "Short tons": "ton"}),
    "z_down": ("Which way z grows.", {"Elevation (up)": False, "Depth (down)": True}),
    "value_per": (
        "What one entry of the value column is the value of.",
        {
            "The block": "block",
            "A tonne": "t",
            "A short ton": "ton",
            "A cubic metre": "m3",
            "A cubic yard": "yd3",
        },
    ),
    "already_cut": (
        "What the tonnes and the value are of, in a block that the ground cuts.",
        {"The whole block": False, "Only its rock": True},
    ),
    "decimal": ("The decimal mark.", {"Point: 1,234.5": ".", "Comma: 1.234,5": ","}),
    "encoding": (
        "Choose one if names are garbled in the preview.",
        {
            "UTF-8": "utf-8",
            "Western": "cp1252",
            "Central European": "cp1250",
            "Cyrillic": "cp1251",
            "Turkish": "cp1254",
            "Chinese": "gbk",
            "Japanese": "cp932",
        },
    ),
}
_AUTOMATIC = "Automatic"


class TripleField(QWidget):
    edited = Signal()

    def __init__(self, numbers: Triple | None, what: str, tip: str, unit: str = "blocks") -> None:
        super().__init__(toolTip=tip)
        self._what = what
        self.fields = [NumberField(None, tip, "", axis) for axis in "xyz"]
        self.unit = Label(unit, "faint")  # The three fields are too narrow for one each.
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(3)
        for at, field in enumerate(self.fields):
            field.setText("" if numbers is None else f"{numbers[at]:.15g}")
            field.editingFinished.connect(self.edited)
            field.setMinimumWidth(30)
            row.addWidget(field)
        row.addWidget(self.unit)
        self.unit.setFixedWidth(self.fontMetrics().horizontalAdvance("blocks"))
        self.setFocusProxy(self.fields[0])

    def show_found(self, numbers: Triple) -> None:
        for field, number in zip(self.fields, numbers, strict=True):
            field.setPlaceholderText(f"{number:.10g}")

    def numbers(self) -> Triple | None:
        """Return the numbers, or None if none is typed. An empty field gives its placeholder."""
        if not any(field.text().strip() for field in self.fields):
            return None
        texts = (f.text().strip() or f.placeholderText().strip("xyz") for f in self.fields)
        east, north, up = (read_number(text, self._what) for text in texts)
        return east, north, up

    def counts(self) -> tuple[int, ...] | None:
        numbers = self.numbers()
        if numbers is not None and any(number % 1 for number in numbers):
            raise InputError(f"The {self._what} counts whole blocks. Give three whole numbers.")
        return None if numbers is None else tuple(map(int, numbers))


class SourceForm(QWidget):
    edited = Signal()

    def __init__(self, source: Source) -> None:
        super().__init__()
        self._source = source
        self._found: Mapping[str, str | None] = {}
        self.choices = {name: Choice(tip) for name, (_, tip) in ROLES.items()}
        self.choices["part"] = Choice("The sheet of a workbook, or the element of an OMF file.")
        self.choices |= {name: Choice(tip) for name, (tip, _) in _OPTIONS.items()}
        given = {**vars(source), **dict(zip("xyz", source.axes or (None,) * 3, strict=True))}
        given["value"] = source.values[0] if source.values else source.value
        for name, choice in self.choices.items():
            _fill(choice, _AUTOMATIC, _OPTIONS.get(name, ("", {}))[1], given[name])
            choice.activated.connect(self.edited)
        self.triples = {
            "grid": TripleField(source.grid, "grid", "Blocks along each axis, for bare values."),
            "block_size": TripleField(
                source.block_size, "block size", "Of the parents, if there are sub-blocks.", "m"
            ),
            "reblock": TripleField(
                source.reblock, "reblocking", "Join this many blocks into one, for a faster pit."
            ),
        }
        self.triples["reblock"].show_found((1, 1, 1))
        self.texts: dict[str, QLineEdit] = {
            "default_density": NumberField(
                source.default_density, "For rows with no tonnes or density.", "t/m³"
            ),
            "bearing": NumberField(
                source.bearing, "Of the grid's y axis, clockwise from north.", "°"
            ),
            "realisations": NumberField(
                source.realisations, "How many grids follow one another in the file.", "grids", "1"
            ),
            "sizes": line_edit(
                ", ".join(source.sizes or ()),
                "The three columns of each block's lengths: east, north and up.",
                "by their names",
            ),
            "more_values": line_edit(
                ", ".join(source.values[1:]),
                "The value columns of other destinations, such as the dump. Each block takes the "
                "best.",
                "none",
            ),
            "columns": line_edit(
                ", ".join(source.columns or ()),
                "Every name, for a file with no header.",
                "from the header",
            ),
        }
        self.drops = {
            "drop_strays": check_box(
                "Drop", "Rows off the grid or far from it.", source.drop_strays
            ),
            "drop_duplicates": check_box(
                "Keep the first", "Rows that give the same block again.", source.drop_duplicates
            ),
        }
        for triple in self.triples.values():
            triple.edited.connect(self.edited)
        for text in self.texts.values():
            text.editingFinished.connect(self.edited)
        for box in self.drops.values():
            box.toggled.connect(self.edited)
        self._fields: dict[str, QWidget] = {
            **self.choices,
            **self.triples,
            **self.texts,
            **self.drops,
        }
        self._lay_out()

    def source(self) -> Source:
        given: dict[str, Any] = {name: box.currentData() for name, box in self.choices.items()}
        chosen = [given.pop(axis) for axis in "xyz"]
        axes = tuple(
            name or self._found.get(axis) for axis, name in zip("xyz", chosen, strict=True)
        )
        for name, what in (("default_density", "default density"), ("bearing", "bearing")):
            text = self.texts[name].text()
            given[name] = read_number(text, what) if text.strip() else None
        count = self.texts["realisations"].text().strip()
        if more := self._names("more_values"):
            given["value"] = (given["value"] or self._found.get("value") or "", *more)
            given["value"] = tuple(filter(None, given["value"]))
        if count and not (count.isascii() and count.isdigit()):
            raise InputError("The number of realisations is a whole number. Correct it.")
        given |= {
            "axes": axes if any(chosen) and all(axes) else None,
            "columns": self._names("columns"),
            "sizes": self._names("sizes"),
            "realisations": int(count) if count else None,
            "block_size": self.triples["block_size"].numbers(),
            **{name: self.triples[name].counts() for name in ("grid", "reblock")},
            **{name: box.isChecked() for name, box in self.drops.items()},
        }
        return replace(self._source, **given)

    def _names(self, field: str) -> tuple[str, ...] | None:
        text = self.texts[field].text()
        return tuple(name.strip() for name in text.split(",")) if text.strip() else None

    def show_found(self, found: Preview, lacking: str, choices: Sequence[str]) -> None:
        """Show what was found in the file, and mark the field of the ``lacking`` setting.

        ``choices`` are the values that the file offers for that setting.
        """
        self._found = found.roles
        for name in ROLES:
            choice = self.choices[name]
            automatic = _AUTOMATIC
            if choice.currentData() is None and found.columns:
                automatic = f"{found.roles[name]} (found)" if found.roles.get(name) else "Not found"
            none = {} if name in "xyz" else {"None": ""}
            _fill(
                choice, automatic, none | {f"{c} ": c for c in found.columns}, choice.currentData()
            )
        parts, part = choices if lacking == "part" else found.parts, self.choices["part"]
        if parts:
            _fill(part, _AUTOMATIC, {name: name for name in parts}, part.currentData())
        if found.model is not None and found.model.located:
            grid = found.model.grid
            if self.triples["reblock"].numbers() is None and not found.model.padding:
                self.triples["grid"].show_found(grid.shape)
                self.triples["block_size"].show_found(grid.block_size)
            sizes = ", ".join(found.model.roles.sizes)
            self.texts["sizes"].setPlaceholderText(sizes or "none found")
            self.texts["bearing"].setPlaceholderText(f"{grid.bearing:g}")
        unit = found.model.grid.unit if found.model else self.choices["length_unit"].currentData()
        self.triples["block_size"].unit.setText(unit or "m")
        flagged: tuple[str, ...] = ("x", "y", "z") if lacking == "axes" else (lacking,)
        if lacking == "density" and not found.roles.get("density"):
            flagged += ("default_density",)
        for name, field in self._fields.items():
            for part_of_it in getattr(field, "fields", [field]):
                restyle(part_of_it, "flagged", name in flagged)

    def _lay_out(self) -> None:
        groups = {
            "Place and rock": {
                **{name: ROLES[name][0] for name in "xyz"},
                "sizes": "Size columns",
                "rock": ROLES["rock"][0],
                "under_ground": ROLES["under_ground"][0],
                "already_cut": "Cut blocks give",
            },
            "Value and tonnes": {
                "value": ROLES["value"][0],
                "more_values": "Other values",
                "value_per": "A value is of",
                **{name: ROLES[name][0] for name in ("tonnes", "density")},
                "default_density": "Default density",
                "mass_unit": "Mass in",
            },
            "Grid": {
                "block_size": "Block size",
                "grid": "Blocks",
                "bearing": "Bearing",
                "length_unit": "Lengths in",
                "z_down": "z is",
                "reblock": "Reblock by",
                "realisations": "Realisations",
            },
            "File": {
                "part": "Sheet",
                "columns": "Column names",
                "encoding": "Encoding",
                "decimal": "Decimals",
                "drop_strays": "Stray rows",
                "drop_duplicates": "Duplicates",
            },
        }
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.setSpacing(0)
        for title, labels in groups.items():
            panel = Panel(title)
            panel.add_form({label: self._fields[name] for name, label in labels.items()})
            panel.column.addStretch(1)
            row.addWidget(panel, 1)


def _fill(choice: Choice, automatic: str, options: Mapping[str, object], given: object) -> None:
    choice.offer({automatic: None, **options}, given)

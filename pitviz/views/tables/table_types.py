"""What every table is made of: headings, cells, and the way that each cell is shown."""

from collections.abc import Sequence
from typing import Literal, NamedTuple, TypeAlias

from pitviz.views.text import number_format

Kind: TypeAlias = Literal[
    "text", "count", "plain", "money", "tonnes", "ratio", "grade", "metal", "angle", "turn", "place"
]
Cell: TypeAlias = str | float | None


class Heading(NamedTuple):
    """A column's name and unit, and the kind of number that says how its cells are formatted."""

    name: str
    kind: Kind
    unit: str = ""

    @property
    def title(self) -> str:
        """The name, with the unit if the cells do not show it."""
        return f"{self.name} ({self.unit})" if self.kind == "plain" and self.unit else self.name

    def text(self, cell: Cell) -> str:
        """Format a cell briefly, for people to read."""
        if cell is None or isinstance(cell, str):
            return "–" if cell is None else cell
        if self.kind == "money":
            return number_format.money(cell, self.unit, digits=4)
        if self.kind in ("tonnes", "metal"):
            return number_format.metal(cell, self.unit)
        if self.kind == "grade":
            return number_format.grade(cell, self.unit)
        if self.kind in ("angle", "turn"):
            sign = "+" if self.kind == "turn" else ""
            return f"{cell:{sign}z.1f}°".replace("-", "−")
        if self.kind == "place":
            return number_format.coordinate(cell)
        if self.kind == "ratio":
            return f"{cell:z,.2f}" if self.name in ("Strip", "Life") else number_format.factor(cell)
        return number_format.trimmed(cell, 6)


class ResultTable(NamedTuple):
    title: str
    headings: Sequence[Heading]
    rows: Sequence[Sequence[Cell]]

    def texts(self) -> list[list[str]]:
        return [[h.text(c) for h, c in zip(self.headings, row, strict=True)] for row in self.rows]

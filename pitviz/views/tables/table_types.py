"""A table of unrounded figures, and the way that it is shown."""

from collections.abc import Sequence
from typing import NamedTuple

from pitviz.views.tables.columns import Cell, ColumnFormat, Heading, column_formats

__all__ = ["TOTAL", "Cell", "Heading", "ResultTable"]

TOTAL = "Total"


class ResultTable(NamedTuple):
    title: str
    headings: Sequence[Heading]
    rows: Sequence[Sequence[Cell]]
    is_nested: bool = False  # whether each row is a pit that holds the one before it
    has_total: bool = False  # whether the last row adds up the others
    # If each row has its own unit, these head the rows, whose first cells are then their names.
    row_headings: Sequence[Heading] = ()

    def titles(self) -> list[str]:
        """Return the headings, with the units that ``texts`` gives the cells in."""
        if self.row_headings:
            return [heading.name for heading in self.headings]
        return [shown.title for shown in self._column_formats()]

    def texts(self) -> list[list[str]]:
        """Return the cells for people to read. A column has one unit and one number of decimals."""
        if self.row_headings:
            return self._texts_by_row()
        formats = self._column_formats()
        return [[f.text(cell) for f, cell in zip(formats, row, strict=True)] for row in self.rows]

    def full_rows(self) -> list[Sequence[Cell]]:
        """Return the headings and then the unrounded rows, in the units that the headings name."""
        rows = list(self.rows)
        if self.row_headings:
            rows = [
                [h.full_title, *row[1:]] for h, row in zip(self.row_headings, rows, strict=True)
            ]
        return [[heading.full_title for heading in self.headings], *rows]

    def without_total(self) -> "ResultTable":
        return self._replace(rows=self.rows[:-1], has_total=False) if self.has_total else self

    def _column_formats(self) -> list[ColumnFormat]:
        columns = list(zip(*self.rows, strict=True)) or [()] * len(self.headings)
        return column_formats(self.headings, columns, self.is_nested)

    def _texts_by_row(self) -> list[list[str]]:
        formats = column_formats(self.row_headings, [row[1:] for row in self.rows])
        signs = [heading.is_signed for heading in self.headings[1:]]
        return [
            [shown.title, *map(shown.text, row[1:], signs)]
            for shown, row in zip(formats, self.rows, strict=True)
        ]

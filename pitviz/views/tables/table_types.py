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
    # If a column mixes units, the rows that agree in these columns get decimals of their own.
    grouped_by: Sequence[int] = ()

    def titles(self) -> list[str]:
        """Return the headings, with the units that ``texts`` gives the cells in."""
        if self.row_headings:
            return [heading.name for heading in self.headings]
        return [shown.title for shown in self._column_formats()]

    def texts(self) -> list[list[str]]:
        """Return the cells for people to read. In a column, each unit has its own decimals."""
        if self.row_headings:
            return self._texts_by_row()
        keys = [tuple(row[at] for at in self.grouped_by) for row in self.rows]
        groups: dict[object, list[Sequence[Cell]]] = {}
        for key, row in zip(keys, self.rows, strict=True):
            groups.setdefault(key, []).append(row)
        formats = {key: self._replace(rows=rows)._column_formats() for key, rows in groups.items()}
        return [
            [shown.text(cell) for shown, cell in zip(formats[key], row, strict=True)]
            for key, row in zip(keys, self.rows, strict=True)
        ]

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

"""The columns that give each row's lengths."""

from dataclasses import replace

from pitviz.model.settings.source import Source
from pitviz.readers.columns.roles import column_for
from pitviz.readers.table import Table


def with_sizes(table: Table, source: Source) -> Table:
    """Return the table with the size columns that the user names."""
    if source.sizes is None:
        return table
    return replace(table, sizes=tuple(column_for(table, "sizes", n, ()) for n in source.sizes))

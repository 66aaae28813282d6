"""A table from CSV, or from other text with one row a line."""

from pathlib import Path

from pitviz.model.settings.source import Source
from pitviz.readers.table import Table
from pitviz.readers.text.decoding import Report, load_text
from pitviz.readers.text.header import find_layout
from pitviz.readers.text.limits import excel_warnings
from pitviz.readers.text.parse_table import parse_table


def read_delimited(path: Path, source: Source, report: Report) -> Table:
    text = load_text(path, report, source.encoding)
    layout = find_layout(path.name, text.head(), source.columns)
    table = parse_table(text, layout._replace(decimal=source.decimal), report)
    table.warnings += excel_warnings(table.name, int(table.lines[-1]))
    return table

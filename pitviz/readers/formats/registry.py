"""The table in a file, whatever its format."""

from pathlib import Path

from pitviz.model.settings.source import Source
from pitviz.readers.formats.bare_values import is_bare
from pitviz.readers.formats.gslib import is_gslib, read_gslib
from pitviz.readers.formats.parquet import read_parquet
from pitviz.readers.formats.unsupported import binary_kind, refuse_surface
from pitviz.readers.table import Table
from pitviz.readers.text.decoding import Report, first_bytes, load_text, peek_lines
from pitviz.readers.text.header import find_layout
from pitviz.readers.text.parse_table import parse_table


def table_settings(source: Source) -> Source:
    """The part of a source that ``load_table`` depends on."""
    return Source(
        source.path,
        grid=source.grid,
        block_size=source.block_size,
        columns=source.columns,
        axes=source.axes,
        part=source.part,
        encoding=source.encoding,
        decimal=source.decimal,
    )


def load_table(source: Source, report: Report) -> Table | None:
    """None for a file of bare values."""
    path = Path(source.path)
    kind = binary_kind(path, first_bytes(path))
    if kind == "parquet":
        return read_parquet(path, source.decimal, report)
    if kind == "workbook":
        from pitviz.readers.formats.excel import read_workbook

        return read_workbook(path, source, report)
    if kind == "omf":
        from pitviz.readers.formats.omf import read_omf

        return read_omf(path, source.part, report)
    refuse_surface(path)
    head = peek_lines(path, source.encoding)
    if is_gslib(head):
        return read_gslib(load_text(path, report, source.encoding), source, report)
    if is_bare(head, source):
        return None
    text = load_text(path, report, source.encoding)
    layout = find_layout(path.name, text.head(), source.columns)
    return parse_table(text, layout._replace(decimal=source.decimal), report)

"""Opening a file to find its row in the table of formats."""

from functools import cache
from pathlib import Path

from pitviz.model.settings.source import Source
from pitviz.readers.formats.registry import (
    Content,
    Format,
    candidates,
    resolve,
    unsupported,
    wrong_content,
)
from pitviz.readers.text.decoding import first_bytes, peek_lines


def format_of(source: Source, wanted: Content) -> Format:
    """Return the row that reads ``wanted`` from the file, or raise ``InputError`` with why not."""
    path = Path(source.path)
    lines = cache(lambda: peek_lines(path, source.encoding))
    row = next(
        row
        for row in candidates(path, first_bytes(path))
        if wanted not in row.tried_as_points
        and (not row.first_lines or resolve(row.first_lines)(lines(), source))
    )
    if row.refusal:
        raise unsupported(path, row)
    if not row.holds(wanted):
        raise wrong_content(path, row, wanted)
    return row


def binary_format(path: Path) -> Format | None:
    """Return the row that knows the file by its first bytes, or None if it may be text."""
    row = next(row for row in candidates(path, first_bytes(path)) if not row.first_lines)
    return row if row.first_bytes else None

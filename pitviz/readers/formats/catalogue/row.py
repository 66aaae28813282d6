"""One row of the table of formats."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Literal, NamedTuple, TypeAlias

Content: TypeAlias = Literal["blocks", "surface", "outlines"]

ZIP, OFFICE, GZIP = b"PK\x03\x04", b"\xd0\xcf\x11\xe0", b"\x1f\x8b"  # how such files start
OMF_1 = b"\x84\x83\x82\x81"
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19]")


class Format(NamedTuple):
    """How to recognise one format, and how to read each kind of content that it holds.

    A file is of this format if it passes every test that the row gives. A function is named as
    ``module.function``, within ``pitviz.readers.formats``.
    """

    name: str
    suffixes: tuple[str, ...]  # lower case, with their dots; the file dialogs offer them

    any_suffix: bool = False  # whether a file with another suffix can be of this format too
    first_bytes: tuple[bytes, ...] = ()  # the file starts with one of these; for binary formats
    offset: int = 0  # where in the file those bytes are
    binary: bool = False  # whether the start must be no text, as where letters are the sign
    first_lines: str = ""  # (lines, source) -> bool

    # Blocks come either as a table, which is then fitted to a grid, or as a finished model.
    table: str = ""  # (path, source, report) -> Table
    model: str = ""  # (path, source, report, needs_value) -> BlockModel
    surface: str = ""  # (path, part, report) -> Surface
    outlines: str = ""  # (path, report) -> Linework
    contents: str = ""  # (path, report) -> what this very file holds, where files differ
    is_a_guess: bool = False  # whether the tests are so loose that only its own roles try it
    needs_unpacking: bool = False  # whether it cannot be read gzipped, although it is text
    holds_more: bool = False  # whether the format can hold other content, which is not read

    # For a format that is not read. It follows "<the file's name> is". In it and in the remedies,
    # {export} stands for the role's entry in EXPORTS, and {stem} for the name without its suffix.
    refusal: str = ""
    remedies: Mapping[Content, str] = {}  # what takes the place of {export}, for some roles
    usual_content: Content = "blocks"  # whose remedy a refused file gets if it has no role
    # Asked for content that it does not hold, a file is refused by name. For the content that is
    # listed here, a plain table of points is read even though it has this format's suffix.
    tried_as_points: tuple[Content, ...] = ()
    main_suffix: str = ""  # says which file to open when several of one name are dropped together

    def holds(self, content: Content) -> bool:
        return bool((self.table or self.model) if content == "blocks" else getattr(self, content))

    def fits(self, path: Path, start: bytes) -> bool:
        """Test the file's suffix and first bytes, but not its first lines."""
        if not self.any_suffix and path.suffix.lower() not in self.suffixes:
            return False
        if self.binary and not is_binary(start):
            return False
        return not self.first_bytes or start.startswith(self.first_bytes, self.offset)


def is_binary(start: bytes) -> bool:
    """Return whether a file that starts with these bytes is no text, even in UTF-16 or UTF-32."""
    if start.startswith((b"\xff\xfe", b"\xfe\xff", b"\0\0\xfe\xff")):
        return False
    even, odd = start[::2], start[1::2]
    for high, low in ((odd, even), (even, odd)):
        if high.count(0) > 0.7 * len(high) and low.count(0) < 0.05 * len(low):
            return False
    return _CONTROL.search(start) is not None

"""Telling the code page of text that is not UTF-8, from the headings that it then has."""

import re

from pitviz.readers.columns.known_names import is_known, unit_of
from pitviz.readers.columns.unit_names import is_unit

WESTERN = "cp1252"
CODE_PAGES = {  # the first wins a tie
    WESTERN: "Western European (Windows-1252)",
    "cp1251": "Cyrillic (Windows-1251)",
    "cp866": "Cyrillic (DOS 866)",
    "koi8-r": "Cyrillic (KOI8-R)",
    "cp850": "Western European (DOS 850)",
    "mac-roman": "Western European (Mac)",
    "mac-cyrillic": "Cyrillic (Mac)",
}
_HEAD_BYTES = 1 << 14
_HEAD_LINES = 60


def likely_code_page(start: bytes) -> str | None:
    """Return the code page that gives the most known headings and units, if any gives one."""
    lines = start[:_HEAD_BYTES].splitlines()[:_HEAD_LINES]
    head = b"\n".join(line for line in lines if not line.isascii())
    scores = {page: _known_words(head.decode(page, "replace")) for page in CODE_PAGES}
    best = max(scores, key=scores.__getitem__)
    return best if scores[best] else None


def _known_words(text: str) -> int:
    cells = {
        cell.strip() for marks in ('[\n\t;,|"]', r'[\s;,|"]') for cell in re.split(marks, text)
    }
    # One letter could be known by chance.
    words = (cell for cell in cells if not cell.isascii() and len(cell) > 1)
    return sum(_is_known(word) for word in words)


def _is_known(word: str) -> bool:
    unit = unit_of(word)
    if not unit.isascii() and is_unit(unit):
        return True
    name = word.partition("(")[0].strip()
    # A wrong code page turns letters into signs, which a name is compared without.
    if name.isascii() or not all(letter.isascii() or letter.isalnum() for letter in name):
        return False
    return is_known(name) or is_unit(name)

"""Fonts for the letters that the usual typeface lacks."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache
from itertools import groupby

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from pitviz.views.style import palette

_PREFERRED = ("msyh", "yugoth", "malgun", "segoeui.", "nirmala", "pingfang", "wqy", "dejavusans.")
_open = lru_cache(4)(FT2Font)


def runs(text: str, bold: bool = False, truetype: bool = False) -> Iterator[tuple[str, str]]:
    """Yield the text in pieces, each as the file of a font that has its letters and the piece."""
    for file, letters in groupby(text, lambda letter: _font_of(letter, bold, truetype)):
        yield file, "".join(letters)


def load_fonts() -> None:
    """Find the regular and the bold font in advance, because the first search for each is slow."""
    for bold in (False, True):
        _font_of("a", bold, False)


@lru_cache(4096)
def _font_of(letter: str, bold: bool, truetype: bool) -> str:
    weight = "bold" if bold else "normal"
    bundled = str(
        font_manager.findfont(font_manager.FontProperties(family=["DejaVu Sans"], weight=weight))
    )
    for file in (palette.font_file(bold), bundled):
        if _has(file, letter, truetype):
            return file
    return next((file for file in _installed() if _has(file, letter, truetype)), bundled)


@cache
def _installed() -> list[str]:
    def rank(file: str) -> tuple[int, int, str]:
        preferred = (at for at, name in enumerate(_PREFERRED) if name in file.lower())
        return next(preferred, len(_PREFERRED)), len(file), file

    return sorted(font_manager.findSystemFonts(), key=rank)


def _has(file: str, letter: str, truetype: bool) -> bool:
    with suppress(OSError, RuntimeError):
        font = _open(file)
        counts = font.get_sfnt_table("maxp")  # Only TrueType fonts have version 1 of this table.
        return bool(
            font.get_char_index(ord(letter)) and (not truetype or (counts and counts["version"][0]))
        )
    return False

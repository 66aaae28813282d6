"""Fonts for the letters that the usual typeface lacks."""

from collections.abc import Iterator
from contextlib import suppress
from functools import cache, lru_cache
from itertools import groupby

from matplotlib import font_manager
from matplotlib.ft2font import FT2Font

from pitviz.views import style

_LIKED = ("msyh", "yugoth", "malgun", "segoeui.", "nirmala", "pingfang", "wqy", "dejavusans.")


def runs(text: str, bold: bool = False) -> Iterator[tuple[str, str]]:
    """The text in pieces, each with the file of a TrueType font that has its letters."""
    for file, letters in groupby(text, lambda letter: _font_of(letter, bold)):
        yield file, "".join(letters)


@lru_cache(4096)
def _font_of(letter: str, bold: bool) -> str:
    usual = style.font_file(bold)
    if _has(usual, letter):
        return usual
    bundled = str(font_manager.findfont("DejaVu Sans"))
    if _has(bundled, letter):
        return bundled
    return next((file for file in _installed() if _has(file, letter)), bundled)


@cache
def _installed() -> list[str]:
    def rank(file: str) -> tuple[int, int, str]:
        liked = (at for at, name in enumerate(_LIKED) if name in file.lower())
        return next(liked, len(_LIKED)), len(file), file

    return sorted(font_manager.findSystemFonts(), key=rank)


def _has(file: str, letter: str) -> bool:
    with suppress(OSError, RuntimeError):
        font = FT2Font(file)
        # A PDF embeds TrueType outlines, and only those fonts count their points.
        counts = font.get_sfnt_table("maxp")
        return bool(font.get_char_index(ord(letter)) and counts and counts["version"][0])
    return False

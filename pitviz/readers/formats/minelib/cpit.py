"""The periods, discount rate and resource limits of a MineLib .cpit file."""

import io
import math
import re
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pitviz.model.block_model import ScheduleTerms
from pitviz.readers.formats.minelib.values import load
from pitviz.readers.text.decoding import Report
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.size_limits import MAX_PERIODS, MAX_RESOURCES

# Any line that starts with a letter opens a section. The groups are its keyword and the rest.
_HEADING = re.compile(r"\n[^\S\n]*([A-Za-z](?:[A-Za-z_]|[^\S\n])*)(.*)")
_BATCH = 50_000  # lines between two reports


class _Section(NamedTuple):
    line: int  # the line of its keyword, counted from 1
    words: list[str]  # after the keyword on that line
    body: str  # from the end of that line to the next keyword

    def rows(self, report: Report) -> Iterator[tuple[int, list[str]]]:
        """Yield the number and the words of each line that is neither blank nor a comment."""
        for line, text in enumerate(io.StringIO(self.body), self.line):
            if line % _BATCH == 0:
                report()
            if (words := text.split()) and words[0][0] not in "%#":
                yield line, words


def read_schedule_terms(path: Path, ids: IntArray, report: Report) -> ScheduleTerms:
    """Read the terms for a model whose row r is the block ``ids[r]``."""
    sections = _sections(b"".join(piece.data for piece in load(path, report).pieces).decode())

    def setting(keyword: str, least: float, most: float, kind: type[float]) -> float:
        try:
            (number,) = map(kind, sections[keyword.replace("_", "")].words)
        except (KeyError, ValueError):
            number = np.nan
        if not least <= number <= most:
            raise InputError(
                f"{path.name} needs a line {keyword}: with a number from {least} to {most}. "
                "Correct it."
            )
        return number

    def read_rows(keyword: str, take: Callable[[list[str]], None], form: str) -> None:
        if (section := sections.get(keyword.replace("_", ""))) is None:
            if count:
                raise InputError(f"{path.name} has no section {keyword}. Check that it is whole.")
            return
        for line, words in section.rows(report):
            try:
                take(words)
            except (ValueError, IndexError, KeyError, OverflowError):
                raise InputError(
                    f"{path.name}, line {line}: the line must hold {form}, within the counts at "
                    "the top of the file. Correct it."
                ) from None

    periods = int(setting("NPERIODS", 1, MAX_PERIODS, int))
    count = int(setting("NRESOURCE_SIDE_CONSTRAINTS", 0, MAX_RESOURCES, int))
    uses, limits = np.zeros((count, len(ids))), np.full((2, count, periods), np.nan)
    read_rows(
        "RESOURCE_CONSTRAINT_LIMITS",
        partial(_take_limit, limits),
        "a resource, a period, L, G or I, and its limits",
    )
    read_rows(
        "RESOURCE_CONSTRAINT_COEFFICIENTS",
        partial(_take_use, uses),
        "a block, a resource and an amount",
    )
    for resource, period in np.argwhere(np.isnan(limits[0]))[:1]:
        raise InputError(
            f"{path.name} has no limit for resource {resource} in its period {period}. Add one."
        )
    return ScheduleTerms(setting("DISCOUNT_RATE", 0, 1, float), uses[:, ids], *limits)


def _sections(text: str) -> dict[str, _Section]:
    """Return the sections by keyword, which is in capitals and has no underscores or spaces."""
    top, *parts = _HEADING.split("\n" + text)
    line, sections = top.count("\n") + 1, {}
    for keyword, rest, body in zip(parts[::3], parts[1::3], parts[2::3], strict=True):
        sections[re.sub(r"[_\s]", "", keyword).upper()] = _Section(line, rest.split(), body)
        line += body.count("\n") + 1
    return sections


def _take_limit(limits: FloatArray, words: list[str]) -> None:
    resource, period, kind, *given = words
    numbers = [_amount(word) for word in given]
    lower, upper = {"L": [-np.inf, *numbers], "G": [*numbers, np.inf], "I": numbers}[kind.upper()]
    limits[:, _index(resource), _index(period)] = lower, upper


def _take_use(uses: FloatArray, words: list[str]) -> None:
    block, resource, amount = words
    uses[_index(resource), _index(block)] = _amount(amount)


def _index(word: str) -> int:
    if not word.isdigit():
        raise ValueError
    return int(word)


def _amount(word: str) -> float:
    if not math.isfinite(number := float(word)):
        raise ValueError
    return number

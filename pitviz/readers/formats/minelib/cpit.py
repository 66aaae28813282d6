"""The periods, discount rate and resource limits of a MineLib .cpit file."""

import re
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pitviz.readers.formats.minelib.values import ID, load, read_objective
from pitviz.readers.text.decoding import Report
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.support.size_limits import MAX_PERIODS, MAX_RESOURCES


class Capacities(NamedTuple):
    discount_rate: float
    uses: FloatArray  # [resource, row of the model]
    lower: FloatArray  # [resource, period]
    upper: FloatArray


def read_capacities(path: Path, progress: Progress) -> Capacities:
    report = Report(progress, f"Reading {path.name}")
    sections = _sections(b"".join(piece.data for piece in load(path, report).pieces).decode())

    def setting(keyword: str, least: float, most: float, kind: type[float]) -> float:
        try:
            (number,) = map(kind, sections[keyword.replace("_", "")][0][1])
        except (KeyError, ValueError):
            number = np.nan
        if not least <= number <= most:
            raise InputError(
                f"{path.name} needs a line {keyword}: with a number from {least} to {most}. "
                "Correct it."
            )
        return number

    periods = int(setting("NPERIODS", 1, MAX_PERIODS, int))
    count = int(setting("NRESOURCE_SIDE_CONSTRAINTS", 0, MAX_RESOURCES, int))
    ids = read_objective(path, report).whole_numbers(ID)
    uses, limits = np.zeros((count, len(ids))), np.full((2, count, periods), np.nan)
    for keyword, take, form in (
        (
            "RESOURCECONSTRAINTLIMITS",
            partial(_take_limit, limits),
            "a resource, a period, L, G or I, and its limits",
        ),
        (
            "RESOURCECONSTRAINTCOEFFICIENTS",
            partial(_take_use, uses),
            "a block, a resource and an amount",
        ),
    ):
        if count and keyword not in sections:
            raise InputError(
                f"{path.name} has no section RESOURCE_CONSTRAINT_{keyword[18:]}. Check that it is "
                "whole."
            )
        for line, words in sections.get(keyword, [])[1:]:
            try:
                take(words)
            except (ValueError, IndexError, KeyError):
                raise InputError(
                    f"{path.name}, line {line}: the line must hold {form}, within the counts at "
                    "the top of the file. Correct it."
                ) from None
    for resource, period in np.argwhere(np.isnan(limits[0]))[:1]:
        raise InputError(
            f"{path.name} has no limit for resource {resource} in its period {period}. Add one."
        )
    return Capacities(setting("DISCOUNT_RATE", 0, 10, float), uses[:, ids], *limits)


def _sections(text: str) -> dict[str, list[tuple[int, list[str]]]]:
    """By keyword: the words after it on its line, then those of each line under it."""
    sections: dict[str, list[tuple[int, list[str]]]] = {}
    lines: list[tuple[int, list[str]]] = []
    for number, line in enumerate(text.split("\n"), 1):
        if keyword := re.match(r"\s*([A-Za-z][A-Za-z_\s]*)(.*)", line):
            lines = sections[re.sub(r"[_\s]", "", keyword[1]).upper()] = [
                (number, keyword[2].split())
            ]
        elif (words := line.split()) and words[0][0] not in "%#":
            lines.append((number, words))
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
    if not np.isfinite(number := float(word)):
        raise ValueError
    return number

"""Settings as people type them, on the command line and in the window."""

import re
from collections.abc import Iterator
from contextlib import contextmanager
from decimal import Decimal, InvalidOperation
from itertools import pairwise
from typing import Any

from pitviz.support.errors import InputError
from pitviz.support.size_limits import MAX_FACTOR, MAX_FACTORS, MAX_VALUE

USUAL_FACTORS = "0.4:1.4:0.05"


def parse_number(given: Any) -> float:
    """Take text or a Python number, and raise ``ValueError`` or ``TypeError`` for all else."""
    if isinstance(given, bool):
        raise TypeError
    return float(given)


def parse_whole(given: Any) -> int:
    if not (number := parse_number(given)).is_integer():
        raise ValueError
    return int(number)


def parse_names(given: Any) -> tuple[str, ...]:
    """Take a list of names, or text with commas between them."""
    return tuple(map(str.strip, given.split(",") if isinstance(given, str) else given))


@contextmanager
def reading(given: object, what: str, expected: str) -> Iterator[None]:
    """Turn a failure to convert what was given into a sentence that says what to give."""
    try:
        yield
    except InputError:
        raise
    except (TypeError, ValueError, OverflowError, KeyError):
        parts = given if isinstance(given, tuple | list) else [given]
        raise _unreadable(" ".join(map(str, parts)), what, f"Give {expected}.") from None


def parse_slopes(text: str) -> tuple[tuple[float, float], ...]:
    """Read one dip, such as ``45``, or azimuth:dip pairs, such as ``0:55,90:60``."""
    remedy = "Give one dip, such as 45, or azimuth:dip pairs, such as 0:55,90:60."
    pairs = [_numbers(pair, ":", "slopes", remedy) for pair in text.split(",")]
    if [len(pair) for pair in pairs] == [1]:
        return ((0.0, float(pairs[0][0])),)
    if any(len(pair) != 2 for pair in pairs):
        raise _unreadable(text, "slopes", remedy)
    return tuple((float(azimuth), float(dip)) for azimuth, dip in pairs)


def parse_tolerance(text: str) -> tuple[float, float]:
    """Read the degrees steeper and flatter from text such as ``1`` or ``1,2``."""
    remedy = "Give degrees, such as 1, or degrees steeper and flatter, such as 1,2."
    degrees = _numbers(text, ",", "tolerance", remedy)
    if len(degrees) > 2:
        raise _unreadable(text, "tolerance", remedy)
    return float(degrees[0]), float(degrees[-1])


def check_factor(factor: float, shells_by: str = "revenue") -> None:
    if shells_by == "ratio" and not 1 <= factor <= MAX_VALUE:
        raise InputError(f"A benefit-cost ratio of {factor:g} is out of range. Give 1 or more.")
    if shells_by == "cost" and not 0 <= factor <= MAX_VALUE:
        raise InputError(f"An added cost of {factor:g} is out of range. Give 0 or more.")
    if shells_by == "revenue" and not 0 <= factor <= MAX_FACTOR:
        raise InputError(
            f"A revenue factor of {factor:g} is out of range. "
            f"Give 0 to {MAX_FACTOR:g}, where 1 is the base price."
        )


def check_factor_count(count: float) -> None:
    if count > MAX_FACTORS:
        raise InputError(
            f"That makes {count:,.0f} shells, and the limit is {MAX_FACTORS:,}. Use a larger step."
        )


def parse_factors(text: str, shells_by: str = "revenue") -> tuple[float, ...]:
    """Read ``first:last:step``, with both ends included, or a list. Empty text is no shells."""
    remedy = "Give first:last:step, such as 0.3:1.2:0.1, or a list, such as 0.5,0.8,1."
    if not text.strip():
        return ()
    if ":" not in text:
        factors = _numbers(text, ",", "factors", remedy)
    else:
        numbers = _numbers(text, ":", "factors", remedy)
        if len(numbers) != 3 or numbers[1] < numbers[0] or float(numbers[2]) <= 0:
            raise _unreadable(text, "factors", remedy)
        first, last, step = numbers
        check_factor(float(first), shells_by)
        check_factor(float(last), shells_by)
        check_factor_count(float(last - first) // float(step))
        factors = [first + at * step for at in range(int((last - first) / step) + 1)] + [last]
    for factor in factors:
        check_factor(float(factor), shells_by)
    distinct = tuple(sorted(set(map(float, factors))))
    check_factor_count(len(distinct))
    return distinct


def parse_tonnage(text: str) -> float:
    """Read text such as ``250000000``, ``250,000,000``, ``2.5e8`` or ``250 Mt``."""
    number = r"[1-9]\d{0,2}(?:,\d{3}){2,}|[-+]?[\d.]+(?:[eE][-+]?\d+)?"
    found = re.fullmatch(rf"({number})([kKmMG]?)t?", "".join(text.split()))
    remedy = "Give tonnes, such as 250000000 or 250 Mt, with a point for decimals."
    if found is None:
        raise _unreadable(text, "a tonnage", remedy)
    digits, _, exponent = found[1].replace(",", "").lower().partition("e")
    try:
        return float(f"{digits}e{int(exponent or 0) + 3 * ' kmg'.index(found[2].lower())}")
    except ValueError:
        raise _unreadable(text, "a tonnage", remedy) from None


def parse_tonnages(text: str) -> tuple[float, ...]:
    """Read one tonnage, or a list with semicolons or commas between them."""
    # A comma before three digits marks thousands.
    return tuple(map(parse_tonnage, re.split(r";|,(?!\d{3}(?:[,;\s]|$))", text)))


def write_tonnage(tonnes: float) -> str:
    short = f"{tonnes / 1e6:.15g} Mt"
    return short if tonnes >= 1e6 and parse_tonnage(short) == tonnes else f"{tonnes:.17g}"


def write_factors(factors: tuple[float, ...]) -> str:
    """Return the shortest text that ``parse_factors`` reads back as these factors."""
    numbers = [Decimal(repr(factor)).normalize() for factor in factors]
    steps = {after - before for before, after in pairwise(numbers)}
    if len(numbers) > 3 and len(steps) == 1 and min(steps) > 0:
        return f"{numbers[0]:f}:{numbers[-1]:f}:{steps.pop().normalize():f}"
    return ", ".join(f"{number:f}" for number in numbers)


def _numbers(text: str, separator: str, setting: str, remedy: str) -> list[Decimal]:
    """Read the numbers as decimals, so that 0.3 + 7 × 0.1 is exactly 1."""
    try:
        numbers = [Decimal(part.strip().removesuffix("°")) for part in text.split(separator)]
    except InvalidOperation:
        raise _unreadable(text, setting, remedy) from None
    if not all(number.is_finite() for number in numbers):
        raise _unreadable(text, setting, remedy)
    return numbers


def _unreadable(text: str, setting: str, remedy: str) -> InputError:
    return InputError(f'"{" ".join(text.split())[:60]}" cannot be read as {setting}. {remedy}')

"""Seeded damage to files, for the tests that a reader ends only in a result or a message."""

import copy
import os
import re

from pitviz.support.errors import InputError

ROUNDS = int(os.environ.get("PITVIZ_FUZZ_ROUNDS", "60"))  # raise it for a longer search
_ODD_WORDS = (
    *(b"", b"-1", b"0", b"nan", b"inf", b"1e400", b"1e308", b"0.5", b"x", b"EOF", b'"', b"\xff"),
    *(b"999999999", b"99999999999", b"9223372036854775807", b"9" * 30, b"9" * 5000, "²".encode()),
)
_ODD_VALUES = (None, -1, 0, 0.5, 10**9, 10**30, 1e308, 1e-308, float("nan"), "", "x", [], {}, True)


def damaged_bytes(data, chance):
    """Return the data cut off, or with bytes flipped, dropped, repeated or set high."""
    data, at = bytearray(data), chance.randrange(len(data))
    way, end = chance.randrange(6), at + chance.randint(1, 9)
    if way == 0:
        del data[at:]
    elif way == 1:
        del data[at:end]
    elif way == 2:
        data[at:at] = data[at:end]
    elif way == 3:
        data[at:end] = b"\xff" * (end - at - 1) + b"\x07"
    else:
        for _ in range(chance.randint(1, 3)):
            data[chance.randrange(len(data))] ^= 1 << chance.randrange(8)
    return bytes(data)


def damaged_text(data, chance):
    """Return the text with a line or a word swapped, dropped, repeated or replaced."""
    if chance.random() < 0.25:
        return damaged_bytes(data, chance)
    parts = re.findall(chance.choice([rb"[^\n]*\n", rb"\S+\s+", rb"\S+\s+"]), data)
    one, other, way = chance.randrange(len(parts)), chance.randrange(len(parts)), chance.random()
    if way < 0.15:
        parts[one], parts[other] = parts[other], parts[one]
    elif way < 0.4:
        parts[one] *= chance.choice([0, 2])
    else:
        parts[one] = chance.choice(_ODD_WORDS) + parts[one][-1:]
    return b"".join(parts)


def damaged_json(document, chance):
    """Return a copy with one entry dropped, or replaced by an odd value or by another entry."""
    document = copy.deepcopy(document)
    places = list(_places(document))
    (owner, key), (donor, taken), way = (
        chance.choice(places),
        chance.choice(places),
        chance.random(),
    )
    if way < 0.2:
        del owner[key]
    else:
        owner[key] = copy.deepcopy(donor[taken] if way < 0.4 else chance.choice(_ODD_VALUES))
    return document


def outcomes(readings):
    """Call each reading, and return how they ended. Any other exception fails the test."""
    seen = set()
    for reading in readings:
        try:
            reading()
            seen.add("result")
        except InputError as fault:
            assert len(str(fault).splitlines()) == 1
            seen.add("message")
    return seen


def _places(owner):
    for key in owner if isinstance(owner, dict) else range(len(owner)):
        yield owner, key
        if isinstance(owner[key], dict | list):
            yield from _places(owner[key])

"""Standard output and error, made safe for any text and any code page."""

import codecs
import io
import os
import sys
from contextlib import suppress

_HANDLER = "pitviz-plain"
_PLAIN = {"×": "x", "−": "-", "–": "-", "’": "'", "°": " deg", "³": "3", "…": "...", "\u202f": " "}
_CONTROLS = dict.fromkeys([*range(0x20), *range(0x7F, 0xA0), 0x2028, 0x2029], " ")


def prepare_streams() -> None:
    """Make the streams spell out what their encoding lacks. A Windows pipe is cp1252 or cp437."""
    codecs.register_error(_HANDLER, _spell_plainly)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors=_HANDLER)


def one_line(text: str) -> str:
    """Replace with spaces the line breaks and terminal codes that a file or its name may hold."""
    return text.translate(_CONTROLS)


def say(message: str) -> None:
    """Write one line to stderr, which leaves stdout to the result."""
    if sys.stderr is not None:  # Given None, print would write to stdout.
        with suppress(OSError):
            print(one_line(message), file=sys.stderr, flush=True)


def abandon_stdout() -> None:
    """If stdout cannot be flushed, keep Python from complaining again as it exits."""
    try:
        print(end="", flush=True)
    except OSError:
        with suppress(OSError):
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())


def _spell_plainly(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    lacking = error.object[error.start : error.end]
    return "".join(_PLAIN.get(letter) or ascii(letter)[1:-1] for letter in lacking), error.end

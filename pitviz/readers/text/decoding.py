"""Turning a file's bytes into UTF-8 text, whatever its compression, encoding and line ends."""

import codecs
import gzip
import re
import zlib
from collections import deque
from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass
from itertools import chain
from pathlib import Path
from typing import NamedTuple

import numpy as np

from pitviz.model.caveats import Caveat, GoTo, remark
from pitviz.readers.formats.registry import START_BYTES, refuse_unsupported
from pitviz.readers.text.code_pages import CODE_PAGES, WESTERN, likely_code_page
from pitviz.readers.text.limits import check_expansion
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.support.size_limits import require_memory

PIECE_BYTES = 4 << 20  # small enough that no step on one piece delays a cancel or the window
_PEEK_BYTES = 1 << 18
_CACHED_BYTES = 1 << 17  # a mask this small needs no fresh pages
_PEEK_LINES = 400
_MEMORY_PER_BYTE = 3  # for the text, its parsed pieces and the finished columns
_BYTE_ORDER_MARKS = (  # UTF-32's mark starts with UTF-16's, so it comes first
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_GZIP = b"\x1f\x8b"
_CONTROL = re.compile(rb"[\x00-\x08\x0e-\x19\x1b]")
_LINE_END = re.compile(r"\r{0,2}\n|\r")


@dataclass(frozen=True)
class Report:
    """A callback that reports the progress of one task. Each call is a chance to cancel."""

    progress: Progress
    task: str

    def __call__(self, share: float | None = None) -> None:
        self.progress(self.task, share)


class Piece(NamedTuple):
    """Whole lines of UTF-8, each ending in LF or CRLF."""

    data: bytes
    first_line: int  # from 1
    line_count: int


class Text(NamedTuple):
    path: Path
    pieces: list[Piece]
    warnings: tuple[Caveat, ...] = ()

    def head(self) -> list[str]:
        """Return the first lines, without their line ends."""
        lines = self.pieces[0].data.split(b"\n", _PEEK_LINES)[:-1]
        return [line.decode().rstrip("\r") for line in lines]

    def from_line(self, line: int) -> list[Piece]:
        """Return the pieces from ``line`` onward. That line must be one of those in ``head``."""
        (data, _, count), skip = self.pieces[0], line - 1
        first = Piece(data.split(b"\n", skip)[-1], line, count - skip)
        return [piece for piece in (first, *self.pieces[1:]) if piece.line_count]


def count_byte(data: bytes, byte: str) -> int:
    """Count one byte. This is several times as fast as ``bytes.count``, and frees the GIL."""
    slices = np.array_split(np.frombuffer(data, np.uint8), len(data) // _CACHED_BYTES + 1)
    return sum(int(np.count_nonzero(part == ord(byte))) for part in slices)


def first_bytes(path: Path) -> bytes:
    with closing(_raw_blocks(path, START_BYTES)) as blocks:
        return next(blocks, b"")


def peek_lines(path: Path, encoding: str | None = None) -> list[str]:
    """Return the first lines, decoded well enough to tell the format without reading it all."""
    with closing(_raw_blocks(path, _PEEK_BYTES)) as blocks:
        start = next(blocks, b"")
    text = start.decode(_first_encoding(start, encoding), errors="replace")
    return _LINE_END.split(text, _PEEK_LINES)[:_PEEK_LINES]


def stream_lines(path: Path, encoding: str | None = None) -> Iterator[str]:
    """Yield the lines one by one, for a file of numbers that is too large to hold in memory."""
    if first_bytes(path) and _is_gzip(path):
        # Lines are slow to go through, so a file that expands too far is refused before them.
        deque(_raw_blocks(path, PIECE_BYTES), maxlen=0)
    with closing(_raw_blocks(path, _PEEK_BYTES)) as blocks:
        start = next(blocks, b"")
        name = _first_encoding(start, encoding)
        waiting: list[str] = []
        for text in codecs.iterdecode(chain([start], blocks), name, errors="replace"):
            waiting.append(text)
            if "\n" in text or "\r" in text:
                *lines, rest = _LINE_END.split("".join(waiting).removesuffix("\r"))
                # The next block may start with the LF that belongs to a last CR.
                waiting = [rest, "\r" if text.endswith("\r") else ""]
                yield from lines
    yield from _LINE_END.split("".join(waiting).rstrip("\r"))


def load_text(path: Path, report: Report, encoding: str | None = None) -> Text:
    blocks: list[bytes] = []
    for block in _raw_blocks(path, PIECE_BYTES):
        blocks.append(block)
        report()
        if len(blocks) % 32 == 0:  # checked as it grows, since a .gz does not tell its size
            require_memory(len(blocks) * PIECE_BYTES * _MEMORY_PER_BYTE, path.name)
    blocks, warnings = _to_utf8(path, blocks, report, encoding)
    if blocks and _CONTROL.search(blocks[0], 0, 4096):
        raise _not_text(path)
    pieces, line = [], 1
    for data in _whole_lines(blocks):
        report()
        if b"\0" in data:
            raise _not_text(path)
        data = _without_lone_returns(data)
        pieces.append(Piece(data, line, count_byte(data, "\n")))
        line += pieces[-1].line_count
    if not pieces:
        raise empty_file(path)
    return Text(path, pieces, warnings)


def empty_file(path: Path) -> InputError:
    return InputError(f"{path.name} is empty. Export it again.")


def _not_text(path: Path) -> InputError:
    return InputError(f"{path.name} is not a text file, or is damaged. Export it again, as text.")


def _is_gzip(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(len(_GZIP)) == _GZIP


def _raw_blocks(path: Path, size: int) -> Generator[bytes, None, None]:
    if path.is_dir():
        raise InputError(f"{path} is a folder. Choose a file inside it.")
    try:
        with path.open("rb") as file:
            start = file.peek(START_BYTES)
            refuse_unsupported(path, start)
            stream = gzip.GzipFile(fileobj=file) if start.startswith(_GZIP) else file
            unpacked = 0
            while block := stream.read(size):
                unpacked += len(block)
                if stream is not file:
                    check_expansion(path.name, file.tell(), unpacked)
                yield block
    except (FileNotFoundError, NotADirectoryError):
        raise InputError(f"{path} does not exist. Check the name and the folder.") from None
    except (EOFError, zlib.error, gzip.BadGzipFile):
        raise InputError(
            f"{path.name} is a damaged or cut-off .gz file. Copy or compress it again."
        ) from None
    except OSError as error:
        raise InputError(
            f"{path} cannot be read ({error.strerror or error}). "
            "Close any program that has it open, and check that you may read it."
        ) from None


def _first_encoding(start: bytes, given: str | None) -> str:
    """Return the encoding as far as the start of a file shows it."""
    if known := _wide_encoding(start) or given:
        return known
    try:
        codecs.getincrementaldecoder("utf-8")().decode(start)
    except UnicodeError:
        if not start.startswith(codecs.BOM_UTF8):
            return likely_code_page(start) or WESTERN
    return "utf-8-sig"


def _wide_encoding(start: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if start.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as a zero in every other byte.
    even, odd = start[0:4096:2], start[1:4096:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.7 * len(high) and low.count(0) < 0.05 * len(low):
            return encoding
    return None


def _to_utf8(
    path: Path, blocks: list[bytes], report: Report, encoding: str | None
) -> tuple[list[bytes], tuple[Caveat, ...]]:
    if not blocks:
        return blocks, ()
    wide = _wide_encoding(blocks[0])
    if not wide:
        blocks = [blocks[0].removeprefix(codecs.BOM_UTF8), *blocks[1:]]
        if all(block.isascii() for block in blocks):
            return blocks, ()
    try:
        return _recode(blocks, wide or encoding or "utf-8", "strict", report), ()
    except UnicodeError:
        if wide:
            raise _not_text(path) from None
        if encoding:
            raise InputError(
                f"{path.name} is not in {encoding}. Choose another encoding."
            ) from None
    page = likely_code_page(blocks[0]) or WESTERN
    warning = remark(
        "The encoding was guessed",
        f"{path.name} is not UTF-8, so its letters were read as {CODE_PAGES[page]}. "
        "Numbers are not affected. If names look wrong, set the encoding.",
        GoTo("source.encoding"),
    )
    return _recode(blocks, page, "replace", report), (warning,)


def _recode(blocks: list[bytes], encoding: str, errors: str, report: Report) -> list[bytes]:
    recoded = []
    for text in codecs.iterdecode(blocks, encoding, errors):
        report()
        recoded.append(text.encode())
    return recoded


def _whole_lines(blocks: list[bytes]) -> Iterator[bytes]:
    """Yield the blocks cut again at line ends, without the blank lines that end the file."""
    last = b""
    while blocks and not last.strip():
        last = blocks.pop().rstrip(b"\r\n\x1a")  # old DOS programs end a file with Ctrl-Z
    if not last.strip():
        return
    waiting: list[bytes] = []
    for block in blocks:
        waiting.append(block)
        if b"\n" in block or b"\r" in block:
            cut = _last_row_end(data := b"".join(waiting))
            waiting = [data[cut:]]
            if cut:
                yield data[:cut]
    yield b"".join([*waiting, last, b"\n"])


def _last_row_end(data: bytes) -> int:
    """Return the index just past the last line end outside a quoted cell, or 0 if there is none."""
    end = b"\n" if b"\n" in data else b"\r"
    last = cut = data.rfind(end, 0, -1) + 1
    quotes = count_byte(data[:cut], '"') if b'"' in data else 0
    for _ in range(_PEEK_LINES):
        if quotes % 2 == 0:
            return cut
        previous = data.rfind(end, 0, cut - 1) + 1
        quotes, cut = quotes - data.count(b'"', previous, cut), previous
    return last  # there is a stray quote, which the parser reports if it matters


def _without_lone_returns(data: bytes) -> bytes:
    if b"\r" not in data:
        return data
    codes = np.frombuffer(data, np.uint8)
    if codes[-1] == ord("\n") and not ((codes[:-1] == ord("\r")) & (codes[1:] != ord("\n"))).any():
        return data
    return data.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")

"""A hash of a module's source, and of all the project's source that it imports."""

import hashlib
import re
import time
from collections.abc import Iterator
from functools import cache
from pathlib import Path

_PACKAGE = Path(__file__).parents[1]
_STARTED = time.time()
# This finds "from pitviz.a import b, c", with or without brackets, and "import pitviz.a".
_IMPORT = re.compile(
    rb"^[ \t]*(?:from (pitviz[\w.]*) import (\([^)]*\)|.*)|import (pitviz[\w.]*))", re.MULTILINE
)


def source_hash(module: str) -> str:
    """Return the hash. Raise ``OSError`` if a file is unreadable or has changed since start-up."""
    digests: dict[str, bytes] = {}
    waiting = [module]
    while waiting:
        if (name := waiting.pop()) not in digests:
            digests[name], imported = _read(name)
            waiting += imported
    return hashlib.sha256(repr(sorted(digests.items())).encode()).hexdigest()


@cache
def _read(module: str) -> tuple[bytes, tuple[str, ...]]:
    """Return the hash of one module's file, and the project's modules that it imports."""
    path = _file_of(module)
    if path is None:
        raise FileNotFoundError(f"{module} has no source file.")
    source = path.read_bytes()
    if _STARTED < path.stat().st_mtime <= time.time():
        raise OSError(f"{path} has changed since this program started.")
    return hashlib.sha256(source).digest(), tuple(_imported_by(source))


def _imported_by(source: bytes) -> Iterator[str]:
    for origin, names, whole in _IMPORT.findall(source):
        module = (origin or whole).decode()
        yield module
        if _place_of(module).is_dir():  # What is taken from a package may be a module.
            inner = (f"{module}.{name.decode()}" for name in re.findall(rb"\w+", names))
            yield from filter(_file_of, inner)


def _place_of(module: str) -> Path:
    return _PACKAGE.joinpath(*module.split(".")[1:])


def _file_of(module: str) -> Path | None:
    place = _place_of(module)
    return next(filter(Path.is_file, (place / "__init__.py", place.with_suffix(".py"))), None)

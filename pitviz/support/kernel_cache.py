"""Compiled kernels, kept in the user's cache folder between runs.

This replaces numba's own cache, which trusts damaged files, writes beside the source, and does not
notice an edit to a constant, a callee or a NamedTuple in another file.

Each module has a folder, named by a hash of its source, of the source that it imports, and of the
compiler. Each compiled signature is one file with a checksum. There is no index for two programs to
fight over, and whatever cannot be read or written costs only the time to compile.
"""

import hashlib
import os
import pickle
import re
import secrets
import shutil
import sys
import time
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
import platformdirs
from numba.core import compiler, config, serialize, sigutils

from pitviz.support.source_hash import source_hash

_KEPT_VERSIONS = 3  # A module keeps this many folders, so that several installs can take turns.
_KEPT_SECONDS = 60 * 24 * 3600  # A folder that is not used for this long is removed.
_FOLDER_NAME = re.compile(r"([\w.]+)-[0-9a-f]{16}")
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def cache_root() -> Path:
    """Return the folder that holds every module's folder."""
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen) / "pitviz-kernels"
    return platformdirs.user_cache_path("pitviz", appauthor=False) / "kernels"


def module_folder(module: str) -> Path | None:
    """Return the folder for this module's kernels, or None if they cannot be kept safely."""
    versions = sys.version, numba.__version__, llvmlite.__version__, np.__version__
    try:
        key = _short_hash(source_hash(module), versions, config.BOUNDSCHECK, int(config.OPT))
        folder = cache_root() / f"{module.removeprefix('pitviz.')}-{key}"
    except (OSError, RuntimeError):  # The second means that the user has no home folder.
        return None
    with suppress(OSError):
        os.utime(folder)  # This marks it as in use.
    return folder


class KernelCache:
    """The files of one kernel. numba calls these methods by their names."""

    def __init__(self, folder: Path, kernel: str) -> None:
        self.cache_path, self._kernel = folder, kernel

    def load_overload(self, signature: Any, context: Any) -> Any:
        """Return the compiled kernel, or None to have numba compile it and save it again."""
        context.refresh()
        try:
            path = self._file(signature, context.codegen())
            stored = path.read_bytes()
            checksum, payload = stored[:_CHECKSUM_BYTES], stored[_CHECKSUM_BYTES:]
            # Damaged machine code could crash or give wrong numbers, so it is never loaded.
            if checksum != _checksum(path, payload):
                return None
            return compiler.CompileResult._rebuild(context, *pickle.loads(payload))
        except Exception:  # Unpickling can raise anything.
            return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:  # It holds addresses of this process.
            return
        with suppress(OSError):
            if not self.cache_path.is_dir():
                self.cache_path.mkdir(mode=0o700, parents=True, exist_ok=True)
                _remove_old_folders(self.cache_path.parent)
            path = self._file(signature, compiled.codegen)
            payload = serialize.dumps(compiled._reduce())
            # On Windows, tempfile would try for ever in a folder that cannot be written to.
            draft = path.with_name(f"{secrets.token_hex(4)}.draft")
            try:
                draft.write_bytes(_checksum(path, payload) + payload)
                draft.replace(path)
            finally:
                draft.unlink(missing_ok=True)

    def _file(self, signature: Any, codegen: Any) -> Path:
        arguments, _ = sigutils.normalize_signature(signature)
        processor = codegen.magic_tuple()
        key = _short_hash([_describe(argument) for argument in arguments], processor)
        return self.cache_path / f"{self._kernel}-{key}.bin"


def _describe(kind: Any) -> object:
    """Describe an argument's type. numba's own name for a NamedTuple leaves out its fields."""
    if isinstance(kind, numba.types.BaseNamedTuple):
        origin = kind.instance_class
        return origin.__module__, origin.__qualname__, kind.fields, [*map(_describe, kind)]
    if isinstance(kind, numba.types.BaseTuple):
        return [*map(_describe, kind)]
    return str(kind)


def _short_hash(*parts: object) -> str:
    return hashlib.sha256(repr(parts).encode()).hexdigest()[:16]


def _checksum(path: Path, payload: bytes) -> bytes:
    """Hash the payload with its file's name, so that a sound file in the wrong place is refused."""
    return hashlib.sha256(f"{path.parent.name}/{path.name}".encode() + payload).digest()


def _remove_old_folders(root: Path) -> None:
    by_module: dict[str, list[tuple[float, Path]]] = {}
    for folder in root.iterdir():
        if found := _FOLDER_NAME.fullmatch(folder.name):
            with suppress(OSError):  # Another program may be removing it too.
                by_module.setdefault(found[1], []).append((folder.stat().st_mtime, folder))
    for folders in by_module.values():
        for rank, (used, folder) in enumerate(sorted(folders, reverse=True)):
            if rank >= _KEPT_VERSIONS or time.time() - used > _KEPT_SECONDS:
                shutil.rmtree(folder, ignore_errors=True)

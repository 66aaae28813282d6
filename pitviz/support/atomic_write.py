"""Writing a file so that it is either whole or not there, and never in place of an input."""

import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from pitviz.support.errors import InputError


def check_target(path: Path, inputs: Iterable[Path]) -> None:
    """Raise ``InputError`` for what would stop ``replacing`` and can be known beforehand."""
    with _explained(path):
        if path.is_dir():
            raise InputError(f"{path} is a folder. Give the name of a file.")
        if not path.parent.is_dir():
            raise InputError(
                f"{path.name} cannot be written: the folder {path.parent} does not exist. "
                "Create it, or choose another."
            )
        if path.exists():
            if any(source.exists() and path.samefile(source) for source in inputs):
                raise InputError(
                    f"{path.name} is an input of this model, and is never replaced. "
                    "Choose another name."
                )
            path.open("r+b").close()  # This fails if it is read-only, or open in Excel.
        _new_draft(path).unlink()


@contextmanager
def replacing(path: Path, inputs: Iterable[Path]) -> Iterator[Path]:
    """Yield a draft to write, and move it to ``path`` if all goes well."""
    check_target(path, inputs)
    with _explained(path):
        draft = _new_draft(path)
        try:
            yield draft
            # Without this flush, a power cut could leave the new name on an empty file.
            with draft.open("r+b") as file:
                os.fsync(file.fileno())
            draft.replace(path)
        finally:
            with suppress(OSError):
                draft.unlink(missing_ok=True)


def _new_draft(path: Path) -> Path:
    # tempfile is not used: its files are private to their owner, and exports are for colleagues.
    draft = path.with_name(f"~pitviz-{secrets.token_hex(4)}{path.suffix.lower()}")
    draft.touch(exist_ok=False)
    return draft


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    """Turn a failure to write into an ``InputError`` that gives the cause and the remedy."""
    try:
        yield
    except PermissionError:
        raise InputError(
            f"{path} cannot be written: it is open in another program, such as Excel, or is "
            "read-only. Close it, or choose another name or folder."
        ) from None
    except OSError as error:
        cause = " ".join(str(error.strerror or error).split())
        raise InputError(
            f"{path} cannot be written ({cause}). "
            "Check the name and the free space on the disk, or choose another folder."
        ) from None

"""Results to files. The extension picks the format. Internal."""

from collections.abc import Callable, Iterable
from pathlib import Path
from typing import NamedTuple

from pitviz.export.files import check_target, replacing
from pitviz.export.membership import pit_by_row, shell_by_row
from pitviz.export.rows import write_rows
from pitviz.model.errors import InputError
from pitviz.model.progress import Progress, silent
from pitviz.study.result import Result

__all__ = ["FORMATS", "Format", "check_export", "write"]


class Format(NamedTuple):
    extension: str  # lower case, with its dot
    description: str
    writer: Callable[[Result, Path, Progress], None]


def _write_csv(result: Result, path: Path, progress: Progress) -> None:
    extra = {"in_pit": pit_by_row(result).view("u1"), "shell": shell_by_row(result)}
    write_rows(result.model, extra, path)


def _write_png(result: Result, path: Path, progress: Progress) -> None:
    from pitviz.export.picture import write_picture  # loads VTK, which takes seconds

    write_picture(result, path, progress)


FORMATS = (
    Format(".csv", "Blocks with their pit and shell", _write_csv),
    Format(".png", "Picture of the pit", _write_png),
)


def check_export(path: Path, inputs: Iterable[Path]) -> None:
    """Raise ``InputError`` now for what would stop ``write`` after a long solve."""
    _format_of(path)
    check_target(path, inputs)


def write(result: Result, path: Path, progress: Progress = silent) -> None:
    """Write the whole file, or raise and leave ``path`` as it was."""
    writer, stage = _format_of(path).writer, f"Writing {path.name}"
    with replacing(path, result.model.files) as draft:
        progress(stage, None)
        writer(result, draft, progress)
        progress(stage, 1.0)  # the last chance to cancel


def _format_of(path: Path) -> Format:
    for known in FORMATS:
        if path.suffix.lower() == known.extension:
            return known
    raise InputError(
        f'"{path.name}" is not a kind of file that pitviz writes. '
        f"End its name with {' or '.join(known.extension for known in FORMATS)}."
    )

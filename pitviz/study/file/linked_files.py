"""The files that a study points to: their paths as saved, and whether they are still the same."""

import hashlib
import os
from collections.abc import Callable, Mapping
from dataclasses import replace
from pathlib import Path
from typing import Any, Literal, TypeAlias

from pitviz.model.caveats import Caveat, caution, remark
from pitviz.model.settings.source import DEMO, MINELIB_SUFFIXES, Source
from pitviz.model.settings.study import FILE_SETTINGS
from pitviz.readers.geometry.companions import companions_of
from pitviz.support.errors import InputError, MissingSettingError
from pitviz.support.progress import Progress, silent

Link: TypeAlias = Literal["path", "topography"]  # a field of Source
Digests: TypeAlias = Mapping[Link, str]
RunKind: TypeAlias = Literal["schedule", "risk"]
LatestRuns: TypeAlias = Mapping[tuple[str, RunKind], str]
"""For a scenario and a kind of run, the key of its latest run in the store beside the study."""

DIGEST_KEYS: dict[Link, str] = {"path": "sha256", "topography": "topography_sha256"}
_WHAT: dict[Link, str] = {"path": "model", "topography": "topography"}
_RELINK: dict[Link, str] = {
    "path": "give its new place with --model",
    "topography": "give its new place with --topography",
}
_CHUNK = 1 << 23


def linked_files(source: Source) -> dict[Link, Path]:
    paths = {link: getattr(source, link) for link in DIGEST_KEYS}
    return {link: Path(path) for link, path in paths.items() if path not in (None, DEMO)}


def digests_of(source: Source, progress: Progress = silent) -> dict[Link, str]:
    """Return the SHA-256 of each linked file, by which a later change to it is noticed."""
    return {link: _digest(path, progress) for link, path in linked_files(source).items()}


def as_saved(path: Path, folder: Path) -> str:
    """Return the path relative to the folder, so that a study and its model can move together."""
    try:
        saved = Path(os.path.relpath(path, folder)).as_posix()
    except ValueError:  # The path is on another drive.
        return path.absolute().as_posix()
    return f"./{saved}" if saved == DEMO else saved


def as_found(saved: str, folder: Path) -> str:
    """Return the absolute path that a study in this folder means by a saved path."""
    return (
        saved if saved == DEMO else os.path.normpath(folder.absolute() / saved.replace("\\", "/"))
    )


def repoint(tables: dict[str, Any], move: Callable[[str], str]) -> None:
    """Apply ``move``, in place, to the paths that have no digest: realisations and the logo.

    The tables need not have been checked against the schema.
    """
    if isinstance(shown := tables.get("presentation"), dict) and isinstance(shown.get("logo"), str):
        shown["logo"] = move(shown["logo"])
    others = tables.get("scenario")
    for scenario in [tables, *(others if isinstance(others, list) else ())]:
        for section, key in FILE_SETTINGS:
            table = scenario.get(section) if isinstance(scenario, dict) else None
            if isinstance(table, dict) and isinstance(paths := table.get(key), list):
                table[key] = [move(path) if isinstance(path, str) else path for path in paths]


def relink(
    source: Source, saved: Digests, study_file: Path, progress: Progress = silent
) -> tuple[Source, Digests, list[Caveat]]:
    """Find the source's files, looking beside the study for any that have moved.

    Return the updated source, the files' digests, and a note on each file that moved or changed.
    """
    digests, notes = {}, []
    for link, path in linked_files(source).items():
        what, beside = _WHAT[link], study_file.absolute().with_name(path.name or "?")
        if os.path.lexists(path):
            digests[link] = _digest(path, progress)
            if link in saved and digests[link] != saved[link]:
                notes.append(
                    caution(
                        "An input file has changed",
                        f"The {what} {path.name} has changed since {study_file.name} was saved, so "
                        "the results may differ.",
                    )
                )
        elif beside.is_file() and _digest(beside, progress) == saved.get(link):
            digests[link] = saved[link]
            notes.append(
                remark(
                    "An input file has moved",
                    f"The {what} {path.name} has moved, and was found beside the study.",
                )
            )
            changes: dict[str, str] = {link: str(beside)}
            source = replace(source, **changes)  # type: ignore[arg-type]
        else:
            raise MissingSettingError(
                f"The {what} of {study_file.name} is no longer at {path}.",
                f"Put it back, or {_RELINK[link]}.",
                link,
            )
    return source, digests, notes


def _digest(path: Path, progress: Progress) -> str:
    files = [path, *companions_of(path)]
    if path.suffix.lower() in MINELIB_SUFFIXES:  # A MineLib instance is several files.
        spellings = (map(path.with_suffix, (suffix, suffix.upper())) for suffix in MINELIB_SUFFIXES)
        files = [file for both in spellings if (file := next(filter(Path.exists, both), None))]
    digest = hashlib.sha256()
    try:
        for file in files:
            with file.open("rb") as stream:
                while chunk := stream.read(_CHUNK):
                    progress(f"Checking {file.name}", None)
                    digest.update(chunk)
    except OSError as error:
        raise InputError(
            f"{path} cannot be read ({error.strerror}). Check that it is there, and not open."
        ) from None
    return digest.hexdigest()

"""The other files that a surface's file is read with, such as the .str of a Surpac .dtm."""

import re
from contextlib import suppress
from pathlib import Path

_WORLD_FILES = (".tfw", ".tifw", ".tiffw", ".wld")
_LONGEST_HEADER = 1024  # bytes


def companions_of(path: Path) -> list[Path]:
    """Return those that exist."""
    find = {".dtm": string_file_of, ".tif": world_file_of, ".tiff": world_file_of}
    found = find[suffix](path) if (suffix := path.suffix.lower()) in find else None
    return [found] if found else []


def string_file_of(dtm: Path) -> Path | None:
    """Return the .str of the same name, or else the one that the DTM's first line names."""
    named = ""
    with suppress(OSError), dtm.open("rb") as file:
        header = file.readline(_LONGEST_HEADER).decode("utf-8-sig", errors="replace")
        named = re.split(r"[\\/]", re.split("[,;]", header)[0].strip())[-1]
    return beside(dtm, f"{dtm.stem}.str", *([named] if named.lower().endswith(".str") else []))


def world_file_of(tiff: Path) -> Path | None:
    return beside(tiff, *(tiff.stem + suffix for suffix in _WORLD_FILES))


def beside(path: Path, *names: str) -> Path | None:
    """Return the first of these files that is in the same folder, in upper or lower case."""
    with suppress(OSError):
        present = sorted(file.name for file in path.parent.iterdir())
        for name in names:
            alike = [other for other in present if other.casefold() == name.casefold()]
            if alike:
                return path.with_name(name if name in alike else alike[0])
    return None

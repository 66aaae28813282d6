"""The files that ship with pitviz, such as the style sheet, the demo's study and the manual."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]


def shipped_folder(name: str) -> Path:
    """Return a folder that a wheel has inside the package, and a checkout has beside it."""
    packaged = _PACKAGE / name
    return packaged if packaged.is_dir() else _PACKAGE.parent / name


def read_resource(name: str) -> str:
    return (shipped_folder("resources") / name).read_text(encoding="utf-8")

"""The files that ship with pitviz, such as the style sheet and the demo's study."""

from pathlib import Path

_PACKAGE = Path(__file__).parents[1]


def read_resource(name: str) -> str:
    """Return a resource's text. A wheel has it inside the package, and a checkout beside it."""
    packaged = _PACKAGE / "resources" / name
    path = packaged if packaged.exists() else _PACKAGE.parent / "resources" / name
    return path.read_text(encoding="utf-8")

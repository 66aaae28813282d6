"""The layout and the theme as the user left them, and the file that keeps them."""

import json
from contextlib import suppress
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from pitviz.support.atomic_write import replacing
from pitviz.support.errors import InputError

FILE_NAME = "layout.json"
_RANGES = {"left_width": (1, 4000), "right_width": (1, 4000), "pane_share": (0, 0.99)}


@dataclass(frozen=True)
class SavedLayout:
    is_light: bool = False
    left_width: int = 304  # points
    right_width: int = 222
    pane_share: float = 0.0  # 0 stands for the default height
    is_floating: bool = False
    # A place is a window's size, position and screen, as Qt encodes them, with a checksum.
    window_place: str = ""
    floating_place: str = ""


def read_layout(folder: Path) -> SavedLayout:
    """Return the saved layout. Whatever is missing or damaged takes its default."""
    try:
        found = json.loads((folder / FILE_NAME).read_bytes())
    except (OSError, ValueError, RecursionError):
        return SavedLayout()
    entries = found.items() if isinstance(found, dict) else ()
    return SavedLayout(**{name: value for name, value in entries if _is_usable(name, value)})


def write_layout(folder: Path, layout: SavedLayout) -> None:
    """Save the layout. A folder that cannot be written must not stop the window from closing."""
    with suppress(OSError, InputError):
        folder.mkdir(parents=True, exist_ok=True)
        with replacing(folder / FILE_NAME, ()) as draft:
            draft.write_text(json.dumps(asdict(layout), indent=2), encoding="utf-8")


def _is_usable(name: str, value: Any) -> bool:
    defaults = asdict(SavedLayout())
    if name not in defaults or type(value) is not type(defaults[name]):
        return False
    if name in _RANGES:
        least, most = _RANGES[name]
        return bool(least <= value <= most)
    return True

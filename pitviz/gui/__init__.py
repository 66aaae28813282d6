"""The desktop window. Nothing in this package is part of the public API."""

import gc
import os
import sys

from pitviz.support.errors import InputError


def main(path: str | None = None) -> int:
    """Open the window on this model, or on the demo, and return when it closes."""
    displays = ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM")
    if sys.platform == "linux" and not any(map(os.environ.get, displays)):
        raise InputError(
            "There is no display to open a window on. For a picture, run: "
            "pitviz solve demo --out pit.png"
        )
    gc.disable()  # Imports leave no garbage, so the collector stays off until prepare().
    from pitviz.gui.application import run_application

    return run_application(path)

"""Make the README's pictures and its animation: python scripts/screenshot.py."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

from setup.commands import launch
from setup.display import virtual_display
from setup.environment import CHECKOUT, ensure_environment
from setup.system_packages import ensure_system_packages

PICTURE = CHECKOUT / "docs" / "images" / "window.png"
SIZE = (1720, 960)
SLOPES = ((0.0, 45.0), (90.0, 48.0), (180.0, 45.0), (270.0, 42.0))
FILM = "--view 5 --film shells --size 800x450 --seconds 4"
DESIGN = "--view 7 --size 1120x700"
IN_CHILD = "--shoot"


def shoot() -> int:
    from PySide6.QtTest import QTest
    from PySide6.QtWidgets import QApplication

    from pitviz.gui.application import prepare
    from pitviz.gui.window import Window
    from pitviz.model.settings.slopes import Slopes

    application = QApplication([])
    prepare(application)
    folder = tempfile.TemporaryDirectory()  # This leaves the user's own recent files as they are.
    window = Window(Path(folder.name))
    window.resize(*SIZE)
    window.show()

    def settle() -> None:
        while window.busy:
            application.processEvents()
            time.sleep(0.01)  # Qt's own sleep would hold the GIL.

    window.start("demo")
    settle()
    window.workspace.edit(slopes=Slopes(SLOPES))
    settle()
    window.display.change(shells=True)
    settle()
    QTest.qWait(500)  # Wait for the last repaint.
    PICTURE.parent.mkdir(exist_ok=True)
    saved = window.grab().save(str(PICTURE))
    window.abandon()
    folder.cleanup()
    return 0 if saved else 1


def main(args: list[str]) -> int:
    python = ensure_environment()
    ensure_system_packages(xvfb=True)
    with virtual_display():
        for name, options in (("shells.gif", FILM), ("design.png", DESIGN)):
            export = ["solve", "demo", *options.split(), "--out", str(PICTURE.with_name(name))]
            if failed := subprocess.call([str(python), "-m", "pitviz", *export]):
                return failed
        return subprocess.call([str(python), __file__, IN_CHILD])


if __name__ == "__main__":
    if IN_CHILD in sys.argv:
        sys.exit(shoot())
    launch(main, sys.argv[1:])

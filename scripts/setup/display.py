"""Give Qt a display that really draws: its offscreen platform draws no 3D, without failing."""

import os
import select
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from setup.console import SetupError, say

SCREEN = "1920x1080x24"
START_SECONDS = 30
STOP_SECONDS = 5


def has_display() -> bool:
    """Return whether a window can open."""
    return sys.platform != "linux" or any(map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY")))


@contextmanager
def virtual_display() -> Iterator[None]:
    """Point os.environ at a private Xvfb, or at the real display where there is no Xvfb.

    Run Qt in a child process inside the block: Qt aborts if its display stops before it does.
    """
    if sys.platform != "linux":
        with _variables(QT_QPA_PLATFORM=None):
            yield
    elif shutil.which("Xvfb"):
        with _xvfb() as name, _variables(DISPLAY=name, WAYLAND_DISPLAY=None, QT_QPA_PLATFORM="xcb"):
            yield
    elif has_display():
        say("Xvfb is not installed, so windows will open on your own display.")
        with _variables(QT_QPA_PLATFORM="xcb" if os.environ.get("DISPLAY") else "wayland"):
            yield
    else:
        raise SetupError(
            "There is no display, and no Xvfb to stand in for one. Install Xvfb (on Debian or "
            "Ubuntu: sudo apt-get install xvfb) and run this command again."
        )


@contextmanager
def _xvfb() -> Iterator[str]:
    """Run Xvfb and yield its DISPLAY."""
    # -displayfd picks a free number and prints it when ready. Without -noreset, the server
    # restarts whenever its last client leaves, and may refuse the next.
    command = ["Xvfb", "-displayfd", "1", "-screen", "0", SCREEN, "-nolisten", "tcp", "-noreset"]
    with (
        tempfile.TemporaryFile() as log,
        subprocess.Popen(command, stdout=subprocess.PIPE, stderr=log, text=True) as server,
    ):
        try:
            assert server.stdout is not None
            ready, _, _ = select.select([server.stdout], [], [], START_SECONDS)
            number = server.stdout.readline().strip() if ready else ""
            if not number.isdigit():
                log.seek(0)
                say(log.read().decode(errors="replace").strip())
                raise SetupError("Xvfb did not start. Reinstall it and run this command again.")
            yield f":{number}"
        finally:
            server.terminate()
            try:
                server.wait(STOP_SECONDS)
            except subprocess.TimeoutExpired:
                server.kill()


@contextmanager
def _variables(**values: str | None) -> Iterator[None]:
    """Set environment variables for a while. None unsets one."""
    before = {name: os.environ.get(name) for name in values}
    _assign(values)
    try:
        yield
    finally:
        _assign(before)


def _assign(values: dict[str, str | None]) -> None:
    for name, value in values.items():
        if value is None:
            os.environ.pop(name, None)
        else:
            os.environ[name] = value

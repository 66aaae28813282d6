"""What run.py and test.py do."""

import os
import signal
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path
from typing import NoReturn

from setup.console import SetupError, say
from setup.display import has_display, virtual_display
from setup.environment import CHECKOUT, ensure_environment
from setup.system_packages import ensure_system_packages

DEMO_PICTURE = "pitviz-demo.png"
# On Windows, exec starts another process and gives the prompt back before that has ended.
CAN_REPLACE_PROCESS = sys.platform != "win32"


def run_app(args: list[str]) -> int:
    """Open the app, or draw the demo where no window can open."""
    app = [str(ensure_environment()), "-m", "pitviz"]
    ensure_system_packages(headless=not has_display())
    if args or has_display():
        # It runs in the caller's folder, so that relative file names work.
        return _hand_over([*app, *args])
    say("There is no display to open a window on, so pitviz will optimize the demo and draw it.")
    code = _wait_for([*app, "solve", "demo", "--out", DEMO_PICTURE], CHECKOUT)
    if code == 0:
        say(f"The picture is in {CHECKOUT / DEMO_PICTURE}")
    return code


_IN_TWO = ["-n", "2", "--dist", "loadgroup"]


def run_tests(args: list[str]) -> int:
    """Run pytest in the checkout, on a display that really draws."""
    python = ensure_environment("test")
    ensure_system_packages(headless=True, xvfb=True, browser=True)
    with virtual_display():
        return _wait_for([str(python), "-m", "pytest", *(args or _IN_TWO)], CHECKOUT)


def _hand_over(command: list[str]) -> int:
    """Become the command, so that every signal reaches it just as if it had been run directly."""
    if not CAN_REPLACE_PROCESS:
        return _wait_for(command)
    sys.stdout.flush()
    try:
        os.execv(command[0], command)
    except OSError as error:
        raise SetupError(
            f"Could not start {command[0]} ({error}). Delete the folder .venv, and run this "
            "command again."
        ) from error


def _wait_for(command: list[str], folder: Path | None = None) -> int:
    """Run the command to its end, and leave it to answer Ctrl-C, which the console sends it too.

    Python would otherwise kill it a moment after Ctrl-C, before it had written what it has found.
    """
    # A child would inherit SIG_IGN, but it does not inherit a handler.
    usual = signal.signal(signal.SIGINT, lambda _number, _frame: None)
    try:
        return subprocess.call(command, cwd=folder)
    finally:
        signal.signal(signal.SIGINT, usual)


def launch(command: Callable[[list[str]], int], args: list[str]) -> NoReturn:
    """Exit with the command's code, or with a sentence in place of a traceback."""
    # Unwind when terminated, so that the child and Xvfb are stopped too.
    signal.signal(signal.SIGTERM, lambda number, _frame: sys.exit(128 + number))
    try:
        code = command(args)
    except SetupError as error:
        sys.exit(str(error))
    except KeyboardInterrupt:
        say("Stopped.")
        code = -signal.SIGINT
    sys.exit(128 - code if code < 0 else code)  # A shell reports death by a signal in the same way.

"""What run.py and test.py do."""

import signal
import subprocess
import sys
from collections.abc import Callable
from typing import NoReturn

from setup.console import SetupError, say
from setup.display import has_display, virtual_display
from setup.environment import CHECKOUT, ensure_environment
from setup.system_packages import ensure_system_packages

DEMO_PICTURE = "pitviz-demo.png"


def run_app(args: list[str]) -> int:
    """Open the app, or draw the demo where no window can open."""
    app = [str(ensure_environment()), "-m", "pitviz"]
    ensure_system_packages(headless=not has_display())
    if args or has_display():
        # It runs in the caller's folder, so that relative file names work.
        return subprocess.call([*app, *args])
    say("There is no display to open a window on, so pitviz will optimize the demo and draw it.")
    code = subprocess.call([*app, "solve", "demo", "--out", DEMO_PICTURE], cwd=CHECKOUT)
    if code == 0:
        say(f"The picture is in {CHECKOUT / DEMO_PICTURE}")
    return code


_IN_TWO = ["-n", "2", "--dist", "loadgroup"]


def run_tests(args: list[str]) -> int:
    """Run pytest in the checkout, on a display that really draws."""
    python = ensure_environment("test")
    ensure_system_packages(headless=True, xvfb=True, browser=True)
    with virtual_display():
        return subprocess.call([str(python), "-m", "pytest", *(args or _IN_TWO)], cwd=CHECKOUT)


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

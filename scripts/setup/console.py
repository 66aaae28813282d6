"""How the set-up scripts talk to their user."""

import sys


class SetupError(Exception):
    """Set-up cannot go on. The message gives the cause and the way out."""


def say(message: str) -> None:
    """Write to stderr, which leaves stdout to the app's --json."""
    print(message, file=sys.stderr, flush=True)

"""Running the command that the arguments name, or saying in one line why none can run."""

import os
from difflib import get_close_matches

from cyclopts import CycloptsError, UnknownOptionError, UnusedCliTokensError

from pitviz.cli.commands import app
from pitviz.cli.consoles import PlainConsole
from pitviz.model.settings.source import DEMO
from pitviz.support.errors import InputError

_COMMANDS = [name for name in app if not name.startswith("-")]


def dispatch(arguments: list[str]) -> int:
    _check_first(arguments[0])
    try:
        command, given, _ = app.parse_args(
            arguments, console=PlainConsole(), print_error=False, exit_on_error=False, verbose=False
        )
    except CycloptsError as error:
        raise InputError(_explain(error, arguments)) from None
    if command == app.help_print:
        given.arguments["console"] = PlainConsole()
    return int(command(*given.args, **given.kwargs) or 0)


def _check_first(word: str) -> None:
    """Refuse a mistyped command, which would otherwise open the window as if it were a file."""
    # Unlike Path.exists, this does not raise for a name that the system refuses.
    if word in (*_COMMANDS, DEMO) or word.startswith("-") or os.path.lexists(word):
        return
    close = get_close_matches(word.lower(), _COMMANDS, n=1, cutoff=0.7)
    remedy = f"Did you mean {close[0]}?" if close else "Check the name, or see pitviz --help."
    raise InputError(f'There is no command or file named "{word}". {remedy}')


def _explain(error: CycloptsError, arguments: list[str]) -> str:
    cause = " ".join(str(error).split())
    if isinstance(error, UnusedCliTokensError):
        extra = " ".join(error.unused_tokens or ())
        cause = f'"{extra}" was not expected. Put quotes around a name or a list that has spaces.'
    if not cause.endswith((".", "?")):
        cause += "."
    if arguments[0] in _COMMANDS:
        return f"{cause} See pitviz {arguments[0]} --help."
    if isinstance(error, UnknownOptionError):
        return f"{cause} Options follow a command, as in pitviz solve FILE; see pitviz --help."
    return f"{cause} See pitviz --help."

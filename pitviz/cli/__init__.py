"""The command line. Every failure ends in an exit code and at most one line. Internal."""

import atexit
import gc
import sys
from collections.abc import Sequence

from pitviz.cli.streams import abandon_stdout, prepare_streams, say
from pitviz.support.errors import InputError

_FAILED, _BAD_INPUT = 1, 2
_INTERRUPTED, _PIPE_CLOSED = 130, 141  # as a shell reports SIGINT and SIGPIPE


def main(arguments: Sequence[str] | None = None) -> int:
    prepare_streams()
    # Importing makes a million lasting objects, which the collector would search over and over.
    gc.set_threshold(50_000)
    atexit.register(gc.freeze)
    try:
        code = _run(list(sys.argv[1:] if arguments is None else arguments))
        print(end="", flush=True)  # A closed pipe or a full disk shows now, and not at exit.
    except InputError as error:
        say(str(error))
        return _BAD_INPUT
    except MemoryError:
        say("Memory ran out. Close other programs, or use larger blocks or a smaller area.")
        return _FAILED
    except KeyboardInterrupt:
        say("Stopped.")
        return _INTERRUPTED
    except BrokenPipeError:
        abandon_stdout()
        say("Stopped, because the program that was reading the output closed it.")
        return _PIPE_CLOSED
    except OSError as error:
        abandon_stdout()
        say(f"The system stopped pitviz ({error}). Check the disk and where the output goes.")
        return _FAILED
    except SystemExit:
        raise
    except BaseException as error:  # A panic in polars is not an Exception.
        say(
            f"pitviz met a fault of its own ({type(error).__name__}: {str(error)[:300]}). "
            "Please report it, with the command that you ran."
        )
        return _FAILED
    return code


def _run(arguments: list[str]) -> int:
    """Open the window or run a command. It imports them itself, so that Ctrl-C then is caught."""
    if not arguments:  # The window need not wait for the parser to load.
        from pitviz.gui import main as open_window

        return open_window(None)
    from pitviz.cli.parsing import dispatch

    return dispatch(arguments)

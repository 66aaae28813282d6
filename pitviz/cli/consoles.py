"""Rich consoles that print text as it is, and the progress line."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext

from rich.console import Console
from rich.live import Live
from rich.spinner import Spinner
from rich.text import Text

from pitviz.cli.interrupts import recovering_interrupts
from pitviz.cli.streams import one_line, say
from pitviz.support.progress import Progress


class PlainConsole(Console):
    """A console that reads no markup, since a column may well be called ``[/t]``."""

    def __init__(self, stderr: bool = False, width: int | None = None) -> None:
        super().__init__(stderr=stderr, width=width, markup=False, emoji=False, highlight=False)

    def on_broken_pipe(self) -> None:
        raise BrokenPipeError  # Otherwise rich would exit without a message.


@contextmanager
def progress_line() -> Iterator[Progress]:
    """Yield a progress callback that writes to stderr.

    A terminal gets a live line. Anything else is told only of the wait for the compiler.
    """
    from pitviz.optimize.precompile import COMPILING

    console = PlainConsole(stderr=True)
    is_live = console.is_interactive and console.file.isatty()
    spinner = Spinner("line")  # This spinner is ASCII, so it suits any code page.
    first_compilation = threading.Lock()

    def progress(task: str, share: float | None) -> None:
        check_interrupt()
        if task == COMPILING and first_compilation.acquire(blocking=False):
            say(f"{COMPILING}...")
        if is_live:
            spinner.text = Text(one_line(task if share is None else f"{task} {share:.0%}"))

    live = Live(spinner, console=console, transient=True, redirect_stdout=False)
    with recovering_interrupts() as check_interrupt, live if is_live else nullcontext():
        yield progress

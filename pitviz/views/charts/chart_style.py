"""The look that every chart shares."""

import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

import matplotlib as mpl
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from pitviz.views.style import palette
from pitviz.views.style.themes import theme
from pitviz.views.text import number_format

_lock = threading.RLock()


@contextmanager
def chart_style() -> Iterator[None]:
    """Apply the charts' style. It takes a lock, because matplotlib's settings are global."""
    with _lock, _settings():
        yield


def _settings() -> AbstractContextManager[None]:
    return mpl.rc_context(
        {
            "font.family": palette.typefaces(),
            "font.size": 8,
            "text.color": theme().ink,
            "text.parse_math": False,  # A $ means money, and a user's text stays text.
            "axes.facecolor": "none",
            "axes.edgecolor": theme().rule,
            "axes.labelcolor": theme().faint,
            "axes.axisbelow": True,
            "axes.titley": 1.0,  # Otherwise each drawing measures every label to place it.
            "axes.spines.top": False,
            "axes.spines.left": False,
            "axes.spines.right": False,
            "grid.color": theme().rule,
            "xtick.color": theme().faint,
            "ytick.color": theme().faint,
            "xtick.major.size": 0,
            "ytick.major.size": 0,
            "legend.frameon": False,
        }
    )


def finish(figure: Figure) -> None:
    """Give every y axis of the figure a few round ticks, and add the legend."""
    for axes in figure.axes:
        axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10], min_n_ticks=3))
        if not axes.get_ylabel():
            # Without a fixed place for the label, each drawing measures the numbers to find one.
            axes.yaxis.set_label_coords(0, 0)
    add_legend(figure)


def money_ticks(currency: str) -> FuncFormatter:
    return FuncFormatter(lambda amount, _: number_format.money(amount, currency, False, 4))


def add_legend(figure: Figure) -> None:
    figure.legend(
        loc="upper center",
        ncols=5,
        borderaxespad=0,
        handlelength=1.1,
        columnspacing=1,
        handletextpad=0.5,
    )

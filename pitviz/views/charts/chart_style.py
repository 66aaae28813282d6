"""The look that every chart shares."""

import threading
from collections.abc import Iterator
from contextlib import AbstractContextManager, contextmanager

import matplotlib as mpl
from matplotlib.axis import Axis, YAxis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from pitviz.model.units import with_currency
from pitviz.views.style import palette
from pitviz.views.style.themes import theme
from pitviz.views.text import number_format

_lock = threading.RLock()
_LETTER = 0.08  # the width of a capital letter, in inches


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


def label_money(axis: Axis, currency: str, is_signed: bool = False) -> None:
    """Label an axis's ticks as money, and make room beside it for a currency of several letters."""

    def text(amount: float, _: object) -> str:
        sign = "+" if is_signed and amount > 0 else ""
        return sign + number_format.money(amount, currency, False, 4)

    axis.set_major_formatter(FuncFormatter(text))
    more, figure = len(with_currency("", currency)) - 1, axis.get_figure(root=True)
    if more and isinstance(axis, YAxis) and figure is not None:
        sides, room = figure.subplotpars, more * _LETTER / figure.get_figwidth()
        room = min(room, (sides.right - sides.left) / 2)
        if axis.get_ticks_position() == "right":
            figure.subplots_adjust(right=sides.right - room)
        else:
            figure.subplots_adjust(left=sides.left + room)


def add_legend(figure: Figure) -> None:
    is_narrow = figure.get_figwidth() < 3.3  # inches
    figure.legend(
        loc="upper center",
        ncols=5,
        borderaxespad=0,
        handlelength=0.8 if is_narrow else 1.1,
        columnspacing=0.5 if is_narrow else 1,
        handletextpad=0.3 if is_narrow else 0.5,
    )

"""Which pits of a series are drawn together, and the colour of each."""

from collections.abc import Iterable

import numpy as np

from pitviz.model.settings.presentation import Tick
from pitviz.study.result import Result
from pitviz.views.style import palette

_USUAL = 5  # how many pits are drawn until the user ticks some


def ticked_pits(
    result: Result, ticked: tuple[Tick, ...] | None, shell: int | None = None
) -> dict[int, str]:
    """Return the colour of each ticked pit by its number, from the smallest to the largest.

    Without ticks, or if none of them fits this result, a few well spaced pits lead up to ``shell``,
    the pit on show.
    """
    numbers = numbers_of(result, ticked or ())
    if not numbers and ticked != ():
        numbers = _well_spaced(result, shell)
    return dict(zip(numbers, palette.NESTED, strict=False))


def ticks_of(result: Result, numbers: Iterable[int]) -> tuple[Tick, ...]:
    """Return ticks that find these pits again, even after other factors have been added."""
    factors = result.factors
    return tuple((factors[at - 1], factors[at:].count(factors[at - 1])) for at in sorted(numbers))


def numbers_of(result: Result, ticked: tuple[Tick, ...]) -> list[int]:
    """Return the numbers of those ticked pits that the result has."""
    every = range(1, len(result.factors) + 1)
    return [at for at, tick in zip(every, ticks_of(result, every), strict=True) if tick in ticked]


def _well_spaced(result: Result, shell: int | None) -> list[int]:
    """Space pits evenly by depth and width up to the final pit, and end with the pit on show.

    The spacing does not depend on the pit on show, so each pit keeps its colour as the slider moves.
    """
    if result.shells is None:
        return []
    sizes = np.array([pit.size for pit in result.shells.figures])
    end, whole = result.figures_of(shell).size, result.figures_of(result.final_shell).size
    own = shell or result.own_shell
    # Of several equal pits, only the first is offered.
    offered = [
        at for at in np.unique(sizes, return_index=True)[1].tolist() if 0 < sizes[at] < whole
    ]
    spaced = []
    for share in np.linspace(0, 1, _USUAL + 1)[1:-1]:
        if offered:
            # A power between 1 and 3 keeps both the tonnes and the crests apart.
            nearest = min(offered, key=lambda at: abs((sizes[at] / whole) ** (2 / 3) - share))
            offered.remove(nearest)
            spaced.append(nearest + 1)
    if final := result.final_shell or result.own_shell:
        spaced.append(final)
    smaller = sorted(at for at in spaced if 0 < sizes[at - 1] < end)
    return [*smaller, own] if own and end else smaller

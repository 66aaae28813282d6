"""Which pits of a series are drawn together, and the colour of each."""

from collections.abc import Iterable

import numpy as np

from pitviz.model.pit_series import SERIES
from pitviz.model.settings.presentation import Tick
from pitviz.study.result import Result
from pitviz.support.size_limits import MAX_TICKED
from pitviz.views.scene.layers import Layers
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
        return dict(zip(_well_spaced(result, shell), palette.NESTED, strict=False))
    # A pit's colour goes by its place among the ticks, so it stays even if another has gone.
    colours = dict(zip(ticked or (), palette.NESTED, strict=False))
    return {at: colours[tick] for at, tick in zip(numbers, ticks_of(result, numbers), strict=True)}


def nested_pits(result: Result, layers: Layers) -> dict[int | None, str]:
    """Return the colour of each pit that the layers draw together, from the smallest.

    The pit on show is among them even if it is not ticked, in the colour of bare walls.
    """
    if layers.nesting is None or result.shells is None:
        return {}
    colours: dict[int | None, str] = dict(ticked_pits(result, layers.ticked, layers.shell).items())
    if layers.pit:
        colours.setdefault(layers.shell or result.own_shell, palette.PIT_WALL[0])
    order = sorted(colours, key=lambda shell: (result.figures_of(shell).cells, shell or 0))
    return {shell: colours[shell] for shell in order}


def ticks_of(result: Result, numbers: Iterable[int]) -> tuple[Tick, ...]:
    """Return ticks that find these pits again, even after other factors have been added."""
    factors = result.factors
    return tuple((factors[at - 1], factors[at:].count(factors[at - 1])) for at in sorted(numbers))


def numbers_of(result: Result, ticked: tuple[Tick, ...]) -> list[int]:
    """Return the numbers of those ticked pits that the result has."""
    factors = {factor for factor, _ in ticked}
    likely = [at for at, factor in enumerate(result.factors, 1) if factor in factors]
    return [at for at, tick in zip(likely, ticks_of(result, likely), strict=True) if tick in ticked]


def _well_spaced(result: Result, shell: int | None) -> list[int]:
    """Space pits evenly up to the final pit, and end with the pit on show.

    The spacing does not depend on the pit on show, so the pits keep their colours as it changes.
    """
    if result.shells is None:
        return []
    sizes = np.array([pit.size for pit in result.shells.figures])
    end, whole = result.figures_of(shell).size, result.figures_of(result.final_shell).size
    own = shell or result.own_shell
    # Of several equal pits, only the first is offered. A cut from a gap is a last resort.
    offered = [at for at in np.unique(sizes, return_index=True)[1] if 0 < sizes[at] < whole]
    true = [at for at in offered if not result.shells.figures[at].is_cut]
    if len(true) >= _USUAL - 1:
        offered = true
    # A pit's area goes as this power of its size, so the rings between the crests come out alike.
    areas = {at: (sizes[at] / whole) ** (2 / 3) for at in offered}
    spaced = []
    # A short plan is shown whole.
    is_whole = SERIES[result.series].is_mining_order and len(sizes) <= MAX_TICKED
    count = MAX_TICKED if is_whole else _USUAL
    for share in np.linspace(max(min(areas.values(), default=0), 1 / count), 1, count)[:-1]:
        if areas:
            _, nearest = min((abs(area - share), at) for at, area in areas.items())
            del areas[nearest]
            spaced.append(int(nearest) + 1)
    if final := result.final_shell or result.own_shell:
        spaced.append(final)
    smaller = sorted(at for at in spaced if 0 < sizes[at - 1] < end)
    return [*smaller, own] if own and end else smaller

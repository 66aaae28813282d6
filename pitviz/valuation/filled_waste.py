"""What the waste that fills gaps and padding weighs, and what to say of it."""

from collections.abc import Iterator

from pitviz.model.caveats import Caveat, GoTo, caution, remark
from pitviz.model.settings.fill import TYPICAL, Fill
from pitviz.support.arrays import BoolArray
from pitviz.valuation.rock_fractions import Rock


def filled_tonnes(rock: Rock, fill: Fill, is_waste: BoolArray) -> float:
    """Return the tonnes in a whole cell of filled waste, or 0 if nothing gives them."""
    if fill.density is not None:
        return fill.density * rock.model.grid.block_volume
    return 0.0 if rock.model.tonnes is None else rock.typical(rock.model.tonnes, is_waste)


def fill_warnings(rock: Rock, fill: Fill, is_waste: BoolArray) -> Iterator[Caveat]:
    model = rock.model
    if not len(rock.fill):
        if fill != TYPICAL:
            yield remark(
                "The fill was not used",
                "No cell is filled with waste, so the fill's density and cost were not used.",
            )
        return
    is_ore_body = not is_waste.any() or len(rock.gaps) > len(model.cells)
    if is_ore_body and fill.density is None and model.tonnes is not None:
        density = filled_tonnes(rock, fill, is_waste) / model.grid.block_volume
        yield caution(
            "Fill has the ore's density",
            f"{model.name} holds little or no waste, so filled waste took the ore's density of "
            f"{density:.3g} t/m³. Give its own (--fill-density).",
            GoTo("fill.density"),
        )

"""What the 3D view shows."""

from dataclasses import dataclass

from pitviz.model.block_model import BlockModel, Labels
from pitviz.model.grid import Triple
from pitviz.model.sections import Section
from pitviz.model.settings.economics import Economics
from pitviz.model.settings.naming import USUAL_NAMING
from pitviz.model.settings.presentation import Nesting, Tick, WallColouring
from pitviz.study.display_names import DisplayNames
from pitviz.study.result import Result
from pitviz.support.errors import InputError
from pitviz.valuation.per_block_inputs import full_name

# These colourings come from the result. The leading space keeps them apart from a file's columns.
VALUE, DESTINATION, ZONE = " Block value", " Destination", " Slope zone"
PROBABILITY = " Chance of mining"
_SMOOTH_FROM = 10  # A model with fewer columns on each side would be smoothed out of shape.


@dataclass(frozen=True)
class Layers:
    column: str = VALUE  # the column that colours the blocks
    cutoff: float | None = None  # Only blocks above it are coloured.
    ore_only: bool = True
    ground: bool = True
    blocks: bool = True
    mined_blocks: bool = False  # The mined blocks are left standing in the pit.
    bound: bool = True
    outer: bool = True  # the outer bound
    pit: bool = True
    shells: bool = False  # The ticked pits are drawn one inside another.
    ticked: tuple[Tick, ...] | None = None  # None for a few well spaced pits
    cutaway: bool = False  # The south half is taken off.
    shell: int | None = None  # the shell that is dug, from 1; None for the pit
    walls: WallColouring = "rock"  # what colours the pit's walls
    section: Section | None = None  # A section takes the place of the cutaway.
    section_pit: bool = False  # The section's own optimal pit is drawn on it.
    differences: bool = True  # Blocks are coloured by where a compared scenario differs.
    block: int | None = None  # the cell whose cone is shown
    ruler: tuple[Triple, ...] = ()  # up to two points, in cells
    smooth: bool = True  # Walls run through the middle of their steps.
    benches: bool = True  # The bench contours and the crest are drawn.
    grid: bool = False  # A grid of coordinates is drawn on the ground.
    exploded: bool = False  # The ticked pits are lifted one above another.
    translucent: bool = False  # The ticked pits are seen through one another.
    light: bool = False  # The light theme is used.
    exaggeration: float = 1.0
    design: bool = False  # The benches and the ramp take the place of the pit that they follow.
    ore_left: bool = False  # the ore that is in the shell and not in the design
    extra_waste: bool = False  # the waste that is in the design and not in the shell

    @property
    def needs_design(self) -> bool:
        return self.design or self.ore_left or self.extra_waste

    @property
    def nesting(self) -> Nesting | None:
        """How the ticked pits are drawn. They would hide the colours of the slope check."""
        if self.walls != "rock" or not (self.shells or self.exploded):
            return None
        return "exploded" if self.exploded else "translucent" if self.translucent else "wedge"


def first_layers(model: BlockModel, economics: Economics | None) -> Layers:
    """Return the layers to start with: the ore, coloured by its first grade or else by value."""
    grades = model.attributes(numeric=True)
    if model.value_column is not None:
        grades = [name for name in grades if name in model.units]
    if economics is not None:
        try:
            grades = [full_name(model, economics.products[0].column, "a product")]
        except InputError:  # This error is reported when the blocks are priced.
            grades = []
    is_wide = max(model.grid.shape[:2]) >= _SMOOTH_FROM
    return Layers(next(iter(grades), VALUE), cutaway=model.synthetic, smooth=is_wide)


def colourings(model: BlockModel) -> list[str]:
    return [VALUE, DESTINATION, ZONE, PROBABILITY, *model.columns]


def is_by_name(model: BlockModel, column: str) -> bool:
    """Return whether the column's colours stand for names, and not for amounts."""
    is_text = isinstance(model.columns.get(column), Labels)
    return is_text or column in (DESTINATION, ZONE, model.rock_column)


def unit_of(names: DisplayNames, column: str) -> str:
    return names.currency if column == VALUE else names.column(column).unit


def legend_names(model: BlockModel, result: Result | None) -> DisplayNames:
    """Return the names for a legend. Before there is a result, money is shown with no currency."""
    if result is not None:
        return result.names
    columns = DisplayNames.of(model, None, USUAL_NAMING).columns
    return DisplayNames("", tuple(each for each in columns if "$" not in each[1].unit))

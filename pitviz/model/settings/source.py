"""Where a block model comes from, and what the file itself does not say."""

import math
from dataclasses import dataclass, replace
from typing import Literal, get_args

from pitviz.model.block_model import Selectivity
from pitviz.model.grid import Shape, Triple, check_block_size, check_shape
from pitviz.model.units import LengthUnit, MassUnit, ValuePer
from pitviz.support.errors import InputError, check_choice
from pitviz.support.size_limits import MAX_DENSITY, MAX_OUTCOMES, MAX_PADDING, MAX_PROCESSES

DEMO = "demo"
STUDY_SUFFIX = ".pitviz"
MINELIB_SUFFIXES = (".blocks", ".upit", ".cpit", ".prec")


@dataclass(frozen=True)
class Source:
    """A model's file and the settings for reading it.

    None leaves a setting to the file. For a column, empty text says that there is no such column.
    """

    path: str  # a file, or DEMO
    grid: Shape | None = None
    block_size: Triple | None = None  # the parents' size, in a sub-blocked model
    columns: tuple[str, ...] | None = None  # names for a file without a header
    value: str | tuple[str, ...] | None = None  # the column of values, or one for each destination
    value_per: ValuePer | None = None  # what one entry of a value column is the value of
    axes: tuple[str, str, str] | None = None  # the columns of centres or indices
    sizes: tuple[str, str, str] | None = None  # the columns of block lengths
    tonnes: str | None = None  # the column of tonnes
    density: str | float | None = None  # a column, or t/m³ for every block
    default_density: float | None = None  # t/m³, for rows that have no tonnes or density
    rock: str | None = None  # the column of rock types
    under_ground: str | None = None  # the column of the share of each block that is rock
    already_cut: bool | None = None  # whether tonnes and values are only of the rock under ground
    selectivity: Selectivity = "parent"
    part: str | None = None  # the sheet of a workbook, or the element of an OMF file
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    length_unit: LengthUnit | None = None
    mass_unit: MassUnit | None = None  # the unit of the column of tonnes
    bearing: float | None = None  # degrees clockwise from north to the grid's y axis
    z_down: bool | None = None
    drop_strays: bool = False
    drop_duplicates: bool = False  # keeps only the first row of each block
    reblock: Shape | None = None  # blocks to join along x, y and z
    topography: str | None = None  # a file
    topography_part: str | None = None  # the topography's OMF element or DXF layer
    ground_level: float | None = None  # the elevation of level ground, in place of a topography
    pad: int = 0  # columns of waste to add on each side
    realisations: int | None = None  # grids stacked in the file; the model is their mean

    def __post_init__(self) -> None:
        if self.realisations is not None and not 1 <= self.realisations <= MAX_OUTCOMES:
            raise InputError(
                f"A file cannot hold {self.realisations} realisations. Give 1 to {MAX_OUTCOMES:,}."
            )
        if self.grid is not None:
            check_shape(self.grid)
        if self.block_size is not None:
            check_block_size(self.block_size)
        if self.reblock is not None and (len(self.reblock) != 3 or min(self.reblock) < 1):
            raise InputError("Reblocking needs three counts of 1 or more: east, north and up.")
        if self.axes is not None and len(set(self.axes)) != 3:
            raise InputError("The axes need three different columns: east, north and up.")
        if self.sizes is not None and len(self.sizes) != 3:
            raise InputError("The sizes need three columns: east, north and up.")
        if isinstance(self.value, tuple):
            self._check_values(self.value)
        if self.ground_level is not None and not math.isfinite(self.ground_level):
            raise InputError("The ground level is not a number. Give an elevation.")
        if self.ground_level is not None and self.topography is not None:
            raise InputError("The ground is both level and a topography. Give one of them.")
        for density in (self.density, self.default_density):
            if isinstance(density, int | float) and not 0 < density <= MAX_DENSITY:
                raise InputError(f"No rock has a density of {density:g}. Give it in t/m³.")
        if self.encoding is not None:
            _check_encoding(self.encoding)
        if self.bearing is not None and not (
            math.isfinite(self.bearing) and abs(self.bearing) <= 360
        ):
            raise InputError(
                f"The grid cannot have a bearing of {self.bearing:g}°. Give 0° to 360°."
            )
        if not 0 <= self.pad <= MAX_PADDING:
            raise InputError(
                f"The model cannot be padded by {self.pad} blocks. Give 0 to {MAX_PADDING:,}."
            )
        choices = {
            "decimal": (".", ","),
            "length_unit": get_args(LengthUnit),
            "mass_unit": get_args(MassUnit),
            "selectivity": get_args(Selectivity),
            "value_per": get_args(ValuePer),
        }
        for name, allowed in choices.items():
            if getattr(self, name) is not None:
                check_choice(name, getattr(self, name), allowed)

    @property
    def values(self) -> tuple[str, ...]:
        """The value columns that are named."""
        return self.value if isinstance(self.value, tuple) else tuple(filter(None, [self.value]))

    @property
    def is_reblocked(self) -> bool:
        return self.reblock not in (None, (1, 1, 1))

    @property
    def has_ground(self) -> bool:
        return self.topography is not None or self.ground_level is not None

    def levelled(self, elevation: float | None) -> "Source":
        """Return the source with level ground in place of any other ground."""
        return replace(self, ground_level=elevation, topography=None, topography_part=None)

    def _check_values(self, names: tuple[str, ...]) -> None:
        if not 0 < len(names) <= MAX_PROCESSES or not all(names) or len(set(names)) < len(names):
            raise InputError(
                f"Name 1 to {MAX_PROCESSES} different value columns, one for each destination."
            )
        if len(names) == 1:
            object.__setattr__(self, "value", names[0])


def _check_encoding(encoding: str) -> None:
    try:
        "x".encode(encoding)
    except (LookupError, ValueError):
        raise InputError(
            f'"{encoding[:30]}" is not an encoding. Give one such as utf-8, cp1251 or gbk.'
        ) from None

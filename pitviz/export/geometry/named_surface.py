"""A surface and its strings, as every format of surfaces takes them."""

from typing import Literal, NamedTuple, TypeAlias

from pitviz.model.grid import Grid
from pitviz.support.arrays import FloatArray, IntArray

StringKind: TypeAlias = Literal["BENCHES", "CREST", "TOE", "RAMP_CENTRE", "RAMP_EDGE"]


class Line(NamedTuple):
    points: FloatArray  # (n, 3), with no point repeated
    is_closed: bool

    @property
    def order(self) -> list[int]:
        """Its points as they are joined up. A closed line comes back to the first."""
        return [*range(len(self.points)), *([0] if self.is_closed else [])]


class NamedSurface(NamedTuple):
    """Its points and its strings are in mine coordinates."""

    name: str  # the name of its layer, in letters, digits and underscores
    points: FloatArray
    triangles: IntArray  # (n, 3), facing the air
    strings: dict[StringKind, list[Line]]
    decimals: int = 6  # those that a text file needs

    @property
    def layers(self) -> list[tuple[str, list[Line]]]:
        """The name and the lines of each layer of strings that it has."""
        return [(f"{self.name}_{kind}", lines) for kind, lines in self.strings.items() if lines]

    @property
    def number_format(self) -> str:
        return f"%.{self.decimals}f"


def facing_the_air(triangles: IntArray, grid: Grid) -> IntArray:
    """Return a grid's triangles as mine coordinates need them. Depths would turn them over."""
    return triangles[:, ::-1].copy() if grid.z_down else triangles

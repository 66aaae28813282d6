"""What an export of surfaces holds."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from pitviz.model.errors import InputError, check_choice

SurfaceKind: TypeAlias = Literal["pit", "shells", "bound"]
SURFACE_KINDS: tuple[SurfaceKind, ...] = get_args(SurfaceKind)


@dataclass(frozen=True)
class ExportOptions:
    # None is all that the result has where the format has layers, and else the pit alone.
    surfaces: tuple[SurfaceKind, ...] | None = None
    shell: int | None = None  # from 1; takes the place of the optimal pit
    smooth: bool = False  # through the middle of the steps, and not block by block
    outlines: bool = False  # of each bench too

    def __post_init__(self) -> None:
        for kind in self.surfaces or ():
            check_choice("A surface", kind, SURFACE_KINDS)
        if self.surfaces is not None and not self.surfaces:
            raise InputError("No surface is chosen. Choose the pit, the shells or the bound.")


DEFAULT_OPTIONS = ExportOptions()

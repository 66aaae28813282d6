"""What an export of surfaces holds."""

from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, get_args

from pitviz.model.errors import InputError, check_choice

SurfaceKind: TypeAlias = Literal[
    "pit", "shells", "bound", "pushbacks", "periods", "odds", "aversion"
]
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

    def check(self, shells: int, has_bound: bool) -> None:
        """Refuse to export what a result with this many shells does not hold."""
        if self.shell is not None and not 1 <= self.shell <= shells:
            remedy = f"Choose 1 to {shells}." if shells else "Give revenue factors to make shells."
            raise InputError(f"There is no shell {self.shell} to export. {remedy}")
        if "shells" in (self.surfaces or ()) and not shells:
            raise InputError("There are no shells to export. Give revenue factors to make them.")
        if "bound" in (self.surfaces or ()) and not has_bound:
            raise InputError("There is no bound to export. Ask for it with --bound.")


DEFAULT_OPTIONS = ExportOptions()


def parse_export_options(
    surfaces: str | None, shell: str | None, smooth: bool, outlines: bool
) -> ExportOptions:
    if shell is not None and not (shell.isascii() and shell.isdigit() and len(shell) < 10):
        raise InputError(f'"{shell[:20]}" cannot be read as a shell. Give its number, from 1.')
    kinds: Any = surfaces and tuple(kind.strip().lower() for kind in surfaces.split(","))
    return ExportOptions(kinds, None if shell is None else int(shell), smooth, outlines)

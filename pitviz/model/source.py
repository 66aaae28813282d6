"""Where a block model comes from, and what the file itself does not say."""

from dataclasses import dataclass

from pitviz.model.grid import Shape, Triple, check_block_size, check_shape

DEMO = "demo"


@dataclass(frozen=True)
class Source:
    path: str  # or DEMO
    grid: Shape | None = None
    block_size: Triple | None = None
    columns: tuple[str, ...] | None = None  # names for a file without a header
    value: str | None = None  # the column of block values

    def __post_init__(self) -> None:
        if self.grid is not None:
            check_shape(self.grid)
        if self.block_size is not None:
            check_block_size(self.block_size)

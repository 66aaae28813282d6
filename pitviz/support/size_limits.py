"""Stated limits, checked before anything large is allocated."""

import psutil

from pitviz.support.errors import InputError

MAX_CELLS = 250_000_000
MAX_LEVELS = 200
MAX_PATTERN_REACH = 500  # blocks from the apex, horizontally
MAX_PATTERN_ARCS = 10_000
MAX_SIMPLEX_BLOCKS = 2000
MAX_PUSHBACKS = 30
MAX_OUTCOMES = 10_000  # realisations times prices
MAX_PERIODS = 200
MAX_RESOURCES = 20
MAX_ZONES = 60
MAX_CORNERS = 10_000  # the corners of one polygon
MAX_SCENARIOS = 50
MAX_KEPT_BYTES = 2_000_000_000  # all the runs that are saved with a study, before compression
MAX_SPARE_RUNS = 20  # the earlier runs that are kept for undo
MAX_SPARE_BYTES = 200_000_000
MAX_VIEWS = 60
MAX_TICKED = 8  # pits that are drawn together, each in a colour of its own
MAX_CAPTION = 300  # letters
MAX_EXAGGERATION = 10
MAX_PIXELS = 4096  # on either side of a picture
MAX_FACTORS = 1000
MAX_FACTOR = 10.0
MAX_PRODUCTS = 20
MAX_PROCESSES = 20
MAX_PADDING = 2000  # blocks on each side
MAX_RISE = 5000  # metres or feet of ground above the model's top
MAX_DENSITY = 25.0  # t/m³. No rock is denser, so a larger number is in kg/m³ or lb/ft³.
MAX_VALUE = 1e18  # A larger block value is another program's code for "no value".

# This covers the values, masks, labels and the certificate. The solver checks its own need.
_BYTES_PER_CELL = 40


def require_memory(size: int, what: str) -> None:
    """Refuse ``what`` if it needs more bytes than are free."""
    free = psutil.virtual_memory().available
    if size > free:
        raise InputError(
            f"{what} needs about {size / 1e9:,.1f} GB of memory and {free / 1e9:,.1f} GB is free. "
            "Close other programs, or use larger blocks or a smaller area."
        )


def require_grid(shape: tuple[int, int, int]) -> None:
    """Refuse a grid that is past the stated limit or too large for this computer."""
    nx, ny, nz = shape
    cells = nx * ny * nz
    grid = f"A grid of {nx:,} × {ny:,} × {nz:,}"
    if cells > MAX_CELLS:
        raise InputError(
            f"{grid} has {cells:,} cells, and the limit is {MAX_CELLS:,}. "
            "Check the block size and look for stray coordinates, or use larger blocks."
        )
    require_memory(cells * _BYTES_PER_CELL, grid)

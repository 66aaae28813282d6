"""What an OMF file holds, in terms that suit both versions of the format."""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from pitviz.model.block_model import Column, Labels
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.errors import InputError

MAX_ARRAY_BYTES = 2_000_000_000  # one array, unpacked; it is a number for each of the most cells
MAX_INDEX_BYTES = 50_000_000  # the unpacked index of an OMF 2 file
MAX_VERTICES = 20_000_000  # the points of one surface, which may have twice as many triangles

Geometry = TypeVar("Geometry")


class Attribute(NamedTuple):
    name: str
    cells: Column
    unit: str = ""
    on_sub_blocks: bool = False  # otherwise it has an entry for each parent block


class SubBlocks(NamedTuple):
    """Each array has a row for each sub-block, along u, v and w."""

    parents: IntArray
    lows: FloatArray  # from 0 to 1 across the parent
    highs: FloatArray


class Blocks(NamedTuple):
    corner: FloatArray  # in mine coordinates
    axes: FloatArray  # the directions of u, v and w, one row each
    counts: tuple[int, ...]
    sizes: tuple[float, ...]
    attributes: list[Attribute]
    unread: list[str]  # the attributes that make no column, such as colours and vectors
    sub_blocks: SubBlocks | None = None
    order_is_known: bool = True  # whether the format says that u changes fastest, then v


class Mesh(NamedTuple):
    """A surface, lines or points."""

    points: FloatArray  # in mine coordinates
    links: IntArray | None = None  # the points of each triangle or segment
    grid: tuple[int, int] | None = None  # a grid surface's points along u, then along v


class Element(NamedTuple, Generic[Geometry]):
    name: str
    load: Callable[[], Geometry]  # so that only the chosen elements are unpacked
    groups: tuple[str, ...] = ()  # the composites that hold it, outermost first


class Project(NamedTuple):
    unit: str
    models: list[Element[Blocks]]
    surfaces: list[Element[Mesh]]
    lines: list[Element[Mesh]]
    points: list[Element[Mesh]]


class Damaged(Exception):
    """The file breaks the format's rules. The message, if there is one, says how."""


def too_large(name: str, what: str, limit: str) -> InputError:
    return InputError(
        f"{name}: {what} unpacks to more than the limit of {limit}. "
        "Export a smaller area, or only the elements and attributes that you need."
    )


def one_size(name: str, widths: FloatArray) -> float:
    """Return the size that all the blocks along one axis of a tensor grid share."""
    if not len(widths) or not (np.isfinite(widths) & (widths > 0)).all():
        raise Damaged("a block has no size")
    if np.ptp(widths) > 1e-6 * widths[0]:
        raise InputError(
            f"{name}: the blocks differ in size, from {widths.min():.6g} to {widths.max():.6g} "
            "along one axis. Regularise the model, and export it."
        )
    return float(widths[0])


def picked(column: Column, rows: IntArray) -> Column:
    """Return the column's entries in these rows. A row of -1 gives an empty entry."""
    if isinstance(column, Labels):
        return column._replace(codes=np.append(column.codes, np.int32(-1))[rows])
    return np.asarray(np.append(column, np.nan)[rows])


def grid_mesh(
    corner: FloatArray, axes: FloatArray, widths: list[FloatArray], heights: FloatArray | None
) -> Mesh:
    """Return a grid surface, whose heights are measured at right angles to its two axes."""
    u, v = np.meshgrid(*(np.append(0, along.cumsum()) for along in widths))
    w = np.zeros(u.size) if heights is None else heights
    if len(w) != u.size:
        raise Damaged("the heights of a surface do not fill its grid")
    level = np.column_stack([u.ravel(), v.ravel()]) @ axes + corner
    return Mesh(level + w[:, None] * np.cross(*axes), grid=(u.shape[1], u.shape[0]))

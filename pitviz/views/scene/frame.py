"""All that one 3D picture holds. Frames are built off the GUI thread, which only shows them."""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import pyvista as pv

from pitviz.model.block_model import BlockModel
from pitviz.model.sections import Line
from pitviz.study.analyses.section_optimum import SectionOptimum
from pitviz.study.design_result import PitDesign
from pitviz.study.result import Result
from pitviz.support.arrays import BoolArray, FloatArray, IntArray
from pitviz.views.scene.block_colours import Legend, Paint
from pitviz.views.scene.layers import Layers

# These meshes carry their own colours. Translucent ones are drawn in this order, from the back.
SURFACES = (
    *("rock", "design", "differences", "blocks", "outer", "bound", "shells", "bound band"),
    *("lid", "design lid", "outer ground"),
)


class CrestLabel(NamedTuple):
    text: str
    colour: str
    crest: FloatArray  # the points where the label may be pinned, in metres
    whole: FloatArray | None = None  # all of the crest, for when those points are on the far side


@dataclass(frozen=True, eq=False)
class Frame:
    model: BlockModel
    result: Result | None
    layers: Layers
    heights: IntArray  # (ny, nx): the cells of each column that still stand
    meshes: dict[str, pv.PolyData] = field(default_factory=dict)
    legends: tuple[Legend, ...] = ()
    kept: tuple[int, int, int, int] | None = None  # west, south, east and north of what is uncut
    wedge: tuple[int, int] | None = None  # The columns south-east of this corner are cut away.
    caption: tuple[str, ...] = ("",)  # a title, then notes
    paint: Paint | None = None  # the colours of the blocks
    loose: BoolArray | None = None  # (nz, ny, nx): the blocks that are drawn apart from the rock
    cone: BoolArray | None = None  # by cell: the cone of the picked block
    section_pit: SectionOptimum | None = None  # the optimum of the section alone
    is_abstract: bool = False  # It shows no real place, so it has no coordinates.
    is_slide: bool = False  # It is for a client, so it has coordinates only if the grid is on.
    headroom: float = 0.0  # metres above the rock that an exploded view takes
    rough: pv.PolyData | None = None  # a coarse copy of large rock, drawn while the camera moves
    labels: tuple[CrestLabel, ...] = ()  # of the nested pits and the bounds, from the lowest
    inner_floors: tuple[IntArray, ...] = ()  # the floors of the nested pits, if they hide the rock
    design: PitDesign | None = None  # the design, if it is drawn in place of its pit

    @property
    def stretch(self) -> FloatArray:
        """The factors that scale metres to the camera's space, where heights may be exaggerated."""
        return np.array([1.0, 1.0, self.layers.exaggeration])

    @property
    def is_mapped(self) -> bool:
        """Whether it has coordinates, a north arrow and a scale."""
        return self.model.located and (self.layers.grid or not self.is_slide)

    @property
    def is_oblique(self) -> bool:
        """Whether it is cut along a line that follows neither axis of the grid."""
        line = self.layers.section
        return isinstance(line, Line) and all(line.way(self.model.grid))

    @property
    def nest_points(self) -> FloatArray | None:
        """Some points of the nested pits and their bounds, in metres, for a camera to frame."""
        if (shells := self.meshes.get("shells")) is None or not shells.n_points:
            return None
        around = map(self.meshes.get, ("bound", "outer crest"))
        parts = [mesh for mesh in (shells, *around) if mesh and mesh.n_points]
        return np.concatenate(
            [part.points[:: part.n_points // 4000 + 1] for part in parts], dtype=np.float64
        )

    @property
    def design_points(self) -> FloatArray | None:
        """Some points of the design, in metres, for a camera to frame."""
        if self.design is None:
            return None
        points = self.design.geometry.surface.points
        return points[:: len(points) // 4000 + 1]

    @property
    def box(self) -> FloatArray:
        """The lowest and highest corner of the rock, in metres from the grid's corner."""
        grid, top = self.model.grid, max(int(self.model.ground.max()), 1)
        west, south, east, north = self.kept or (0, 0, *grid.shape[:2])
        corners = [(west, south, 0), (east, north, top)]
        return np.asarray(np.multiply(corners, grid.block_size))

"""Adding a design to a frame. Import it only when there is one, as shapely is slow to load."""

from dataclasses import replace
from functools import lru_cache, partial

import numpy as np

from pitviz.study.design_result import PitDesign
from pitviz.support.arrays import BoolArray
from pitviz.views.scene.design.differences import differences_of
from pitviz.views.scene.design.excavation import Excavation, excavation_of
from pitviz.views.scene.design.strings import design_lines
from pitviz.views.scene.design.surfaces import design_surfaces
from pitviz.views.scene.frame import Frame
from pitviz.views.scene.meshes.ground_and_pit import Digging, Finish, Relief


class DesignDrawing:
    """Draws the designs of one model, and keeps the shapes of the two that may be side by side."""

    def __init__(self, relief: Relief) -> None:
        self._relief = relief
        self._shaped = lru_cache(2)(partial(excavation_of, relief.lattice))

    def dig(self, design: PitDesign, kept: BoolArray, top: int) -> Digging:
        """Return what the design and a cut take, for all that is drawn around the design."""
        shape = self._excavation(design, top)
        heights = np.where(kept, np.minimum(shape.floor, top), 0)
        is_open = kept & (self._relief.model.ground > 0)
        return Digging(shape.floor, shape.bowl.under(top), kept, heights, top, is_open)

    def add_to(self, frame: Frame, digging: Digging, finish: Finish) -> Frame:
        design, layers, stains = frame.design, frame.layers, None
        assert design is not None
        geometry, shape = design.geometry, self._excavation(design, digging.top)
        if layers.ore_left or layers.extra_waste:
            paint, stains, frame.meshes["differences"] = differences_of(
                geometry.grid, design.reconciliation, layers, digging
            )
            frame, finish = replace(frame, paint=paint), finish._replace(paint=paint)
        meshes, rough = design_surfaces(
            self._relief, geometry, shape, digging, finish, layers.smooth, stains
        )
        frame.meshes.update(meshes | design_lines(geometry, digging, layers.benches))
        legends = (frame.paint.legend,) if frame.paint else ()
        # A pick follows the design's own surface down from the ground.
        heights = np.where(digging.kept, np.minimum(frame.model.ground, digging.top), 0)
        return replace(frame, rough=rough, legends=legends, heights=heights)

    def _excavation(self, design: PitDesign, top: int) -> Excavation:
        # The face of a cut along a bench is coloured as finely as the ground is.
        is_cut = top <= self._relief.model.grid.shape[2]
        return self._shaped(design.geometry, self._relief.lattice.fine if is_cut else 1)

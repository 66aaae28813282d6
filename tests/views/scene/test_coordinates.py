"""The grid of coordinates and its labels, on a model that is turned from north."""

import numpy as np
import pytest
from vtkmodules.vtkRenderingCore import vtkRenderer, vtkRenderWindow, vtkTextActor

from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.study.runner import run
from pitviz.views.scene.axis_labels import Ticks
from pitviz.views.scene.build_frame import FrameBuilder
from pitviz.views.scene.layers import Layers
from tests import deposit


@pytest.mark.parametrize("bearing", [0, 30, 70])
def test_the_lines_and_the_labels_are_at_round_eastings_and_northings(tmp_path, bearing):
    result = run(Study(Source(str(deposit.write_valued(tmp_path / "turned.csv", bearing)))))
    frame = FrameBuilder(result.model).build(result, Layers(grid=True, pit=False))
    grid = result.model.grid

    def in_mine(points):
        return grid.to_mine(np.asarray(points, dtype=float) / grid.block_size)[..., :2]

    ends = in_mine(frame.meshes["grid"].points).reshape(-1, 2, 2)
    is_round = (abs((ends + 2.5) % 5 - 2.5) < 1e-3).all(axis=1)
    is_along = np.ptp(ends, axis=1) < 1e-3
    assert (is_round & is_along).any(axis=1).all() and is_along.any(axis=0).all()

    renderer, window = vtkRenderer(), vtkRenderWindow()
    window.AddRenderer(renderer)
    ticks = Ticks(renderer)
    ticks.lay_out(frame)
    ticks.follow(*np.eye(3)[:2], 1e4, 1, [])  # At this scale a label lies on its edge.
    labels = [prop for prop in renderer.GetViewProps() if isinstance(prop, vtkTextActor)]
    labels = [label for label in labels if label.GetInput()]
    assert {label.GetInput()[0] for label in labels} == {"E", "N"}
    for label in labels:
        name, _, number = label.GetInput().partition(" ")
        place = in_mine(label.GetPositionCoordinate().GetValue())["EN".index(name)]
        assert place == pytest.approx(value := float(number.replace(" ", "")), abs=0.01)
        assert value % 5 == 0

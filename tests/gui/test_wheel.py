"""The mouse wheel in the 3D view."""

import pytest


def test_each_notch_zooms_in_and_leaves_the_direction_alone(user):
    view = user.window.view
    view.look("East")
    before = view.scene.pose
    for _ in range(3):
        user.turn_wheel(view.plotter)
    assert view.scene.pose == pytest.approx(
        before._replace(half_height=before.half_height / 1.05**3)
    )

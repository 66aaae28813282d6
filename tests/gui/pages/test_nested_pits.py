"""The nested pits and the bound, as the window draws them."""

import numpy as np
import pytest
from matplotlib.colors import rgb_to_hsv, to_rgb
from PySide6.QtCore import QPoint

from pitviz.views.style import palette
from tests.gui.user import LEFT, changed
from tests.study.kept.studies import write_study
from tests.views.scene.three_cones import write_cones


@pytest.fixture
def user(new_user, tmp_path):
    user = new_user()
    user.window.start(str(write_cones(tmp_path)))
    user.settle()
    user.click(user.window.layers.boxes["blocks"])
    return user


def share_of(user, colour):
    """Return the share of the view's middle, clear of the legends, that has this colour's hue."""
    pixels = user.pixels()[..., :3]
    width = pixels.shape[1]
    hue, saturation, value = rgb_to_hsv(pixels[:, width // 3 : 3 * width // 4] / 255).T
    own = rgb_to_hsv(to_rgb(colour))
    return np.mean((abs(hue - own[0]) < 0.02) & (saturation > 0.6 * own[1]) & (value > 0.45))


def click_box(user, ticks, row):
    at = QPoint(ticks.width() // 2, ticks.sectionViewportPosition(row) + 8)
    user.bot.mouseClick(ticks.viewport(), LEFT, pos=at)
    user.settle()


def labels(user):
    return [label.text.partition(" · ")[0] for label in user.window.display.frame.labels]


def test_ticked_rows_are_drawn_each_in_its_colour(user):
    page, layers = user.window.pages.shells, user.window.layers
    red, orange, yellow = palette.NESTED[:3]
    assert max(share_of(user, colour) for colour in (red, orange)) < 0.0005
    user.click(layers.boxes["shells"])
    assert min(share_of(user, colour) for colour in (red, orange, yellow)) > 0.004
    assert labels(user) == ["Factor 0.20", "Factor 0.50", "Factor 1.00", "Bound"]
    small, outer = share_of(user, red), share_of(user, yellow)

    click_box(user, page.ticks, 0)
    assert labels(user) == ["Factor 0.50", "Factor 1.00", "Bound"]
    assert share_of(user, red) > 2 * small and share_of(user, yellow) < outer / 2
    boxes = user.look_at(page.ticks)
    is_red = (abs(boxes - np.multiply(to_rgb(red), 255)).max(axis=2) < 3).any(axis=1)
    assert set(np.flatnonzero(is_red) // 20) == {2}

    user.type(user.window.factors.field, "0.1, 0.15, 0.2, 0.3, 0.5, 1")
    user.settle()
    assert list(page.ticks.ticked) == [5, 6] and labels(user)[0] == "Factor 0.50"
    pictures = [user.pixels()]
    for style in ("translucent", "exploded"):
        user.choose(layers.nesting, style)
        pictures.append(user.pixels())
        assert changed(*pictures[-2:]) > 0.05 and len(labels(user)) == 3
    user.click(layers.boxes["shells"])
    assert share_of(user, red) < 0.0005 and labels(user) == ["Bound"]


def test_a_ninth_tick_is_refused_with_a_word(user):
    user.type(user.window.factors.field, "0.2:1.2:0.1")
    user.settle()
    page = user.window.pages.shells
    user.window.display.set_ticks("shells", ())
    user.focus(page.table)
    for row in range(9):
        page.table.selectRow(row)
        user.press("Space")
    assert list(page.ticks.ticked) == list(range(1, 9)) and "At most 8" in user.notice


def test_the_bound_is_blue_and_translucent_and_is_named(user):
    boxes = user.window.layers.boxes
    key = user.window.display.frame.legends[-1]
    assert key.marks[-1][1] == "Bound" and "sure to lie inside" in key.note
    with_ground = user.pixels()
    user.click(boxes["bound"])
    bluer = (with_ground - user.pixels()) @ (-1, 0, 1)
    width = bluer.shape[1]
    assert np.mean(bluer[:, width // 3 : 3 * width // 4] > 25) > 0.015
    assert "Bound" not in dict(user.window.display.frame.legends[-1].marks).values()

    for name in ("ground", "bound"):
        user.click(boxes[name])
    user.window.view.look("North")
    around = user.pixels()
    user.click(boxes["bound"])
    alone = user.pixels()
    # From the side, the pit's beige walls are seen through the envelope, which tints them.
    is_wall = (alone[..., 0] > 130) & (alone[..., 0] > alone[..., 2] + 10)
    assert is_wall.mean() > 0.02
    assert np.median((around - alone)[is_wall] @ (-1, 0, 1)) > 20
    assert np.median(around[is_wall][:, 0]) > 110  # The envelope's own red is 92 at most.


def test_walls_start_smooth_with_contours_and_block_steps_are_a_choice(user):
    def sloping_share():
        normals = user.window.display.frame.meshes["rock"].cell_normals
        return np.mean((abs(normals[:, 2]) > 0.3) & (abs(normals[:, 2]) < 0.95))

    smooth = user.pixels()
    assert sloping_share() > 0.2 and user.window.display.frame.meshes["benches"].n_lines
    user.click(user.window.layers.boxes["smooth"])
    assert changed(smooth, user.pixels()) > 0.01 and sloping_share() == 0


def test_pushbacks_and_periods_are_ticked_in_their_own_tables(new_user, tmp_path):
    user = new_user()
    user.window.start(str(write_study(tmp_path)))
    user.open_page("Pit by pit")
    page = user.window.pages.pit_by_pit
    user.choose(page.shown_as, True)
    click_box(user, page.pushback_ticks, 0)
    assert labels(user)[:2] == ["Pushback 1", "Pushback 2"]

    user.open_page("Schedule")
    page = user.window.pages.schedule
    user.click(page.run)
    user.settle()
    user.choose(page.shown_as, True)
    periods = [f"Period {at}" for at in range(1, len(user.workspace.result.schedule.active) + 1)]
    assert labels(user) == [*periods, "Bound"]
    click_box(user, page.ticks, 1)
    assert labels(user) == [periods[0], *periods[2:], "Bound"]


def test_a_study_without_shells_offers_to_make_them(user):
    page = user.window.pages.shells
    user.type(user.window.factors.field, "")
    user.click(user.window.layers.boxes["shells"])
    user.settle()
    assert "no shells to draw" in user.window.display.frame.caption[-1]
    user.click(page.make)
    user.settle()
    assert "Factor 1.00" in labels(user) and not page.make.isVisible()

"""The pit design in 3D and in sections."""

from dataclasses import replace

import numpy as np
import pytest
import shapely
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure

from pitviz.design.geometry import Floor, Ramp
from pitviz.model.sections import Bench, Line
from pitviz.model.settings.presentation import SavedView
from pitviz.study.runner import Runner
from pitviz.support.progress import silent
from pitviz.views.charts.section_chart import SectionDrawing
from pitviz.views.charts.section_design import design_profile
from pitviz.views.scene.build_frame import FrameBuilder
from pitviz.views.scene.camera import Pose
from pitviz.views.scene.design.collar import collar_of
from pitviz.views.scene.design.dicing import diced
from pitviz.views.scene.design.drive import drive_down
from pitviz.views.scene.design.surfaces import level_road
from pitviz.views.scene.layers import Layers
from pitviz.views.scene.picking import first_rock
from pitviz.views.scene.saved_views import ShotBuilder, view_of
from pitviz.views.scene.side_by_side import side_by_side
from pitviz.views.style import palette
from pitviz.views.text import number_format
from tests.designs import SHAPE, SIZE, small_design

DESIGNED = Layers(design=True)
EAST, NORTH, TOP = np.multiply(SHAPE, SIZE)


@pytest.fixture(scope="module")
def result():
    """The small design, with a smaller shell beside its pit."""
    own = small_design()
    nested = Runner.holding(own.model).run(replace(own.study, factors=(0.1, 1.0)), silent)
    return replace(nested, design=own.design)


@pytest.fixture(scope="module")
def builder(result):
    return FrameBuilder(result.model)


def quads_of(frame, *names):
    meshes = [frame.meshes[name] for name in names]
    return np.concatenate([np.asarray(m.points, float)[m.regular_faces] for m in meshes])


def areas_of(quads):
    """Return each face's area as it is seen along x, y and z."""
    return abs(np.cross(quads[:, 2] - quads[:, 0], quads[:, -1] - quads[:, 1])) / 2


@pytest.mark.parametrize("fine", [1, 3])
def test_diced_triangles_keep_their_area_and_lie_in_one_block_each(fine):
    triangles = np.random.default_rng(5).uniform(0, 7, (60, 3, 3))
    triangles[:20] = triangles[:20].round()  # These have corners and sides on the blocks' own.
    corners, sources = diced(triangles, fine)
    own = np.bincount(sources, np.linalg.norm(areas_of(corners), axis=1), 60)
    assert own == pytest.approx(np.linalg.norm(areas_of(triangles), axis=1), abs=1e-9)
    scaled = corners * (fine, fine, 1)
    assert (np.floor(scaled.min(axis=1) + 1e-5) + 1 >= scaled.max(axis=1) - 1e-5).all()


def test_the_collar_runs_from_each_rim_at_its_own_height_out_to_the_ground():
    ground = np.add.outer(np.arange(41) * 0.1, np.arange(41) * 0.03)  # 20 columns each way
    outer = np.array(
        [(2.3, 2.6, 9), (17.1, 2.6, 8), (17.1, 16.2, 7), (2.3, 16.2, 6), (2.3, 2.6, 9)]
    )
    island = np.array([(7.2, 7.4, 5), (7.2, 12.4, 5), (13.2, 7.4, 5), (7.2, 7.4, 5)])
    hole, triangles = collar_of(ground, 2, [outer, island])
    assert hole[4, 4] and not hole[0, 0] and not hole[8, 8]
    assert areas_of(triangles)[:, 2].sum() == pytest.approx(hole.sum() - 14.8 * 13.6 + 15)
    points = {tuple(point) for point in triangles.reshape(-1, 3).round(9).tolist()}
    rims = {tuple(point) for point in np.vstack([outer, island]).tolist()}
    x, y, z = np.array(sorted(points - rims)).T
    assert rims < points and z == pytest.approx(0.2 * y + 0.06 * x)


@pytest.mark.parametrize("section", [None, Bench(4)])
def test_the_design_and_the_ground_cover_the_model_once(result, builder, section):
    frame = builder.build(result, replace(DESIGNED, section=section))
    quads, road = quads_of(frame, "rock", "design"), level_road(result.design.geometry)
    top = TOP if section is None else 50
    on_berms = areas_of(road[road[..., 2].max(axis=1) < top + 1])[:, 2].sum()
    assert areas_of(quads)[:, 2].sum() - on_berms == pytest.approx(EAST * NORTH, abs=20)
    assert quads[..., 2].max() == pytest.approx(top, abs=1)


def test_a_cut_face_reaches_up_to_the_benches(result, builder):
    frame = builder.build(result, replace(DESIGNED, section=Line((0, 19.5), (44, 19.5))))
    quads = quads_of(frame, "rock", "design")
    along = np.arange(0.05, EAST, 0.1)
    heights = result.design.geometry.heights_at(np.column_stack([along, 0 * along + 190]))
    face = areas_of(quads[(abs(quads[..., 1] - 190) < 1e-3).all(axis=1)])[:, 1].sum()
    assert face == pytest.approx(np.nan_to_num(heights, nan=TOP).sum() * 0.1, rel=1e-4)
    assert face < 0.8 * EAST * TOP and quads[..., 1].min() == pytest.approx(190)


def test_the_whole_road_is_grey_among_painted_faces(result, builder):
    frame = builder.build(result, replace(DESIGNED, ore_only=False))
    mesh, centre = frame.meshes["design"], result.design.geometry.ramps[0].centre
    places = (centre[1:] + centre[:-1])[:-3] / 2
    quads = quads_of(frame, "design")
    at, under = shapely.STRtree(shapely.polygons(quads[..., :2])).query(
        shapely.points(places[:, :2]), "intersects"
    )
    colours = np.asarray(mesh.point_data["colour"], float)[mesh.regular_faces[:, 0]]
    is_grey = np.ptp(colours[under] / to_rgb(palette.ROAD), axis=1) < 5
    assert (
        set(at[is_grey]) == set(range(len(places))) and not is_grey.all()
    )  # A landing is laid on.
    assert (np.ptp(colours, axis=1) > 40).mean() > 0.5


def test_the_design_is_named_and_never_stands_in_for_another_pit(result, builder):
    frame = builder.build(result, DESIGNED)
    assert frame.caption[0] == "Design of the optimal pit" and "design" in frame.meshes
    assert frame.caption[2] != builder.build(result, Layers()).caption[2]
    for own, changes, why in (
        (result, {"shell": 1}, "it is of the optimal pit"),
        (result, {"shells": True}, "nested pits take its place"),
        (replace(result, design=None), {}, "it has not been made"),
    ):
        frame = builder.build(own, replace(DESIGNED, **changes))
        assert frame.caption[-1] == f"The design is not shown: {why}."
        assert "Design" not in frame.caption[0] and "design" not in frame.meshes
    rival = replace(result, design=None, study=replace(result.study, name="Other"))
    left, right = side_by_side(builder, result, rival, replace(DESIGNED, ore_left=True), silent)
    assert [frame.legends[0].title for frame in (left, right)] == [
        "Against the shell",
        "Mined only by",
    ]
    assert "design" in left.meshes and "it has not been made" in right.caption[-1]


def test_a_saved_view_follows_the_design_to_its_pit_and_lays_a_missing_one(result, builder):
    view = view_of(builder.build(result, DESIGNED), Pose(0, 0, 0, 10, 40, 200), "Mine", None)
    moved = replace(result, design=replace(result.design, number=1))
    frame = ShotBuilder(moved, silent).shot(view).frame
    assert frame.layers.shell == 1 and frame.caption[1] == "Design of shell 1, factor 0.10"
    laid = ShotBuilder(replace(result, design=None), silent).shot(SavedView(show=("ore_left",)))
    assert laid.frame.design.reconciliation.design == result.design.reconciliation.design
    elsewhere = builder.build(result, replace(DESIGNED, shell=1))
    assert not view_of(elsewhere, Pose(0, 0, 0, 10, 40, 200), "", None).needs_design


def test_each_difference_has_its_own_cubes_and_its_tonnes(result, builder):
    found = result.design.reconciliation
    for layer, part, name, tonnes in (
        ("ore_left", found.left_behind, "Ore left", found.left_behind.ore.tonnes),
        ("extra_waste", found.extra, "Extra waste", found.extra.waste.tonnes),
    ):
        frame = builder.build(result, replace(DESIGNED, **{layer: True}))
        x, y, z = (quads_of(frame, "differences").reshape(-1, 24, 3).mean(axis=1) // SIZE).T
        cells = (z * SHAPE[1] + y) * SHAPE[0] + x
        assert len(cells) and cells.tolist() == sorted(part.cells[part.shares >= 0.5])
        ((_, label),) = frame.legends[0].marks
        assert label == f"{name}, {number_format.tonnes(tonnes)}"


def test_a_pick_lands_on_the_design_and_not_on_the_shell(result, builder):
    road = result.design.geometry.ramps[0].centre
    place = road[len(road) // 2]
    for layers in (DESIGNED, replace(DESIGNED, ground=False, blocks=False)):
        hit = first_rock(builder.build(result, layers), place, np.array([0.0, 0.0, -1.0])) * SIZE
        assert 0 <= place[2] - hit[2] + 0.05 < 1.4
    frame = builder.build(result, DESIGNED)
    hit = first_rock(frame, place, np.array([0.28, 0.0, -0.96])) * SIZE
    assert np.linalg.norm(hit - place) < 1.5
    assert first_rock(frame, np.array([5.0, 5, 0]), np.array([0.0, 0, -1]))[2] > 8.8


def test_a_section_has_the_design_s_profile_only_beside_its_own_pit(result, builder):
    geometry, line = result.design.geometry, Line((2, 9), (40, 33))
    walls, road = (ends.mean(axis=1) * SIZE for ends in design_profile(geometry, line))
    assert walls[:, 2] == pytest.approx(geometry.heights_at(walls[:, :2]), abs=1e-4)
    assert len(road) and road[:, 2] == pytest.approx(geometry.heights_at(road[:, :2]), abs=0.2)
    assert (walls[:, 1] - 90) * 38 == pytest.approx((walls[:, 0] - 20) * 24)
    assert design_profile(geometry, Bench(4))[0][..., 2] == pytest.approx(4.5)
    for shell, names in ((None, {"Design", "Ramp"}), (1, set())):
        SectionDrawing(builder.build(result, Layers(shell=shell)), line).draw(figure := Figure())
        assert {"Design", "Ramp"} & {text.get_text() for text in figure.legends[0].texts} == names


def test_the_drive_keeps_to_the_road_and_turns_smoothly_through_a_switchback(result):
    run, turn = np.linspace(0, 300, 31), np.linspace(-np.pi / 2, np.pi / 2, 13)[1:-1]
    road = np.vstack(
        [
            np.column_stack([run, 0 * run, run / 10]),
            np.column_stack([300 + 20 * np.cos(turn), 20 + 20 * np.sin(turn), 0 * turn + 30]),
            np.column_stack([300 - run, 0 * run + 40, 30 + run / 10]),
        ]
    )
    ramps = (Ramp(road, road, road, 25.0, False, (30.0,), None),)
    floors = (Floor(0.0, shapely.box(-80, -30, 0, 30)),)
    drive = drive_down(replace(result.design.geometry, ramps=ramps, floors=floors))
    frames = drive.filmed(round(24 * drive.seconds))
    assert frames.eyes[[0, -1]] == pytest.approx(road[[-1, 0]] + (0, 0, 5.5), abs=3.1)
    assert shapely.distance(shapely.linestrings(road), shapely.points(frames.eyes)).max() < 2
    assert (np.diff(frames.eyes[:, 2]) <= 1e-9).all()
    turns = np.degrees(np.diff(frames.headings))
    assert turns.sum() == pytest.approx(-180, abs=1)
    assert abs(turns).max() < 4 and abs(np.diff(turns)).max() < 0.5

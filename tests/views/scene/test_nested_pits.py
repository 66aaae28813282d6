"""Several pits in one frame: which are drawn, their surfaces, their labels and their legends."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
import trimesh

from pitviz.export import ExportOptions, write
from pitviz.model.sections import Bench, Line
from pitviz.model.settings.plan import Plan
from pitviz.model.settings.presentation import Presentation, SavedView
from pitviz.model.settings.ranges import Ranges
from pitviz.model.settings.study import Study
from pitviz.study.file.loading import load_study
from pitviz.study.runner import run
from pitviz.support.errors import InputError
from pitviz.support.progress import silent
from pitviz.views.scene.build_frame import FrameBuilder
from pitviz.views.scene.camera import Pose
from pitviz.views.scene.crest_labels import near_side, place_labels
from pitviz.views.scene.layers import Layers
from pitviz.views.scene.line_styles import GUARANTEE, LINES, PASSED
from pitviz.views.scene.picking import first_rock
from pitviz.views.scene.saved_views import ShotBuilder, view_of
from pitviz.views.scene.side_by_side import side_by_side
from pitviz.views.scene.ticked_pits import ticked_pits, ticks_of
from tests.views.scene.three_cones import write_cones


@pytest.fixture(scope="module")
def study(tmp_path_factory) -> Study:
    return load_study(write_cones(tmp_path_factory.mktemp("cones"))).study


@pytest.fixture(scope="module")
def result(study):
    return run(study)


def frame_of(result, **layers):
    return FrameBuilder(result.model).build(result, Layers(**layers))


def test_each_crest_has_its_factor_and_its_tonnes(result):
    # These are the cells within 2, 5 and 8 levels of a cone of 45°, each of 2,700 t.
    sizes = [
        sum(
            x * x + y * y <= z * z
            for z in range(top + 1)
            for x in range(-9, 10)
            for y in range(-9, 10)
        )
        for top in (2, 5, 8)
    ]
    assert sizes == [19, 178, 637]
    frame = frame_of(result, shells=True, bound=False)
    texts = ["Factor 0.20 · 51.3 kt", "Factor 0.50 · 481 kt", "Factor 1.00 · 1.72 Mt"]
    assert [label.text for label in frame.labels] == texts
    assert len({label.colour for label in frame.labels}) == 3
    for label, reach in zip(frame.labels, (2, 5, 8), strict=True):
        radii = np.hypot(*(label.crest[:, :2] / 10 - (12.5, 11.5)).T)
        assert reach < radii.min() and radii.max() < reach + 1.3


def test_the_wedge_is_cut_at_the_deepest_point_and_a_click_meets_the_inner_pit(result):
    frame = frame_of(result, shells=True)
    x, y, _ = frame.meshes["shells"].points.T / 10
    assert frame.wedge == (13, 11) and not ((x > 13.3) & (y < 10.7)).any()
    down = np.array([0.0, 0.0, -1.0])
    assert first_rock(frame, np.array([125.0, 115.0, 200.0]), down)[2] == pytest.approx(9, abs=0.1)


def test_exploded_pits_are_each_in_one_piece_and_the_smallest_is_highest(result):
    frame = frame_of(result, exploded=True)
    pieces = sorted(frame.meshes["shells"].split_bodies(), key=lambda piece: piece.n_cells)
    assert len(pieces) == 3
    assert all(small.bounds[5] > large.bounds[5] + 30 for small, large in pairwise(pieces))


def test_equal_shells_are_drawn_once_and_the_slider_keeps_the_colours(result):
    whole = ticked_pits(result, None)
    assert [result.factors[at - 1] for at in whole] == [0.2, 0.5, 1.0]
    assert list(ticked_pits(result, None, shell=3).items()) == list(whole.items())[:2]


def test_the_pit_on_show_is_drawn_even_if_it_is_not_ticked(result):
    frame = frame_of(result, shells=True, bound=False, ticked=ticks_of(result, [1]))
    assert [label.text[:11] for label in frame.labels] == ["Factor 0.20", "Factor 1.00"]


def test_a_section_along_a_bench_cuts_the_pits_too(result):
    frame = frame_of(result, shells=True, bound=False, section=Bench(7))
    assert frame.meshes["shells"].bounds[5] == pytest.approx(80, abs=2)
    assert [label.text[:11] for label in frame.labels] == ["Factor 0.50", "Factor 1.00"]


def test_a_saved_view_finds_its_ticked_pits_by_factor_or_says_that_they_have_gone(result, tmp_path):
    frame = frame_of(result, shells=True, bound=False, ticked=ticks_of(result, [3, 5]))
    view = view_of(frame, Pose(0, 0, 0, 320, 30, 100), "Two", None)
    path = tmp_path / "two.pitviz"
    write(
        replace(result, study=replace(result.study, presentation=Presentation(views=(view,)))), path
    )
    saved = load_study(path).study
    assert saved.presentation.views == (view,)

    def shown(*factors):
        other = run(replace(saved, factors=factors))
        return ShotBuilder(other, silent).shot(saved.presentation.views[0]).frame

    more = shown(0.1, 0.15, 0.2, 0.5, 0.6, 0.9, 1.0)
    assert [label.text[:11] for label in more.labels] == ["Factor 0.50", "Factor 1.00"]
    assert "ticked" not in more.caption[-1]
    fewer = shown(0.2, 0.6, 1.0)
    assert fewer.caption[-1] == "These settings give 1 of the 2 ticked pits."
    assert fewer.labels[0].colour == more.labels[1].colour


@pytest.mark.parametrize("ticked", [((0.5,),), ((0.5, -1),), ((0.5, 0.5),), ((1.0, 0),) * 9])
def test_bad_ticks_are_refused(ticked):
    with pytest.raises(InputError, match="at most 8 ticked pits"):
        SavedView(ticked=ticked)


@pytest.mark.parametrize("smooth", [True, False])
@pytest.mark.parametrize("more", [{}, {"shells": True}, {"section": Line((0, 3), (25, 20))}])
def test_every_line_is_in_a_legend_and_no_other(result, smooth, more):
    marks = {"grid": True, "block": 3000, "ruler": ((1, 1, 12), (5, 5, 12))}
    frame = frame_of(result, smooth=smooth, **marks, **more)
    drawn = {name for name, mesh in frame.meshes.items() if mesh.n_lines}
    assert {"benches", "lease", "grid", "cone", "ruler", "bound outline"} <= drawn
    # The nested pits have a legend of their own, and the bound's contours are part of the bound.
    wanted = {LINES[name].name.format("") for name in drawn - {"shell crests", "bound contours"}}
    key = frame.legends[-1]
    assert {name.partition(",")[0] for _, name in key.marks} == wanted
    assert key.note == GUARANTEE and not frame_of(result, bound=False).legends[-1].note


def test_a_model_for_slides_holds_the_pits_and_a_translucent_bound(result, tmp_path):
    write(result, tmp_path / "a.glb", options=ExportOptions(show=("shells",)))
    assert {"shells", "lid", "bound"} <= set(trimesh.load(tmp_path / "a.glb").geometry)
    assert b'"alphaMode":"BLEND"' in (tmp_path / "a.glb").read_bytes()
    write(result, tmp_path / "b.glb", options=ExportOptions(hide=("bound",)))
    assert set(trimesh.load(tmp_path / "b.glb").geometry) == {"rock"}


@pytest.mark.parametrize("seed", range(20))
def test_labels_stay_apart_in_order_and_each_points_at_its_own_crest(seed):
    random = np.random.default_rng(seed)
    turn = np.linspace(0, 2 * np.pi, 200)
    ring = np.column_stack([np.cos(turn), random.uniform(0.05, 1) * np.sin(turn)])
    middle = random.uniform((250, 100), (600, 400))
    crests = [middle + radius * ring for radius in np.sort(random.uniform(20, 240, 8))]
    *placed, unseen = place_labels([*crests, ring - 50], (130, 19), (0, 0, 800, 500), (60, 420))
    middles = np.array([place.middle for place in placed])
    assert unseen is None and np.diff(middles).min() > 19
    assert middles[0] > 69 and middles[-1] < 411
    for crest, place in zip(crests, placed, strict=True):
        assert place.right >= 130 and (crest == place.pin).all(axis=1).any()


def test_a_view_of_the_bound_finds_it_if_the_study_did_not(result):
    bare = run(replace(result.study, bound=False))
    frame = ShotBuilder(bare, silent).shot(SavedView(show=("pit", "bound"))).frame
    assert bare.bound is None and frame.meshes["bound"].n_cells
    assert np.array_equal(frame.result.bound.depths, result.bound.depths)


def test_the_key_says_when_a_larger_shell_passes_the_bound(study):
    result = run(replace(study, factors=(1.0, 4.0)))  # At 4, a block that the bound rules out pays.
    assert frame_of(result).legends[-1].note == GUARANTEE
    assert frame_of(result, shell=2).legends[-1].note == f"{GUARANTEE} {PASSED}"


def test_two_scenarios_give_a_factor_one_colour_and_draw_only_like_with_like(study, result):
    def pair(series="shells", ours=result, **changes):
        rival = run(replace(ours.study, name="Other", **changes))
        layers = Layers(shells=True, bound=False)
        frames = side_by_side(
            FrameBuilder(ours.model), ours.with_series(series), rival, layers, silent
        )
        return [{label.text.split(" · ")[0]: label.colour for label in f.labels} for f in frames]

    left, right = pair(factors=(0.5, 1.0))
    assert right == {name: left[name] for name in ("Factor 0.50", "Factor 1.00")}
    assert pair(factors=(0.2, 0.5), shells_by="cost")[1] == {}
    planned = run(replace(study, plan=Plan(pushbacks=(1,))))
    left, right = pair("pushbacks", planned, plan=Plan(pushbacks=(1, 3)))
    assert (list(left), list(right)) == (["Pushback 1", "Pushback 2"], [*left, "Pushback 3"])


def test_the_last_pushback_keeps_the_audit_of_the_final_pit(study):
    result = run(replace(study, audit=True, plan=Plan(pushbacks=(1,), final_shell=3)))
    assert result.with_series("pushbacks").slope_check is result.final_check is not None


def test_two_outer_bounds_share_a_legend_only_if_their_ranges_agree(study):
    def notes(*highs):
        one, other = (run(replace(study, ranges=Ranges(ore_value=(1, high)))) for high in highs)
        frames = side_by_side(FrameBuilder(one.model), one, other, Layers(), silent)
        return [
            [k.note.split("\n")[0] for k in f.legends if k.title == "Outer bound"] for f in frames
        ]

    assert notes(1.1, 1.2) == [["Ore's value: 100 to 110 %"], ["Ore's value: 100 to 120 %"]]
    assert notes(1.1, 1.1) == [["Ore's value: 100 to 110 %"], []]


def test_a_label_points_at_a_shared_crest_sooner_than_across_the_pit():
    whole = np.array([(100.0, 0.0), (120.0, 50.0), (480.0, 50.0), (500.0, 0.0)])
    assert len(near_side(whole[1:], whole)) == 3 and near_side(whole[2:], whole) is whole

"""A pit design's settings and its layout, in study files, scenarios and settings files."""

import tomllib
from dataclasses import replace

import pytest

from pitviz.model.settings.design_kinds import everywhere
from pitviz.model.settings.pit_design import Design, Layout, Route
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.study.file.loading import lay_over, load_study
from pitviz.study.file.saving import study_text
from pitviz.study.renaming import with_zone_renamed
from pitviz.study.scenarios import duplicated
from pitviz.support.errors import InputError

PLAIN = Study(Source("demo"))
ROSE = ((0.0, 65.0), (180.0, 58.5))
FULL = Design(
    pushback=2,
    bench_height=everywhere(15),
    face_angle=(("", ((0.0, 70.0),)), ("layout", ROSE)),
    berm=(("", ((0.0, 6.5), (90.0, 8.0))),),
    catch_berm=14.0,
    catch_berm_every=4,
    min_floor=40.0,
    ramp_width=27.0,
    ramp_grade=8.0,
    switchback_radius=22.0,
    single_lane_benches=2,
    single_lane_width=16.0,
    barred_sectors=((300.0, 60.0),),
    exit=(512_345.678, 7_204_020.125),
    start=(512_100.0, 7_204_300.0),
    direction="anticlockwise",
    switchbacks=(1050.0, -15.0),
    inset=-3.5,
)
ROUTES = Route((1 / 3, 7_204_020.1), False, (1050.0,)), Route((9.0, 8.0))
LAYOUT = Layout(7.25, 1, ROUTES, (5.0, 6.0), "9f2c")


def reopened(study, folder):
    (folder / "a.pitviz").write_text(study_text(study, {}, None), "utf-8")
    return replace(load_study(folder / "a.pitviz").study, source=study.source)


@pytest.mark.parametrize("layout", [None, Layout(), LAYOUT])
@pytest.mark.parametrize(
    "design",
    [Design(), FULL, Design(berm=everywhere(0), ramp_width=0.0, inset=0.0, switchbacks=())],
)
def test_a_design_reopens_whole_in_each_scenario(tmp_path, design, layout):
    study = replace(PLAIN, design=design, layout=layout)
    other = replace(duplicated(study, "Wide"), design=Design(ramp_width=33.0), layout=Layout(2.0))
    assert reopened(study, tmp_path) == study
    assert reopened(other, tmp_path) == other


def test_the_file_has_headed_sections_and_none_without_a_design():
    assert "design" not in study_text(PLAIN, {}, None)
    text = study_text(replace(PLAIN, design=Design(switchbacks=()), layout=LAYOUT), {}, None)
    assert "[design]\nswitchbacks = []\n\n[design.layout]\ninset = 7.25\n" in text
    assert text.count("\n[[design.layout.route]]\n") == 2
    assert tomllib.loads(text)["version"] == 1


def test_settings_change_only_their_keys_and_a_shell_replaces_a_pushback():
    study = replace(PLAIN, design=FULL, layout=LAYOUT)
    laid = lay_over(study, "s.toml", {"design": {"shell": 5, "berm": 0}})
    assert laid.design == replace(FULL, shell=5, pushback=None, berm=everywhere(0))
    assert laid.layout == LAYOUT
    assert lay_over(study, "s.toml", {"design": {"layout": {"lift": 2}}}).layout == Layout(lift=2)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"berms": 8}, "no setting design.berms. Did you mean berm?"),
        ({"berm": "wide"}, "design.berm cannot be 'wide'. Give a number, pairs such as"),
        ({"face_angle": [[0, 70, 1]]}, "needs a number, or pairs"),
        ({"face_angle": 95}, "95 is not possible for the face angle"),
        ({"exit": [1]}, "needs an easting and a northing"),
        ({"switchbacks": "none"}, r"or \[\] for none"),
        ({"shell": 1, "pushback": 1}, "a shell or a pushback, not both"),
        ({"layout": {"lift": -1}}, "layout is damaged"),
        ({"layout": {"routes": []}}, "Did you mean route?"),
        ({"layout": {"route": [{"start": [1]}]}}, "route 1.start cannot be"),
        ({"layout": {"route": [{"start": [1, 2], "turn": 1}]}}, "no setting design.layout.route"),
    ],
)
def test_a_bad_key_is_named(given, message):
    with pytest.raises(InputError, match=message):
        lay_over(PLAIN, "s.toml", {"design": given})


def test_a_renamed_zone_keeps_its_benches():
    design = Design(face_angle=(("oxide", ROSE), ("Soft", ((0.0, 40.0),))), berm=everywhere(7))
    renamed = with_zone_renamed(design, "Oxide", "Soft")
    assert renamed == replace(design, face_angle=(("Soft", ROSE),))
    assert with_zone_renamed(design, "Fresh", "Hard") == design

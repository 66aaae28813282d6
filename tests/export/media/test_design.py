"""The pit design in the files that are made for clients."""

import base64
import json
import re
from dataclasses import replace

import numpy as np
import pytest
import trimesh
from PIL import Image, ImageSequence

from pitviz.export import ExportOptions, write
from pitviz.export.media.design_need import needs_design
from pitviz.model.caveats import remark
from pitviz.model.settings.design_kinds import everywhere
from pitviz.model.settings.presentation import Presentation, SavedView
from pitviz.study.design_result import STUDY_LEVEL
from pitviz.support.errors import InputError
from pitviz.support.progress import silent
from tests.designs import CORNER, small_design, write_deposit
from tests.export.report.printed import Printed

SHOWN = SavedView("The mine", show=("ground", "design"))


@pytest.fixture
def result():
    return small_design()


def page_data(result, path):
    write(result, path)
    return json.loads(re.search(r"^const data = (.*);$", path.read_text("utf-8"), re.M)[1])


@pytest.mark.parametrize(
    ("extension", "options", "needs"),
    [
        (".pdf", {}, True),
        (".csv", {"show": ("design",)}, False),
        (".png", {}, False),
        (".png", {"view": 1}, False),
        (".png", {"view": 2}, True),
        (".png", {"view": 2, "hide": ("design",)}, False),
        (".glb", {"show": ("ore_left",)}, True),
        (".mp4", {}, True),
        (".mp4", {"film": "orbit"}, False),
        (".gif", {"film": "ramp"}, True),
    ],
)
def test_only_an_export_that_shows_the_design_needs_it(result, extension, options, needs):
    study = replace(result.study, presentation=Presentation(views=(SavedView("Pit"), SHOWN)))
    assert needs_design(extension, study, ExportOptions(**options)) == needs


def test_the_report_has_a_chapter_with_the_design_s_own_figures_and_notes(result, tmp_path):
    note = remark("Mind", "Mind <i>the</i> road.")
    noted = replace(result, design=replace(result.design, notes=(note,)), warnings=(note,))
    source = replace(result.study.source, path=str(write_deposit(tmp_path / "round.csv")))
    write(replace(noted, study=replace(result.study, source=source)), tmp_path / "r.pdf")
    report = Printed(tmp_path / "r.pdf")
    pages = report.bookmarks()
    chapter = " ".join(report.texts[pages["Pit design"] - 1 : pages["Warnings"]])
    value = f"${result.design.reconciliation.design.value / 1e6:.2f} M"
    wanted = "Pit design: the optimal pit", STUDY_LEVEL, value, "Ramp width 12 m", "Main ramp"
    for words in (*wanted, "Against the shell", "Bench by bench", "Wall angles", "Section A"):
        assert words in chapter
    assert report.text.count(note) == 1 and "Design of the optimal pit" in report.texts[0]


def test_the_web_page_holds_the_design_at_its_mine_coordinates(result, tmp_path):
    data = page_data(replace(result, design=None), tmp_path / "pit.html")  # It is laid for it.
    assert data["tour"][-1]["isDesign"] and STUDY_LEVEL in data["design"]["note"]
    areas = {}
    for name in ("walls", "ground"):
        mesh = data["design"][name]
        points = np.frombuffer(base64.b64decode(mesh["points"]), "<f4").reshape(-1, 3)
        triangles = np.frombuffer(base64.b64decode(mesh["triangles"]), "<u4").reshape(-1, 3)
        a, b, c = points.astype(float)[triangles].swapaxes(0, 1)
        areas[name] = np.cross(b - a, c - a)[:, 2].sum() / 2
    assert points.min(axis=0)[:2] + np.array(mesh["corner"][:2]) == pytest.approx(CORNER[:2])
    rim = result.design.geometry.benches[-1].crest_area.area
    assert areas["ground"] == pytest.approx(440 * 400 - rim, rel=1e-3)
    assert areas["walls"] == pytest.approx(rim, rel=0.02)


def test_a_design_that_cannot_be_laid_is_left_out_with_the_reason(result, tmp_path):
    settings = replace(result.study.design, berm=everywhere(0.25))
    failed = replace(result, design=None, study=replace(result.study, design=settings))
    data = page_data(failed, tmp_path / "pit.html")
    assert "design" not in data
    assert any(
        re.search("design is left out.*0.25 m", text) for text in data["stops"][0]["warnings"]
    )
    for name, options in (("a.glb", {"view": SHOWN}), ("a.gif", {"film": "ramp"})):
        with pytest.raises(InputError, match=r"design is not shown|no ramp to film.*0.25 m"):
            write(failed, tmp_path / name, silent, ExportOptions(**options))


def test_the_model_for_slides_reaches_the_design_s_floor(result, tmp_path):
    write(result, tmp_path / "a.glb", silent, ExportOptions(view=SHOWN))
    heights = trimesh.load(tmp_path / "a.glb").geometry["design"].bounds[:, 1]
    assert np.ptp(heights) == pytest.approx(90 - result.design.geometry.floors[0].level, abs=0.2)


def test_the_film_of_the_ramp_sinks_from_under_the_sky_into_the_pit(result, tmp_path):
    options = ExportOptions(film="ramp", seconds=0.4, size=(320, 200), hide=("blocks",))
    write(result, tmp_path / "a.gif", silent, options)
    with Image.open(tmp_path / "a.gif") as film:
        frames = np.array([np.asarray(f.convert("RGB"), int) for f in ImageSequence.Iterator(film)])
    sky = (frames[..., 2] > frames[..., 0] + 30).mean(axis=(1, 2))
    assert len(frames) == 4 and sky[0] > 0.2 and sky[-1] < sky[0] / 2
    road = frames[1, 170:, 130:190]  # It is grey, where the rock is warm.
    assert np.median(road[..., 2] - road[..., 0]) > 0

"""What is made for clients, read back by other programs."""

import json
import os
import re
import shutil
import subprocess
from dataclasses import replace
from hashlib import sha256

import imageio_ffmpeg
import numpy as np
import pypdfium2
import pytest
import trimesh
from PIL import Image, ImageSequence

from pitviz.export import ExportOptions, write
from pitviz.export.report.assumptions import assumptions
from pitviz.model.caveats import remark
from pitviz.model.settings.limits import Limits
from pitviz.model.settings.plan import Plan
from pitviz.model.settings.presentation import Presentation, SavedView
from pitviz.model.settings.risk import Risk
from pitviz.model.settings.slopes import Slopes, Zone
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.study.runner import run
from pitviz.study.stages.risk import assessed
from pitviz.study.stages.schedule import scheduled
from pitviz.support.errors import Cancelled, InputError
from pitviz.support.progress import silent
from pitviz.views.style import fonts
from tests import deposit

CLIENT = "<b>A & B</b> Горная"
SMALL = (320, 200)


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    path = deposit.write_valued(tmp_path_factory.mktemp("gold") / "gold.csv")
    views = SavedView("Whole"), SavedView("From above", 0, 90, shell=1)
    study = Study(
        Source(str(path)),
        factors=tuple(np.linspace(0.01, 1, 100).round(2)),
        plan=Plan(mining_capacity=(100_000,), time_limit=0.2, final_shell=90),
        risk=Risk(prices=(0.5, 1, 1.5)),
        presentation=Presentation("</title>" + "A long name " * 20, CLIENT, views=views),
    )
    return run(study)


def shown(result, **changes):
    presentation = replace(result.study.presentation, **changes)
    return replace(result, study=replace(result.study, presentation=presentation))


@pytest.mark.parametrize(("paper", "size"), [("a4", (595, 842)), ("letter", (612, 792))])
def test_the_report_holds_the_result_s_figures_inside_its_margins(result, tmp_path, paper, size):
    Image.new("RGB", (900, 90), "teal").save(logo := tmp_path / "logo.jpg")
    result = shown(result, paper=paper, logo=str(logo))
    result = assessed(scheduled(result, silent), silent, True, None)
    write(replace(result, warnings=(remark("Mind", "Mind <i>this</i>."),)), tmp_path / "r.pdf")
    pages = list(pypdfium2.PdfDocument(tmp_path / "r.pdf"))
    texts = [" ".join(page.get_textpage().get_text_range().split()) for page in pages]
    value = deposit.values()[result.cells_in(90)].sum()
    assert f"${value:,.2f}".removesuffix(".00") in texts[0] and CLIENT in texts[0]
    assert "Shell 90, factor 0.90 (final pit), by the schedule" in texts[0]
    assert "Warnings" in texts[0] and "Assumptions" in texts[1]
    digest = sha256(result.model.files[0].read_bytes()).hexdigest()
    wanted = ("Mind <i>this</i>.", "Proven optimal", "Upper bound", "CVaR", "100 1.00", digest)
    # The last two are drawn inside charts.
    for words in (*wanted, "Revenue factor", "Steepest wall"):
        assert words in " ".join(texts)
    for page in pages:
        assert tuple(map(round, page.get_size())) == size
        ink = np.asarray(page.render().to_pil().convert("L")) < 235
        assert ink[48:-48].mean() > 0.002 and not ink[:, :46].any() and not ink[:, -46:].any()


def test_a_chinese_name_is_set_in_a_font_that_has_it(result, tmp_path):
    if "DejaVu" in next(fonts.runs("矿", truetype=True))[0]:
        pytest.skip("No Chinese font is installed")
    write(shown(result, client="北方矿业", views=()), tmp_path / "r.pdf")
    assert (
        "北方矿业" in pypdfium2.PdfDocument(tmp_path / "r.pdf")[0].get_textpage().get_text_range()
    )


def test_the_web_page_draws_offline_and_follows_its_slider(result, tmp_path):
    browser = next(filter(shutil.which, ("chromium", "chromium-browser", "google-chrome")), None)
    if browser is None:
        pytest.skip("Chromium is not installed")
    write(result, page := tmp_path / "pit.html")
    flags = (
        "--headless --no-sandbox --use-angle=swiftshader --enable-unsafe-swiftshader --dump-dom "
        "--disable-background-networking --disable-dev-shm-usage --window-size=900,800"
    )

    def visit():
        places = [f"--user-data-dir={tmp_path / 'browser'}", f"--screenshot={tmp_path / 'p.png'}"]
        command = [browser, *flags.split(), "--host-resolver-rules=MAP * ~NOTFOUND", *places]
        seen = subprocess.run(
            [*command, page.as_uri()], capture_output=True, timeout=180, check=True
        )
        with Image.open(tmp_path / "p.png") as picture:
            return seen.stdout.decode(), np.asarray(picture.convert("RGB"), int)[200:500, 150:750]

    text, whole = visit()
    assert "&lt;b&gt;A &amp; B&lt;/b&gt;" in text and '"name">Shell 90, factor 0.90 (final' in text
    with page.open("a", encoding="utf-8") as file:
        file.write('<script>shell.value = 0; shell.dispatchEvent(new Event("input"))</script>')
    text, first = visit()
    assert '"name">Shell 1, factor 0.01<' in text
    assert (whole.min(axis=2) < 200).mean() > 0.2 and (abs(whole - first) > 30).mean() > 0.01
    with page.open("a", encoding="utf-8") as file:
        file.write('<script>data.tour.find((own) => own.name == "Shells").button.click()</script>')
    text, nested = visit()
    assert '"headline">100 nested shells<' in text and '"name">Shell 90,' in text
    reds = [(own[..., 0] > 2 * own[..., 1:].max(axis=2) + 10).mean() for own in (first, nested)]
    assert reds[1] > reds[0] + 0.002  # The innermost shell is red.


def test_the_web_page_holds_an_exclusion_at_its_mine_coordinates(result, tmp_path):
    square = tuple((512_000 + x, 7_204_000 + y) for x, y in ((5, 5), (25, 5), (25, 35), (5, 35)))
    write(
        run(
            replace(result.study, factors=(1.0,), plan=Plan(), limits=Limits(exclusions=(square,)))
        ),
        page := tmp_path / "pit.html",
    )
    data = json.loads(re.search(r"^const data = (.*);$", page.read_text("utf-8"), re.M)[1])
    (ends,) = map(np.array, data["outlines"].values())
    assert [*ends.min(axis=0)[:2], *ends.max(axis=0)[:2]] == [*square[0], *square[2]]
    assert ends[:, 2] == pytest.approx(1048, abs=4)  # the ground


def test_the_web_page_opens_on_the_chosen_shell_of_more_than_its_slider_holds(result, tmp_path):
    many = run(Study(result.study.source, factors=tuple(at / 300 for at in range(1, 301))))
    write(many, page := tmp_path / "pit.html", options=ExportOptions(shell=2))
    data = json.loads(re.search(r"^const data = (.*);$", page.read_text("utf-8"), re.M)[1])
    assert data["stops"][data["first"]]["name"].startswith("Shell 2,")


def test_an_orbit_keeps_a_long_model_whole_in_every_frame(tmp_path):
    rows = (f"{x},{y},{z},{z - 1}" for x in range(5) for y in range(40) for z in range(3))
    (path := tmp_path / "long.csv").write_text("\n".join(["x,y,z,value", *rows]))
    view = SavedView(azimuth=90, plunge=85, show=("ground", "pit"))
    result = run(Study(Source(str(path)), presentation=Presentation(views=(view,))))
    options = ExportOptions(size=(640, 400), film="orbit", seconds=0.8, view=1, light=True)
    write(result, tmp_path / "f.gif", options=options)
    with Image.open(tmp_path / "f.gif") as film:
        for frame in ImageSequence.Iterator(film):
            grey = np.asarray(frame.convert("L"))
            assert grey[[0, -1]].min() > 200 > grey[200, 320]


@pytest.mark.parametrize("film", ["orbit", "shells", "schedule", "views"])
def test_a_film_decodes_with_its_frames(result, tmp_path, film):
    write(result, tmp_path / "f.mp4", options=ExportOptions(size=SMALL, film=film, seconds=0.5))
    about, *frames = imageio_ffmpeg.read_frames(str(tmp_path / "f.mp4"))
    first, last = (np.frombuffer(frames[at], np.uint8).astype(int) for at in (0, -1))
    assert (about["size"], len(frames)) == (SMALL, 12) and (abs(first - last) > 30).mean() > 0.02


def test_an_animation_has_its_frames_and_a_4k_picture_its_size(result, tmp_path):
    write(result, tmp_path / "f.gif", options=ExportOptions(size=SMALL, film="orbit", seconds=0.6))
    write(result, tmp_path / "p.png", options=ExportOptions(size=(3840, 2160), light=True, view=2))
    with Image.open(tmp_path / "f.gif") as film, Image.open(tmp_path / "p.png") as picture:
        assert (film.n_frames, picture.size) == (6, (3840, 2160))
        assert picture.getpixel((3839, 2159)) == (255,) * 3 != picture.getpixel((1920, 1080))


def test_the_glb_reads_back_upright_and_coloured(result, tmp_path):
    write(result, tmp_path / "pit.glb")
    (rock,) = trimesh.load_scene(tmp_path / "pit.glb").geometry.values()
    assert rock.extents == pytest.approx((130, 48, 132), abs=0.01)
    assert len(np.unique(rock.visual.vertex_attributes["color"], axis=0)) > 50


def test_a_cancelled_film_leaves_the_old_file(result, tmp_path):
    def progress(task, share):
        if task == "Filming" and 0.02 < (share or 0) < 1:
            raise Cancelled

    (path := tmp_path / "f.mp4").write_text("old")
    with pytest.raises(Cancelled):
        write(result, path, progress, ExportOptions(size=SMALL))
    assert [file.read_text() for file in tmp_path.iterdir()] == ["old"]


@pytest.mark.skipif(not os.access("/dev/full", os.W_OK), reason="needs a full disk")
@pytest.mark.parametrize("kind", ["mp4", "gif", "pdf", "html", "glb", "png"])
def test_a_full_disk_is_named(result, tmp_path, monkeypatch, kind):
    def full_draft(path):
        (draft := path.with_stem("draft")).symlink_to("/dev/full")
        return draft

    monkeypatch.setattr("pitviz.support.atomic_write._new_draft", full_draft)
    options = ExportOptions(size=SMALL, seconds=0.2)
    with pytest.raises(InputError, match="No space left"):
        write(shown(result, views=()), tmp_path / f"f.{kind}", options=options)
    assert not list(tmp_path.iterdir())


def test_a_bad_logo_or_view_is_named(result, tmp_path):
    with pytest.raises(InputError, match=r"logo .*gold\.csv is not a picture"):
        write(shown(result, logo=result.study.source.path), tmp_path / "r.pdf")
    with pytest.raises(InputError, match="no view 3"):
        write(result, tmp_path / "p.png", options=ExportOptions(view=3))
    with pytest.raises(InputError, match="no scenario"):
        write(shown(result, views=(SavedView(scenario="Gone"),)), tmp_path / "f.gif")


def test_the_assumptions_name_the_topography(result):
    study = replace(result.study, source=replace(result.study.source, topography="survey/May.dxf"))
    facts = dict(assumptions(replace(result, study=study)))["Block model"]
    assert ("Topography", "May.dxf") in facts


def test_the_assumptions_give_zones_and_polygons_in_words(result):
    square = ((0.0, 0.0), (900.5, 0.0), (900.5, 700.0), (0.0, 700.0))
    ring = tuple((100 * np.cos(turn), 50 * np.sin(turn)) for turn in np.arange(16) * np.pi / 8)
    zones = (
        Zone("Zone 1", ((0, 30),), elevations=(360, np.inf)),
        Zone("Soft", ((0, 35),), "Rock", ("OX", "TR"), polygon=square),
    )
    study = replace(result.study, slopes=Slopes(zones=zones), limits=Limits(lease=(ring,)))
    facts = dict(fact for _, part in assumptions(replace(result, study=study)) for fact in part)
    facts = {name: text.replace("\N{NO-BREAK SPACE}", " ") for name, text in facts.items()}
    assert facts["Zone 1"] == "30°, where RL is from 360"
    assert facts["Zone Soft"] == (
        "35°, where Rock is OX or TR and the block is inside a polygon through "
        "E 0.0 N 0.0, E 900.5 N 0.0, E 900.5 N 700.0, E 0.0 N 700.0"
    )
    assert facts["Lease"] == "a polygon of 16 corners, from E −100 to 100 and N −50 to 50"

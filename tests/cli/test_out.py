"""What --out writes, and what it leaves alone."""

import csv
import sys
from types import SimpleNamespace

import ezdxf
import numpy as np
import pypdfium2
import pytest
from PIL import Image

from pitviz.study import runner
from tests.cli.models import IN_PIT, SECTION, SHELL


def columns(path):
    header, *rows = csv.reader(path.read_text().splitlines())
    return {name: [float(row[at]) for row in rows] for at, name in enumerate(header[:-1])}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def blocks_dug(path):
    """Return, for each layer, the volume in blocks between its surface and the section's top."""
    dug = {}
    for face in ezdxf.readfile(path).modelspace().query("3DFACE"):
        a, b, c = (np.array(corner.xyz) for corner in face.wcs_vertices()[:3])
        volume = np.cross(b - a, c - a)[2] / 2 * (40 - a[2])
        dug[face.dxf.layer] = dug.get(face.dxf.layer, 0) + volume / 1000
    return dug


def draw_with(monkeypatch, write_picture):
    picture = SimpleNamespace(write_picture=write_picture)
    monkeypatch.setitem(sys.modules, "pitviz.export.media.picture", picture)


def test_a_csv_has_the_rows_in_their_order_with_pit_and_shell(cli, tmp_path):
    assert cli("solve section.csv --factors 0.5,1 --out pit.csv").code == 0
    written = columns(tmp_path / "pit.csv")
    assert list(written) == ["x", "y", "z", "value", "in_pit", "shell"]
    assert written["value"] == [value for row in SECTION for value in row]
    assert (written["in_pit"], written["shell"]) == (IN_PIT, SHELL)


def test_each_out_is_written_by_its_extension_in_any_case(cli, tmp_path, monkeypatch):
    draw_with(monkeypatch, lambda result, path, *_: path.write_text("drawn"))
    assert cli("solve section.csv --out [a].CSV --out pit.Png --json").json
    assert columns(tmp_path / "[a].CSV")["shell"] == [0] * 28
    assert (tmp_path / "pit.Png").read_text() == "drawn"


@pytest.mark.parametrize(
    ("target", "cause"),
    [
        ("pit.docx", ".csv, .parquet"),
        ("pit", ".csv, .parquet"),
        ("absent/pit.csv", "does not exist"),
        ("./section.csv", "is an input"),
    ],
)
def test_a_bad_target_is_refused_before_solving(cli, tmp_path, monkeypatch, target, cause):
    monkeypatch.delattr(runner.Runner, "reading")
    before = contents(tmp_path)
    assert cause in cli(f"solve section.csv --out good.csv --out {target}").refusal()
    assert contents(tmp_path) == before


@pytest.mark.parametrize(
    ("fault", "code"),
    [(OSError(28, "No space left"), 2), (KeyboardInterrupt(), 130), (RuntimeError(), 1)],
)
def test_a_failed_export_leaves_the_input_and_the_older_output(
    cli, tmp_path, monkeypatch, fault, code
):
    def fail_halfway(result, path, *_):
        path.write_text("half")
        raise fault

    draw_with(monkeypatch, fail_halfway)
    (tmp_path / "pit.png").write_text("older")
    before = contents(tmp_path)
    cli("solve section.csv --out pit.png --json").refusal(code)
    assert contents(tmp_path) == before


def test_a_study_written_by_out_is_solved_again_and_relinked(cli, tmp_path):
    first = cli("solve section.csv --slopes 60 --factors 0.5,1 --out a.pitviz --json").json
    assert cli("solve a.pitviz --json").json["shells"] == first["shells"]
    assert (
        cli("solve a.pitviz --slopes 45 --json").json["pit"]["value"] == 6 != first["pit"]["value"]
    )
    (tmp_path / "section.csv").rename(tmp_path / "renamed.csv")
    assert "--model" in cli("solve a.pitviz").refusal()
    assert cli("solve a.pitviz --model renamed.csv --json").json["pit"] == first["pit"]


def test_surface_options_choose_what_a_dxf_holds(cli, tmp_path):
    line = "solve section.csv --factors 0.5,1 --surfaces pit --shell 1 --outlines --smooth"
    assert cli(f"{line} --out a.dxf").code == 0
    layers = {entity.dxf.layer for entity in ezdxf.readfile(tmp_path / "a.dxf").modelspace()}
    assert layers == {"SHELL_01_RF0_50", "SHELL_01_RF0_50_BENCHES"}


def test_each_pushback_and_period_is_a_surface_of_all_that_is_mined_by_then(cli, tmp_path):
    (tmp_path / "plan.toml").write_text("[plan]\nfinal_shell = 2\npushbacks = [1]\n")
    model = "section.csv --block-size 10 10 10 --factors 0.5,1"
    assert cli(f"solve {model} --settings plan.toml --surfaces pushbacks --out a.dxf").code == 0
    assert blocks_dug(tmp_path / "a.dxf") == {"PUSHBACK_01": 2, "PUSHBACK_02": 9}
    plan = "--mining-capacity 3 --periods 3 --time-limit 0.5"
    assert cli(f"schedule {model} {plan} --surfaces periods --out a.dxf").code == 0
    assert blocks_dug(tmp_path / "a.dxf") == {"PERIOD_01": 3, "PERIOD_02": 6, "PERIOD_03": 9}
    assert "no periods" in cli(f"solve {model} --surfaces periods --out a.dxf").refusal()


def test_the_cover_s_options_reach_the_report(cli, tmp_path):
    Image.new("RGB", (90, 30), "teal").save(tmp_path / "logo.png")
    cover = "--title 'North pit' --client 'A & B' --logo logo.png --paper Letter"
    assert cli(f"solve section.csv --factors 1 {cover} --out r.pdf").code == 0
    page = pypdfium2.PdfDocument(tmp_path / "r.pdf")[0]
    text = page.get_textpage().get_text_range()
    assert "North pit" in text and "Prepared for A & B" in text and page.get_size() == (612, 792)
    assert (np.asarray(page.render().to_pil().convert("RGB")) == (0, 128, 128)).all(axis=2).any()


def test_the_camera_s_options_reach_a_picture_and_a_film(cli, tmp_path):
    (tmp_path / "view.toml").write_text("[[presentation.view]]\nazimuth = 0\nplunge = 10\n")
    line = "solve section.csv --factors 0.5,1 --settings view.toml --view 1 --size 320x200 --light"
    assert cli(f"{line} --film shells --seconds 0.3 --out pit.png --out f.gif").code == 0
    assert cli(f"{line} --shell 1 --out shell.png").code == 0
    with Image.open(tmp_path / "f.gif") as film:
        assert (film.n_frames, film.size) == (3, (320, 200))
    with Image.open(tmp_path / "pit.png") as pit, Image.open(tmp_path / "shell.png") as shell:
        assert (pit.size, pit.getpixel((319, 199))) == ((320, 200), (255, 255, 255))
        assert (np.asarray(pit) != np.asarray(shell)).mean() > 0.02


@pytest.mark.parametrize(
    ("option", "cause"),
    [
        ("--size big", "such as 3840x2160"),
        ("--size 100x100", "200 to 4096"),
        ("--size 1920x1080", "at most 1280"),
        ("--view 9", "no view 9"),
        ("--film pan", "orbit"),
        ("--seconds 0", "above zero"),
        ("--paper a3", "letter"),
    ],
)
def test_a_bad_option_of_a_presentation_is_one_line(cli, option, cause):
    assert cause in cli(f"solve section.csv {option} --out f.gif").refusal()

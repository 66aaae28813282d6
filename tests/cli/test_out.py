"""What --out writes, and what it leaves alone."""

import csv
import sys
from types import SimpleNamespace

import ezdxf
import pytest

from pitviz.study import running
from tests.cli.models import IN_PIT, SECTION, SHELL


def columns(path):
    header, *rows = csv.reader(path.read_text().splitlines())
    return {name: [float(row[at]) for row in rows] for at, name in enumerate(header[:-1])}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


def draw_with(monkeypatch, write_picture):
    picture = SimpleNamespace(write_picture=write_picture)
    monkeypatch.setitem(sys.modules, "pitviz.export.picture", picture)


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
    monkeypatch.delattr(running.Runner, "reading")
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

"""Every failure is one line and an exit code."""

import pytest

from pitviz.api import solving
from tests.cli.models import write_graph


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--value gold", 'no column "gold"'),
        ("--slopes 0", "dip of 0°"),
        ("--slopes 90", "dip of 90°"),
        ("--slopes -45", "dip of -45°"),
        ("--slopes steep", "cannot be read as slopes"),
        ("--slopes 1 --tolerance 0", "Use fewer levels"),
        ("--slopes 40 --tolerance 40", "as large as the dip"),
        ("--tolerance -1,2", "tolerance of -1°"),
        ("--levels -3", "-3 levels"),
        ("--levels 8.5", "whole number"),
        ("--levels inf", "whole number"),
        ("--grid -1 2 3", "1 or more"),
        ("--grid 7 1 4.5", "three whole numbers"),
        ("--grid 7 1", "--grid requires 3"),
        ("--block-size 10 -10 10", "above zero"),
        ("--block-size 10 nan 10", "above zero"),
        ("--factors -1:1:0.5", "factor of -1"),
        ("--factors 0:1:1e-9", "larger step"),
        ("--edges none", "open or closed"),
        ("--missing [/red]", "[/red]"),
        ("--slope 45", "Did you mean --slopes?"),
        ("--slopes 40 --slopes 50", "--slopes"),
        ("--out", "--out requires"),
        ("extra", '"extra" was not expected'),
    ],
)
def test_a_bad_option_is_named(cli, options, cause):
    assert cause in cli(f"solve section.csv --json {options}").refusal()


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("slove section.csv", "Did you mean solve?"),
        ("patern", "Did you mean pattern?"),
        ("absent.csv", "no command or file"),
        ("section.csv --slopes 45", "pitviz solve FILE"),
        ("solve", "INPUT"),
        ("solve absent.csv", "absent.csv does not exist"),
        ("'two\nlines'", "two lines"),
        ("pattern --slopes 90", "dip of 90°"),
        ("pattern --block-size 0 1 1", "above zero"),
    ],
)
def test_a_bad_command_is_named(cli, line, cause):
    assert cause in cli(line).refusal()


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("x,y,z,value", "x,y,bench,value", "no Z column"),
        ("x,y,z,value", "x,y,z,gold", "--value"),
        ("15,5,35,-3", "15,5,35,lots", "line 3"),
        ("15,5,35,-3", "15,5,35,NaN", "line 3"),
        ("15,5,35,-3", "5,5,35,-3", "duplicate of line 2"),
    ],
    ids=["no axis", "no value", "text", "NaN", "duplicate"],
)
def test_a_bad_file_is_named_with_its_place(cli, tmp_path, old, new, cause):
    path = tmp_path / "section.csv"
    path.write_text(path.read_text().replace(old, new))
    line = cli("solve section.csv --json").refusal()
    assert "section.csv" in line
    assert cause in line


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("", "--grid NX NY NZ"),
        ("--grid 2 2 2", "7 values"),
        ("--grid 1000 1000 1000", "the limit is 250,000,000"),
    ],
)
def test_bare_values_need_the_right_grid(cli, tmp_path, options, cause):
    (tmp_path / "bare.dat").write_text("1\n" * 7)
    assert cause in cli(f"solve bare.dat {options}").refusal()


def test_a_cyclic_graph_is_refused(cli, tmp_path):
    write_graph(tmp_path, ["0 1 4", "1 0", "2 0", "3 0", "4 2 0 1", "5 2 1 2", "6 2 2 3"])
    line = cli("solve graph.upit").refusal()
    assert "graph.prec" in line
    assert "cycle" in line


@pytest.mark.parametrize(
    ("fault", "code", "words"),
    [
        (MemoryError(), 1, "Memory ran out"),
        (KeyboardInterrupt(), 130, "Stopped"),
        (OSError(28, "No space left"), 1, "No space left"),
        (RuntimeError("two\nlines"), 1, "RuntimeError: two lines"),
    ],
)
def test_a_fault_is_one_line(cli, monkeypatch, fault, code, words):
    def fail(*_):
        raise fault

    monkeypatch.setattr(solving, "run", fail)
    assert words in cli("solve section.csv").refusal(code)


def test_an_interrupt_that_the_compiler_swallows_still_reads_as_stopped(cli, monkeypatch):
    class Callback:
        def __del__(self):  # Like a callback from C, this has no caller to raise to.
            raise KeyboardInterrupt

    def compile_and_fail(progress):
        Callback()
        raise RuntimeError("no compiled object yet")

    monkeypatch.setattr("pitviz.study.stages.pit.load_solver", compile_and_fail)
    assert cli("solve section.csv").refusal(130) == "Stopped."

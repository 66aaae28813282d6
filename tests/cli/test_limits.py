"""Solvers and limits, on the section of Giannini's Figure 2.1."""

import pytest

from pitviz.model.settings.notation import parse_tonnage, write_tonnage


def test_the_approximate_pit_is_labelled_and_is_no_failure(cli):
    answer = cli("solve section.csv --solver dp --json").json
    assert (answer["pit"]["proven_optimal"], answer["compromise"]["approximate"]) == (False, True)
    assert "approximate" in cli("solve section.csv --solver dp").out


def test_every_solver_finds_the_same_pit_in_the_cross_check(cli):
    runs = cli("solve section.csv --cross-check all --json").json["cross_check"]
    assert [(run["value"], run["blocks"]) for run in runs] == [(6, 9)] * 13
    assert all(run["peak_bytes"] > 0 for run in runs)
    text = cli("solve section.csv --cross-check lg").out
    assert "Lerchs-Grossmann" in text and "Memory" in text


@pytest.mark.parametrize(
    ("line", "work"),
    [
        ("solve --solver lg --min-bottom-width 20", "the bottom width"),
        ("solve --solver lg --ore-value-range 0.8,1.2", "the outer bound"),
        ("solve --solver dp --factors 0.5,1", "the shells"),
        ("schedule --solver lg --processing-capacity 3 --time-limit 0.1", "the schedule"),
        ("risk --solver lg --prices 0.8,1.2", "the risk"),
    ],
)
def test_work_that_only_pseudoflow_does_says_so(cli, line, work):
    line = f"{line} section.csv --json"
    (said,) = (text for text in cli(line).json["warnings"] if "Pseudoflow" in text)
    assert said.endswith(f"was not used for {work}. Pseudoflow was.")


def test_a_tonnage_in_a_gap_reports_both_neighbours(cli):
    answer = cli("solve section.csv --density 2 --block-size 10 10 10 --tonnage 10kt --json").json
    assert answer["pit"]["tonnes"] == 10_000
    assert [(pit["blocks"], pit["value"]) for pit in answer["compromise"]["around"]] == [
        (2, 2),
        (9, 6),
    ]
    assert answer["compromise"]["upper_bound"] == pytest.approx(2 + 4 * 3 / 7)


def test_a_bottom_width_counts_parent_blocks_in_a_model_of_sub_blocks(cli, tmp_path):
    """One half of a parent is worth 50. Every other half costs 1, and a floor is 3 × 3 parents."""
    rows = [
        f"{x},{y},5,5,10,10,{50 if (x, y) == (22.5, 25) else -1}"
        for x in (2.5 + 5 * step for step in range(10))
        for y in range(5, 50, 10)
    ]
    rows[:10] = [f"5,{y},5,10,10,10,-2" for y in range(5, 50, 10)]
    (tmp_path / "halves.csv").write_text("\n".join(["XC,YC,ZC,XINC,YINC,ZINC,value", *rows]))
    for selectivity in ("parent", "sub-block"):
        line = f"solve halves.csv --min-bottom-width 30 --selectivity {selectivity} --json"
        pit = cli(line).json["pit"]
        assert (pit["value"], pit["blocks"]) == (50 - 17, 9)


def test_outlines_from_files_are_kept_in_the_study(cli, tmp_path):
    (tmp_path / "pond.csv").write_text("X,Y\n51,1\n59,1\n55,9\n")  # over the sixth column
    assert (
        cli("solve section.csv --exclude pond.csv --out s.pitviz --json").json["pit"]["value"] == 2
    )
    assert "input" in cli("solve section.csv --exclude pond.csv --out pond.csv").refusal()
    (tmp_path / "pond.csv").unlink()
    assert cli("solve s.pitviz --json").json["pit"]["value"] == 2


def test_shells_by_bench_are_the_best_pits_down_to_each_floor(cli):
    shells = cli("solve section.csv --shells-by bench --json").json["shells"]
    assert [(shell["factor"], shell["value"]) for shell in shells] == [(30, 2), (20, 2), (10, 6)]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--solver simplex", "Choose pseudoflow, dinic"),
        ("--cross-check lg,x", "A solver cannot be"),
        ("--tonnage -5", "above zero"),
        ("--tonnage 1,500", "point for decimals"),
        ("--tonnage 5 --ore-tonnage 5", "not both"),
        ("--min-bottom-width wide", "cannot be read"),
        ("--shells-by ratio --factors 0.5", "1 or more"),
        ("--every-shell", "--factors"),
        ("--lease nowhere.dxf", "nowhere.dxf"),
    ],
)
def test_a_bad_option_is_one_line(cli, options, cause):
    assert cause in cli(f"solve section.csv {options}").refusal()


@pytest.mark.parametrize(
    "text", ["250000000", "250,000,000", "2.5e8", "250 Mt", "0.25Gt", "250 000 kt"]
)
def test_tonnes_are_read_as_people_write_them(text):
    assert write_tonnage(parse_tonnage(text)) == "250 Mt"

"""The commands schedule and risk."""

import csv
import statistics

import pytest

from tests.cli.models import DEPTHS, SECTION, write_section
from tests.planning.models import cross_arcs
from tests.planning.schedule.checker import check


def test_an_exported_schedule_passes_the_checker(cli, tmp_path):
    answer = cli("schedule section.csv --mining-capacity 3 --time-limit 1 --out p.csv --json").json
    with (tmp_path / "p.csv").open(encoding="utf-8-sig") as file:
        rows = sorted(csv.DictReader(file), key=lambda row: (float(row["z"]), float(row["x"])))
    periods, values = [int(r["period"] or 0) for r in rows], [float(r["value"]) for r in rows]
    limit = [1] * 28, [0] * 6, [3] * 6
    npv = check(periods, values, cross_arcs((4, 1, 7)), [limit], lambda period: 1.1**-period)
    assert answer["schedule"]["npv"] == pytest.approx(npv)
    assert sum(map(bool, periods)) == sum(DEPTHS)


def test_six_realisations_of_bauxite_give_their_known_optima(cli, data):
    stack = f"{(data / 'grids' / 'bauxite-six.txt.gz').as_posix()} --grid 60 60 13 --tolerance 0"
    risk = cli(f"risk {stack} --levels 8 --realisations 6 --json").json["risk"]
    optima = [865.27, 12_144.92, 21_253.72, 6_638.98, 485.65, 2_667.52]
    assert risk["optima"] == pytest.approx(optima, abs=0.006)
    assert (risk["mean"], risk["outcomes"][3]) == pytest.approx((371.26, -1350.09), abs=0.006)
    assert "5 realisations of 60 × 60 × 13" in cli(f"risk {stack} --realisations 5").refusal()


def test_realisations_in_files_meet_every_price(cli, tmp_path):
    write_section(tmp_path / "poor.csv", values=[[-1] * 7] * 4)
    files = "--realisation-file section.csv --realisation-file poor.csv"
    risk = cli(f"risk section.csv {files} --prices 0.5,1 --json").json["risk"]
    assert risk["optima"] == [1, 6, 0, 0]
    assert "input" in cli(f"risk section.csv {files} --out poor.csv").refusal()
    write_section(tmp_path / "poor.csv", values=SECTION[:3])
    assert "poor.csv has a grid of 7, 1, 3" in cli(f"risk section.csv {files}").refusal()


def test_realisations_stacked_in_gslib_are_each_solved(cli, tmp_path):
    # One ore block lies under three of waste, which cost 3. Its mean of 5 leaves 2.
    grids = [[-9, ore, -9, -1, -1, -1] for ore in (8, 2)]
    lines = ["Two grids", "1 3 1 2", "value", *(value for grid in grids for value in grid)]
    (tmp_path / "two.out").write_text("\n".join(map(str, lines)))
    risk = cli("risk two.out --realisations 2 --json").json["risk"]
    assert (risk["optima"], risk["outcomes"], risk["mean"]) == ([5, 0], [5, -1], 2)
    assert "give --realisations 2" in cli("risk two.out").refusal()


@pytest.mark.parametrize("text", ["", "\n \n"])
@pytest.mark.parametrize("grid", ["", "--grid 3 1 2"])
def test_an_empty_stack_is_called_empty(cli, tmp_path, text, grid):
    (tmp_path / "none.dat").write_text(text)
    assert "none.dat is empty" in cli(f"risk none.dat --realisations 2 {grid}").refusal()


def test_realisations_of_a_grade_are_priced(cli, tmp_path):
    # At 100 t a block and $10 a gram, each g/t earns 1,000. Treating costs 500, and mining 200.
    rows = ["x,y,z,tonnes,au,sim_1,sim_2", "5,5,5,100,2,3,1", "15,5,5,100,1,0.6,2"]
    (tmp_path / "au.csv").write_text("\n".join(rows))
    (tmp_path / "prices.toml").write_text(
        "[economics]\nmining_cost = 2\n"
        'product = [{ column = "au", grade_unit = "g/t", price = 10, price_unit = "g" }]\n'
        'process = [{ name = "Mill", cost = 5, recovery = { au = 1 } }]\n'
    )
    line = "risk au.csv --settings prices.toml --realisation-columns sim_* --json"
    risk = cli(line).json["risk"]
    assert risk["optima"] == pytest.approx([2300, 300 + 1300])
    assert risk["outcomes"] == pytest.approx([2300 - 100, 300 + 1300])
    assert "sim_1 is not a product" in cli(f"{line} --product sim_1").refusal()


def test_drawn_prices_have_the_spread_that_was_asked_for(cli, tmp_path):
    write_section(tmp_path / "one.csv", values=[[100, -1]])
    optima = cli("risk one.csv --price-spread 0.2 --price-count 400 --json").json["risk"]["optima"]
    assert len(set(optima)) == 400
    assert statistics.mean(optima) == pytest.approx(100)
    assert statistics.stdev(optima) == pytest.approx(20, abs=0.05)


def test_noise_is_seeded_and_called_an_assumption(cli):
    runs = [cli(f"risk section.csv --noise 0.3 --seed {seed} --json").json for seed in (1, 1, 2)]
    assert runs[0]["risk"] == runs[1]["risk"] != runs[2]["risk"]
    assert any("an assumption" in warning for warning in runs[0]["warnings"])


@pytest.mark.filterwarnings("ignore")
def test_the_outcomes_go_to_the_scheduler_that_is_named(cli):
    from distributed import LocalCluster

    line = "risk section.csv --prices 0.5,1,2 --json"
    with LocalCluster(n_workers=1, host="127.0.0.1", dashboard_address=None) as cluster:
        found = cli(f"{line} --scheduler {cluster.scheduler_address}").json
        assert cluster.scheduler.n_tasks >= 3
    assert found["risk"] == cli(line).json["risk"]


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("risk", "Nothing is uncertain"),
        ("risk --prices 1,2 --risk-weight 2", "risk weight"),
        ("risk --prices 1,2 --confidence 95", "such as 0.9"),
        ("risk --realisation-columns gold", "gold"),
        ("risk --price-factors 1,2", "no prices or costs to vary"),
        ("risk --cost-spread 0.1 --prices 1,2", "no prices or costs to vary"),
        ("risk --price-factors 1,2 --prices 1,2", "cannot both be used"),
        ("risk --cost-factors 80,120", "cost factors need numbers from 0 to 10"),
        ("schedule --discount-rate 10", "such as 0.1"),
        ("schedule --mining-capacity 0", "zero"),
        ("schedule --cash-at noon", "start"),
    ],
)
def test_a_bad_option_is_one_line(cli, line, cause):
    assert cause in cli(f"{line} section.csv").refusal()


def test_a_capacity_in_the_wrong_unit_gets_a_note(cli, tmp_path):
    for capacity, has_note in ((0.01, True), (3, False)):  # The pit has 9 blocks.
        (tmp_path / "plan.toml").write_text(f"[plan]\nmining_capacity = {capacity}")
        notes = cli("solve section.csv --factors 0.5,1 --settings plan.toml").err
        assert ("Check the capacities" in notes) == has_note

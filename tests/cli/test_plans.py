"""The commands schedule and risk."""

import csv

import pytest

from tests.cli.models import DEPTHS, SECTION, write_section
from tests.planning.checker import check
from tests.planning.models import cross_arcs


def test_an_exported_schedule_passes_the_checker(cli, tmp_path):
    answer = cli("schedule section.csv --mining-capacity 3 --time-limit 1 --out p.csv --json").json
    with (tmp_path / "p.csv").open(encoding="utf-8-sig") as file:
        rows = sorted(csv.DictReader(file), key=lambda row: (float(row["z"]), float(row["x"])))
    periods, values = [int(r["period"] or 0) for r in rows], [float(r["value"]) for r in rows]
    limit = [1] * 28, [0] * 6, [3] * 6
    npv = check(periods, values, cross_arcs((4, 1, 7)), [limit], lambda period: 1.1**-period)
    assert answer["schedule"]["npv"] == pytest.approx(npv)
    assert sum(map(bool, periods)) == sum(DEPTHS)


def test_six_realisations_of_bauxite(cli, data):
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


def test_noise_is_seeded_and_called_an_assumption(cli):
    runs = [cli(f"risk section.csv --noise 0.3 --seed {seed} --json").json for seed in (1, 1, 2)]
    assert runs[0]["risk"] == runs[1]["risk"] != runs[2]["risk"]
    assert any("an assumption" in warning for warning in runs[0]["warnings"])


@pytest.mark.parametrize(
    ("line", "cause"),
    [
        ("risk", "Nothing is uncertain"),
        ("risk --prices 1,2 --risk-weight 2", "risk weight"),
        ("risk --prices 1,2 --confidence 95", "such as 0.9"),
        ("risk --realisation-columns gold", "gold"),
        ("schedule --discount-rate 10", "such as 0.1"),
        ("schedule --mining-capacity 0", "zero"),
        ("schedule --cash-at noon", "start"),
    ],
)
def test_a_bad_option_is_one_line(cli, line, cause):
    assert cause in cli(f"{line} section.csv").refusal()

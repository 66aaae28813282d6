"""The options of the limits, the plan and the risk."""

import tomllib
from pathlib import Path

import pytest

from tests.cli.models import write_section

SHELLS = "section.csv --factors 0.1,0.5,1"
PLAN = {
    "--discount-rate 0.08": ("discount_rate", 0.08),
    "--cash-at middle": ("cash_at", "middle"),
    "--mining-capacity 3,4": ("mining_capacity", [3, 4]),
    "--processing-capacity 1kt": ("processing_capacity", [1000]),
    "--waste-capacity 7": ("waste_capacity", [7]),
    "--fixed-cost 0.25": ("fixed_cost", 0.25),
    "--capital 1.5": ("capital", 1.5),
    "--final-shell 3": ("final_shell", 3),
    "--pushback-count 1": ("pushback_count", 1),
    "--min-pushback-tonnage 2": ("min_pushback_tonnage", 2),
    "--min-mining-width 10": ("min_mining_width", 10),
}
SCHEDULE = {
    "--min-feed 1,0": ("min_feed", [1, 0]),
    "--periods 5": ("periods", 5),
    "--follow-pushbacks": ("follow_pushbacks", True),
    "--max-benches 6": ("max_benches", 6),
    "--aggregate 2": ("aggregate", 2),
    "--time-limit 0.2": ("time_limit", 0.2),
}
RISK = {
    "--product value": ("product", "value"),
    "--noise 0.2": ("noise", 0.2),
    "--noise-range 25": ("noise_range", 25),
    "--noise-count 2": ("noise_count", 2),
    "--prices 1.1,0.9,0.9": ("prices", [1.1, 0.9, 0.9]),
    "--price-count 3": ("price_count", 3),
    "--seed 4": ("seed", 4),
    "--risk-weight 0.3": ("weight", 0.3),
    "--confidence 0.6": ("confidence", 0.6),
    "--capital 1.5": ("capital", 1.5),
    "--required-return 0.15": ("required_return", 0.15),
}
LIMITS = {
    "--tonnage 3": ("tonnage", 3),
    "--tonnage-of ore": ("tonnage_of", "ore"),
    "--min-bottom-width 10": ("min_bottom_width", 10),
    "--floor -5": ("floor", -5),
}


def saved(cli, line):
    reply = cli(f"{line} --out saved.pitviz")
    assert reply.code == 0, reply.err
    return tomllib.loads(Path("saved.pitviz").read_text("utf-8"))


@pytest.mark.parametrize(
    ("command", "section", "options"),
    [
        ("solve", "plan", PLAN),
        ("schedule", "plan", PLAN | SCHEDULE),
        ("risk", "risk", RISK),
        ("solve", "limits", LIMITS),
    ],
)
def test_each_option_reaches_its_key_in_the_study(cli, command, section, options):
    study = saved(cli, f"{command} {SHELLS} {' '.join(options)}")
    assert study[section] == dict(options.values())


def test_the_capital_of_a_risk_is_not_the_plan_s(cli):
    assert "plan" not in saved(cli, "risk section.csv --prices 0.9,1 --capital 2")


def test_the_fixed_cost_and_the_capital_come_off_the_npv(cli):
    # The pit is worth 6, and its 9 blocks take one period: (6 - 0.5) / 1.25 - 1.5.
    money = "--mining-capacity 9 --discount-rate 0.25 --fixed-cost 0.5 --capital 1.5"
    plan = cli(f"solve {SHELLS} {money} --final-shell 3 --json").json["plan"]
    assert plan["npv"] == pytest.approx(2.9)
    schedule = cli(f"schedule section.csv {money} --periods 1 --json").json["schedule"]
    assert schedule["npv_after_costs"] == pytest.approx(2.9)


def test_the_printed_result_gives_the_npv_that_the_money_options_change(cli):
    # (6 - 0.5) / 1.25 - 1.53 is 2.87, in the best, the specified and the worst case alike.
    money = "--mining-capacity 9 --discount-rate 0.25 --fixed-cost 0.5 --capital 1.53"
    assert cli(f"solve {SHELLS} {money}").out.split("Pit by pit")[1].count("2.87") >= 3
    assert "NPV $2.870 in 1" in cli(f"solve {SHELLS} {money} --final-shell 3").out
    assert "Pit by pit" not in cli(f"solve {SHELLS}").out


def test_a_pushback_count_says_that_it_replaces_the_listed_shells_of_a_study(cli):
    saved(cli, f"solve {SHELLS} --pushbacks 2")
    assert "in place of the listed shells" in cli("solve saved.pitviz --pushback-count 1").err


def test_an_empty_list_of_realisation_columns_is_refused(cli):
    refusal = cli("risk section.csv --prices 0.9,1 --realisation-columns ,").refusal()
    assert "cannot be read as the realisation columns" in refusal


def test_listed_pushbacks_replace_the_proposal_of_a_study(cli):
    saved(cli, f"solve {SHELLS} --pushback-count 1")
    assert cli("solve saved.pitviz --pushbacks 2 --json").json["plan"]["pushback_shells"] == [2, 3]


def test_realisation_files_replace_the_noise_of_a_study_and_are_saved_relative(cli, tmp_path):
    saved(cli, "risk section.csv --noise 0.2 --noise-count 2")
    Path("saved.pitviz").rename("noisy.pitviz")
    write_section(tmp_path / "r1.csv")
    study = saved(cli, "risk noisy.pitviz --realisation-file r1.csv")
    assert study["risk"] == {"files": ["r1.csv"], "noise_count": 2}


@pytest.mark.parametrize(
    ("options", "warning"),
    [
        ("section.csv --fixed-cost 1 --capital 2", "--fixed-cost, --capital had no effect"),
        (f"{SHELLS} --min-mining-width 20", "without --pushbacks or --pushback-count"),
        (f"{SHELLS} --min-pushback-tonnage 2 --pushbacks 2", "without --pushback-count"),
        ("section.csv --final-shell 2", "the final shell and the pushbacks were not used"),
        ("section.csv --tonnage-of ore", "without --tonnage"),
    ],
)
def test_an_option_that_has_no_effect_says_so(cli, options, warning):
    assert warning in " ".join(cli(f"solve {options} --json").json["warnings"])


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--pushbacks 1 --pushback-count 2", "--pushbacks and --pushback-count cannot both"),
        ("--pushbacks 0,2", "Shells count from 1"),
        ("--pushbacks 1.5", '"1.5" cannot be read as the pushback shells'),
        ("--final-shell 9", "names shell 9"),
        ("--fixed-cost -1", "-1 is not possible for the fixed cost"),
        ("--capital 8,000", '"8,000" cannot be read as the capital'),
        ("--cash-at noon", "Choose start, middle or end"),
        ("--ore-tonnage 3 --tonnage-of rock", "one target"),
        ("--time-limit 5", "--time-limit"),
    ],
)
def test_a_bad_option_is_refused_by_name(cli, options, cause):
    assert cause in cli(f"solve {SHELLS} {options}").refusal()

"""What a client needs in order to read and reconcile the figures of a report."""

from dataclasses import replace

import openpyxl
import pytest

from pitviz.export import write
from pitviz.export.report.assumptions import assumptions
from pitviz.model.settings.presentation import Presentation, SavedView
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.study.file.loading import lay_over
from pitviz.study.runner import run
from pitviz.views.tables.cash_flow_tables import lift_summary, lift_table
from pitviz.views.tables.comparison_tables import Compared, scenario_table
from pitviz.views.tables.result_tables import cutoff_table
from pitviz.views.text.plan_summary import width_note
from pitviz.views.text.short_tons import short_ton_note
from tests import deposit
from tests.export.report.printed import Printed

FACTORS = {"factors": [0.15, 0.2, 0.3, 0.5, 1]}
TONS = "each of 1.10231 short tons"


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    """Return a function that makes a study of the gold deposit, which has other grades too."""
    more = {"Ag": (9000 * deposit.grades()).tolist(), "Oz": (deposit.grades() / 34).tolist()}
    path = deposit.write(tmp_path_factory.mktemp("gold") / "gold.csv", deposit.columns() | more)

    def with_tables(**tables):
        return lay_over(Study(Source(str(path))), "test", {"economics": deposit.ECONOMICS} | tables)

    return with_tables


def printed(result, folder):
    write(result, folder / "r.pdf")
    return Printed(folder / "r.pdf")


@pytest.fixture(scope="module")
def in_tons(study):
    products = [
        {"column": "Oz", "grade_unit": "oz/ton", "price": 2000, "price_unit": "oz"},
        {"column": "Ag", "grade_unit": "ppb", "price": 0.8, "price_unit": "g"},
    ]
    process = {"name": "Mill", "cost": 15, "recovery": {"Oz": 0.9, "Ag": 0.5}}
    return run(study(economics={"mining_cost": 2.5, "product": products, "process": [process]}))


def test_each_products_cut_offs_keep_their_own_digits(in_tons, tmp_path):
    # A tonne is 1.10231 tons, so 15 / (2,000 × 0.9 × 1.10231) oz/ton pays for milling it.
    assert [row[4:] for row in cutoff_table(in_tons).texts()] == [
        ["0.00756", "0.00882", "oz/ton"],
        ["37,500", "43,750", "ppb"],
    ]
    write(in_tons, tmp_path / "r.xlsx")
    book = openpyxl.load_workbook(tmp_path / "r.xlsx")
    assert book["Cut-off grades"]["E2"].number_format == "0.00000"
    assert TONS in dict(book["Summary"].values)["Units"]


def test_a_study_in_short_tons_says_how_to_reconcile_its_tonnes(in_tons, study):
    (_, facts), *_ = assumptions(in_tons)
    assert TONS in dict(facts)["Units"] and "tonnes × 1.10231 × grade" in dict(facts)["Units"]
    head = in_tons.pit.heads[0]
    assert head.metal == pytest.approx(in_tons.pit.ore * 1.10231 * head.grade, rel=1e-5)
    assert short_ton_note(run(study())) == ""


def test_the_assumptions_are_in_a_clients_words(study):
    lease = [[[512_000.25, 7_204_000], [512_130, 7_204_000], [512_130, 7_204_131.5]]]
    plan = {"capital": 350e6, "fixed_cost": 12_500, "mining_capacity": [6e6, 250_000]}
    own = study(model={"block_size": list(deposit.SIZE)}, plan=plan, limits={"lease": lease})
    listed = [fact for _, facts in assumptions(run(own)) for fact in facts]
    facts = dict(listed)
    assert [text for name, text in listed if "Block size" in name] == ["10 × 12 × 8 m"]
    assert "Au" not in facts and facts["Gold"].endswith("0 to 3 g/t")
    assert facts["Gold (g/t)"] == "price $50/g; selling cost $0/g"
    assert (facts["Capital"], facts["Fixed cost"]) == ("$350 M", "$12,500 a period")
    assert facts["Mining capacity"] == "6 Mt; 250,000 t a period"
    corners = facts["Lease"].removeprefix("a polygon through ").split(", ")
    assert not any(" " in corner for corner in corners)
    assert " ".join(corners[0].split()) == "E 512 000.25 N 7 204 000.00"


def test_another_scenarios_serious_warning_is_in_the_table_and_the_report(study, tmp_path):
    process = {"name": "Mill", "cost": 10.0, "recovery": {"Au": 0.009}}
    name = "The base case, with the mill's recovery {}"
    slipped = replace(
        study(economics=deposit.ECONOMICS | {"process": [process]}), name=name.format("B")
    )
    own = study(ranges={"prices": [0.8, 1.25]})
    result = run(replace(own, name=name.format("A"), others=(slipped,)))
    table = scenario_table([Compared.of(result), Compared.of(run(slipped))], result.names)
    assert table.titles()[1:3] == [name.format("A"), name.format("B")]
    assert table.texts()[1][:3] == ["In doubt", "–", "The pit is empty (+1)"]
    report = printed(result, tmp_path)
    assert "recovery B: The recovery of Gold in Mill is 0.9 %." in report.text
    # Only the first scenario has ranges. Its outer bound has a chapter, and is in both sections.
    assert "Outer bound" in report.bookmarks() and "Range of the prices 80 to 125 %" in report.text
    assert report.text.count("factor 1.00 Outer bound Wall angle") == 2


def test_a_mining_width_that_moves_rock_is_said_to(study):
    plan = {"mining_capacity": 100_000, "pushbacks": [2]}
    assert width_note(run(study(pit=FACTORS, plan=plan))) == ""
    result = run(study(pit=FACTORS, plan=plan | {"min_mining_width": 22}))
    block = 10 * 12 * 8 * 2.5 / 1000  # kt
    ours = block * (result.pushback_plan.pushbacks.numbers == 1).sum()
    theirs = block * result.cells_in(2).sum()
    assert f"{ours:.0f} kt after pushback 1 ({theirs:.0f} kt in shell 2)" in width_note(result)


def test_the_short_table_of_benches_holds_all_of_the_long_one(study):
    result = run(study(pit=FACTORS, plan={"mining_capacity": 100_000, "pushbacks": [2]}))
    short, full = lift_summary(result).rows, lift_table(result).rows
    assert len(short) < len(full)
    assert sum(row[4] for row in short) == pytest.approx(result.pit.tonnes)
    for period, pushback, top, bottom, *amounts in short:
        own = [row for row in full if (row[0], row[2]) == (pushback, period)]
        assert (top, bottom) == (max(row[1] for row in own), min(row[1] for row in own))
        assert amounts == pytest.approx([sum(row[at] for row in own) for at in (3, 4, 5)])


def test_a_limited_pit_has_no_star_and_a_saved_view_of_its_shells_is_shown_once(study, tmp_path):
    view = SavedView("My shells", show=("ground", "pit", "shells"))
    own = study(pit=FACTORS, limits={"tonnage": 150_000})
    report = printed(run(replace(own, presentation=Presentation(views=(view,)))), tmp_path)
    assert "star" not in report.text.split() and "none of these shells" in report.text
    assert report.text.count("My shells") == 1 and "5 nested shells" not in report.text
    assert "Contents" in report.texts[0] and "Views" not in report.contents()

"""Pricing the blocks in the panel, and the pages of results."""

import pytest

from pitviz.model.settings.economics import ByRock, OreFilter
from tests import deposit


def fill_in(user):
    """Fill in the form with the numbers of deposit.ECONOMICS, and return it."""
    form = user.window.economics.form
    (gold,), (mill,) = form.products, form.processes
    user.choose(gold.grade_unit, "g/t")
    user.choose(gold.price_unit, "g")
    cost = form.mining.amounts["mining_cost"]
    for field, text in (
        (gold.price, "50"),
        (mill.cost, "10"),
        (mill.recoveries[0], "90"),
        (cost, "2"),
    ):
        assert user.workspace.faults
        user.type(field, text)
    user.settle()
    return form


@pytest.fixture
def priced(user):
    user.window.tabs.setCurrentWidget(user.window.economics)
    user.choose(user.window.economics.method, True)
    return fill_in(user)


def test_a_model_of_grades_waits_for_its_economics(new_user, tmp_path):
    user = new_user()
    user.window.start(str(path := deposit.write(tmp_path / "m.csv")))
    user.settle()
    assert (user.workspace.result, user.window.economics.isVisible()) == (None, True)
    assert "prices and costs" in user.window.view.banner.text()
    fill_in(user)
    assert user.pit.value == pytest.approx(deposit.values()[deposit.solve(path).in_pit].sum())
    assert user.window.result.heads[0].text().startswith(f"{user.pit.heads[0].grade:.3f} g/t")


def test_opening_the_same_grades_again_turns_to_the_economics_again(new_user, tmp_path):
    user, path = new_user(), str(deposit.write(tmp_path / "m.csv"))
    user.window.start(path)
    user.settle()
    user.window.tabs.setCurrentIndex(0)
    user.window.file_opener.open_path(path, review=False)
    user.settle()
    assert user.window.economics.isVisible()


def test_a_missing_density_is_asked_for(new_user, tmp_path):
    table = deposit.columns()
    del table["Density"]
    user = new_user()
    user.window.start(str(deposit.write(tmp_path / "m.csv", table)))
    user.settle()
    fill_in(user)
    assert "no tonnes or density" in user.notice
    assert user.window.view.banner.text() == "No pit: see the message above"
    user.click(user.window.notice.remedy)
    assert "Default density" in user.dialog().message.text()
    user.type(user.dialog().form.texts["default_density"], "2,5")
    user.answer("Open")
    user.settle()
    assert user.pit.tonnes == pytest.approx(user.pit.blocks * 2400)


@pytest.mark.parametrize(
    ("text", "cause"), [("2,000", "thousands"), ("dear", "not a number"), ("-1", "zero or more")]
)
def test_a_bad_price_is_flagged_and_not_used(user, priced, text, cause):
    study = user.workspace.study
    user.type(priced.products[0].price, text)
    assert cause in user.window.economics.fault.text()
    assert priced.products[0].price.property("flagged")
    assert (user.workspace.study, user.window.result.proof.text()) == (study, "Out of date")


def test_a_second_process_takes_the_low_grades(user, priced):
    before = user.pit
    user.click(priced.add_process)
    user.type(priced.processes[1].cost, "2")
    user.type(priced.processes[1].recoveries[0], "50")
    user.window.pages.open("Destinations")
    user.settle()
    rows = user.window.pages.tables["Destinations"].table.rows
    assert [row[0] for row in rows] == ["Mill", "Process 2", "waste", "Total"]
    assert user.pit.value > before.value
    user.click(priced.processes[1].remove)
    user.settle()
    assert user.pit == before


def test_a_second_product_adds_its_revenue_and_can_be_removed(new_user, tmp_path):
    path = deposit.write(tmp_path / "m.csv", {**deposit.columns(), "Ag": 10 * deposit.grades()})
    user = new_user()
    user.window.start(str(path))
    user.settle()
    form = fill_in(user)
    before = user.pit
    user.click(form.add_product)
    silver = form.products[1]
    user.choose(silver.grade_unit, "g/t")
    user.choose(silver.price_unit, "g")
    user.type(silver.price, "1")
    user.type(form.processes[0].recoveries[1], "50")
    user.settle()
    by_hand = 2400 * ((deposit.grades() * (45 + 5) - 10).clip(0) - 2)
    assert user.pit.value == pytest.approx(by_hand[user.workspace.result.mined].sum())
    user.click(silver.remove)
    user.settle()
    assert user.pit == before


def test_a_cost_by_rock_type_and_an_ore_filter(user, priced):
    priced.processes[0].cost.edit_by_rock()
    user.type(user.dialog().fields["Oxide"], "6")
    user.answer("OK")
    user.choose(priced.mining.filter_column, "Rock")
    user.type(priced.mining.filter_values, "oxide")
    user.window.pages.open("Rocks")
    user.settle()
    economics = user.workspace.study.economics
    assert economics.processes[0].cost == ByRock((("Oxide", 6), ("default", 10)))
    assert economics.ore_filter == OreFilter("Rock", ("oxide",))
    assert [row[0] for row in user.window.pages.tables["Rocks"].table.rows] == ["Oxide"]


def test_the_pages_show_benches_cut_offs_and_the_curve(user, priced):
    pages = user.window.pages
    for name in (*pages.tables, "Grade-tonnage"):
        pages.open(name)
        user.settle()
    assert [row[0] for row in pages.tables["Benches"].table.rows[:2]] == ["1,040", "1,032"]
    assert pages.tables["Cut-offs"].table.rows == [
        ["Mill", "Gold", "all", "0.222", "0.222", "0.267", "g/t"]
    ]
    user.choose(pages.curve.rock, True)
    user.settle()
    assert pages.curve.table.rows[0][:2] == ["0.0", "2,059.2"]  # 858 blocks of 2.4 kt
    assert len(pages.curve.chart.picture.figure.axes) == 2

"""Tables keep one unit in a column, reconcile, and copy to a spreadsheet unrounded."""

import csv
import io
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from pitviz.api.options import Options
from pitviz.api.solving import prepare
from pitviz.study.runner import run
from pitviz.views.tables import plan_tables, result_tables
from pitviz.views.tables.spreadsheet_text import spreadsheet_text
from pitviz.views.tables.table_types import Heading, ResultTable
from pitviz.views.text.plan_summary import pushback_sentence
from tests import deposit

ORE, WASTE = Heading("Ore", "tonnes", "t"), Heading("Waste", "tonnes", "t")
VALUE = Heading("Value", "money", "€")


def shown(headings, rows, **more):
    table = ResultTable("", headings, rows, **more)
    return [table.titles(), *table.texts()]


def number(text):
    return float(text.replace(",", "").replace("−", "-"))


def test_large_and_small_amounts_share_the_unit_of_the_largest():
    rows = [(1_415_655_436, 527_123_456, 61_200), (-299_880, 940_000, 0)]
    assert shown([VALUE, ORE, WASTE], rows) == [
        ["Value (€ M)", "Ore (Mt)", "Waste (Mt)"],
        ["1,415.7", "527.12", "0.06"],
        ["−0.3", "0.94", "0.00"],
    ]


@pytest.mark.parametrize(
    ("heading", "cells", "expected"),
    [
        (Heading("Au", "metal", "oz"), [4_637_400, 155_200], ["Au (koz)", "4,637", "155"]),
        (Heading("Au", "metal", "g"), [144_238_000, 980_000], ["Au (t)", "144.2", "1.0"]),
        (Heading("Mo", "metal", "kg"), [2_345_000, 1_000], ["Mo (t)", "2,345", "1"]),
        (VALUE, [1234, -56], ["Value (€)", "1,234", "−56"]),
        (VALUE, [12.5, -1e-9], ["Value (€)", "12.5", "0.0"]),
        (ORE, [250e6, 2_000], ["Ore (Mt)", "250.000", "0.002"]),  # It must not pass for none.
        (Heading("Cu", "grade", "%"), [0.4812, 1.0349, 0.6], ["Cu (%)", "0.481", "1.035", "0.600"]),
        (Heading("Factor", "factor"), [0.4, "cut", 0.425], ["Factor", "0.400", "cut", "0.425"]),
        (Heading("Floor", "plain", "m"), [1040, 1032.5], ["Floor (m)", "1,040.0", "1,032.5"]),
        (Heading("Over", "turn", "°"), [0.71, -0.01, None], ["Over (°)", "+0.7", "0.0", "–"]),
    ],
)
def test_a_column_has_one_unit_and_one_number_of_decimals(heading, cells, expected):
    assert [text for (text,) in shown([heading], [(cell,) for cell in cells])] == expected


def test_neighbouring_shells_get_the_decimals_that_tell_them_apart():
    rows = [(1_231_496_169,), (1_231_512_000,), (1_231_512_000,)]
    assert shown([VALUE], rows)[1:] == [["1,231.5"]] * 3
    assert shown([VALUE], rows, is_nested=True)[1:] == [["1,231.50"], ["1,231.51"], ["1,231.51"]]


def test_a_table_of_unlike_rows_has_one_unit_in_each_row():
    names = [Heading("", "text"), Heading("A", "plain"), Heading("B", "plain")]
    names.append(Heading("Difference", "plain", is_signed=True))
    rows = [("Value", 1_220_445_767, 998_000_000, 222_445_767), ("Ore", 950_000, 1_250_000, -3e5)]
    table = ResultTable("", names, rows, row_headings=[VALUE, ORE])
    assert table.texts() == [
        ["Value (€ M)", "1,220.4", "998.0", "+222.4"],
        ["Ore (kt)", "950.0", "1,250.0", "−300.0"],
    ]
    assert table.full_rows()[2] == ["Ore (t)", 950_000, 1_250_000, -300_000]


@given(st.lists(st.floats(-1e13, 1e13), min_size=1, max_size=8))
def test_what_is_shown_is_true_to_its_last_digit_and_what_is_copied_is_exact(amounts):
    table = ResultTable("", [ORE], [(amount,) for amount in amounts], is_nested=True)
    scale = {"Ore (t)": 1, "Ore (kt)": 1e3, "Ore (Mt)": 1e6}[table.titles()[0]]
    (decimals,) = {len(text.partition(".")[2]) for (text,) in table.texts()}
    for (text,), amount in zip(table.texts(), amounts, strict=True):
        assert abs(number(text) - amount / scale) <= 0.5001 * 10**-decimals
    heading, *copied = spreadsheet_text(table.full_rows(), ",").splitlines()
    assert heading == "Ore (t)" and not set("".join(copied)) - set("0123456789,-")
    assert [float(text.replace(",", ".")) for text in copied] == amounts


@pytest.mark.parametrize(
    "text", ["=1+1", "+A1", "-A1", "@SUM(1)", " \t=1+1", '"=1+1"', "a\t=1+1", "a\r\n=1+1", "\0=1"]
)
def test_a_users_text_is_never_copied_as_a_formula_or_as_two_cells(text):
    copied = spreadsheet_text([(text, -1.5, None, "Oxide")], ".")
    ((first, *others),) = csv.reader(io.StringIO(copied), delimiter="\t")
    assert first[0] in "'a" and first.endswith(text[-1]) and others == ["-1.5", "", "Oxide"]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    path = deposit.write(tmp_path_factory.mktemp("tables") / "gold.csv")
    settings = {
        "economics": deposit.ECONOMICS | {"dilution": 0.07, "bench_discount": 0.03},
        "pit": {"factors": [0.13, 0.2, 0.2001, 0.4, 1]},
        "plan": {"processing_capacity": 60_000, "pushbacks": [2, 3, 4]},
    }
    return prepare(str(path), settings, Options()).study


def test_the_parts_of_a_pit_add_up_to_the_pit_as_they_are_shown(study):
    result = run(study)
    (whole,) = result_tables.pit_table(result, None).rows
    for table in (
        result_tables.bench_table(result, None),
        result_tables.rock_table(result, None),
        result_tables.destination_table(result, None),
        plan_tables.pushback_table(result),
    ):
        assert table.rows[-1][0] == "Total"
        assert table.rows[-1][-len(whole) :] == pytest.approx(whole)
        columns = zip(*table.texts(), strict=True)
        for heading, (*parts, total) in zip(table.headings, columns, strict=True):
            if heading.kind in ("money", "tonnes", "metal"):
                assert sum(map(number, parts)) == pytest.approx(number(total), rel=1e-3)


def test_each_pushback_names_its_shell_although_one_came_out_empty(study):
    result = run(study)
    second, third = result.shells.figures[1:3]
    assert 0 < second.blocks == third.blocks
    assert [row[:2] for row in plan_tables.pushback_table(result).texts()] == [
        ["1", "2"],
        ["2", "4"],
        ["3", "5"],
        ["Total", ""],
    ]
    assert [row[2] for row in plan_tables.pit_by_pit_table(result).rows] == ["", 1, "", 2, 3]
    assert pushback_sentence(result).endswith("in 3 pushbacks, ending at shells 2, 4 and 5.")


def test_a_final_pit_that_is_no_shell_is_named_as_the_last_end(study):
    result = run(replace(study, factors=(0.13, 0.2), plan=replace(study.plan, pushbacks=(2,))))
    assert [row[1] for row in plan_tables.pushback_table(result).rows] == [2, "final pit", ""]
    assert pushback_sentence(result).endswith("ending at shell 2 and the final pit.")

"""One study has one final pit and one NPV, wherever they are read."""

import csv
import json

import numpy as np
import openpyxl
import pypdfium2
import pytest

from pitviz.cli import main
from pitviz.views.text.number_format import metal, money
from tests import deposit
from tests.gui.state.test_kept_runs import opened, run
from tests.study.kept.studies import SETTINGS, write_study

BLOCK = np.prod(deposit.SIZE) * deposit.DENSITY  # tonnes


def by_hand(rows):
    """Return the ore, the waste and the NPV, from nothing but each block's period."""
    with rows.open(encoding="utf-8-sig") as file:
        periods = np.array([int(row["period"] or 0) for row in csv.DictReader(file)])
    plan, is_ore = SETTINGS["plan"], deposit.grades() * 50 * 0.9 > 10
    rock, ore, cash = (
        np.bincount(periods, amounts)[1:]
        for amounts in (np.full(len(periods), BLOCK), BLOCK * is_ore, deposit.values())
    )
    worked = np.ones(len(cash))
    worked[-1] = max(rock[-1] / plan["mining_capacity"], ore[-1] / plan["processing_capacity"])
    flows = (cash - plan["fixed_cost"] * worked) / 1.1 ** np.arange(1, len(cash) + 1)
    return ore.sum(), rock.sum() - ore.sum(), flows.sum() - plan["capital"]


def in_window(user):
    user.open_page("Cash flow")
    rows, pages = user.window.result.rows, user.window.pages
    for page in (pages.schedule, pages.cash_flow):
        assert page.summary.text().startswith(f"NPV {rows['NPV'].text()} ")
    return tuple(rows[name].text() for name in ("Ore", "Waste", "NPV"))


def in_report(path):
    lines = pypdfium2.PdfDocument(path)[0].get_textpage().get_text_range().splitlines()
    assert lines.count("NPV") == 1
    return tuple(lines[lines.index(name) + 1] for name in ("Ore", "Waste", "NPV"))


def in_workbook(path):
    book = openpyxl.load_workbook(path)
    names, *_, totals = book["Cash flow"].values
    total, summary = dict(zip(names, totals, strict=True)), dict(book["Summary"].values)
    assert summary["NPV ($)"] == pytest.approx(total["NPV so far ($)"])
    return total["Ore (t)"], total["Waste (t)"], summary["NPV ($)"]


def test_the_window_and_every_file_agree_and_again_after_reopening(new_user, tmp_path, capsys):
    study = write_study(tmp_path)
    user = opened(new_user, study)
    run(user, "Schedule")
    user.window.exporter.export(tmp_path / "rows.csv")
    user.settle()
    ore, waste, npv = figures = by_hand(tmp_path / "rows.csv")
    written = metal(ore, "t"), metal(waste, "t"), money(npv, "$", digits=4)
    # The final pit and its schedule must differ from what would stand in for them.
    result = user.workspace.result
    assert (
        ore < 0.9 * result.pit.ore and money(result.pushback_plan.npv, "$", digits=4) != written[2]
    )

    user.window.display.show_series("shells")
    user.window.menus.save.trigger()
    for name, each in (("first", user), ("reopened", opened(new_user, study))):
        assert in_window(each) == written
        for suffix in (".pdf", ".xlsx"):
            each.window.exporter.export(tmp_path / f"{name}{suffix}")
            each.settle()
    outs = [f"--out={tmp_path / 'command'}{suffix}" for suffix in (".pdf", ".xlsx", ".html")]
    assert main(["solve", str(study), "--json", *outs]) == 0

    for name in ("first", "reopened", "command"):
        assert in_report(tmp_path / f"{name}.pdf") == written
        assert in_workbook(tmp_path / f"{name}.xlsx") == pytest.approx(figures, rel=1e-9)
    assert f'["NPV","{written[2]}"]' in (tmp_path / "command.html").read_text(encoding="utf-8")
    found = json.loads(capsys.readouterr().out)
    schedule, final = found["schedule"], found["shells"][SETTINGS["plan"]["final_shell"] - 1]
    assert schedule["npv_after_costs"] == pytest.approx(npv, rel=1e-9)
    for parts in ([final], found["plan"]["pushbacks"], schedule["periods"]):
        tonnes = [sum(part[key] for part in parts) for key in ("ore_tonnes", "waste_tonnes")]
        assert tonnes == pytest.approx([ore, waste])

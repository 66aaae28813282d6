"""The tables, the sentences and the charts of a design whose figures are known by hand."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

from pitviz.design.check import check_design
from pitviz.design.reconciliation import reconcile
from pitviz.study.design_result import STUDY_LEVEL, LeftOutFloor
from pitviz.views.charts.design_charts import draw_design_benches, draw_design_plan
from pitviz.views.tables import design_tables
from pitviz.views.text.design_summary import design_name, design_summary
from tests.design import hand_made
from tests.designs import small_design


@pytest.fixture(scope="module")
def result():
    """An upright pit of 4 × 4 × 3 blocks, whose lowest blocks are ore, with too steep a ramp."""
    result = small_design()
    ramp = hand_made.spiral((220, 200), 60, 30, [12] * 60, 0.125, 10)
    geometry = hand_made.box(result.model.grid, (200, 180), (240, 220), (60, 90))
    geometry = replace(geometry, ramps=(ramp,))
    design = replace(
        result.design,
        geometry=geometry,
        reconciliation=reconcile(result.model, result.values, geometry, result.mined),
        check=check_design(geometry, result.design.rules),
        left_out=(LeftOutFloor((512_100, 7_204_300, 1030), 20, 1.5e6, 70_000),),
    )
    return replace(result, design=design)


VALUE = 16 * (60_000 + 40 * 220 + 25 * 200) - 32 * 5_000


def by_name(table):
    return [dict(zip((h.name for h in table.headings), row, strict=True)) for row in table.rows]


def test_the_design_is_set_beside_its_shell(result):
    rows, pit = by_name(design_tables.reconciliation_table(result)), result.pit
    assert [row["Design"] for row in rows] == pytest.approx([VALUE, 40_000, 80_000, 120_000, 2])
    shell = [pit.value, pit.ore, pit.waste, pit.tonnes, pit.strip_ratio]
    assert [row["Shell"] for row in rows] == shell
    for row in rows[:4]:
        assert row["Difference"] == pytest.approx(row["Extra"] - row["Left behind"])
    assert rows[1]["Change"] == f"−{100 - 4e6 / pit.ore:.1f} %"


def test_the_benches_add_up_to_the_total(result):
    *benches, total = by_name(design_tables.design_bench_table(result))
    assert [bench["Bench floor"] for bench in benches] == [1060, 1030, 1000]
    assert (total["Value"], total["Shell's ore"]) == pytest.approx((VALUE, result.pit.ore))
    for name in ("Value", "Ore", "Waste", "Shell's value", "Shell's ore", "Shell's waste"):
        assert sum(bench[name] for bench in benches) == pytest.approx(total[name])


def test_the_tables_show_what_breaks_a_rule(result):
    walls = by_name(design_tables.wall_angle_table(result))
    assert [(w["Wall"], w["Face"], w["Face limit"], w["Holds"]) for w in walls] == [
        (sector, 90, 70, "NO") for sector in "NESW"
    ]
    (ramp,) = by_name(design_tables.ramp_table(result))
    names = "Steepest", "Least width", "Least radius", "From RL", "To RL"
    assert [ramp[name] for name in names] == pytest.approx([12.5, 12, 30, 1060, 1070], rel=1e-3)
    assert (ramp["Ends at"], ramp["Holds"]) == ("Ground", "NO")
    left_out = design_tables.left_out_table(result)
    assert left_out.rows == [(512_100, 7_204_300, 1030, 20, 1.5e6, 70_000)]


def test_the_summary_names_the_pit_its_figures_and_its_faults(result):
    said = design_summary(result)
    assert said.startswith("The design follows the optimal pit. It is worth $1.021 M undiscounted")
    assert "40.0 kt of ore (−" in said and "12 m wide, at 10 %" in said
    assert "leaves out 1 floor of the shell, with 70.0 kt of ore and a value of $1.50 M" in said
    assert "The main ramp climbs at 12.5 %" in said and said.endswith(STUDY_LEVEL)
    pushback = replace(result, design=replace(result.design, series="pushbacks", number=2))
    assert design_name(pushback) == "Design of the pit after pushback 2"


def test_the_plan_is_in_mine_coordinates(result):
    axes = draw_design_plan(Figure(), result)
    (rim,) = next(lines for lines in axes.collections if lines.get_label() == "Rim").get_segments()
    assert np.array([rim.min(axis=0), rim.max(axis=0)]).tolist() == [
        [512_200, 7_204_180],
        [512_240, 7_204_220],
    ]
    assert axes.viewLim.contains(512_220, 7_204_200) and axes.viewLim.width < 100


def test_each_bench_has_a_bar_of_its_own_height(result):
    draw_design_benches(figure := Figure(), result)
    ore, waste = (bars[-1] for bars in figure.axes[0].containers)
    assert (ore.get_width(), waste.get_x(), waste.get_width()) == pytest.approx((4e4, 4e4, 8e4))
    assert ore.get_center()[1] == pytest.approx(1075)

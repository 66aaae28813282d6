"""The audit has a row for every zone, and its rose shows only the dips that are used."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

from pitviz.model.settings.slopes import Slopes, Zone
from pitviz.model.settings.source import Source
from pitviz.readers import read_model
from pitviz.views.charts.rose_chart import draw_rose
from pitviz.views.tables.slope_tables import sector_table
from tests.optimize.models import grid_model, solve


def cone():
    """Return a model of unit cubes, whose one block of ore is six benches down."""
    values = np.full((8, 21, 21), -1.0)
    values[2, 10, 10] = 1e4
    return grid_model(values)


def rows_by_zone(result):
    rows = {}
    for zone, *row in sector_table(result, result.slope_check).rows:
        rows.setdefault(zone, []).append(row)
    return rows


def legend_of(result):
    draw_rose(figure := Figure(), result, result.slope_check)
    return [text.get_text() for text in figure.legends[0].texts]


def test_every_zone_has_a_row_that_is_measured_or_says_why_not():
    spans = {"Crest": (7, 8), "Upper": (5, 7), "Deep": (0, 1), "Sky": (50, 60)}
    zones = (Zone(name, ((0, 44),), elevations=span) for name, span in spans.items())
    result = solve(cone(), Slopes(zones=tuple(zones)), audit=True)
    rows = rows_by_zone(result)
    assert {name: rows[name][0][:3] for name in ("Crest", "Deep", "Sky")} == {
        "Crest": ["Checked from other zones", 44, None],  # No line can climb from the top bench.
        "Deep": ["No wall in this pit", 44, None],
        "Sky": ["Holds no rock", 44, None],
    }
    assert all(22 < row[2] <= 45 for row in rows["Upper"])
    assert {sector.zone for sector in result.slope_check.sectors} == {"Main slopes", "Upper"}


def test_many_dips_of_a_column_share_a_row_and_a_band():
    model = cone()
    x = model.cells % 21
    dips = np.where(x < 19, 50.0, 51 + model.cells // 21 % 21 / 2)  # 21 more, far from the pit
    model = replace(model, columns={**model.columns, "dip": dips})
    result = solve(model, Slopes(column="dip"), audit=True)
    assert list(rows_by_zone(result)) == ["dip 50°", "dip: 21 more"]
    assert legend_of(result) == ["dip 50° to 61°", "Steepest wall"]


def test_each_of_marvins_dips_has_a_row(data):
    model = read_model(Source(str(data / "exports/marvin-slopes.csv")))
    result = solve(model, Slopes(((0, 33),), column="slope"), audit=True)
    names = [f"slope {dip}°" for dip in (40, 45, 50, 60)]
    assert sorted(rows_by_zone(result)) == names
    assert legend_of(result) == [*names, "Steepest wall"]
    assert max(row[2] for row in rows_by_zone(result)["slope 60°"]) == pytest.approx(60, abs=1.5)

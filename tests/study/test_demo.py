from dataclasses import replace
from itertools import pairwise

import pitviz
from pitviz.study.file.loading import demo_study


def test_the_demo_is_a_labelled_deposit_whose_shells_grow_gradually_inside_it():
    solution = pitviz.solve("demo", factors="0.4:1.4:0.05")
    summary = solution.to_dict()
    assert summary["model"]["synthetic"]
    assert 300_000 <= summary["model"]["blocks"] <= 500_000
    assert summary["model"]["origin"][1] > 1e6  # a UTM northing
    assert (solution.proven_optimal, solution.warnings) == (True, ())
    assert [product["column"] for product in summary["pit"]["products"]] == ["Cu", "Au"]
    assert len(summary["rock_types"]) == 4
    tonnes = [0, *(shell.tonnes for shell in solution.shells)]
    assert all(0 < after - before < 0.12 * tonnes[-1] for before, after in pairwise(tonnes))
    assert pitviz.solve("demo").pit == solution.pit


def test_the_weathered_scenario_differs_only_by_its_flatter_zone():
    base = demo_study()
    (weathered,) = base.others
    assert replace(weathered, name=base.name, slopes=weathered.slopes.rose()) == replace(
        base, others=(), layout=None
    )
    assert not base.slopes.is_zoned and weathered.slopes.flattest < base.slopes.flattest

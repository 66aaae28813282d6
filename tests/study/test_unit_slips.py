"""Settings that were most likely given in the wrong unit."""

from dataclasses import replace

import numpy as np
import pytest

import pitviz
from pitviz.model.settings.economics import ByRock
from pitviz.model.settings.source import DEMO, Source
from pitviz.model.settings.study import Study
from pitviz.readers import read_model
from pitviz.study.file.loading import demo_study, lay_over
from pitviz.study.unit_slips import unit_slips
from tests import deposit


@pytest.fixture(scope="module")
def model():
    return read_model(Source(DEMO), needs_value=False)


def study_with(section, **settings):
    study = demo_study()
    return replace(study, **{section: replace(getattr(study, section), **settings)})


@pytest.mark.parametrize(
    ("section", "name", "given", "meant", "words"),
    [
        ("plan", "mining_capacity", (60.0,), (60e6,), "60 Mt"),
        ("plan", "processing_capacity", (5.0, 7.5, 15e6), (5e6, 7.5e6, 15e6), "5 Mt, 7.5 Mt"),
        ("plan", "waste_capacity", (0.0, 35_000.0), (0, 35e6), "35 Mt"),  # in kt
        ("plan", "min_feed", (12.0,), (12e6,), "12 Mt"),
        ("plan", "min_pushback_tonnage", 40.0, 40e6, "40 Mt"),
        ("limits", "tonnage", 250.0, 250e6, "250 Mt"),
        ("plan", "capital", 350.0, 350e6, "$350 M"),
        ("plan", "capital", 350e12, 350e6, "$350 M"),  # in full, in a field of millions
        ("plan", "fixed_cost", 8.5, 8.5e6, "$8.5 M"),
        ("risk", "capital", 420.0, 420e6, "$420 M"),
        ("plan", "discount_rate", 0.0008, 0.08, "8 %"),
        ("plan", "discount_rate", 1.0, 0.01, "1 %"),
        ("risk", "noise", 0.003, 0.3, "30 %"),
        ("risk", "confidence", 0.0095, 0.95, "95 %"),
        ("risk", "required_return", 15.0, 0.15, "15 %"),
        ("economics", "royalty", 0.0003, 0.03, "3 %"),
        ("economics", "dilution", 0.0007, 0.07, "7 %"),
        ("economics", "bench_discount", 0.0002, 0.02, "2 %"),
        ("economics", "mining_recovery", 0.01, 1.0, "100 %"),
        ("economics", "mining_recovery", 0.07, 0.93, "93 %"),  # the loss
        (
            "economics",
            "dilution",
            ByRock((("Oxide", 0.001), ("default", 0.05))),
            ByRock((("Oxide", 0.1), ("default", 0.05))),
            "10 %",
        ),
    ],
)
def test_a_slip_is_found_and_mended(model, section, name, given, meant, words):
    study = study_with(section, **{name: given})
    (slip,) = unit_slips(study, model)
    assert slip.question.endswith(f"Did you mean {words}?")
    assert slip.mend(study) == study_with(section, **{name: meant})
    assert not list(unit_slips(slip.mend(study), model))


def test_small_but_real_settings_are_not_queried(model):
    tables = {
        "plan": {"processing_capacity": 250e3, "discount_rate": 0.0064, "fixed_cost": 50e3},
        "economics": {"royalty": 0.005, "dilution": 0.02, "bench_discount": 0.005},
    }
    assert not list(unit_slips(lay_over(demo_study(), "test", tables), model))


def priced(at, rate=1.0, **changes):
    """Return the demo with one product changed, in a currency of ``rate`` to the dollar."""
    economics = demo_study().economics
    products = [replace(own, selling_cost=0.0) for own in economics.products]
    products[at] = replace(products[at], **changes)
    return study_with(
        "economics",
        products=tuple(replace(own, price=own.price * rate) for own in products),
        processes=tuple(replace(own, cost=own.cost * rate) for own in economics.processes),
        mining_cost=economics.mining_cost * rate,
    )


COPPER, GOLD = 0, 1


@pytest.mark.parametrize("rate", [1, 18, 150, 16_000])
@pytest.mark.parametrize(
    ("at", "given", "field", "meant"),
    [
        (COPPER, {"price": 8000, "price_unit": "lb"}, "price_unit", "t"),
        (COPPER, {"price": 4, "price_unit": "t"}, "price_unit", "lb"),
        (GOLD, {"price": 2600, "price_unit": "g"}, "price_unit", "oz"),
        (GOLD, {"price": 65, "price_unit": "oz"}, "price_unit", "g"),
        (GOLD, {"price": 65_000, "price_unit": "g"}, "price_unit", "kg"),
        (GOLD, {"grade_unit": "%"}, "grade_unit", "ppm"),
        (GOLD, {"grade_unit": "ppb"}, "grade_unit", "g/t"),
        (COPPER, {"grade_unit": "ppm"}, "grade_unit", "%"),
    ],
)
def test_a_products_wrong_unit_is_mended_in_any_currency(model, rate, at, given, field, meant):
    study, unlabelled = priced(at, rate, **given), replace(model, units={})
    (slip,) = unit_slips(study, unlabelled)
    assert slip.mend(study) == priced(at, rate, **given | {field: meant})
    assert slip.warning.headline == (
        "Check the price" if field == "price_unit" else "Check the grade unit"
    )
    assert not list(unit_slips(slip.mend(study), unlabelled))


@pytest.mark.parametrize("rate", [1, 16_000])
@pytest.mark.parametrize(("price", "unit"), [(12, "g"), (400, "oz"), (4500, "oz")])
def test_the_gold_prices_of_thirty_years_are_not_queried(model, rate, price, unit):
    assert not list(unit_slips(priced(GOLD, rate, price=price, price_unit=unit), model))


def test_a_grade_unit_that_the_model_contradicts_is_not_blamed_on_the_price(model):
    assert not list(unit_slips(priced(GOLD, price=65, price_unit="g", grade_unit="%"), model))


@pytest.mark.parametrize(
    ("product", "words"),
    [
        # 2 g/t at $2,600/g is $5,200 a tonne, and the costs are $12.
        (("g/t", 2600, "g"), "433 times its costs from it. Check the units"),
        (("%", 500, "lb"), "Check the units of its price and its grade."),
        (("%", 60, "g"), "100,000 times its costs from it. Did you mean grades in ppm?"),
        (("%", 4, "t"), "very low beside the costs. Did you mean $4/lb?"),
        (("g/t", 60, "g"), None),
    ],
)
def test_an_unknown_product_is_judged_by_its_ore_alone(tmp_path, product, words):
    grades = np.where(np.arange(len(deposit.grades())) % 7, 0, 2.0)
    grades[7] = 0 if words else 900  # a nugget
    path = deposit.write(tmp_path / "m.csv", {**deposit.columns(), "Eq": grades.tolist()})
    economics = {
        "mining_cost": {"Oxide": 2, "Fresh": 2},
        "product": [
            dict(
                zip(("column", "grade_unit", "price", "price_unit"), ("Eq", *product), strict=True)
            )
        ],
        "process": [{"name": "Mill", "cost": 10, "recovery": {"Eq": 0.9}}],
    }
    study = lay_over(Study(Source(str(path))), "test", {"economics": economics})
    questions = [s.question for s in unit_slips(study, read_model(study.source, needs_value=False))]
    assert [words in text for text in questions] == ([True] if words else [])


def test_a_tonnage_factor_is_converted_only_in_a_model_in_feet(model):
    study = study_with("fill", density=12.5)
    in_feet = replace(model, grid=replace(model.grid, unit="ft"))
    # A short ton in 12.5 ft³ is 160 lb/ft³, and water is 62.43.
    assert next(unit_slips(study, in_feet)).value == pytest.approx(160 / 62.43, abs=1e-3)
    assert next(unit_slips(study, model)).question.endswith("Check its unit.")


def test_values_in_millions_and_capacities_in_blocks_are_left_alone(tmp_path):
    table = {**deposit.columns(), "Value": (deposit.values() / 1e6).round(6)}
    del table["Density"]
    plan = {"capital": 2, "mining_capacity": 60}
    solution = pitviz.solve(deposit.write(tmp_path / "m.csv", table), settings={"plan": plan})
    assert not [warning for warning in solution.warnings if "Did you mean" in warning]


def test_a_result_warns_of_a_slip_and_uses_it_as_it_stands(tmp_path):
    process = {"name": "Mill", "cost": 10.0, "recovery": {"Au": 0.009}}
    settings = {"economics": {**deposit.ECONOMICS, "process": [process]}}
    solution = pitviz.solve(deposit.write(tmp_path / "m.csv"), settings=settings)
    assert "The recovery of Gold in Mill is 0.9 %. Did you mean 90 %?" in solution.warnings
    assert solution.pit.blocks == 0

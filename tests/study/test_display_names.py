"""Products read by their names and metal units, and the naming changes no result."""

import tomllib
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import pytest

import pitviz
from pitviz.api.options import Options
from pitviz.api.solving import prepare
from pitviz.model.elements import element_of
from pitviz.model.settings.naming import Naming
from pitviz.study.file.saving import study_text
from pitviz.study.kept.inputs import key_of
from pitviz.study.renaming import with_naming
from pitviz.study.runner import run
from pitviz.support.errors import InputError
from pitviz.support.progress import silent
from pitviz.views.scene.block_colours import paint_column
from pitviz.views.tables.result_tables import pit_table
from pitviz.views.text.key_figures import key_figures
from pitviz.views.text.number_format import money
from tests import deposit

ECONOMICS = {
    "mining_cost": 1,
    "product": [
        {"column": "AU_PPM", "grade_unit": "ppm", "price": 50, "price_unit": "g"},
        {"column": "cu", "grade_unit": "%", "price": 7000, "price_unit": "t"},
    ],
    "process": [{"name": "Mill", "cost": 5, "recovery": {"AU_PPM": 0.9, "cu": 0.8}}],
}


@pytest.fixture
def solved(tmp_path):
    """Return a function that solves two blocks of 1,000 t, at 3 g/t of gold and 2 % of copper."""
    path = tmp_path / "two.csv"
    path.write_text(
        "x,y,z,tonnes,au_ppm,au_ppb,cu,co\n5,5,5,1000,3,2900,2,1\n15,5,5,1000,3,3100,2,4\n"
    )

    def solve(**naming):
        settings = {"economics": ECONOMICS, "naming": naming, "model": {"block_size": [10] * 3}}
        return run(prepare(str(path), settings, Options()).study)

    return solve


def products_of(result):
    headings, row = pit_table(result, None).full_rows()
    return dict(zip(headings[-4:], row[-4:], strict=True))


@pytest.mark.parametrize(
    ("element", "columns"),
    [
        ("Gold", ["au", "AU_PPM", "Au (g/t)", "augpt", "au_g_t", "gold grade", "Au [oz/ton]"]),
        ("Copper", ["cu_pct", "Cu%", "CU (%)"]),
        (None, ["au_var", "cu_eq", "aueq", "cu_rec", "au_oz", "cost", "auger", "", "cu_ppm2"]),
    ],
)
def test_only_a_heading_that_says_no_more_than_its_element_is_named_after_it(element, columns):
    assert {element_of(column) for column in columns} == {element}


def test_products_read_well_with_no_setting(solved):
    result = solved()
    assert products_of(result) == pytest.approx(
        {"Gold (g/t)": 3, "Copper (%)": 2, "Gold metal (oz)": 192.9045, "Copper metal (t)": 40}
    )
    columns = ("au_ppm", "au_ppb", "cu", "co")
    paints = (paint_column(result.model, result.names, None, c, None, False) for c in columns)
    # Only the economics give the unit of cu, and nothing says that co is a grade.
    titles = ["Gold (g/t)", "Gold, au_ppb (ppb)", "Copper (%)", "co"]
    assert [paint.legend.title for paint in paints] == titles


def test_given_names_and_units_win_and_stay_distinct(solved):
    result = solved(product_names={"au_ppb": "Gold"}, metal_units={"Cu": "lb", "au_ppm": "kg"})
    assert list(products_of(result).items())[2:] == [
        ("Gold, au_ppm metal (kg)", pytest.approx(6)),
        ("Copper metal (lb)", pytest.approx(88_184.905)),
    ]
    assert result.names.column("au_ppb").title == "Gold (ppb)"


def test_a_name_or_a_unit_that_has_no_use_is_named_until_it_goes(solved):
    result = solved(product_names={"zn": "Zinc"}, metal_units={"co": "lb"})
    unused = [text for text in result.warnings if "was not used" in text]
    assert len(unused) == 2 and 'no column "zn"' in unused[0] and "co is not priced" in unused[1]
    assert set(with_naming(result, Naming()).warnings) == set(result.warnings) - set(unused)


@pytest.mark.parametrize(
    "naming",
    [
        *({"currency": text} for text in ("", "1", "=", "<b>", "{x}", "dollars", "R\n", 5)),
        {"product_names": {"cu": "A\tB"}},
        {"product_names": {"cu": "Metal", "co": "metal"}},
        {"product_names": {"cu": "A", "CU": "B"}},
        {"product_names": ["cu"]},
        {"metal_units": {"cu": "koz"}},
        {"curency": "R"},
    ],
)
def test_a_bad_naming_is_refused(solved, naming):
    with pytest.raises(InputError):
        solved(**naming)


def test_the_naming_is_saved_and_changes_neither_the_json_nor_a_kept_run(solved):
    naming = {"currency": "€", "product_names": {"cu": "Cobre"}, "metal_units": {"cu": "lb"}}
    plain, named = solved(), solved(**naming)
    assert tomllib.loads(study_text(named.study, {}, None))["naming"] == naming
    assert "[naming]" not in study_text(plain.study, {}, None)
    for kind in ("schedule", "risk"):
        keys = {key_of(kind, each, {"path": "0"}, silent) for each in (plain, named)}
        assert len(keys) == 1
    settings = {"economics": ECONOMICS, "naming": naming, "model": {"block_size": [10] * 3}}
    gold, copper = pitviz.solve(plain.study.source.path, settings=settings).to_dict()["pit"][
        "products"
    ]
    assert list(gold.values()) == ["AU_PPM", 3, "ppm", 6000, "g"]
    assert list(copper.values()) == ["cu", 2, "%", 40, "t"]


def test_a_symbol_joins_its_figure_and_a_code_stands_apart():
    written = [money(-1_420_000_000, currency) for currency in ("R", "US$", "CHF")]
    assert written == ["−R1.42 B", "−US$1.42 B", "−CHF 1.42 B"]


def test_studies_on_several_threads_keep_their_own_currencies(tmp_path):
    study = prepare(str(deposit.write_valued(tmp_path / "gold.csv")), None, Options()).study

    def value(currency):
        result = run(replace(study, naming=Naming(currency)))
        return key_figures(result.pit, result.names)[0][1]

    with ThreadPoolExecutor(3) as pool:
        assert [text[0] for text in pool.map(value, "€R£" * 3)] == list("€R£" * 3)

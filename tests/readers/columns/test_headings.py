"""Headings, units and codes, as packages write them in five languages."""
# ruff: noqa: RUF001

import numpy as np
import pytest

from pitviz.readers.columns.grades import clear_codes, grade_units
from pitviz.readers.table import Table
from tests.readers.helpers import read, refusal

ROWS = "\n105;210;2,5;2,7;-1;a\n115;210;2,5;3,1;7,5;b\n105;230;7,5;2,2;-3;a\n"
RUSSIAN = "Восток;Север;Отметка;Плотность, т/м3;Ценность;Порода"
SPANISH = "Este (metros);Norte (metros);Elevación (msnm);Densidad (ton/m3);Valor;Litología"
FRENCH = "Est;Nord;Élévation;Densité (t/m3);Valeur;Roche"


def table_of(**columns):
    arrays = {name: np.array(cells, dtype=float) for name, cells in columns.items()}
    return Table("m.csv", arrays, range(2, 2 + len(next(iter(arrays.values())))))


@pytest.mark.parametrize(
    ("header", "encoding"),
    [
        *((SPANISH, page) for page in ("utf-8", "cp1252", "cp850", "mac-roman")),
        *((FRENCH, page) for page in ("utf-8", "cp1252", "cp850", "mac-roman")),
        *((RUSSIAN, page) for page in ("utf-8", "cp1251", "cp866", "koi8-r", "mac-cyrillic")),
        ("ESTE;NORTE;ELEVACION;PESO_ESPECIFICO;BENEFICIO;ROCA", "ascii"),
        ("Leste;Norte;Elevação;Densidade g/cm3;Lucro;Rocha", "cp1252"),
        ("Х, м;У, м;Z, м;Объёмный вес (т/м³);Прибыль;Тип руды", "utf-8"),
        ("East (X);North (Y);RL (Z);SG;Value;Rock", "ascii"),
    ],
)
def test_a_model_reads_the_same_in_any_language_and_code_page(tmp_path, header, encoding):
    model = read(tmp_path / "m.csv", (header + ROWS).encode(encoding))
    assert (model.grid.block_size, model.grid.origin) == ((10, 20, 5), (105, 210, 2.5))
    assert model.values.tolist() == [-1, 7.5, -3]
    assert model.tonnes.tolist() == pytest.approx([2700, 3100, 2200])
    assert model.rock_column == header.split(";")[-1]


def test_an_estimate_beside_x_is_not_french_for_east(tmp_path):
    model = read(tmp_path / "m.csv", "X,Y,Z,Est\n5,5,5,-999\n15,15,15,2\n", value="")
    np.testing.assert_array_equal(model.columns["Est"], [np.nan, 2])


def test_headings_in_an_unknown_code_page_point_to_the_encoding(tmp_path):
    assert "encoding" in refusal(tmp_path / "m.csv", "东,北,高程\n5,5,5\n15,5,5\n".encode("gbk"))


def test_a_long_list_of_columns_keeps_those_that_could_be_the_value(tmp_path):
    names = ["X", "Y", "Z", *(f"G{n}" for n in range(40)), "NSRBLK"]
    text = f"{','.join(names)}\n{','.join(['5'] * 44)}\n"
    assert "NSRBLK" in refusal(tmp_path / "m.csv", text)


@pytest.mark.parametrize(
    ("unit", "names"),
    [
        ("ppb", ["Au_ppb", "Au (ppb)", "AUPPB"]),
        ("g/t", ["Au, г/т", "Au_g_t", "Au (gr/ton)", "AU_GPT", "Au g/t"]),
        ("oz/t", ["Au_oz_t", "Au (oz/t)"]),
        ("%", ["Cu%", "Cu_pct", "Медь, %"]),
        ("fraction", ["Cu (fraction)", "Cu_frac", "Cu (fracción)"]),
        ("oz", ["Au_oz", "Gold (ounces)", "Oro (onzas)"]),
        ("t", ["Cu (t)", "Cu_metal_t", "Cu tonnes", "Fino Cu (t)"]),
        ("lb", ["Cu metal (lb)", "Cu_lbs"]),
        ("kg", ["Золото, кг"]),
        (None, ["Tonnes (t)", "Mass (kg)", "Ore (t)", "Waste_t", "Cu ore (t)", "Cu_T", "Au", "t"]),
    ],
)
def test_a_heading_gives_the_unit_of_a_grade_or_of_contained_metal(unit, names):
    units = grade_units(table_of(**{name: [0.5, 2] for name in names}))
    assert units == (dict.fromkeys(names, unit) if unit else {})


@pytest.mark.parametrize("code", [-99, -999.25, -999999, -9966699, -9.9667e6, -32768, -1e30])
def test_a_packages_code_is_no_value_unless_the_column_goes_lower(code):
    table = table_of(Au=[1.5, code, 0], Cost=[-1e8, code, 3])
    assert clear_codes(table, [])
    np.testing.assert_array_equal(table.columns["Au"], [1.5, np.nan, 0])
    assert np.isnan(table.columns["Cost"][1]) == (code == -1e30)


def test_sgems_cells_without_data_are_left_out(tmp_path):
    text = "grid (2x1x2)\n1\nvalue\n-99\n7\n-9966699\n3\n"
    model = read(tmp_path / "m.gslib", text, block_size=(10, 10, 10))
    assert (model.cells.tolist(), model.values.tolist()) == ([0, 1, 3], [-99, 7, 3])

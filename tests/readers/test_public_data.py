"""The public models, against the facts published with them."""

import gzip

import numpy as np
import pytest

from tests.readers.helpers import read, refusal


@pytest.mark.parametrize(
    ("name", "shape"),
    [
        ("bauxitemed.dat", (120, 120, 26)),
        ("sim2d76.dat", (75, 1, 40)),
        ("copper.txt.gz", (170, 215, 50)),
    ],
)
def test_value_grids_match_a_plain_parse(data, name, shape):
    path = data / "grids" / name
    text = gzip.decompress(path.read_bytes()) if path.suffix == ".gz" else path.read_bytes()
    assert np.array_equal(read(path, grid=shape).values, list(map(float, text.split())))


def test_six_realisations_are_not_taken_for_one(data):
    assert "6 values a block" in refusal(data / "grids/bauxite-six.txt.gz", grid=(60, 60, 13))


@pytest.mark.parametrize("name", ["newman1", "kd", "p4hd", "marvin"])
def test_minelib_matches_a_plain_parse(data, name):
    path = data / "minelib" / f"{name}.upit"

    def rows(suffix):
        lines = path.with_suffix(suffix).read_text().splitlines()
        return [line.split() for line in lines if line[:1].isdigit()]

    model = read(path)
    assert model.values.tolist() == [float(value) for _, value in rows(".upit")]
    assert model.graph.heads.tolist() == [int(head) for row in rows(".prec") for head in row[2:]]
    places = [list(map(int, row[1:4])) for row in rows(".blocks")]
    assert np.array_equal(model.grid.centres(model.cells), places)


@pytest.mark.parametrize(
    ("name", "value", "axes", "block_size"),
    [
        ("marvin-slopes.csv", None, ("X", "Y", "Z"), (30, 30, 30)),
        ("quoted-cells.csv", None, ("X", "Y", "Z"), (5, 5, 5)),
        ("iron-sparse.csv", "FE", ("X", "Y", "Z"), (50, 50, 25)),
        ("gold-part-blocks.csv", "__in", ("XC", "YC", "ZC"), (5, 5, 5)),
        ("seequent-regular.csv", "MV_Pct", ("x", "y", "z"), (10, 10, 10)),
    ],
)
def test_every_row_of_an_export_lands_on_its_own_centre(data, name, value, axes, block_size):
    path = data / "exports" / name
    model = read(path, value=value)
    header = path.read_text(encoding="utf-8-sig").split("\n", 1)[0].split(",")
    centres = np.loadtxt(path, delimiter=",", skiprows=1, usecols=list(map(header.index, axes)))
    assert model.grid.block_size == block_size
    np.testing.assert_allclose(model.grid.centres(model.cells), centres, rtol=0, atol=1e-6)


def test_minus_99_in_the_iron_model_is_pointed_out(data):
    assert "code for no value" in read(data / "exports/iron-sparse.csv", value="FE").warnings[0]

"""Regularising and reblocking keep tonnes and metal."""

from itertools import product

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from pitviz.model.block_model import Topography
from pitviz.readers.prepare.reblocking import _coarser
from tests import deposit
from tests.readers.helpers import read, refusal

PARENT = np.array([12.0, 8.0, 6.0])


def random_sub_blocks(rng, bearing):
    """Return random rows of (parent, centre, size, density, grade) in a grid of 4 × 3 × 3."""
    rows = []
    for number, (k, j, i) in enumerate(product(range(3), range(3), range(4))):
        splits = np.ones(3, int) if number % 4 < 2 else rng.choice([1, 2, 4], 3)
        for at, part in enumerate(np.ndindex(*splits)):
            if at == 0 or rng.random() < 0.8:
                centre = ((i, j, k) + np.add(part, 0.5) / splits) * PARENT
                centre = deposit.turned(centre[None], bearing)[0]
                rows.append([number, *centre, *PARENT / splits, *rng.uniform(1.5, 4, 2).round(3)])
    return rng.permutation(np.array(rows))


@settings(max_examples=30)
@given(seed=st.integers(0, 9999), bearing=st.sampled_from([0, 0, 20, -35]))
def test_each_parent_has_the_tonnes_and_metal_of_its_sub_blocks(tmp_path, seed, bearing):
    parents, *table = random_sub_blocks(np.random.default_rng(seed), bearing).T
    names = ["X", "Y", "Z", "DX", "DY", "DZ", "Density", "Au"]
    path = deposit.write(tmp_path / "m.csv", dict(zip(names, table, strict=True)))
    model = read(path, value="")
    tonnes, parents = np.prod(table[3:7], axis=0), parents.astype(int)
    assert (model.grid.shape, model.grid.block_size) == ((4, 3, 3), tuple(PARENT))
    assert model.cells[model.rows.blocks].tolist() == parents.tolist()
    np.testing.assert_allclose(model.tonnes, np.bincount(parents, tonnes))
    metal = np.bincount(parents, tonnes * table[7])
    np.testing.assert_allclose(model.tonnes * model.columns["Au"], metal)


@settings(max_examples=25)
@given(counts=st.tuples(*[st.integers(1, 4)] * 3), seed=st.integers(0, 999))
def test_reblocking_keeps_tonnes_metal_value_and_place(tmp_path, counts, seed):
    density = np.random.default_rng(seed).uniform(2, 4, len(deposit.grades()))
    table = {**deposit.columns(), "Density": density, "Value": deposit.values()}
    model = read(deposit.write(tmp_path / "m.csv", table), reblock=counts)
    tonnes = density * np.prod(deposit.SIZE)
    assert model.grid.block_size == tuple(np.multiply(deposit.SIZE, counts))
    np.testing.assert_allclose(model.grid.corner, deposit.CORNER, rtol=0, atol=1e-6)
    assert model.tonnes.sum() == pytest.approx(tonnes.sum())
    assert model.tonnes @ model.columns["Au"] == pytest.approx(tonnes @ deposit.grades())
    assert model.values.sum() == pytest.approx(deposit.values().sum())


def test_a_rock_code_is_the_commonest_by_tonnes_and_not_a_mean(tmp_path):
    text = (
        "x,y,z,dx,dy,dz,sg,rock\n5,5,5,10,10,10,2,1\n12.5,5,5,5,10,10,2,1\n17.5,5,5,5,10,10,3,7\n"
    )
    assert read(tmp_path / "m.csv", text, value="").columns["rock"].tolist() == [1, 7]


def test_sub_blocks_listed_with_their_parents_are_refused(tmp_path):
    text = "x,y,z,dx,dy,dz,value\n5,5,5,10,10,10,2\n15,5,5,10,10,10,2\n12.5,5,5,5,10,10,1\n"
    assert "overlap" in refusal(tmp_path / "m.csv", text)


def test_the_ground_stays_level_where_a_larger_block_hangs_over_the_side():
    fine = Topography(np.array([[[9.0], [6.0], [7.5]]]))
    assert _coarser(fine, (2, 1, 3)).by_column().tolist() == [[2.5, 2.5]]

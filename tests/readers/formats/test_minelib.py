import random
from functools import partial
from itertools import pairwise

import numpy as np
import pytest

from tests.readers.formats.damage import ROUNDS, damaged_text, outcomes
from tests.readers.helpers import read, refusal

# Block 0 lies under 1, 2 and 3. Each file lists them in another order.
FILES = {
    "blocks": "3 2 0 1 OX 40\n0 1 0 0 FR 10\n1 0 0 1 OX 20\n2 1 0 1 OX 30\n",
    "upit": "NAME: m\nTYPE: UPIT\nNBLOCKS: 4\nOBJECTIVE_FUNCTION:\n1 -1\n0 9.5\n2 -2\n3 -3\nEOF\n",
    "prec": "% arcs\n2 0\n3 0\n0 3 1 2 3\n1 0\n",
}

RESOURCES = """NPERIODS: 2
NRESOURCE_SIDE_CONSTRAINTS: 2
DISCOUNT_RATE: 0.15
RESOURCE_CONSTRAINT_LIMITS:
0 0 L 50
0 1 I 5 60
% the mill
1 0 G 7
1 1 L 8
RESOURCE_CONSTRAINT_COEFFICIENTS:
0 0 10
3 0 40
0 1 2.5
"""
CPIT = FILES["upit"].replace("EOF", RESOURCES + "EOF")


@pytest.fixture
def folder(tmp_path):
    for suffix, text in FILES.items():
        (tmp_path / f"m.{suffix}").write_text(text)
    return tmp_path


def needs(model):
    """The ids that each id needs."""
    ids, (first, heads) = model.columns["id"], model.graph
    spans = zip(ids, pairwise(first), strict=True)
    return {block: ids[heads[start:end]].tolist() for block, (start, end) in spans}


@pytest.mark.parametrize("name", ["m.upit", "m.prec"])
def test_the_three_files_are_joined_by_id(folder, name):
    model = read(folder / name)
    assert model.grid.shape == (3, 1, 2)
    assert model.cells.tolist() == [3, 1, 4, 5]
    assert model.values.tolist() == [-1, 9.5, -2, -3]
    assert needs(model) == {0: [1, 2, 3], 1: [], 2: [], 3: []}
    assert {file.name for file in model.files} == {"m.blocks", "m.upit", "m.prec"}


def test_blocks_take_their_values_from_the_upit_and_have_no_graph(folder):
    model = read(folder / "m.blocks", columns=("rock", "tonnes"), block_size=(20, 20, 15))
    assert model.cells.tolist() == [5, 1, 3, 4]
    assert model.values.tolist() == [-3, 9.5, -1, -2]
    assert model.tonnes.tolist() == [40, 10, 20, 30]
    assert (model.graph, model.grid.block_size) == (None, (20, 20, 15))


def test_a_graph_is_read_without_its_blocks(folder):
    (folder / "m.blocks").unlink()
    model = read(folder / "m.upit")
    assert not model.located
    assert needs(model)[0] == [1, 2, 3]


def test_a_graph_may_have_no_arcs(folder):
    model = read(folder / "m.prec", "0 0\n1 0\n2 0\n3 0\n")
    assert needs(model) == {0: [], 1: [], 2: [], 3: []}


@pytest.mark.parametrize("has_blocks", [True, False])
def test_a_cpit_gives_its_rate_its_limits_and_each_row_s_uses(folder, has_blocks):
    if not has_blocks:
        (folder / "m.blocks").unlink()
    model = read(folder / "m.cpit", CPIT)
    rate, uses, lower, upper = model.schedule_terms
    assert (rate, model.schedule_fault) == (0.15, None)
    assert model.values.tolist() == [-1, 9.5, -2, -3]  # The rows are blocks 1, 0, 2 and 3.
    assert uses.tolist() == [[0, 10, 0, 40], [0, 2.5, 0, 0]]
    assert lower.tolist() == [[-np.inf, 5], [7, -np.inf]]
    assert upper.tolist() == [[50, 60], [np.inf, 8]]


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("NPERIODS: 2", "NPERIODS: 201", "m.cpit needs a line NPERIODS: with a number from 1 to"),
        ("RATE: 0.15", "RATE: 8", "m.cpit needs a line DISCOUNT_RATE: with a number from 0 to 1."),
        ("RESOURCE_CONSTRAINT_LIMITS:", "LIMITS:", "m.cpit has no section RESOURCE_CONSTRAINT_LI"),
        ("1 0 G 7", "1 0 G", "m.cpit, line 16: the line must hold a resource, a period"),
        ("3 0 40", "4 0 40", "m.cpit, line 20: the line must hold a block, a resource"),
        ("3 0 40", f"{2**63} 0 40", "m.cpit, line 20: the line must hold a block, a resource"),
    ],
)
def test_a_cpit_with_faulty_resources_still_gives_its_values(folder, old, new, fault):
    model = read(folder / "m.cpit", CPIT.replace(old, new))
    assert model.values.tolist() == [-1, 9.5, -2, -3]
    assert model.schedule_terms is None and model.schedule_fault.startswith(fault)


def test_only_a_cpit_has_terms_for_a_schedule(folder):
    (folder / "m.cpit").write_text(CPIT)
    model = read(folder / "m.upit")
    assert (model.schedule_terms, model.schedule_fault) == (None, None)


@pytest.mark.parametrize(("opened", "missing"), [("m.upit", "m.prec"), ("m.blocks", "m.upit")])
def test_a_missing_sibling_is_named(folder, opened, missing):
    (folder / missing).unlink()
    assert f"{missing}, which is not beside it" in refusal(folder / opened)


def test_a_cycle_is_spelt_out(folder):
    message = refusal(folder / "m.prec", "0 1 1\n1 1 2\n2 1 3\n3 1 1\n")
    assert message.startswith("m.prec, line 2: the precedence has a cycle")
    assert "block 1 needs 2 needs 3 needs 1." in message


@pytest.mark.parametrize(
    ("suffix", "old", "new", "cause"),
    [
        ("prec", "2 0", "2 1 2", "line 2: the precedence has a cycle, in which block 2 needs 2."),
        ("prec", "0 3 1 2 3", "0 3 1 2", "line 4: block 0 lists 2 predecessors"),
        ("prec", "1 2 3", "1 2 4", "line 4: there is no block 4"),
        ("prec", "1 2 3", "1 two 3", 'line 4: "two" is not a whole number'),
        ("prec", "3 0\n", "", "the first one missing is block 3"),
        ("upit", "9.5", "NaN", "line 6: value is empty or NaN"),
        ("upit", "9.5", "ore", 'line 6: value is "ore"'),
        ("upit", "0 9.5", "0", "line 6: the line must hold a block's id and one value"),
        ("upit", "2 -2", "1 -2", "line 7: block 1 is a duplicate of line 5"),
        ("upit", "NBLOCKS: 4", "NBLOCKS: 5", "lists 4 blocks, but its NBLOCKS line has 5"),
        ("upit", "NBLOCKS: 4\n", "", "to count its blocks"),
        ("blocks", "2 1 0 1", "2 2 0 1", "is a duplicate of line"),
        ("blocks", "2 1 0 1 OX 30\n", "", "the first one missing is block 2"),
    ],
)
def test_a_fault_is_refused_in_the_file_that_has_it(folder, suffix, old, new, cause):
    (folder / f"m.{suffix}").write_text(FILES[suffix].replace(old, new))
    message = refusal(folder / "m.upit")
    assert message.startswith(f"m.{suffix}")
    assert cause in message


def test_damaged_files_end_in_a_result_or_a_message(folder):
    chance, seen = random.Random(4), set()
    texts = {suffix: text.encode() for suffix, text in {**FILES, "cpit": CPIT}.items()}
    for _ in range(ROUNDS):
        broken = chance.choice(list(texts))
        for suffix, text in texts.items():
            data = damaged_text(text, chance) if suffix == broken else text
            (folder / f"m.{suffix}").write_bytes(data)
        seen |= outcomes(partial(read, folder / f"m.{suffix}") for suffix in (broken, "cpit"))
    assert seen == {"result", "message"}


@pytest.mark.parametrize(
    "names", [("M.UPIT", "M.PREC", "M.BLOCKS"), ("M.Upit", "m.Prec", "m.blocks")]
)
def test_the_files_are_found_whatever_the_case_of_their_names(tmp_path, names):
    for name in names:
        (tmp_path / name).write_text(FILES[name[2:].lower()])
    model = read(tmp_path / names[0])
    assert (model.grid.shape, needs(model)[0]) == ((3, 1, 2), [1, 2, 3])


def test_the_ids_are_no_value_column(folder):
    (folder / "m.blocks").unlink()
    assert "only numbers the blocks" in refusal(folder / "m.upit", value=("value", "id"))

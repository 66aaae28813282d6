"""The rock that a surface cuts, against volumes that are known by hand."""

import math

import numpy as np
import pytest

import pitviz
from pitviz.design.reconciliation import reconcile
from pitviz.valuation.pit_totals import added_up
from tests import deposit
from tests.design import hand_made

TOP = 48.0  # of the deposit, in the local frame
BLOCK = 960 * deposit.DENSITY


def solved(path, economics=None, **model):
    settings = {"model": model} | ({"economics": economics} if economics else {})
    return pitviz.solve(path, settings=settings)._result


def reconciled(result, geometry):
    found = reconcile(result.model, result.values, geometry, result.mined)
    left, extra = found.left_behind, found.extra
    for name in ("value", "cash", "size", "ore"):
        design, shell, *parts = (
            getattr(figures, name)
            for figures in (found.design, found.shell, left.ore, left.waste, extra.ore, extra.waste)
        )
        assert design == pytest.approx(shell - sum(parts[:2]) + sum(parts[2:]), rel=1e-9)
        assert shell == pytest.approx(getattr(result.pit, name))
        assert shell == pytest.approx(getattr(added_up([b.shell for b in found.benches]), name))
        assert design == pytest.approx(getattr(added_up([b.design for b in found.benches]), name))
    return found


def frustum(lower, upper):
    return math.pi * (upper**3 - lower**3) / 3


@pytest.fixture
def gold(tmp_path):
    return deposit.write(tmp_path / "gold.csv")


def test_a_cone_holds_its_volume_in_all_and_on_benches_that_are_not_the_blocks(gold):
    result = solved(gold, deposit.ECONOMICS)
    found = reconciled(result, hand_made.cone(result.model.grid, (63, 67), 11, [27, 34, 41, TOP]))
    assert found.design.tonnes == pytest.approx(2.5 * frustum(11, 32), rel=1e-3)
    assert found.design.depth == pytest.approx(21)
    # The shell goes three benches deeper than the cone.
    assert [bench.floor for bench in found.benches] == [1041, 1034, 1027, 1020, 1013, 1006]
    assert [bench.design.tonnes for bench in found.benches] == pytest.approx(
        [2.5 * frustum(25, 32), 2.5 * frustum(18, 25), 2.5 * frustum(11, 18), 0, 0, 0], rel=1e-3
    )


def box_shares(low, high, floor):
    """Return the share of each of the deposit's blocks that is in a box."""
    corners = deposit.indices() * deposit.SIZE
    inside = np.minimum(corners + deposit.SIZE, (*high, TOP)) - np.maximum(corners, (*low, floor))
    return (inside.clip(0) / deposit.SIZE).prod(axis=1)


BOX = (42.5, 39), (85, 90)


def test_each_block_counts_by_its_share_with_dilution_and_a_bench_discount(gold):
    result = solved(gold, deposit.ECONOMICS | {"dilution": 0.1, "bench_discount": 0.05})
    found = reconciled(result, hand_made.box(result.model.grid, *BOX, (13, TOP)))
    shares, grades = box_shares(*BOX, 13), deposit.grades()
    is_ore = grades * 45 > 11
    cash = BLOCK * ((grades * 45 - 11) * is_ore - 2)
    assert found.cut.cells.tolist() == np.flatnonzero(shares).tolist()
    assert found.cut.shares == pytest.approx(shares[shares > 0])
    assert found.design.ore == pytest.approx(1.1 * BLOCK * shares @ is_ore)
    assert found.design.heads[0].metal == pytest.approx(BLOCK * shares @ (grades * is_ore))
    assert found.design.cash == pytest.approx(shares @ cash)
    discounted = cash / 1.05 ** (5 - deposit.indices()[:, 2])
    assert found.design.value == pytest.approx(shares @ discounted)
    left, extra = (1 - shares) * result.mined * is_ore, shares * ~result.mined * ~is_ore
    assert found.left_behind.cells.tolist() == np.flatnonzero(left).tolist() != []
    assert found.extra.cells.tolist() == np.flatnonzero(extra).tolist() != []
    assert found.left_behind.ore.ore == pytest.approx(1.1 * BLOCK * left.sum())
    assert found.extra.waste.tonnes == pytest.approx(BLOCK * extra.sum())


def test_a_model_without_tonnes_counts_parts_of_blocks(tmp_path):
    table = {name: deposit.columns()[name] for name in "XYZ"} | {"Value": deposit.values().tolist()}
    result = solved(deposit.write(tmp_path / "values.csv", table))
    found = reconciled(result, hand_made.box(result.model.grid, *BOX, (21, TOP)))
    assert found.design.tonnes is None
    assert found.design.size == pytest.approx(42.5 * 51 * 27 / 960)
    assert found.design.value == pytest.approx(box_shares(*BOX, 21) @ deposit.values())


@pytest.mark.parametrize("reblock", [None, [2, 2, 1], [1, 2, 2]])
def test_only_the_rock_under_a_hillside_is_cut(gold, tmp_path, reblock):
    east, north, up = deposit.CORNER
    corners = [(x, y) for x in (-50, 200) for y in (-50, 200)]
    rows = [f"{east + x},{north + y},{up + 25 + x / 10 + y / 20}" for x, y in corners]
    (ground := tmp_path / "ground.csv").write_text("\n".join(["X,Y,Z", *rows]))
    more = {"reblock": reblock} if reblock else {}
    result = solved(gold, deposit.ECONOMICS, topography=str(ground), **more)
    found = reconciled(result, hand_made.box(result.model.grid, (45, 42), (85, 90), (21, TOP)))
    # The mean height of a plane is that over the middle.
    assert found.design.tonnes == pytest.approx(2.5 * 40 * 48 * (25 + 6.5 + 3.3 - 21), rel=1e-6)


def test_rock_lies_at_the_bottom_of_a_block_that_is_partly_air(tmp_path):
    table = deposit.columns() | {"Topo": np.where(deposit.indices()[:, 2] == 5, 0.5, 1).tolist()}
    result = solved(
        deposit.write(tmp_path / "a.csv", table), deposit.ECONOMICS, under_ground="Topo"
    )
    found = reconciled(result, hand_made.box(result.model.grid, *BOX, (43, TOP)))
    assert found.design.tonnes == pytest.approx(2.5 * 42.5 * 51 * 1)


def with_sub_blocks(path):
    """Write the deposit with a rich east half in one block, whose west half is partly a gap."""
    table = deposit.columns() | {
        f"D{axis}": [size] * 858 for axis, size in zip("XYZ", deposit.SIZE, strict=True)
    }
    at = 6 + 13 * (5 + 11 * 3)
    for column in table.values():
        column.append(column[at])
    table["X"][at] += 2.5
    table["X"][-1] -= 2.5
    table["Z"][-1] -= 2
    table["DX"][at] = table["DX"][-1] = 5.0
    table["DZ"][-1] = 4.0
    table["Au"][at], table["Au"][-1] = 7.0, 0.1
    table["Value"] = [*deposit.values(), -900.0]
    return deposit.write(path, table), at


@pytest.mark.parametrize("selectivity", ["parent", "sub-block"])
def test_each_sub_block_is_cut_where_it_lies(tmp_path, selectivity):
    path, at = with_sub_blocks(tmp_path / "sub.csv")
    result = solved(path, deposit.ECONOMICS, selectivity=selectivity)
    # The block runs from (60, 60, 24). This takes its west half and half of its east half.
    found = reconciled(result, hand_made.box(result.model.grid, (60, 60), (67.5, 72), (25, 32)))
    assert found.cut.of_parcels[[at, -1]] == pytest.approx([7 / 16, 3 / 4])
    on_bench = next(bench.design for bench in found.benches if bench.floor == 1025)
    assert on_bench.tonnes == pytest.approx(2.5 * 7.5 * 12 * 7)
    rich, poor = 1200 * 7 / 16, 600 * 3 / 4 * (selectivity == "parent")
    assert on_bench.ore == pytest.approx(rich + poor)
    assert on_bench.heads[0].metal == pytest.approx(7 * rich + 0.1 * poor)
    assert on_bench.value == pytest.approx(305 * rich - 5.5 * poor - 2 * on_bench.tonnes)


@pytest.mark.parametrize("selectivity", ["parent", "sub-block"])
def test_sub_blocks_with_a_column_of_values_add_up_to_the_whole_model(tmp_path, selectivity):
    result = solved(with_sub_blocks(tmp_path / "sub.csv")[0], selectivity=selectivity)
    found = reconciled(result, hand_made.box(result.model.grid, (0, 0), (130, 132), (0, TOP)))
    assert found.design.tonnes == pytest.approx(858 * BLOCK)
    assert found.design.value == pytest.approx(result.values.base.sum())
    assert not len(found.left_behind.cells)

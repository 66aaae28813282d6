"""An outline gives the same blocks however it is drawn, and no damage to its file is a crash."""

import os
import re

import numpy as np
import pytest
import shapely
from numpy.testing import assert_array_equal

from pitviz.model.areas import merged
from pitviz.model.polygons import of_rings, rings_of
from pitviz.model.settings.limits import Limits
from pitviz.model.settings.source import Source
from pitviz.optimize.slopes.assign_zones import columns_inside
from pitviz.optimize.slopes.out_of_bounds import barred_heights
from pitviz.readers import read_model
from pitviz.support.errors import InputError
from tests.readers.geometry import drawings
from tests.readers.geometry.drawings import box
from tests.readers.helpers import read_polygons

ROUNDS = int(os.environ.get("PITVIZ_FUZZ_ROUNDS", "20"))
CORNER = np.array([512_000.0, 7_204_000.0])
SIDE = 20  # blocks of 10 m


@pytest.fixture(scope="module")
def model(tmp_path_factory):
    centres = (np.indices((SIDE, SIDE)).reshape(2, -1).T + 0.5) * 10 + CORNER
    rows = [(x, y, z, 1) for x, y in centres for z in (5, 15)]
    return read_model(
        Source(str(drawings.table(tmp_path_factory.mktemp("m"), "X,Y,Z,Value", rows)))
    )


def star(rng, least, most):
    """Return a ring around the model's middle, starting anywhere and running either way."""
    angles = (np.arange(9) + rng.uniform(0, 0.8, 9)) * 2 * np.pi / 9
    offsets = np.column_stack([np.cos(angles), np.sin(angles)]) * rng.uniform(least, most, (9, 1))
    ring = np.roll(CORNER + 100 + offsets, rng.integers(9), axis=0)[:: rng.choice([-1, 1])]
    return list(map(tuple, ring.round(3).tolist()))


def is_barred(model, **limits):
    return barred_heights(model, Limits(**limits))[0] > 0


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("write", drawings.WRITERS)
def test_an_outline_gives_the_same_blocks_however_it_is_drawn(model, tmp_path, write, seed):
    rng = np.random.default_rng(seed)
    rings = [star(rng, 80, 115), star(rng, 40, 55), star(rng, 15, 28)][: 1 + seed % 3]
    area = shapely.Polygon()
    for ring in rings:
        area = area.symmetric_difference(shapely.Polygon(ring))
    y, x = np.indices((SIDE, SIDE)) * 10 + CORNER[::-1, None, None]
    blocks = shapely.box(x, y, x + 10, y + 10)
    polygons = tuple(read_polygons(write(tmp_path, rings, rng)))
    assert_array_equal(is_barred(model, lease=polygons), ~shapely.covers(area, blocks))
    assert_array_equal(is_barred(model, exclusions=polygons), shapely.intersects(area, blocks))
    in_zone = columns_inside(model.grid, merged(polygons))
    assert_array_equal(in_zone, shapely.contains_xy(area, x + 5, y + 5))


def placed(ring):
    return tuple(map(tuple, (CORNER + ring).tolist()))


@pytest.mark.parametrize("gap", [-3, 0, 0.001])
def test_a_block_across_the_border_of_two_parts_of_a_lease_is_inside_it(model, gap):
    lease = placed(box(0, 0, 25, 30)), placed(box(25 + gap, 0, 50, 30))
    assert (~is_barred(model, lease=lease)).sum() == 15


def test_a_saved_lease_that_crosses_itself_still_holds_both_its_halves(model):
    bow = placed([(0, 0), (80, 80), (80, 0), (0, 80)])  # Each half holds 6 + 4 + 2 whole blocks.
    assert (~is_barred(model, lease=(bow, placed(box(100, 0, 110, 10))))).sum() == 25


def test_rings_come_back_from_their_polygon_even_if_they_share_a_corner():
    rings = [tuple(box(0, 0, 9, 9)), ((0, 0), (3, 1), (1, 3)), tuple(box(5, 5, 7, 7))]
    for count in (1, 2, 3):
        assert rings_of(of_rings(rings[:count])) == rings[:count]


def test_outlines_in_degrees_are_named_as_the_cause(model):
    ring = (tuple(box(121.46, -30.79, 121.52, -30.75)),)
    assert "longitude and latitude" in barred_heights(model, Limits(exclusions=ring))[1][0]
    with pytest.raises(InputError, match="longitude and latitude"):
        barred_heights(model, Limits(lease=ring))


ODD = (b"nan", b"inf", b"1e308", b"-1", b"0", b"2147483647", b"1e-300", b"30000", b"x", b"")


def damaged(data, rng):
    start = max(data.find(b"\nBLOCKS\n"), 0)
    end = data.find(b"\nOBJECTS\n") % (len(data) + 1)
    head, body, tail = data[:start], data[start:end], data[end:]
    kind, at = rng.integers(6), rng.integers(max(len(body), 1))
    if kind == 0:
        return head + body[:at]
    if kind < 3:
        new = rng.bytes(1) if kind == 1 else rng.choice([b"\xff\xff\xff\x7f", b"\xff" * 4])
        return head + body[:at] + new + body[at + len(new) :] + tail
    if kind == 3:
        parts = re.split(rb"(-?[\d.]+)", body)
        parts[(at | 1) % max(len(parts) - 1, 1)] = rng.choice(ODD)
        return head + b"".join(parts) + tail
    parts = body.splitlines(keepends=True) if kind == 4 else re.split(rb"(?<=[,\s])", body)
    one, other = rng.integers(len(parts) or 1, size=2)
    parts[one : one + 1] = parts[other : other + rng.integers(3)]
    return head + b"".join(parts) + tail


def with_curves(folder, rings, rng):
    return drawings.dxf(folder, drawings.curves, A=rings)


def by_tenement(folder, rings, rng):
    rows = [(f"T{n}", *corner, 10 * n) for n, ring in enumerate(rings) for corner in ring]
    return drawings.table(folder, "Tenement,X,Y,Z", rows)


def without_header(folder, rings, rng):
    return drawings.table(folder, "", [(n, *c) for n, ring in enumerate(rings) for c in ring])


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "write",
    [
        with_curves,
        by_tenement,
        without_header,
        drawings.lines,
        drawings.by_id,
        drawings.datamine,
        drawings.wkt,
        drawings.geojson,
        drawings.shp,
        drawings.shp_lines,
    ],
)
def test_a_damaged_file_gives_outlines_or_a_refusal(tmp_path, write):
    rng = np.random.default_rng(7)
    path = write(tmp_path, [star(rng, 80, 115), star(rng, 40, 55)], rng)
    sound = {file: file.read_bytes() for file in sorted(tmp_path.iterdir())}
    refusals = 0
    for _ in range(ROUNDS):
        for file, data in sound.items():
            for _ in range(rng.integers(1, 3) if file == path else rng.integers(2)):
                data = damaged(data, rng)
            file.write_bytes(data)
        try:
            assert Limits(lease=tuple(read_polygons(path))).lease
        except InputError as fault:
            assert path.name in str(fault) and "\n" not in str(fault)
            refusals += 1
    assert refusals

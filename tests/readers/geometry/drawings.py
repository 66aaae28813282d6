"""The many ways to draw and save the same rings. Each writer takes (folder, rings, rng)."""

import json
from itertools import pairwise

import ezdxf
import numpy as np
import shapefile


def box(west, south, east, north):
    return [(west, south), (east, south), (east, north), (west, north)]


def closed(ring):
    return [*map(tuple, ring), tuple(ring[0])]


def dxf(folder, draw=None, **layers):
    """Save a drawing, with closed polylines on the named layers and whatever ``draw`` adds."""
    document = ezdxf.new()
    for layer, rings in layers.items():
        for ring in rings:
            document.modelspace().add_lwpolyline(ring, close=True, dxfattribs={"layer": layer})
    if draw:
        draw(document.modelspace())
    document.saveas(folder / "p.dxf")
    return folder / "p.dxf"


def table(folder, header, rows):
    lines = [header, *(",".join(map(str, row)) for row in rows)]
    (folder / "p.csv").write_text("\n".join(lines) + "\n")
    return folder / "p.csv"


def polylines(folder, rings, rng):
    return dxf(folder, A=rings)


def drawn_twice(folder, rings, rng):
    return dxf(folder, A=[*rings, *(ring[::-1] for ring in rings)])


def _pieces(rings, rng, most):
    pieces = []
    for ring in map(closed, rings):
        inner = rng.permutation(range(1, len(ring) - 1))[:most]
        cuts = [0, *sorted(inner), len(ring) - 1]
        pieces += [ring[a : b + 1][:: rng.choice([-1, 1])] for a, b in pairwise(cuts)]
    return [pieces[at] for at in rng.permutation(len(pieces))]


def lines(folder, rings, rng):
    def draw(space):
        sides = _pieces(rings, rng, None)
        for start, end in [*sides, sides[0][::-1]]:
            space.add_line(start, end)
        space.add_line(rings[0][0], (0, 0))  # a road that leads to a corner

    return dxf(folder, draw)


def pieces_with_gaps(folder, rings, rng):
    def draw(space):
        for *piece, last in _pieces(rings, rng, 2):
            along = np.subtract(last, piece[-1])
            end = last + along / np.hypot(*along) * rng.uniform(-0.02, 0.02)
            space.add_polyline3d([(x, y, rng.uniform(0, 99)) for x, y in [*piece, end]])

    return dxf(folder, draw)


def mirrored(folder, rings, rng):
    def draw(space):
        for ring in rings:
            corners = [(-x, y) for x, y in ring]
            space.add_polyline2d(corners, close=True, dxfattribs={"extrusion": (0, 0, -1)})

    return dxf(folder, draw)


def in_a_block(folder, rings, rng):
    def draw(space):
        block, (east, north) = space.doc.blocks.new("b"), rings[0][0]
        for ring in rings:  # The insert doubles x and then turns it by a right angle.
            block.add_lwpolyline([((y - north) / 2, east - x) for x, y in ring], close=True)
        space.add_blockref("b", (east, north), dxfattribs={"xscale": 2, "rotation": 90})

    return dxf(folder, draw)


def hatched(folder, rings, rng):
    def draw(space):
        paths = space.add_hatch(dxfattribs={"layer": "A"}).paths
        paths.add_polyline_path(rings[0])
        for ring in rings[1:]:
            edges = paths.add_edge_path()
            for side in pairwise(closed(ring)):
                edges.add_line(*side[:: rng.choice([-1, 1])])

    return dxf(folder, draw, A=rings[:1])


def by_id(folder, rings, rng):
    name = rng.choice(["ID", "fid", "JOIN", "String", "Poly_ID"])
    return table(folder, f"{name},X,Y", [(n, *c) for n, ring in enumerate(rings) for c in ring])


def datamine(folder, rings, rng):
    rows = [(n, at, *c, 0) for n, ring in enumerate(rings) for at, c in enumerate(closed(ring))]
    return table(folder, "PVALUE,PTN,XP,YP,ZP", [rows[at] for at in rng.permutation(len(rows))])


def numbered_corners(folder, rings, rng):
    return table(folder, "ID,X,Y", [(at, *c) for ring in rings for at, c in enumerate(ring, 1)])


def one_after_another(folder, rings, rng):
    return table(folder, "X,Y", [corner for ring in rings for corner in closed(ring)])


def wkt(folder, rings, rng):
    text = ",".join(f"({','.join(f'{x} {y}' for x, y in closed(ring))})" for ring in rings)
    return table(folder, "WKT,name", [(f'"MULTIPOLYGON (({text}))"', "a")])


def geojson(folder, rings, rng):
    geometry = {"type": "Polygon", "coordinates": [closed(ring) for ring in rings]}
    feature = {"type": "Feature", "properties": {"name": "A"}, "geometry": geometry}
    text = json.dumps({"type": "FeatureCollection", "features": [feature]}, indent=1)
    (folder / "p.geojson").write_text(text)
    return folder / "p.geojson"


def shp(folder, rings, rng):
    with shapefile.Writer(folder / "p.shp") as writer:
        writer.field("NAME", "C")
        writer.poly([closed(ring) for ring in rings])
        writer.record("A")
    return folder / "p.shp"


def shp_lines(folder, rings, rng):
    with shapefile.Writer(folder / "p.shp") as writer:
        writer.field("SIDE", "N")
        for number, piece in enumerate(_pieces(rings, rng, 2)):
            writer.line([piece])
            writer.record(number)
    return folder / "p.shp"


def curves(space):
    """Draw one of each kind of curve, for the fuzz."""
    space.add_circle((300, 0), 20)
    space.add_arc((400, 0), 20, 0, 180)
    space.add_line((380, 0), (420, 0))
    space.add_ellipse((500, 0), (20, 0), 0.5)
    space.add_spline([(600, 0), (620, 0), (620, 20), (600, 0)])
    space.add_polyline2d([(700, 0, 1), (720, 0, 1)], format="xyb", close=True)
    space.add_hatch().paths.add_edge_path().add_arc((800, 0), 20)
    space.add_3dface([(0, 0, 1), (9, 0, 2), (0, 9, 3)])
    space.doc.blocks.new("b").add_lwpolyline([(0, 0, 0.5), (9, 0, 0), (9, 9, 0)], "xyb", close=True)
    space.add_blockref("b", (900, 0), dxfattribs={"xscale": 2}).grid((2, 1), (50, 50))


WRITERS = (
    *(polylines, drawn_twice, lines, pieces_with_gaps, mirrored, in_a_block, hatched),
    *(by_id, datamine, numbered_corners, one_after_another, wkt, geojson, shp, shp_lines),
)

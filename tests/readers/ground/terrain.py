"""A small model under a tilted plane, and that plane in each format of topography."""

import struct

import ezdxf
import numpy as np
import tifffile

from pitviz.readers.geometry.surfaces import read_surface
from pitviz.readers.text.decoding import Report
from pitviz.support.progress import silent
from tests.readers.helpers import read, refusal

QUIET = Report(silent, "")
# The model runs from 1000 to 1060 E and from 5000 to 5040 N. The nodes are 20 × 10 apart.
EAST, NORTH = np.meshgrid(np.arange(970.0, 1091, 20), np.arange(5065.0, 4980, -10))


def plane(east, north):
    return 207 + (east - 1000) / 8 + (north - 5000) / 16


def nodes(lift=0):
    """Return the plane's points as (rows, columns, 3), from the north-west."""
    return np.stack([EAST, NORTH, plane(EAST, NORTH) + lift], axis=-1)


def faces_of(grid):
    at = np.arange(grid[..., 0].size).reshape(grid.shape[:2])
    quads = np.stack([at[:-1, :-1], at[1:, :-1], at[1:, 1:], at[:-1, 1:]], axis=-1)
    return quads.reshape(-1, 4)[:, [0, 1, 2, 0, 2, 3]].reshape(-1, 3)


def _model(folder, floor=200, top=220, east=1000, north=5000):
    rows = (
        f"{east + x},{north + y},{z},1\n"
        for z in range(floor + 5, top, 10)
        for y in range(5, 40, 10)
        for x in range(5, 60, 10)
    )
    (folder / "model.csv").write_text("X,Y,Z,Value\n" + "".join(rows))
    return folder / "model.csv"


def ground(path, part=None, place=(), **settings):
    """Return the samples of the ground as east, north and elevation, and the file's warnings."""
    model = read(
        _model(path.parent, *place), topography=str(path), topography_part=part, **settings
    )
    y, x, down, across = np.indices((*model.ground.shape, 4, 4))
    cells = x + (across + 0.5) / 4, y + (down + 0.5) / 4, model.topography.heights.reshape(x.shape)
    warnings = " ".join(text for text in model.warnings if text.startswith(path.name))
    return model.grid.to_mine(np.stack(cells, axis=-1).reshape(-1, 3)), warnings


def on_plane(path, part=None, lift=0, **settings):
    """Check that the file gives the plane, and return its warnings."""
    samples, warnings = ground(path, part, **settings)
    np.testing.assert_allclose(samples[:, 2], plane(*samples.T[:2]) + lift, rtol=0, atol=1e-3)
    return warnings


def refused(path, part=None, place=()):
    return refusal(_model(path.parent, *place), topography=str(path), topography_part=part)


def surface(path, part=None):
    return read_surface(path, part, QUIET)


def area(triangles):
    sides = triangles[:, 1:] - triangles[:, :1]
    return np.linalg.norm(np.cross(sides[:, 0], sides[:, 1]), axis=1).sum() / 2


def rows_of(pattern, rows):
    return "".join(pattern.format(*row, n=n) + "\n" for n, row in enumerate(rows.tolist(), 1))


def xyz(path, grid):
    path.write_text(rows_of("{} {} {}", grid.reshape(-1, 3)))


def csv(path, grid):
    path.write_text("P,N,E,Z,D\n" + rows_of("{n},{1},{0},{2},TN", grid.reshape(-1, 3)))


def obj(path, grid):
    faces = rows_of("f {} {} {}", faces_of(grid) + 1)
    path.write_text(rows_of("v {} {} {}", grid.reshape(-1, 3)) + faces)


def stl(path, grid):
    facet = "facet normal 0 0 1\nouter loop\n" + "vertex {} {} {}\n" * 3 + "endloop\nendfacet"
    corners = grid.reshape(-1, 3)[faces_of(grid)].reshape(-1, 9)
    path.write_text(f"solid ground\n{rows_of(facet, corners)}endsolid ground\n")


def binary_stl(path, grid):
    corners = grid.reshape(-1, 3)[faces_of(grid)].reshape(-1, 9)
    facets = b"".join(struct.pack("<12fH", 0, 0, 1, *row, 0) for row in corners)
    path.write_bytes(bytes(80) + struct.pack("<I", len(corners)) + facets)


def dxf(path, grid):
    drawing = ezdxf.new("R12")
    for corners in grid.reshape(-1, 3)[faces_of(grid)].tolist():
        drawing.modelspace().add_3dface(corners)
    drawing.saveas(path)


def asc(path, grid, header="xllcorner 960\nyllcorner 4980\ndx 20\ndy 10\n"):
    rows, columns, _ = grid.shape
    cells = rows_of(" ".join(["{}"] * columns), grid[..., 2])
    path.write_text(f"ncols {columns}\nnrows {rows}\n{header}{cells}")


def doubles(tag, *numbers):
    return tag, "d", len(numbers), numbers


def geo_keys(**keys):
    codes = {"model": 1024, "raster": 1025, "plan": 3076, "height": 4099}
    listed = [number for key, value in keys.items() for number in (codes[key], 0, 1, value)]
    return 34735, "H", 4 + len(listed), (1, 1, 0, len(keys), *listed)


PLACED = doubles(33550, 20, 10, 0), doubles(33922, 0, 0, 0, 960, 5070, 0)


def tif(path, grid, tags=PLACED, **options):
    tifffile.imwrite(path, grid[..., 2].astype(np.float32), extratags=tags, **options)


def tin(name, grid, more=""):
    points = rows_of('<P id="{n}0">{1} {0} {2}</P>', grid.reshape(-1, 3))
    faces = rows_of("<F>{}0 {}0 {}0</F>", faces_of(grid) + 1) + more
    inside = f"<Pnts>\n{points}</Pnts><Faces>\n{faces}</Faces>"
    return f'<Surface name="{name}"><Definition surfType="TIN">{inside}</Definition></Surface>\n'


def landxml(path, grid, units='<Metric linearUnit="meter"/>', surfaces=None):
    path.write_text(
        '<?xml version="1.0"?>\n<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2">\n'
        f"<Units>{units}</Units><Surfaces>{surfaces or tin('EG', grid)}</Surfaces></LandXML>\n"
    )


def strings(path, grid):
    """Write each row as a segment of its own string."""
    rows = (rows_of(f"{at}, {{1}}, {{0}}, {{2}}, a,b", row) for at, row in enumerate(grid, 1))
    body = "".join(f"{row}0, 0, 0, 0,\n" for row in rows)
    path.write_text(f"ground, 01-Jan-26,,\n0, 0, 0, 0, 0, 0, 0\n{body}0, 0, 0, 0, END\n")


def _record_numbers(grid):
    faces = faces_of(grid)
    return faces + faces // grid.shape[1] + 1


def dtm(path, grid):
    strings(path.with_suffix(".str"), grid)
    faces = rows_of("{n}, {}, {}, {}, 0, 0, 0,", _record_numbers(grid))
    head = f"{path.stem}.str,\n0, 0, 0, 0, END\nOBJECT, 1,\nTRISOLATION, 1, neighbours=no\n"
    path.write_text(f"{head}{faces}END\n")


def binary_strings(path, grid):
    records = (
        b"".join(struct.pack(">i3d", 1, y, x, z) + b"a\0" for x, y, z in row) + bytes(29)
        for row in grid
    )
    head = b"ground,01-Jan-26,,\r\n0, 0, 0, 0, 0, 0, 0\r\n" + bytes(5)
    path.write_bytes(head + b"".join(records) + bytes(28) + b"END\0")


def binary_dtm(path, grid):
    binary_strings(path.with_suffix(".str"), grid)
    faces = (struct.pack(">8ix", 3, 1, *face, 0, 0, 0) for face in _record_numbers(grid))
    head = b"ground.str,\r\n" + bytes(33) + b"END\0" + struct.pack(">2ix2ix", 1, 1, 2, 1)
    path.write_bytes(head + b"".join(faces) + b"\xff" * 8)


WRITERS = {
    "t.xyz": xyz,
    "t.csv": csv,
    "t.obj": obj,
    "t.stl": stl,
    "binary.stl": binary_stl,
    "t.dxf": dxf,
    "t.asc": asc,
    "t.tif": tif,
    "t.xml": landxml,
    "t.str": strings,
    "t.dtm": dtm,
    "binary.str": binary_strings,
    "binary.dtm": binary_dtm,
}

"""Shapes whose measures are known by hand, made without the designer."""

from itertools import pairwise

import numpy as np
import shapely

from pitviz.design.geometry import FACE, FLAT, Bench, Floor, Geometry, Ramp, Surface


def ring(middle, radius, level, sides=180):
    """Return a closed string that runs anticlockwise. The radius may differ by azimuth."""
    azimuths = -np.linspace(0, 360, sides + 1) % 360
    radii = radius(azimuths) if callable(radius) else radius
    east, north = radii * np.sin(np.radians(azimuths)), radii * np.cos(np.radians(azimuths))
    return np.column_stack([east + middle[0], north + middle[1], np.full(sides + 1, float(level))])


def stepped(grid, rings):
    """Return the pit through these rings, which are each bench's toe and crest from the bottom."""
    count, middle = len(rings[0]), rings[0][:-1].mean(axis=0)
    points, at = np.vstack([*rings, middle]), np.arange(count - 1)
    strips = [np.column_stack([np.full(count - 1, len(points) - 1), at, at + 1])]
    kinds, numbers = [FLAT] * (count - 1), [0] * (count - 1)
    for number, (lower, upper) in enumerate(pairwise(rings)):
        inner, outer = at + number * count, at + (number + 1) * count
        strips += [np.column_stack([inner, outer, outer + 1])]
        strips += [np.column_stack([inner, outer + 1, inner + 1])]
        kinds += [FLAT if lower[0, 2] == upper[0, 2] else FACE] * 2 * (count - 1)
        numbers += [(number + 1) // 2] * 2 * (count - 1)
    benches = tuple(
        Bench(toe[0, 2], crest[0, 2], [toe], [crest], area(toe), area(crest))
        for toe, crest in zip(rings[::2], rings[1::2], strict=True)
    )
    surface = Surface(points, np.vstack(strips), np.array(kinds), np.array(numbers))
    floor = Floor(benches[0].floor, benches[0].toe_area)
    return Geometry(grid, surface, benches, (), (floor,), (rings[-1],), tuple(middle[:2]))


def area(string):
    return shapely.Polygon(string[:, :2])


def cone(grid, middle, floor_radius, levels):
    """Return a cone at 45° with a flat floor, whose benches lie between these levels."""
    edges = [level for bench in pairwise(levels) for level in bench]
    return stepped(grid, [ring(middle, floor_radius + z - levels[0], z) for z in edges])


def box(grid, low, high, levels):
    """Return a pit with upright walls between these corners, on one bench."""
    (west, south), (east, north) = low, high
    corners = [(west, south), (east, south), (east, north), (west, north), (west, south)]
    return stepped(grid, [np.column_stack([corners, [float(z)] * 5]) for z in levels])


def round_pit(grid, middle, floor, height, faces, berms, floor_radius=20.0):
    """Return a pit with a face angle for each bench, and a berm's width on each but the top one."""
    rings, radius = [], floor_radius
    for number, (face, berm) in enumerate(zip(faces, [*berms, 0], strict=True)):
        run, level = height / np.tan(np.radians(face)), floor + number * height
        rings += [ring(middle, radius, level), ring(middle, radius + run, level + height)]
        radius += run + berm
    return stepped(grid, rings)


def spiral(middle, floor, radius, widths, grade, rise):
    """Return a ramp that climbs anticlockwise at this grade on its inside edge.

    ``widths`` holds the width at each of its cross-sections.
    """
    widths = np.asarray(widths, dtype=float)
    levels = np.linspace(0, rise, len(widths))
    turns = levels / grade / (radius - widths.max() / 2)

    def edge(out):
        x, y = (radius + out) * np.array([np.cos(turns), np.sin(turns)])
        return np.column_stack([middle[0] + x, middle[1] + y, floor + levels])

    return Ramp(edge(0), edge(-widths / 2), edge(widths / 2), widths.max(), False, (), None)

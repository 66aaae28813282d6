"""A synthetic porphyry copper-gold deposit under hilly ground, made from a seed."""

from dataclasses import fields

import numpy as np
from scipy.ndimage import gaussian_filter, map_coordinates

from pitviz.model.block_model import BlockModel, Column, Labels, Roles, Topography, ground_over
from pitviz.model.grid import Grid
from pitviz.model.settings.source import DEMO, Source
from pitviz.readers.columns.values import value_columns
from pitviz.readers.prepare.padding import with_topography
from pitviz.readers.table import Table
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress

_SEED = 1990
_GRID = Grid((112, 100, 46), (15.0, 15.0, 15.0), (511_507.5, 7_203_507.5, 787.5))
_ROCKS = ("Overburden", "Andesite", "Diorite", "Porphyry")
_DENSITIES = np.array([2.1, 2.6, 2.7, 2.65])  # t/m³

_SETTINGS_THAT_APPLY = (
    "path",
    "value",
    "reblock",
    "topography",
    "topography_part",
    "ground_level",
    "pad",
    "selectivity",
)
_POINTS = 3  # points of the topography along each side of a column


def demo_model(source: Source, progress: Progress) -> BlockModel:
    _refuse_file_settings(source)
    random = np.random.default_rng(_SEED)
    nz, ny, nx = _GRID.array_shape
    dx, dy, dz = _GRID.block_size
    # x and y are metres from the middle of the model, and z is metres above its floor.
    x = (np.arange(nx) - (nx - 1) / 2) * dx
    y = ((np.arange(ny) - (ny - 1) / 2) * dy)[:, None]
    z = ((np.arange(nz) + 0.5) * dz)[:, None, None]

    def noise(shape: tuple[int, ...], blocks: float) -> FloatArray:
        progress("Making the demo", None)
        field = gaussian_filter(random.standard_normal(shape), blocks, mode="wrap")
        return np.asarray(field / field.std())

    surface = 505 + 0.035 * y - 0.01 * x + 13 * noise((ny, nx), 7) + 3 * noise((ny, nx), 2.5)
    surface += 135 * _mound(x + 560, y - 520, 300) + 105 * _mound(x - 520, y - 600, 240)
    surface += 60 * _mound(x + 700, y + 420, 230) - 45 * _mound(x - 620, y + 480, 330)
    depth = surface - z

    # The ore-body is a broad blanket on a narrow, plunging root, with a rich cap near the surface.
    east, north = x + 30 + 0.12 * (z - 400), y + 20 + 0.1 * (z - 400)
    along, across = 0.85 * east + 0.53 * north, 0.85 * north - 0.53 * east
    core = 0.6 * _mound(along / 1.3, across, 320) * np.exp(-(((z - 350) / 125) ** 2))
    core += 0.5 * _mound(along / 1.35, across, 140) * np.exp(-(((z - 60) / 200) ** 2))
    core += 1.2 * _mound(x - 130, y - 10, 110) * np.exp(-(((z - 470) / 80) ** 2))
    patchy = np.exp(0.2 * noise((nz, ny, nx), 2.5) + 0.08 * noise((nz, ny, nx), 0.8))
    leached = np.clip(depth / 45 - 0.25, 0.05, 1)
    cu = (0.015 + 0.95 * core) * patchy * leached
    au = (0.005 + 0.42 * core**1.4) * patchy * np.exp(0.25 * noise((nz, ny, nx), 1.5))
    rock = np.where(depth < 22, 0, 1 + np.digitize(core * patchy**0.5, [0.08, 0.4]))

    # The topography is interpolated between the columns' centres, and is measured in cells.
    across_columns = np.mgrid[: ny * _POINTS, : nx * _POINTS] / _POINTS - 0.5 + 0.5 / _POINTS
    heights = map_coordinates(surface / dz, across_columns, order=1, mode="nearest")
    heights = heights.reshape(ny, _POINTS, nx, _POINTS).swapaxes(1, 2).reshape(ny, nx, -1)
    cells = np.flatnonzero(np.arange(nz)[:, None, None] < heights.max(axis=2))
    rock = rock.ravel()[cells]
    columns: dict[str, Column] = {
        **dict(zip("xyz", _GRID.centres(cells).T.copy(), strict=True)),
        "Cu": cu.ravel()[cells].round(3),
        "Au": au.ravel()[cells].round(3),
        "rock": Labels(rock, _ROCKS),
        "density": _DENSITIES[rock],
    }
    table = Table("The demo", columns, range(1, len(cells) + 1))
    values = value_columns(table, source) if source.value else []
    for name in values:
        table.numbers(name)
    model = BlockModel(
        name="Demo deposit (synthetic)",
        grid=_GRID,
        cells=cells,
        columns=columns,
        value_column=next(iter(values), None),
        more_values=tuple(values[1:]),
        ground=ground_over(_GRID, cells),
        tonnes=_DENSITIES[rock] * _GRID.block_volume,
        synthetic=True,
        units={"Cu": "%", "Au": "g/t", "density": "t/m³"},
        rock_column="rock",
        roles=Roles(centres=("x", "y", "z"), density="density"),
    )
    return with_topography(model, Topography(heights))


def _refuse_file_settings(source: Source) -> None:
    for name in (field.name for field in fields(source) if field.name not in _SETTINGS_THAT_APPLY):
        if getattr(source, name) != getattr(Source(DEMO), name):
            setting = name.replace("_", " ")
            raise InputError(
                f"The demo is not a file, so its {setting} cannot be set. Leave it out."
            )


def _mound(east: FloatArray, north: FloatArray, radius: float) -> FloatArray:
    return np.exp(-(east**2 + north**2) / radius**2)

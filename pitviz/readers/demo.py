"""A synthetic porphyry copper-gold deposit under hilly ground, made from a seed."""

import numpy as np
from scipy.ndimage import gaussian_filter

from pitviz.model.arrays import FloatArray
from pitviz.model.block_model import BlockModel, Labels, ground_over
from pitviz.model.grid import Grid
from pitviz.model.progress import Progress

_SEED = 1990
_GRID = Grid((112, 100, 46), (15.0, 15.0, 15.0), (511_507.5, 7_203_507.5, 787.5))
_ROCKS = ("Overburden", "Andesite", "Diorite", "Porphyry")
_DENSITIES = np.array([2.1, 2.6, 2.7, 2.65])  # t/m³

_MINING, _MINING_PER_METRE, _MILLING = 3.2, 0.004, 14.0  # $/t
_COPPER = 6_600 * 0.88 / 100  # $/t of ore for each % of grade, after recovery and selling
_GOLD = 62 * 0.65  # $/t of ore for each g/t


def demo_model(progress: Progress) -> BlockModel:
    random = np.random.default_rng(_SEED)
    nz, ny, nx = _GRID.array_shape
    dx, dy, dz = _GRID.block_size
    # Metres from the middle of the model in plan, and from its floor.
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

    # A broad blanket on a narrow, plunging root, with a rich cap near the surface.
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

    cells = np.flatnonzero(depth > 0)
    cu, au, rock = cu.ravel()[cells].round(3), au.ravel()[cells].round(3), rock.ravel()[cells]
    centres = _GRID.centres(cells)
    tonnes = _DENSITIES[rock] * dx * dy * dz
    mining = _MINING + _MINING_PER_METRE * np.maximum(1_300 - centres[:, 2], 0)
    margin = np.maximum(_COPPER * cu + _GOLD * au - _MILLING, 0)
    return BlockModel(
        name="Demo deposit (synthetic)",
        grid=_GRID,
        cells=cells,
        columns={
            **{axis: centres[:, at].copy() for at, axis in enumerate("xyz")},
            "Cu": cu,
            "Au": au,
            "rock": Labels(rock, _ROCKS),
            "tonnes": tonnes,
            "value": (tonnes * (margin - mining)).round(),
        },
        value_column="value",
        ground=ground_over(_GRID, cells),
        tonnes=tonnes,
        synthetic=True,
        units={"x": "m", "y": "m", "z": "m", "Cu": "%", "Au": "g/t", "tonnes": "t"},
    )


def _mound(east: FloatArray, north: FloatArray, radius: float) -> FloatArray:
    return np.exp(-(east**2 + north**2) / radius**2)

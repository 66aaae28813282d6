"""The demo and Marvin, designed with the settings that their targets are stated for."""

from pathlib import Path

import numpy as np
from scipy.interpolate import NearestNDInterpolator, RegularGridInterpolator

import pitviz
from pitviz.study.file.loading import read_tables
from tests.design.checker import Asked, Rows
from tests.design.deposits import exported

_DEMO = Path(__file__).parents[2] / "resources" / "demo.pitviz"


def _design(bench, berm, width, layout):
    design = {"bench_height": bench, "face_angle": 70, "berm": berm, "ramp_width": width}
    return design | ({"layout": layout} if layout else {})


def _asked(ground, bench, width, **more):
    face, dip = (lambda *_: 70.0), (lambda *_: 45.0)
    return Asked(ground, face, dip, bench, width, radius=0.8 * width, floor=30, **more)


def demo(folder, layout):
    """The demo has no file, so its rows are taken from the model, and priced here by hand."""
    settings = {
        "economics": read_tables(_DEMO)["economics"],
        "design": _design(15, 6.5, 25, layout),
    }
    design = pitviz.design_pit("demo", settings=settings)
    model = design._result.model
    x, y, z, copper, gold, density = map(model.columns.get, ("x", "y", "z", "Cu", "Au", "density"))
    copper, gold = copper * 22.0462 * (3.6 * 0.97 - 0.5), gold / 31.1035 * (2000 * 0.97 - 10)
    margin = np.maximum(0.88 * copper + 0.65 * gold - 14, 0.5 * copper - 6.5).clip(0)
    centres, tonnes = np.column_stack([x, y, z]), density * 15**3
    values = tonnes * (margin - 3.2 - 0.004 * (1300 - z).clip(0))
    rows = Rows(centres, np.full(centres.shape, 15.0), tonnes, values, margin > 0)
    heights = z.min() - 7.5 + 15 * model.topography.heights.mean(axis=2)
    ground = RegularGridInterpolator(
        (np.unique(x), np.unique(y)), heights.T, bounds_error=False, fill_value=None
    )
    return exported(design, folder, rows, _asked(ground, 15, 25))


def marvin(folder, data, layout):
    path = data / "exports" / "marvin-slopes.csv"
    settings = read_tables(path.with_name("marvin-economics.toml")) | {
        "design": _design(30, 13, 30, layout)
    }
    table = np.loadtxt(path, delimiter=",", skiprows=1)
    centres, (tonnes, gold, copper) = table[:, 1:4], table[:, 4:7].T
    margin = (0.6 * 11.8 * gold + 0.88 * 12.8 * copper - 4).clip(0)
    rows = Rows(centres, np.full(centres.shape, 30.0), tonnes, tonnes * (margin - 0.9), margin > 0)
    columns, of_row = np.unique(centres[:, :2], axis=0, return_inverse=True)
    tops = np.zeros(len(columns))
    np.maximum.at(tops, of_row, centres[:, 2] + 15)
    # The ground is known only as the tops of the blocks, which step by a whole bench.
    asked = _asked(NearestNDInterpolator(columns, tops), 30, 30, ground_slack=30, is_stepped=True)
    return exported(pitviz.design_pit(path, settings=settings), folder, rows, asked)

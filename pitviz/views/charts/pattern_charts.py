"""Pictures of a search pattern: its cone in 3D and from above, and the effect of its tolerance."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, MaxNLocator

from pitviz.model.block_model import BlockModel
from pitviz.model.grid import Grid
from pitviz.model.settings.slopes import Slopes
from pitviz.optimize.slopes.pattern import SearchPattern, minimum_search_pattern
from pitviz.optimize.slopes.pattern_cone import achieved_dips, generated_cone
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.views.charts.chart_style import chart_style
from pitviz.views.scene.block_colours import Legend, ramp
from pitviz.views.scene.frame import Frame
from pitviz.views.scene.layers import Layers
from pitviz.views.scene.meshes import baked_light, markers, vtk_meshes
from pitviz.views.scene.meshes.block_faces import relief_faces
from pitviz.views.style import palette
from pitviz.views.style.themes import LIGHT, theme

AZIMUTHS = np.arange(0.0, 361.0)
_TOLERANCES = (0, 0.5, 1, 1.5, 2, 2.5, 3, 3.5, 4, 4.5, 5)
# The top view has room for a number in each column up to this many columns across.
_MAX_NUMBERED = 23


class ToleranceTrial(NamedTuple):
    """The number of arcs that one tolerance needs, and the error that it leaves."""

    tolerance: float
    arcs: int
    error: float  # degrees: the most that a high wall differs from its design dip


class PatternFacts(NamedTuple):
    """A search pattern, and all that its pictures need."""

    rose: Slopes  # with azimuths from the grid's y axis
    grid: Grid  # the model's grid, which gives the block size and the bearing
    pattern: SearchPattern
    levels: int  # how many levels are shown
    first: IntArray  # Giannini's array A: the level at which each column is first mined
    trials: tuple[ToleranceTrial, ...]

    def true_runs(self) -> FloatArray:
        """Return the true cone's run for one level at each azimuth, in blocks east and north."""
        dx, dy, dz = self.grid.block_size
        run, turn = dz / np.tan(np.radians(self.rose.dip_at(AZIMUTHS))), np.radians(AZIMUTHS)
        return np.column_stack([run * np.sin(turn) / dx, run * np.cos(turn) / dy])

    @property
    def offsets(self) -> IntArray:
        return self.pattern.offsets[self.pattern.offsets[:, 0] <= self.levels]


def inspect_pattern(rose: Slopes, grid: Grid, levels: int, progress: Progress) -> PatternFacts:
    rose = rose.on_grid(grid.bearing)
    pattern = minimum_search_pattern(rose, grid.block_size, progress)
    first = generated_cone(pattern, levels, progress)
    return PatternFacts(rose, grid, pattern, levels, first, tuple(_trials(rose, grid, progress)))


def _trials(rose: Slopes, grid: Grid, progress: Progress) -> Iterator[ToleranceTrial]:
    for tolerance in _TOLERANCES:
        with suppress(InputError):  # A tolerance that breaks a limit is left out.
            tried = replace(rose, steeper=tolerance, flatter=tolerance)
            pattern = minimum_search_pattern(tried, grid.block_size, progress)
            errors = achieved_dips(pattern, grid.block_size, AZIMUTHS) - rose.dip_at(AZIMUTHS)
            yield ToleranceTrial(tolerance, pattern.arcs, float(abs(errors).max()))


def pattern_frame(seen: PatternFacts, name: str) -> Frame:
    """Return a frame of the generated cone as a pit, with its south half cut away."""
    ny, nx = seen.first.shape
    top, row = seen.levels + 2, ny // 2
    grid = replace(seen.grid, shape=(nx, ny, top))
    ground = np.full((ny, nx), top)
    model = BlockModel(name, grid, np.zeros(0, dtype=np.int64), {}, None, ground)
    heights = np.where(seen.first > 0, seen.first + 1, top)
    heights[row, nx // 2], heights[:row] = 1, 0
    faces = relief_faces(heights, heights > 0)
    is_wall = faces.across((heights < top) & (heights > 0))
    colours = np.where(
        is_wall[:, None], ramp(palette.PIT_WALL, faces.cells / grid.size), to_rgb(palette.STANDING)
    )
    apex = np.array([nx / 2, ny / 2, 1.5])
    heads = apex + seen.offsets[:, [1, 2, 0]]
    rim = np.pad(seen.true_runs(), ((0, 0), (0, 1)), constant_values=1)
    rings = [apex + rim * level for level in np.linspace(0, seen.levels, 4)[1:]]
    true_cone = [np.stack([ring[:-1], ring[1:]], axis=1) for ring in rings]
    true_cone.append(np.stack(np.broadcast_arrays(apex, rings[-1][::45]), axis=1))
    parts = {
        "rock": vtk_meshes.quads(
            grid, faces.corners, colours * baked_light.FACE_BRIGHTNESS[faces.facing][:, None]
        ),
        "true cone": vtk_meshes.segments(grid, np.concatenate(true_cone)),
        "arcs": vtk_meshes.segments(grid, np.stack(np.broadcast_arrays(apex, heads), axis=1)),
        "heads": markers.dots(grid, heads),
    }
    keys = {"Offsets": palette.ORE, "Their cone": palette.PIT_WALL[1], "True cone": palette.BOUND}
    size = f"{seen.pattern.arcs:,} arcs, {seen.pattern.max_level} high"
    shown = f"{len(heads):,} of them in the {seen.levels} levels shown"
    return Frame(
        model,
        None,
        Layers(cutaway=True),
        heights,
        parts,
        (Legend.of_names("Pattern", keys),),
        caption=("Search pattern", name, f"{size}; {shown}"),
        is_abstract=True,
        kept=(0, row // 2, nx, ny),
    )


def draw_pattern_top_view(figure: Figure, seen: PatternFacts) -> None:
    """Draw the top view of the generated cone, with the level at which each column is mined."""
    ny, nx = seen.first.shape
    dx, dy, _ = seen.grid.block_size
    with chart_style():
        axes = figure.add_subplot()
        extent = (-nx / 2, nx / 2, -ny / 2, ny / 2)
        levels = np.ma.masked_equal(seen.first, 0)
        # The cells stay near the panel's own shade, so that the numbers on them can be read.
        least, most = (-3.5, 1.2) if theme() is LIGHT else (-0.3, 2)
        axes.imshow(
            levels,
            "bone",
            vmin=least * seen.levels,
            vmax=most * seen.levels,
            origin="lower",
            extent=extent,
            aspect=dy / dx,
        )
        axes.plot(*(seen.true_runs() * seen.levels).T, color=theme().accent, lw=1)
        offsets = {(east, north) for _, east, north in seen.offsets.tolist()}
        if max(nx, ny) <= _MAX_NUMBERED:
            for y, x in np.argwhere(seen.first).tolist():
                at = x - nx // 2, y - ny // 2
                ink = theme().ore if at in offsets else theme().ink
                axes.text(
                    *at,
                    str(seen.first[y, x]),
                    color=ink,
                    fontsize=6.5,
                    ha="center",
                    va="center_baseline",
                )
        else:
            axes.plot(*np.array(list(offsets)).T, "s", color=theme().ore, ms=2)
        axes.set_title("Level at which each column is mined", fontsize=8, pad=4)
        axes.set_axis_off()


def draw_tolerances(figure: Figure, seen: PatternFacts) -> None:
    """Draw the number of arcs and the greatest error of a wall against the tolerance."""
    with chart_style():
        axes = figure.add_subplot()
        tolerances, arcs, errors = np.array(seen.trials).reshape(-1, 3).T
        in_use = (tolerances == seen.rose.steeper) & (tolerances == seen.rose.flatter)
        colours = [palette.ORE if is_used else palette.WASTE for is_used in in_use]
        axes.bar_label(axes.bar(tolerances, arcs, 0.4, color=colours), fmt="%d", fontsize=7)
        axes.set_xlabel("Tolerance", labelpad=1)
        axes.set_ylabel("Arcs: more are slower")
        axes.xaxis.set_major_formatter(FuncFormatter(lambda x, _: f"{x:g}°"))
        axes.margins(y=0.12)
        error = axes.twinx()
        error.plot(tolerances, errors, "o-", color=theme().accent, ms=3, lw=1.2)
        error.set_ylabel("Greatest error of a wall", color=theme().accent)
        error.set_ylim(0)
        error.yaxis.set_major_formatter(FuncFormatter(lambda y, _: f"{y:g}°"))
        error.tick_params(colors=theme().accent)
        for side in (axes, error):
            side.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5, 10]))

"""The report's 3D views. Their lettering is laid over them, so that it stays vector graphics."""

import math
from dataclasses import replace
from functools import partial

import numpy as np
from matplotlib.figure import Figure
from matplotlib.patches import FancyBboxPatch

from pitviz.export.media.offscreen import OffscreenRenderer
from pitviz.export.report.pdf_pages import Pages
from pitviz.model.grid import Grid
from pitviz.views.scene.block_colours import Legend
from pitviz.views.scene.camera import Pose
from pitviz.views.scene.saved_views import Shot
from pitviz.views.style.themes import LIGHT
from pitviz.views.text import number_format

SIZE = (1800, 1020)
COVER_SIZE = (1800, 840)  # This leaves room for the whole summary on the first page.


def add_view(pages: Pages, renderer: OffscreenRenderer, shot: Shot, caption: str) -> None:
    frame = shot.frame
    plain = replace(frame.layers, light=True, grid=False)
    bare = replace(frame, caption=("",), legends=(), is_slide=True, layers=plain)
    pose = renderer.show(Shot(bare, shot.view))
    lettering = partial(_draw_lettering, keys=frame.legends, pose=pose, grid=frame.model.grid)
    pages.picture(renderer.render(pose), caption, lettering)


def _draw_lettering(figure: Figure, keys: tuple[Legend, ...], pose: Pose, grid: Grid) -> None:
    """Draw the legends, the scale bar and the north arrow."""
    width, height = figure.get_size_inches() * 72
    axes = figure.add_axes((0, 0, 1, 1), xlim=(0, width), ylim=(0, height))
    axes.set_axis_off()

    def backing(x: float, y: float, across: float, up: float) -> None:
        axes.add_patch(
            FancyBboxPatch((x, y), across, up, "round,pad=3", fc="w", ec="none", alpha=0.8)
        )

    top = height - 6
    for key in keys[:2]:
        tall, labels = 9 * len(key.marks) if key.swatches else 56, [m[1][:18] for m in key.marks]
        left = (
            width - 8 - max(4.4 * len(key.title[:24]), 14 + 4.2 * max(map(len, labels), default=0))
        )
        backing(left, top - tall - 17, width - left - 4, tall + 17)
        axes.text(left, top - 7, key.title[:24], fontsize=7)
        top -= 14
        colours = key.colours[::-1] if key.swatches else key.colours
        edges = np.linspace(top - tall, top, len(colours) + 1)
        axes.bar(left, top - edges[:-1], 7, edges[:-1], align="edge", color=colours, lw=0, zorder=2)
        for (share, _), label in zip(key.marks, labels, strict=True):
            up = top - tall * (share if key.swatches else 1 - share)
            axes.text(left + 11, up, label, fontsize=6.5, va="center")
        top -= tall + 12

    a_point = 2 * pose.half_height / height
    distance = number_format.scale_length(45 * a_point)
    backing(4, 4, 44 + distance / a_point, 32)
    axes.plot(
        [42, 42 + distance / a_point], [12, 12], color=LIGHT.ink, lw=2.5, solid_capstyle="butt"
    )
    axes.text(42, 17, f"{number_format.trimmed(distance)} {grid.unit}", fontsize=7)
    heading = math.radians(pose.azimuth + grid.bearing)
    north = np.array([-math.sin(heading), math.cos(heading)])
    axes.arrow(*(20 - 12 * north), *(11 * north), head_width=5, color=LIGHT.ink, zorder=3)
    x, y = 20 + 12 * north
    axes.text(x, y, "N", fontsize=7, ha="center", va="center")

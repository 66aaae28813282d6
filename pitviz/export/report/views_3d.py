"""The report's 3D views. Their lettering is laid over them, so that it stays vector graphics."""

import math
from collections.abc import Mapping
from dataclasses import replace
from io import BytesIO
from typing import Any, NamedTuple

import numpy as np
from matplotlib.ticker import MaxNLocator
from PIL import Image, ImageOps
from reportlab.lib.utils import ImageReader

from pitviz.export.media.offscreen import OffscreenRenderer
from pitviz.export.report.legends import legend_strip
from pitviz.export.report.lettering import width_of, write_line
from pitviz.export.report.page_breaks import Place, Strip
from pitviz.export.report.pdf_pages import Pages
from pitviz.model.grid import Grid
from pitviz.model.sections import Line
from pitviz.support.arrays import FloatArray
from pitviz.views.charts.section_chart import map_number
from pitviz.views.scene.camera import Pose
from pitviz.views.scene.saved_views import Shot
from pitviz.views.style.themes import LIGHT
from pitviz.views.text import number_format

SIZE = (1500, 1000)  # pixels
LETTERING = 1.7  # The scene's own labels are enlarged, since a page is narrower than a screen.

# These are the least, the usual and the greatest height of a picture, in points.
_HEIGHTS, _COVER_HEIGHTS, _PLAN_HEIGHTS = (185, 260, 350), (130, 250, 350), (230, 330, 440)
_LABELLED_HEIGHTS = 240, 300, 350  # The labels of the crests must stay legible.
_BESIDE_PLAN, _UNDER_PLAN = 62, 14  # the room for a plan's coordinates
_STRAIGHT_DOWN = 89.9  # degrees
_BORDER = 36  # the pixels of sky that are kept around the model


class _Picture(NamedTuple):
    jpeg: bytes
    reach: FloatArray  # [[left, bottom], [right, top]], in lengths from the point looked at
    pose: Pose
    grid: Grid
    is_cut: bool  # whether the model runs off its edges

    @property
    def heading(self) -> float:
        """The true azimuth that the camera looks along, in radians."""
        return math.radians(self.pose.azimuth + self.grid.bearing)

    @property
    def is_plan(self) -> bool:
        """Whether it looks straight down, with north at the top."""
        return self.pose.plunge > _STRAIGHT_DOWN and math.cos(self.heading) > 1 - 1e-8

    @property
    def extent(self) -> FloatArray:
        """The eastings and northings of a plan's corners, as [[west, south], [east, north]]."""
        middle = self.grid.to_mine(np.divide(self.pose[:3], self.grid.block_size))
        return np.asarray(middle[:2] + self.reach)


def add_view(
    pages: Pages,
    renderer: OffscreenRenderer,
    shot: Shot,
    caption: str,
    is_cover: bool = False,
    traces: Mapping[str, Line] | None = None,
) -> None:
    """Add a view with all its legends. A plan gets coordinates, and the lines of ``traces``."""
    picture = _take(renderer, shot)
    beside, under = (_BESIDE_PLAN, _UNDER_PLAN) if picture.is_plan else (0, 0)
    across, up = np.ptp(picture.reach, axis=0)
    tallest = (pages.width - 2 * beside) * up / across
    heights = _COVER_HEIGHTS if is_cover else _PLAN_HEIGHTS if picture.is_plan else _HEIGHTS
    heights = _LABELLED_HEIGHTS if shot.frame.labels else heights
    least, usual, most = (max(min(height, tallest), 50) + under for height in heights)

    def draw(place: Place) -> None:
        scale = min(place.height - under, tallest) / up  # points for each length of the mine
        size = np.array([across, up]) * scale
        corner = np.array([place.left + (pages.width - size[0]) / 2, place.top - size[1]])
        place.canvas.drawImage(ImageReader(BytesIO(picture.jpeg)), *corner, *size)
        if picture.is_plan:
            box = np.array([corner, corner + size])
            _draw_coordinates(place.canvas, picture, box)
            for name, line in (traces or {}).items():
                _draw_trace(place.canvas, picture, box, name, line)
            foot = corner[0] + size[0] + 6, corner[1]
        elif picture.is_cut:
            place.canvas.setStrokeColor(LIGHT.faint)
            place.canvas.setLineWidth(0.4)
            place.canvas.rect(*corner, *size)
            foot = corner[0] + 6, corner[1] + 4
        else:
            foot = place.left, place.bottom
        _draw_compass(place.canvas, picture, foot, scale)

    pages.add([Strip(draw, usual, shrink=usual - least, stretch=most - usual)], 12)
    pages.add([legend_strip(shot.frame.legends, pages.width)], 4, kept=True)
    pages.caption(caption)


def _take(renderer: OffscreenRenderer, shot: Shot) -> _Picture:
    """Render a shot on white without its overlays, and trim away the empty sky."""
    frame = shot.frame
    plain = replace(frame.layers, light=True, grid=False)
    bare = replace(frame, caption=("",), legends=(), is_slide=True, layers=plain)
    if shot.view.plunge > _STRAIGHT_DOWN and shot.view.azimuth % 360 == 0:  # It is ruled later.
        bare = replace(bare, meshes={n: mesh for n, mesh in frame.meshes.items() if n != "grid"})
    pose = renderer.show(Shot(bare, shot.view))
    whole = renderer.render(pose).convert("RGB").point(lambda tone: 255 if tone > 251 else tone)
    left, top, right, bottom = _drawn_part(whole)
    whole.crop((left, top, right, bottom)).save(
        made := BytesIO(), "JPEG", quality=90, subsampling=0
    )
    pixels = (np.array([(left, bottom), (right, top)]) - np.divide(whole.size, 2)) * (1, -1)
    reach = pixels * 2 * pose.half_height / whole.height
    grey = np.asarray(whole.convert("L"))
    is_cut = bool(min(grey[[0, -1]].min(), grey[:, [0, -1]].min()) < 255)
    return _Picture(made.getvalue(), reach, pose, frame.model.grid, is_cut)


def _drawn_part(picture: Image.Image) -> tuple[int, int, int, int]:
    width, height = picture.size
    ink = ImageOps.invert(picture.convert("L")).point(lambda tone: 255 * (tone > 0))
    left, top, right, bottom = ink.getbbox() or (0, 0, width, height)
    return (
        max(left - _BORDER, 0),
        max(top - _BORDER, 0),
        min(right + _BORDER, width),
        min(bottom + _BORDER, height),
    )


def _onto(box: FloatArray, extent: FloatArray, points: FloatArray) -> FloatArray:
    return np.asarray(box[0] + (points - extent[0]) * np.ptp(box, axis=0) / np.ptp(extent, axis=0))


def _draw_coordinates(canvas: Any, picture: _Picture, box: FloatArray) -> None:
    """Frame a plan, and rule it with eastings and northings."""
    extent, ((left, bottom), (right, top)) = picture.extent, box.tolist()
    longer = np.ptp(extent, axis=0).argmax()
    count = max(int(np.ptp(box, axis=0)[longer] / 56), 2)
    step = np.diff(MaxNLocator(count, steps=[1, 2, 2.5, 5, 10]).tick_values(*extent[:, longer]))[0]
    canvas.saveState()
    canvas.setStrokeColor(LIGHT.ink)
    canvas.setLineWidth(0.5)
    canvas.rect(left, bottom, right - left, top - bottom)
    canvas.setLineWidth(0.3)
    canvas.setStrokeAlpha(0.4)
    for axis, name in enumerate(number_format.axis_names(picture.grid)[:2]):
        low, high = extent[:, axis] / step
        for value in np.arange(math.ceil(low), math.floor(high) + 1) * step:
            at = _onto(box, extent, np.full(2, value))[axis]
            label = f"{name} {map_number(value)}"
            if axis:
                canvas.line(left, at, right, at)
                write_line(canvas, (left - 4, at - 2.5), label, 7, LIGHT.faint, anchor=1)
            else:
                canvas.line(at, bottom, at, top)
                write_line(canvas, (at, bottom - 10), label, 7, LIGHT.faint, anchor=0.5)
    canvas.restoreState()


def _draw_trace(canvas: Any, picture: _Picture, box: FloatArray, name: str, line: Line) -> None:
    """Draw where a section runs, with its letter at the start and a prime on it at the end."""
    grid = picture.grid
    cells = line.point_at(grid, line.profile(grid).edges[[0, -1]])
    ends = _onto(box, picture.extent, grid.to_mine(np.pad(cells, ((0, 0), (0, 1))))[:, :2])
    along = np.linspace(ends[0], ends[1], 200)  # A plan of the design shows only part of the model.
    if len(inside := along[((along > box[0] - 0.01) & (along < box[1] + 0.01)).all(axis=1)]):
        ends = inside[[0, -1]]
    canvas.saveState()
    for ink, width, dashes in (("#ffffff", 1.8, []), (LIGHT.ink, 0.8, [6, 2, 1, 2])):
        canvas.setStrokeColor(ink)
        canvas.setLineWidth(width)
        canvas.setDash(dashes)
        canvas.line(*ends.ravel())
    canvas.setDash([])
    for (x, y), letter in zip(ends.tolist(), (name, f"{name}\N{PRIME}"), strict=True):
        canvas.setFillColor("#ffffff")
        canvas.circle(x, y, 6.5, fill=1)
        write_line(canvas, (x, y - 2.7), letter, 7.5, anchor=0.5)
    canvas.restoreState()


def _draw_compass(canvas: Any, picture: _Picture, at: tuple[float, float], scale: float) -> None:
    """Draw the north arrow over the scale bar."""
    distance = number_format.scale_length(48 / scale)
    label = f"{number_format.trimmed(distance)} {picture.grid.unit}"
    width = max(distance * scale, width_of(label, 7), 30)
    canvas.translate(*at)
    canvas.saveState()
    canvas.setFillColor("#ffffff", 0.8)
    canvas.roundRect(-2, 0, width + 6, 50, 3, stroke=0, fill=1)
    canvas.restoreState()
    canvas.setFillColor(LIGHT.ink)
    canvas.rect(1, 2, distance * scale, 2.2, stroke=0, fill=1)
    write_line(canvas, (1, 7), label, 7)
    north = np.array([-math.sin(picture.heading), math.cos(picture.heading)])
    middle, aside = np.array([15.0, 33.0]), north[::-1] * (3.5, -3.5)
    arrow = canvas.beginPath()
    arrow.moveTo(*(middle + 5 * north))
    for corner in (aside - 12 * north, -8 * north, -aside - 12 * north):
        arrow.lineTo(*(middle + corner))
    canvas.drawPath(arrow, stroke=0, fill=1)
    x, y = middle + 11 * north
    write_line(canvas, (x, y - 2.5), "N", 7, anchor=0.5)

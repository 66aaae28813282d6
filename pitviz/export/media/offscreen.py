"""Drawing shots off screen, with or without a display."""

from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from typing import Any, get_args

import pyvista as pv
from PIL import Image

from pitviz.export.media.graphics import check_graphics
from pitviz.export.options import ExportOptions, Painter
from pitviz.model.settings.presentation import FOUND_PIT, LayerName, SavedView
from pitviz.study.result import Result
from pitviz.support.arrays import FloatArray
from pitviz.support.progress import Progress
from pitviz.views import tour
from pitviz.views.scene.camera import Pose
from pitviz.views.scene.frame import Frame
from pitviz.views.scene.layers import first_layers
from pitviz.views.scene.saved_views import Shot, ShotBuilder, aim
from pitviz.views.scene.scene import Scene

# This many points fit across and up a picture, which keeps its lettering in proportion at any size.
_POINTS = (1200, 750)
_LARGEST = 4096  # Every driver can draw this many pixels on a side.


def chosen_view(result: Result, options: ExportOptions) -> SavedView:
    """Return the view that the options ask for, or else the default view of the model."""
    view, saved = options.view, tour.views_of(result, options.view_shell)
    if isinstance(view, int):
        options.check_view(len(saved))
        view = saved[view - 1]
    if view is None:
        layers = first_layers(result.model, result.study.economics)
        layers = replace(layers, bound=result.bound is not None)
        show = tuple(switch for switch in get_args(LayerName) if getattr(layers, switch))
        view = SavedView(show=show, shell=FOUND_PIT)
        if options.finished(view).needs_design:  # Such a view finds the design's own pit.
            whole = tuple(switch for switch in show if switch != "cutaway")
            view = replace(tour.DESIGN_VIEW, show=whole)
    is_tour = isinstance(options.view, int) and not result.study.presentation.views
    if (options.shell or options.subject) and not (is_tour and view.series != "shells"):
        view = view.digging("shells", options.view_shell)
    return options.finished(view)


def chosen_shot(result: Result, progress: Progress, options: ExportOptions) -> Shot:
    shot_builder = ShotBuilder(result, progress, None, options.runs, options.digests)
    return tour.titled(shot_builder.shot(chosen_view(result, options)), result, options.view_shell)


class OffscreenRenderer:
    """Draws shots as pictures. All of its VTK calls go through the painter."""

    def __init__(self, size: tuple[int, int], painter: Painter, lettering: float) -> None:
        self._painter = painter
        # Oversampling stands in for multisampling, which not every off-screen driver has.
        self._oversampling = 2 if 2 * max(size) <= _LARGEST else 1
        self._size = [side * self._oversampling for side in size]
        self._zoom = lettering * min(s / p for s, p in zip(self._size, _POINTS, strict=True))
        self._plotter: Any = None

    def show(self, shot: Shot, turns: Iterable[float] = ()) -> Pose:
        """Show a shot and return its pose, zoomed out enough to turn by each of these angles."""

        def work() -> Pose:
            if self._plotter is None:
                self._open()
            self._scene.show(shot.frame, may_turn=False)
            most = 0.0
            for turn in (*turns, 0):
                aim(self._scene, replace(shot.view, azimuth=shot.view.azimuth + turn))
                most = max(most, self._scene.pose.half_height)
            return self._scene.pose._replace(half_height=most)

        return self._painter(work)

    def render(self, pose: Pose) -> Image.Image:
        def work() -> None:
            self._scene.pose = pose

        return self._picture(work)

    def render_from(self, frame: Frame, eye: FloatArray, sight: FloatArray) -> Image.Image:
        """Draw a frame in perspective, from a point in metres and along a direction."""

        def work() -> None:
            if self._plotter is None:
                self._open()
            self._scene.show(frame, may_turn=False)
            self._scene.stand_at(eye, sight)

        return self._picture(work)

    def close(self) -> None:
        self._painter(lambda: self._plotter is None or self._plotter.close())

    def _picture(self, prepare: Callable[[], None]) -> Image.Image:
        def work() -> Any:
            prepare()
            self._plotter.render()
            return self._plotter.screenshot()

        return Image.fromarray(self._painter(work)).reduce(self._oversampling)

    def _open(self) -> None:
        check_graphics()
        # VTK warns of each kind of display that it tries and lacks.
        with pv.vtk_verbosity("off"):
            self._plotter = plotter = pv.Plotter(off_screen=True, window_size=self._size)
            plotter.disable_anti_aliasing()
            self._scene = Scene(plotter.renderer, self._zoom)
            plotter.camera_set = True
            plotter.show(auto_close=False)


@contextmanager
def offscreen_renderer(
    size: tuple[int, int], painter: Painter, lettering: float = 1.0
) -> Iterator[OffscreenRenderer]:
    made = OffscreenRenderer(size, painter, lettering)
    try:
        yield made
    finally:
        made.close()

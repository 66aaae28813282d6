"""The 3D view as a picture, with or without a display."""

from pathlib import Path

import pyvista as pv
from PIL import Image

from pitviz.model.errors import InputError
from pitviz.model.progress import Progress, silent
from pitviz.study.result import Result
from pitviz.views.drafting import Drafter
from pitviz.views.frame import Frame
from pitviz.views.layers import first_layers
from pitviz.views.scene import Scene

_SIZE = (1920, 1200)
_ZOOM = 1.6
_OVERSAMPLING = 2  # in place of multisampling, which not every off-screen driver has


def write_picture(result: Result, path: Path, progress: Progress = silent) -> None:
    if not result.model.located:
        raise InputError(
            f"{result.model.name} has no coordinates, so it cannot be drawn. "
            "Put its .blocks file beside it."
        )
    layers = first_layers(result.model, result.study.economics)
    frame = Drafter(result.model).draft(result, layers, progress)
    with pv.vtk_verbosity("off"):  # VTK warns of each kind of display that it tries and lacks
        _draw(frame).save(path, "PNG")


def _draw(frame: Frame) -> Image.Image:
    plotter = pv.Plotter(off_screen=True, window_size=[side * _OVERSAMPLING for side in _SIZE])
    try:
        plotter.disable_anti_aliasing()
        if plotter.render_window is None or not plotter.render_window.SupportsOpenGL():
            raise InputError(
                "This computer has no OpenGL 3.2 to draw the picture with. "
                "Update the graphics driver; on Linux, install libosmesa6."
            )
        Scene(plotter.renderer, _ZOOM * _OVERSAMPLING).show(frame)
        plotter.camera_set = True
        pixels = plotter.screenshot()
    finally:
        plotter.close()
    assert pixels is not None
    return Image.fromarray(pixels).reduce(_OVERSAMPLING)

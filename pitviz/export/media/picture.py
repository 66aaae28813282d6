"""The 3D view as a picture."""

from pathlib import Path

from PIL import Image

from pitviz.export.media.offscreen import chosen_shot, offscreen_renderer
from pitviz.export.options import ExportOptions
from pitviz.study.result import Result
from pitviz.support.progress import Progress

_SIZE = (1920, 1200)


def take_picture(result: Result, progress: Progress, options: ExportOptions) -> Image.Image:
    shot = chosen_shot(result, progress, options)
    with offscreen_renderer(options.size or _SIZE, options.painter) as renderer:
        return renderer.render(renderer.show(shot))


def write_picture(result: Result, path: Path, progress: Progress, options: ExportOptions) -> None:
    take_picture(result, progress, options).save(path, "PNG")

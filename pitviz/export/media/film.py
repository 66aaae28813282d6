"""Films: an orbit, the shells growing, the schedule, the ramp, or the saved views or the tour."""

import math
import subprocess
import tempfile
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import IO

import imageio_ffmpeg
from PIL import Image

from pitviz.export.media.offscreen import OffscreenRenderer, chosen_view, offscreen_renderer
from pitviz.export.options import ExportOptions
from pitviz.model.settings.presentation import SavedView
from pitviz.study.result import Result
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.views import tour
from pitviz.views.scene.build_frame import DRAWING
from pitviz.views.scene.saved_views import Shot, ShotBuilder

_KINDS = {  # size, frames a second, and how ffmpeg encodes it
    ".mp4": ((1280, 720), 24, "-c:v libx264 -crf 18 -pix_fmt yuv420p -movflags +faststart"),
    ".gif": ((800, 450), 10, "-lavfi split[a][b];[a]palettegen[p];[b][p]paletteuse=dither=none"),
}
_ORBIT, _GROWTH, _A_VIEW = 12.0, 10.0, 10.0  # seconds
_MOVING = 0.2  # the share of each view's time in which the camera moves to it
_DRIFT = 30  # degrees that the camera turns while a pit grows


def write_film(result: Result, path: Path, progress: Progress, options: ExportOptions) -> None:
    size, rate, encoding = _KINDS[path.suffix]
    width, height = (side - side % 2 for side in options.size or size)  # H.264 needs even sides.
    views = tour.views_of(result, options.view_shell)
    kind = options.film or ("views" if options.view is None else "orbit")
    if kind == "schedule" and result.schedule is None:
        from pitviz.study.stages.schedule import scheduled

        result = scheduled(result, progress)
    seconds = {"orbit": _ORBIT, "views": _A_VIEW * len(views)}.get(kind, _GROWTH)
    quiet, view = _without_drawing(progress), chosen_view(result, options)
    shot_builder = ShotBuilder(result, quiet, options.view_shell, options.runs, options.digests)
    if kind == "ramp":
        from pitviz.export.media.ramp_film import ramp_pictures, ramp_shot

        shot, drive = ramp_shot(shot_builder, view)
        seconds = drive.seconds
    count = max(round((options.seconds or seconds) * rate), 2)
    with offscreen_renderer((width, height), options.painter, 1.3) as renderer:
        if kind == "orbit":
            pictures = _orbit(shot_builder, renderer, view, count)
        elif kind == "ramp":
            pictures = ramp_pictures(shot, drive, renderer, count)
        elif kind == "views":
            shots = tour.slides(shot_builder, result, options.view_shell, options.finished)
            pictures = _tour(shots, len(views), renderer, count)
        else:
            pits = shot_builder.scenario_of(view)
            if kind == "schedule" and pits.schedule is None:
                raise InputError(
                    f'The view is of the scenario "{pits.study.name[:40]}", which has no current '
                    "schedule to film. Run its schedule, or film another view."
                )
            pits = pits.with_series("periods" if kind == "schedule" else view.series)
            pits, view = shot_builder.with_shells(pits), view.digging(pits.series, None)
            pictures = _growth(shot_builder, renderer, view, len(pits.factors), count)
        given = f"-f rawvideo -pix_fmt rgb24 -s {width}x{height} -r {rate} -i - {encoding}"
        _encode(pictures, [*given.split(), str(path.absolute())], count, progress)


def _orbit(
    shot_builder: ShotBuilder, renderer: OffscreenRenderer, view: SavedView, count: int
) -> Iterator[Image.Image]:
    pose = renderer.show(shot_builder.shot(view), range(0, 180, 5))
    for at in range(count):
        yield renderer.render(pose._replace(azimuth=pose.azimuth + 360 * at / count))


def _growth(
    shot_builder: ShotBuilder, renderer: OffscreenRenderer, view: SavedView, pits: int, count: int
) -> Iterator[Image.Image]:
    # The caption and the design are of one pit only.
    view = replace(view, caption="").without_design()
    pose = renderer.show(shot_builder.shot(replace(view, shell=pits)), (-_DRIFT / 2, _DRIFT / 2))
    shown = pits
    for at in range(count):
        if (shell := min(1 + at * pits // (count - 1), pits)) != shown:
            renderer.show(shot_builder.shot(replace(view, shell=(shown := shell))))
        yield renderer.render(pose._replace(azimuth=pose.azimuth + _DRIFT * (at / count - 0.5)))


def _tour(
    shots: Iterator[Shot], views: int, renderer: OffscreenRenderer, count: int
) -> Iterator[Image.Image]:
    last = None
    for number, shot in enumerate(shots):
        pose = renderer.show(shot)
        frames = (number + 1) * count // views - number * count // views
        moving = 0 if last is None else int(frames * _MOVING)
        for at in range(moving):
            share = (1 - math.cos(math.pi * at / moving)) / 2
            yield renderer.render((last or pose).towards(pose, share))
        yield from [renderer.render(pose)] * (frames - moving)
        last = pose


def _encode(
    pictures: Iterator[Image.Image], arguments: list[str], count: int, progress: Progress
) -> None:
    command = [imageio_ffmpeg.get_ffmpeg_exe(), "-y", "-loglevel", "error", *arguments]
    unseen = getattr(subprocess, "CREATE_NO_WINDOW", 0)
    with tempfile.TemporaryFile() as log:
        encoder = subprocess.Popen(
            command, 0, stdin=subprocess.PIPE, stderr=log, creationflags=unseen
        )
        assert encoder.stdin is not None
        try:
            with encoder.stdin as pipe:
                for at, picture in enumerate(pictures):
                    progress("Filming", at / count)
                    if not _feed(pipe, picture):
                        break
            while encoder.poll() is None:
                progress("Filming", None)
                with suppress(subprocess.TimeoutExpired):
                    encoder.wait(0.1)
        finally:
            encoder.kill()
            encoder.wait()
        log.seek(0)
        said = log.read().decode(errors="replace").strip().splitlines()
    if encoder.returncode or said:
        causes = [line for line in said if "No space" in line] or said or ["the encoder stopped"]
        raise OSError(causes[0].rpartition(": ")[2])


def _feed(pipe: IO[bytes], picture: Image.Image) -> bool:
    """Send a picture to the encoder. Return False if it has stopped; its log then says why."""
    left = memoryview(picture.tobytes())
    with suppress(OSError):
        while left:
            left = left[pipe.write(left) :]
    return not left


def _without_drawing(progress: Progress) -> Progress:
    """Drop the progress reports of building each frame, which would keep resetting the bar."""
    return lambda task, share: None if task == DRAWING else progress(task, share)

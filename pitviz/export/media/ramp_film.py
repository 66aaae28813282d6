"""The film that drives down the main ramp, from the ground to the floor."""

from collections.abc import Iterator
from dataclasses import replace

from PIL import Image

from pitviz.export.media.offscreen import OffscreenRenderer
from pitviz.model.settings.presentation import LayerName, SavedView
from pitviz.support.errors import InputError
from pitviz.views.scene.design.drive import Drive, drive_down
from pitviz.views.scene.saved_views import Shot, ShotBuilder
from pitviz.views.text import number_format
from pitviz.views.text.design_summary import design_name

# The film takes its colours from the view. A cut, or anything in the pit, would block the road.
_KEPT: tuple[LayerName, ...] = ("blocks", "ore_only", "smooth", "benches", "light")
# From the road, these lines would be seen to hang in the air.
_HOVERING = "crest", "contours", "lease", "exclusions"


def ramp_shot(shot_builder: ShotBuilder, view: SavedView) -> tuple[Shot, Drive]:
    """Return the whole design in the view's colours, and the way down it."""
    show = ("ground", "design", *(layer for layer in view.show if layer in _KEPT))
    whole = SavedView(show=show, colour=view.colour, cutoff=view.cutoff, scenario=view.scenario)
    if fault := shot_builder.with_design(shot_builder.scenario_of(whole))[1]:
        raise InputError(f"There is no ramp to film. {fault}")
    shot = shot_builder.shot(whole)
    if (design := shot.frame.design) is None:
        raise InputError("There is no ramp to film. Design the pit first, with pitviz design.")
    if not design.geometry.ramps:
        raise InputError("The design has no ramp to film. Give the ramp a width above 0.")
    return shot, drive_down(design.geometry)


def ramp_pictures(
    shot: Shot, drive: Drive, renderer: OffscreenRenderer, count: int
) -> Iterator[Image.Image]:
    frame, drive = shot.frame, drive.filmed(count)
    assert frame.result is not None and frame.design is not None
    geometry, title = frame.design.geometry, design_name(frame.result)
    level, unit = number_format.axis_names(geometry.grid)[2], geometry.grid.unit
    legends = tuple(legend for legend in frame.legends if not legend.is_of_lines)
    meshes = {name: mesh for name, mesh in frame.meshes.items() if name not in _HOVERING}
    frame = replace(frame, meshes=meshes, legends=legends, is_slide=True)
    for eye, sight, driven in zip(drive.eyes, drive.sights, drive.driven, strict=True):
        place = (
            f"{level} {geometry.elevation(eye[2] - drive.eye_height):z,.0f}  ·  "
            f"{driven:,.0f} of {drive.driven[-1]:,.0f} {unit} down the ramp"
        )
        yield renderer.render_from(replace(frame, caption=(title, place)), eye, sight)

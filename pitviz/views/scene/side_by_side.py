"""The two frames that compare one scenario with another."""

from dataclasses import replace

from pitviz.study.result import Result
from pitviz.support.progress import Progress
from pitviz.views.scene.build_frame import FrameBuilder
from pitviz.views.scene.frame import Frame
from pitviz.views.scene.layers import Layers
from pitviz.views.scene.ticked_pits import ticked_pits, ticks_of
from pitviz.views.text import outer_summary


def side_by_side(
    builder: FrameBuilder, result: Result, rival: Result, layers: Layers, progress: Progress
) -> tuple[Frame, Frame]:
    """Return a frame of each result, in which one colour means one thing."""
    rival = rival.with_series(result.series)
    theirs = replace(layers, shell=rival.counterpart(result, layers.shell))
    if rival.kind != result.kind:  # Its pits would pass for ours.
        theirs = replace(theirs, shells=False, exploded=False)
    elif result.series == "shells" and layers.ticked is None:
        theirs = replace(theirs, ticked=ticks_of(result, ticked_pits(result, None, layers.shell)))
    left = builder.build(result, layers, progress, rival)
    right = builder.build(rival, theirs, progress, result)
    # Half a view has little room, so the two share their legends. Nested pits have their labels.
    paints = [key for key in left.legends["shells" in left.meshes :] if not key.is_of_lines]
    keys = [key for frame in (right, left) for key in frame.legends if key.is_of_lines]
    fullest = sorted(keys, key=lambda key: -len(key.marks))[:1]
    # An outer bound's legend tells of its own ranges, so it is shared only if it says the same.
    said = [key.note for key in paints if key.title == outer_summary.NAME]
    outer = [k for k in right.legends if k.title == outer_summary.NAME and k.note not in said]
    # The legend of a design's differences gives its own tonnes, so it is never shared.
    own = [right.paint.legend] if right.paint and (layers.ore_left or layers.extra_waste) else []
    return replace(left, legends=tuple(paints)), replace(right, legends=(*own, *outer, *fullest))

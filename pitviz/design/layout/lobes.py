"""The lobes of a shell that no ramp of a plan leads to."""

from typing import NamedTuple

from pitviz.design.layout.benches import Plan
from pitviz.design.layout.outline_values import OutlineValues
from pitviz.design.offsets import offset
from pitviz.model.areas import Area
from pitviz.support.arrays import FloatArray


class Lobe(NamedTuple):
    outlines: list[tuple[int, Area]]  # its toes with their benches, from the lowest up
    held: FloatArray  # the value, the rock and the ore in the shell there


def lobes_of(plan: Plan, values: OutlineValues) -> list[Lobe]:
    """Return the lobes, with the most valuable first."""
    lobes: list[Lobe] = []
    for bench, toe in plan.unreached:
        inward = plan.layout.inset + values.site.walls.face(bench).least / 2
        under = [own for own in lobes if own.outlines[-1][1].intersects(toe)]
        lobes = [lobe for lobe in lobes if not any(lobe is own for own in under)]
        outlines = sorted(
            (pair for own in under for pair in own.outlines), key=lambda pair: pair[0]
        )
        held = sum((own.held for own in under), values.inside(offset(toe, inward), bench))
        lobes.append(Lobe([*outlines, (bench, toe)], held))
    return sorted(lobes, key=lambda lobe: -lobe.held[0])

"""Time a pit design: the search, one given layout, and a new exit."""

import statistics
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.deposits import deposit
from benchmarks.measuring import verdict
from pitviz.api.options import Options
from pitviz.api.solving import prepare
from pitviz.model.settings.design_kinds import everywhere
from pitviz.model.settings.pit_design import Design
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.study.file.loading import demo_study
from pitviz.study.result import Result
from pitviz.study.runner import Runner, run
from pitviz.study.stages.pit_design import designed
from pitviz.support.progress import silent

LAYOUT_TARGET, SEARCH_TARGET = 1, 20  # seconds, on the demo
LARGE_TARGET = 5  # times those, at 3 million cells


def pits(folder: Path) -> Iterator[tuple[str, Result, int]]:
    """Yield each pit with its design's settings, and how many times the targets it may take."""
    yield "the demo", run(demo_study()), 1
    exports = folder / "exports"
    marvin = prepare(
        str(exports / "marvin-slopes.csv"), exports / "marvin-economics.toml", Options()
    )
    sizes = {"bench_height": everywhere(30), "berm": everywhere(13), "ramp_width": 30}
    design: Design = replace(demo_study().design, **sizes)
    yield "Marvin", run(replace(marvin.study, design=design)), 1
    study = Study(Source("benchmark"), design=demo_study().design)
    yield "porphyry, 3 M", Runner.holding(deposit("porphyry, 3 M")).run(study), LARGE_TARGET


def timed(result: Result, repeats: int, **changes: object) -> tuple[float, Result]:
    given = replace(result, study=replace(result.study, **changes))
    made = [designed(given, silent) for _ in range(repeats)]
    return statistics.median(own.seconds["design"] for own in made), made[0]


def benchmark_designs(folder: Path, repeats: int) -> None:
    on_demo = None
    for name, result, allowed in pits(folder):
        search, searched = timed(result, min(repeats, 3), layout=None)
        design = searched.design
        layout, _ = timed(result, repeats, layout=design.layout)
        # The new exit is on the far side of the pit.
        geometry = design.geometry
        end = geometry.ramps[0].centre[-1]
        across = geometry.to_mine(2 * geometry.rims[0].mean(axis=0) - end)
        moved = replace(result.study.design, exit=tuple(across[:2].tolist()))
        aimed, _ = timed(result, min(repeats, 3), layout=design.layout, design=moved)
        on_demo = on_demo or (layout, search)
        own, shell = design.reconciliation.design, design.reconciliation.shell
        print(f"\nA pit design: {name}, {len(geometry.benches)} benches")
        for task, seconds, target, first in zip(
            ("one layout", "the search"),
            (layout, search),
            (allowed * LAYOUT_TARGET, allowed * SEARCH_TARGET),
            on_demo,
            strict=True,
        ):
            said = verdict(seconds <= target, f"{target} s")
            print(f"  {task}  {seconds:6.2f} s {said}   {seconds / first:.1f} times the demo's")
        print(f"  a new exit  {aimed:6.2f} s")
        print(
            f"  {design.layouts_tried} layouts keep: value {own.value / shell.value:.1%}, "
            f"ore {own.ore / shell.ore:.1%}, rock {own.size / shell.size:.1%}"
        )
        print(f"  {design.check.verdict}")

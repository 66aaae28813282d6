"""Time a pit with a bottom width against the same study without one."""

import statistics
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from benchmarks.deposits import SMALL, zoned_deposit
from benchmarks.measuring import verdict
from pitviz.model.block_model import BlockModel
from pitviz.model.settings.slopes import Slopes
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.readers import read_model
from pitviz.study.file.loading import demo_study
from pitviz.study.runner import Runner

SIDES = 3, 6  # the widths, in blocks
TARGET = 15  # plain solves
LARGE = 10_000_000  # A model with more cells than this is run only once.


def studies(folder: Path) -> Iterator[tuple[str, BlockModel, Study]]:
    yield "the demo", read_model(demo_study().source, needs_value=False), demo_study()
    source = Source(str(folder / "exports" / "marvin-slopes.csv"), value="block_val")
    marvin = read_model(source)
    yield "Marvin, one slope", marvin, Study(source)
    yield "Marvin, zones", marvin, Study(source, Slopes(column="slope"))
    for name in (SMALL, "porphyry, 3 M", "porphyry, 16 M"):
        model, slopes = zoned_deposit(name)
        yield f"{name}, one slope", model, Study(Source("benchmark"))
        yield f"{name}, zones", model, Study(Source("benchmark"), slopes)


def time_widths(model: BlockModel, study: Study, repeats: int) -> None:
    """Print each width's time, which includes the plain solve that it starts from."""

    def run(width: float | None) -> tuple[float, float]:
        limits = replace(study.limits, min_bottom_width=width)
        result = Runner.holding(model).run(replace(study, limits=limits))
        return result.seconds["solve"], result.pit.value

    widths = [side * model.grid.block_size[0] for side in SIDES]
    # The studies take turns, so a busy spell slows them all.
    rounds = [[run(width) for width in (None, *widths)] for _ in range(repeats)]
    (plain, optimum), *widened = (
        map(statistics.median, zip(*runs, strict=True)) for runs in zip(*rounds, strict=True)
    )
    print(f"  no width  {plain:8.3f} s")
    for side, (seconds, value) in zip(SIDES, widened, strict=True):
        print(
            f"  {side} blocks  {seconds:8.3f} s   {seconds / plain:4.1f} solves "
            f"{verdict(seconds <= TARGET * plain, str(TARGET))}   "
            f"gives up {1 - value / optimum:.2%}"
        )


def benchmark_widths(folder: Path, repeats: int) -> None:
    for name, model, study in studies(folder):
        print(f"\nA bottom width: {name}")
        time_widths(model, study, 1 if model.grid.size > LARGE else repeats)

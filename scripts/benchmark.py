"""Time pitviz beside pymineflow: python scripts/benchmark.py [--data FOLDER] [--repeats N].

Both start from values in memory, build their own precedence, and may use every core. pymineflow
is handed its integer values and block indices ready made, while pitviz's time includes scaling.
"""

import argparse
import importlib.metadata
import importlib.util
import os
import platform
import statistics
import subprocess
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

from benchmark_reading import benchmark_reading
from benchmark_solvers import benchmark_solvers
from commands import launch
from console import SetupError
from environment import ensure_environment
from python_check import require_supported_python

if TYPE_CHECKING:  # at run time these wait for the environment
    from pitviz.model.block_model import BlockModel
    from pitviz.study.result import Result
    from pitviz.study.settings import Study

MODELS = {"bauxitemed.dat": (120, 120, 26), "copper.txt.gz": (170, 215, 50)}
DIP, LEVELS = 45, 8
PERCENTS = range(30, 130)  # the revenue factors
PIT_TARGET, SHELLS_TARGET = 1.5, 2.0  # times as fast as pymineflow


class Timed(NamedTuple):
    seconds: float
    pits: Any  # by cell: whether it is mined, or its first shell


class Peer:
    """pymineflow on one model."""

    def __init__(self, model: "BlockModel") -> None:
        import numpy as np
        import pymineflow

        self._library = pymineflow
        self._shape = model.grid.shape
        self._indices = np.unravel_index(model.cells, model.grid.array_shape)
        # The fewest decimals that lose nothing, so that both solve the very same problem.
        decimals = next(n for n in range(9) if np.array_equal(model.values.round(n), model.values))
        self._values = np.rint(model.values * 10**decimals).astype(np.int64)
        self._ore, self._waste = self._values.clip(min=0), 100 * self._values.clip(max=0)

    def pit(self) -> Timed:
        start = time.perf_counter()
        mined, *_ = self._library.Pit(
            *self._shape, self._values, pattern="minsearch", slope_deg=DIP, n_benches=LEVELS
        ).solve()
        return Timed(time.perf_counter() - start, mined)

    def shells(self) -> Timed:
        start = time.perf_counter()
        iz, iy, ix = self._indices
        model = self._library.PitModel(
            ix=ix, iy=iy, iz=iz, block_size=(1, 1, 1), slopes=DIP, n_benches=LEVELS
        )
        numbers, *_ = model.nested_pit_numbers(self._scenario, len(PERCENTS), threads=0)
        return Timed(time.perf_counter() - start, numbers)

    def _scenario(self, index: int, rows: Any) -> Any:
        rows = slice(None) if rows is None else rows
        return self._ore[rows] * PERCENTS[index] + self._waste[rows]


def run_afresh(model: "BlockModel", study: "Study") -> "Result":
    from pitviz.study.running import Runner

    result = Runner.holding(model).run(study)  # a used Runner would answer from its cache
    if not result.proven:
        raise SetupError(f"{model.name}: pitviz could not prove its result optimal.")
    return result


def time_pitviz(model: "BlockModel", study: "Study") -> Timed:
    result = run_afresh(model, study)
    pits = result.mined if result.shells is None else result.shells.numbers
    return Timed(result.seconds["solve"], pits)


def race(
    job: str, ours: Callable[[], Timed], theirs: Callable[[], Timed], target: float, repeats: int
) -> None:
    """Print the medians. The two take turns, so that a busy spell slows both."""
    rounds = []
    for at in range(repeats):
        our, their = (ours(), theirs()) if at % 2 else (theirs(), ours())[::-1]
        if differing := int((our.pits != their.pits).sum()):
            raise SetupError(f"{job}: pitviz and pymineflow differ in {differing:,} cells.")
        rounds.append((our.seconds, their.seconds))
    our_median, their_median = map(statistics.median, zip(*rounds, strict=True))
    ratio = their_median / our_median
    print(
        f"  {job:<11} pitviz {our_median:7.3f} s   pymineflow {their_median:7.3f} s   "
        f"{ratio:5.2f}x (target {target:g}x: {'met' if ratio >= target else 'MISSED'})   same pits",
        flush=True,
    )


def benchmark(path: Path, repeats: int) -> None:
    from dataclasses import replace

    from pitviz.model.slopes import Slopes
    from pitviz.model.source import Source
    from pitviz.readers import read_model
    from pitviz.study.settings import Study

    pit = Study(Source(str(path), MODELS[path.name]), Slopes(((0, DIP),), 0, 0, LEVELS))
    shells = replace(pit, factors=tuple(percent / 100 for percent in PERCENTS))
    model = read_model(pit.source)
    peer = Peer(model)
    print(f"\n{path.name}, {model.grid.size:,} cells", flush=True)
    race("one pit", lambda: time_pitviz(model, pit), peer.pit, PIT_TARGET, repeats)
    race("100 shells", lambda: time_pitviz(model, shells), peer.shells, SHELLS_TARGET, repeats)

    seconds = []
    for _ in range(repeats):
        result = run_afresh(model, replace(pit, bound=True, audit=True))
        seconds.append([result.seconds[clock] for clock in ("solve", "audit", "bound")])
    solve, audit, bound = map(statistics.median, zip(*seconds, strict=True))
    print(f"  {'audit':<11} pitviz {audit:7.3f} s   {audit / solve:.1f} solves")
    assert result.bound is not None
    print(
        f"  {'bound':<11} pitviz {bound:7.3f} s   "
        f"{result.bound.cells:,} cells (the pit has {result.pit.cells:,}), "
        f"r {result.bound.reduction_percent:.1f} %, tau {result.bound.tightness_percent:.1f} %"
    )


def processor() -> str:
    if sys.platform == "darwin":
        command = ["sysctl", "-n", "machdep.cpu.brand_string"]
        return subprocess.check_output(command, text=True).strip()
    listing = Path("/proc/cpuinfo")
    for line in listing.read_text().splitlines() if listing.exists() else []:
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def print_conditions(repeats: int) -> None:
    import psutil

    memory = psutil.virtual_memory().total / 2**30
    print(f"{processor()}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.system()}")
    versions = (f"{n} {importlib.metadata.version(n)}" for n in ("pitviz", "numba", "pymineflow"))
    print(f"Python {platform.python_version()}", *versions, sep=", ")
    print(f"Dip {DIP}, tolerance 0, {LEVELS} levels; factors 0.3:1.29:0.01; medians of {repeats}")


def main(args: list[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--data",
        default=os.environ.get("PITVIZ_DATA", ""),
        metavar="FOLDER",
        help="the public block models, with a folder grids in it (default: PITVIZ_DATA)",
    )
    parser.add_argument("--repeats", type=int, default=5, metavar="N", help="default: 5")
    options = parser.parse_args(args)
    if options.repeats < 1:
        parser.error("--repeats must be 1 or more")
    paths = [Path(options.data, "grids", name) for name in MODELS]
    if absent := [path for path in paths if not path.is_file()]:
        parser.error(f"{absent[0]} is not there. Give the folder of the models with --data.")

    if not all(map(importlib.util.find_spec, ("pitviz", "pymineflow", "ortools"))):
        python = ensure_environment("benchmark")
        if Path(sys.prefix) != python.parents[1]:
            return subprocess.call([str(python), __file__, *args])
        importlib.invalidate_caches()
    print_conditions(options.repeats)
    for path in paths:
        benchmark(path, options.repeats)
    benchmark_solvers(Path(options.data), options.repeats)
    benchmark_reading(options.repeats)
    return 0


if __name__ == "__main__":
    require_supported_python()
    launch(main, sys.argv[1:])

"""Time every exact solver on MineLib's p4hd, beside OR-Tools."""

import statistics
import time
from pathlib import Path
from typing import TYPE_CHECKING, Any

from setup.console import SetupError

if TYPE_CHECKING:
    from pitviz.model.block_model import BlockModel

SOLVERS = ("pseudoflow", "dinic", "bk", "push-relabel", "lg")
TARGET = 5.0  # seconds


def or_tools(model: "BlockModel") -> tuple[float, Any]:
    """Return OR-Tools' seconds and its pit.

    Its time includes taking the arcs, just as pitviz's time includes writing them out.
    """
    import numpy as np
    from ortools.graph.python import max_flow

    assert model.graph is not None
    values, count = np.rint(model.values * 1000).astype(np.int64), len(model.cells)
    rows, is_ore = np.arange(count), values > 0
    tails = np.append(np.repeat(rows, np.diff(model.graph.first)), np.where(is_ore, count, rows))
    heads = np.append(model.graph.heads, np.where(is_ore, rows, count + 1))
    room = np.append(np.full(len(model.graph.heads), values[is_ore].sum() + 1), abs(values))
    start = time.perf_counter()
    flow = max_flow.SimpleMaxFlow()
    flow.add_arcs_with_capacity(tails, heads, room)
    flow.solve(count, count + 1)
    mined = np.isin(rows, flow.get_source_side_min_cut())
    return time.perf_counter() - start, mined


def benchmark_solvers(folder: Path, repeats: int) -> None:
    from pitviz.model.settings.source import Source
    from pitviz.model.settings.study import Study
    from pitviz.readers import read_model
    from pitviz.study.analyses.cross_check import cross_check
    from pitviz.study.runner import Runner
    from pitviz.support.progress import silent

    study = Study(Source(str(folder / "minelib" / "p4hd.upit")))
    model = read_model(study.source)
    ours = Runner.holding(model).run(study).mined[model.cells]
    seconds: dict[str, list[Any]] = {name: [] for name in ("OR-Tools", *SOLVERS)}
    for _ in range(repeats):
        taken, theirs = or_tools(model)
        runs = list(cross_check(model, study, SOLVERS, silent))
        if (ours != theirs).any() or not all(run.same_blocks for run in runs):
            raise SetupError("p4hd: the solvers do not all give the same blocks.")
        seconds["OR-Tools"].append(taken)
        for run in runs:
            seconds[run.solver].append(run.seconds)
    print(f"\np4hd, {len(model.cells):,} blocks; the same pit from all")
    peer = statistics.median(seconds["OR-Tools"])
    for name, times in seconds.items():
        median = statistics.median(times)
        verdict = f"(target {TARGET:g} s: {'met' if median < TARGET else 'MISSED'})"
        print(f"  {name:<13}{median:7.3f} s   {peer / median:5.2f}x OR-Tools' speed {verdict}")

"""Time pits and shells beside pymineflow.

Both start from values in memory, build their own precedence, and may use every core. pymineflow
is handed its integer values and block indices ready made, while pitviz's time includes scaling.
"""

import statistics
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pymineflow

from benchmarks.deposits import DEPOSITS, deposit
from benchmarks.measuring import in_new_process, peak_of, verdict
from pitviz.model.block_model import BlockModel
from pitviz.model.settings.economics import Economics, Process, Product
from pitviz.model.settings.slopes import Slopes
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.readers import read_model
from pitviz.study.file.loading import demo_study
from pitviz.study.result import Result
from pitviz.study.runner import Runner
from pitviz.study.stages.pit import Stages
from pitviz.support.progress import silent
from setup.console import SetupError

GRIDS = {"bauxitemed.dat": (120, 120, 26), "copper.txt.gz": (170, 215, 50)}
DIP, LEVELS = 45, 8
PERCENTS = range(30, 130)  # the revenue factors
PIT = Study(Source("benchmark"), Slopes(((0, DIP),), 0, 0, LEVELS))
SHELLS = replace(PIT, factors=tuple(percent / 100 for percent in PERCENTS))
LARGE = 10_000_000  # A model with more cells than this is run only once.


class Timed(NamedTuple):
    seconds: float
    pits: Any  # for each row, whether it is mined, or its first shell


class Peer:
    """Solves a model with pymineflow."""

    def __init__(self, model: BlockModel) -> None:
        self._model = model
        # Keep the fewest decimals that lose nothing, so that both solve the very same problem.
        exact = (n for n in range(8) if np.array_equal(model.values.round(n), model.values))
        decimals = next(exact, 8)
        self._values = np.rint(model.values * 10**decimals).astype(np.int64)

    def pit(self) -> Timed:
        grid, graph, values = self._model.grid, self._model.graph, self._values
        tails = None if graph is None else np.repeat(np.arange(len(values)), np.diff(graph.first))
        slopes = {"slope_deg": DIP, "n_benches": LEVELS, "block_size": grid.block_size}
        start = time.perf_counter()
        if graph is None:
            pit = pymineflow.Pit(*grid.shape, values, pattern="minsearch", **slopes)
        else:
            pit = pymineflow.ExplicitPit(len(values), tails, graph.heads, values)
        mined, *_ = pit.solve()
        return Timed(time.perf_counter() - start, mined)

    def shells(self) -> Timed:
        grid = self._model.grid
        iz, iy, ix = np.unravel_index(self._model.cells, grid.array_shape)
        ore, waste = self._values.clip(min=0), 100 * self._values.clip(max=0)

        def values_at_factor(index: int, rows: Any) -> Any:
            rows = slice(None) if rows is None else rows
            return ore[rows] * PERCENTS[index] + waste[rows]

        start = time.perf_counter()
        model = pymineflow.PitModel(
            ix=ix, iy=iy, iz=iz, block_size=grid.block_size, slopes=DIP, n_benches=LEVELS
        )
        numbers, *_ = model.nested_pit_numbers(values_at_factor, len(PERCENTS), threads=0)
        return Timed(time.perf_counter() - start, numbers)


def run_afresh(model: BlockModel, study: Study) -> Result:
    result = Runner.holding(model).run(study)  # A used Runner would answer from its cache.
    if not result.proven:
        raise SetupError(f"{model.name}: pitviz could not prove its result optimal.")
    return result


def time_pitviz(model: BlockModel, study: Study) -> Timed:
    result = run_afresh(model, study)
    pits = result.mined if result.shells is None else result.shells.numbers
    return Timed(result.seconds["solve"], pits[model.cells])


def race(model: BlockModel, study: Study, target: float, repeats: int) -> float:
    """Return pymineflow's median time over ours. They take turns, so a busy spell slows both."""
    peer, rounds = Peer(model), []
    job, theirs = ("100 shells", peer.shells) if study.factors else ("one pit", peer.pit)
    for at in range(repeats):
        if at % 2:
            our, their = time_pitviz(model, study), theirs()
        else:
            their, our = theirs(), time_pitviz(model, study)
        if differing := int((our.pits != their.pits).sum()):
            raise SetupError(f"{job}: pitviz and pymineflow differ in {differing:,} cells.")
        rounds.append((our.seconds, their.seconds))
    ours, others = map(statistics.median, zip(*rounds, strict=True))
    ratio = others / ours
    print(
        f"  {job:<11} pitviz {ours:8.4f} s   pymineflow {others:8.4f} s   {ratio:5.2f}x "
        f"{verdict(ratio >= target, f'{target:g}x')}   same pits"
    )
    return ratio


def time_checks(model: BlockModel, repeats: int) -> None:
    results = [run_afresh(model, replace(PIT, bound=True, audit=True)) for _ in range(repeats)]
    solve, audit, bound = (
        statistics.median(result.seconds[clock] for result in results)
        for clock in ("solve", "audit", "bound")
    )
    found = results[0].bound
    assert found is not None
    print(f"  audit       {audit:.3f} s, {audit / solve:.1f} solves")
    print(
        f"  bound       {bound:.3f} s, {bound / solve:.1f} solves {verdict(bound <= solve, '1')}; "
        f"{found.cells:,} cells (the pit has {results[0].pit.cells:,}), "
        f"r {found.reduction_percent:.1f} %, tau {found.tightness_percent:.1f} %"
    )


def benchmark_pits(folder: Path, repeats: int) -> None:
    def read(name: str) -> BlockModel:
        if name in DEPOSITS:
            return deposit(name)
        return read_model(Source(str(folder / "grids" / name), GRIDS[name]))

    ratios = []
    for name in (*GRIDS, *list(DEPOSITS)[:-1]):
        model = read(name)
        times = 1 if model.grid.size > LARGE else repeats
        print(f"\n{name}, {model.grid.size:,} cells")
        ratios.append((race(model, PIT, 2, times), race(model, SHELLS, 4, times)))
        if name in GRIDS:
            time_checks(model, repeats)
    pit, shells = map(statistics.geometric_mean, zip(*ratios, strict=True))
    print(f"\nGeometric means: one pit {pit:.1f}x {verdict(pit >= 3, '3x')}, shells {shells:.1f}x")


def benchmark_graphs(folder: Path, repeats: int) -> None:
    for name in ("newman1", "kd", "p4hd", "marvin"):
        print(f"\nMineLib's {name}")
        model = read_model(Source(str(folder / "minelib" / f"{name}.upit")))
        # These solves take milliseconds, so their times are noisy.
        race(model, PIT, 1, 10 * repeats)


def cost_of_solving(name: str, is_ours: bool) -> tuple[float, int]:
    """Return the seconds, and the peak bytes above the model's own. Run it in a new process."""
    model, times = deposit(name), []
    stages = Stages(model)
    stages.load(PIT, silent)
    solve: Callable[[], object] = (
        (lambda: stages.solved(PIT, silent)) if is_ours else Peer(model).pit
    )

    def work() -> None:
        times.append(time.perf_counter())
        solve()
        times.append(time.perf_counter())

    peak = peak_of(work)
    return times[1] - times[0], peak


def benchmark_memory(folder: Path, repeats: int) -> None:
    print("\nOne pit, in a new process")
    for name in ("porphyry, 3 M", "porphyry, 16 M", "porphyry, 50 M"):
        seconds, peak = in_new_process(cost_of_solving, name, True)
        print(f"  {name:<15} {seconds:6.2f} s   peak {peak / 1e6:,.0f} MB")
        if "16" in name:
            theirs = in_new_process(cost_of_solving, name, False)[1]
            met = verdict(peak <= theirs / 2, "a half")
            print(
                f"    pymineflow's peak {theirs / 1e6:,.0f} MB; ours is {peak / theirs:.2f} {met}"
            )


def solve_again(model: BlockModel, study: Study, edits: dict[str, Study], repeats: int) -> None:
    for name, edited in edits.items():
        rounds = []
        for _ in range(repeats):
            runner = Runner.holding(model)
            runner.run(study)
            warm, cold = runner.run(edited), run_afresh(model, edited)
            if not warm.proven or (warm.mined != cold.mined).any():
                raise SetupError(f"{name}: the second solve differs from a first one.")
            rounds.append((warm.seconds["solve"], cold.seconds["solve"]))
        again, first = map(statistics.median, zip(*rounds, strict=True))
        met = verdict(first >= 2 * again, "2x")
        print(f"  {name:<14} {again:.3f} s   from cold {first:.3f} s   {first / again:.2f}x {met}")


def priced(model: BlockModel) -> tuple[BlockModel, Study]:
    """Return the deposit as grades, with economics that give back about the same values."""
    grades = (model.values / 1000 + 4.25) * (model.values > -1000) / 4
    columns = {name: column for name, column in model.columns.items() if name != "value"}
    columns["grade"] = grades
    tonnes = np.full(len(model.cells), 1000.0)
    economics = Economics(
        1.25, (Product("grade", "g/t", 4.0, "g"),), (Process("Mill", 3.0, (("grade", 1.0),)),)
    )
    model = replace(
        model, name=f"{model.name}, priced", columns=columns, value_column=None, tonnes=tonnes
    )
    return model, Study(PIT.source, economics=economics)


def benchmark_edits(folder: Path, repeats: int) -> None:
    """Time a solve after an edit against a solve from cold.

    A model of bare values has no pricing to keep, and so shows what the solver itself gains.
    """
    demo = read_model(demo_study().source, needs_value=False), demo_study()
    grids = [read_model(Source(str(folder / "grids" / name), GRIDS[name])) for name in GRIDS]
    bare = [(model, Study(PIT.source)) for model in (*grids, deposit("porphyry, 3 M"))]
    for model, study in (demo, priced(deposit("porphyry, 3 M")), *bare):
        edits = {f"{dip}°": replace(study, slopes=Slopes(((0, dip),))) for dip in (44, 46)}
        if (economics := study.economics) is not None:
            for times in (0.98, 1.02):
                products = tuple(replace(p, price=p.price * times) for p in economics.products)
                edits[f"prices x {times}"] = replace(
                    study, economics=replace(economics, products=products)
                )
        print(f"\n{model.name}, solved again after an edit")
        # The times are short and the ratios near the target, so more repeats are needed.
        solve_again(model, study, edits, 3 * repeats)

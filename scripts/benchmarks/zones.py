"""Time pits with slope zones, against the same model with one slope and against pymineflow."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path
from unittest.mock import patch

import numpy as np
import pymineflow

from benchmarks.deposits import SMALL, zoned_deposit
from benchmarks.measuring import in_new_process, peak_of, seconds_of, verdict
from benchmarks.pits import LARGE, LEVELS, run_afresh
from pitviz.model.block_model import BlockModel, Labels
from pitviz.model.settings.slopes import Slopes
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.optimize.zones import zoned_solve
from pitviz.readers import read_model
from pitviz.study.stages.pit import Stages
from pitviz.support.progress import silent
from setup.console import SetupError

MARVIN = "marvin-slopes.csv"
# Each model is given with how many times as fast as pymineflow it should be, if that is set.
MODELS = {MARVIN: 0, SMALL: 4, "porphyry, 3 M": 10, "porphyry, 16 M": 0}
ONE_SLOPE = Study(Source("benchmark"), audit=True, bound=True)


def zoned(name: str, folder: Path) -> tuple[BlockModel, Study]:
    if name == MARVIN:
        model = read_model(Source(str(folder / "exports" / name), value="block_val"))
        return model, replace(ONE_SLOPE, slopes=Slopes(column="slope"))
    model, slopes = zoned_deposit(name)
    return model, replace(ONE_SLOPE, slopes=slopes)


def time_stages(model: BlockModel, study: Study, repeats: int) -> None:
    """The two studies take turns, so a busy spell slows both."""
    rounds = [[run_afresh(model, s).seconds for s in (ONE_SLOPE, study)] for _ in range(repeats)]
    plain = statistics.median(one["solve"] for one, _ in rounds)
    solve, audit, proof, bound = (
        statistics.median(seconds[clock] for _, seconds in rounds)
        for clock in ("solve", "audit", "proof", "bound")
    )
    print(f"  one slope       {plain:7.3f} s")
    for job, seconds, unit, most in (
        ("zones", solve, plain, 10),
        ("audit", audit, solve, 1),
        ("proof and bound", proof + bound, solve, 1),
    ):
        met = verdict(seconds <= most * unit, str(most))
        print(f"  {job:<15} {seconds:7.3f} s   {seconds / unit:5.2f} solves {met}")


def check_blocks(model: BlockModel, study: Study) -> None:
    """Check the pit against the one that comes from listing every arc of every cell."""
    study = replace(study, audit=False, bound=False)
    mined = run_afresh(model, study).mined
    with patch.object(zoned_solve, "ROUNDS", ()):
        listed = run_afresh(model, study)
    if differing := int((mined != listed.mined).sum()):
        raise SetupError(f"{model.name}: the two ways differ in {differing:,} cells.")
    print(f"  with every arc  {listed.seconds['solve']:7.3f} s   the same pit")


def peak_of_solving(name: str, folder: Path, has_zones: bool) -> int:
    """Return the peak bytes above the model's own. Run it in a new process."""
    model, study = zoned(name, folder)
    stages = Stages(model)
    stages.load(study, silent)
    import scipy.ndimage  # noqa: F401 (A library's own memory is not the solve's.)

    return peak_of(lambda: stages.solved(study if has_zones else ONE_SLOPE, silent))


def compare_memory(name: str, folder: Path) -> None:
    plain, peak = (in_new_process(peak_of_solving, name, folder, flag) for flag in (False, True))
    print(
        f"  memory          {peak / 1e6:7.0f} MB  against {plain / 1e6:,.0f} MB, "
        f"{peak / plain:.2f} times {verdict(peak <= 2 * plain, '2')}"
    )


def race(model: BlockModel, study: Study, target: float, repeats: int) -> None:
    """Time pymineflow's full pattern, which gives each block the whole cone of its own zone."""
    slopes = replace(study.slopes, steeper=0, flatter=0, levels=LEVELS)
    study, rounds = Study(study.source, slopes), []
    for _ in range(repeats):
        ours = run_afresh(model, study)
        zones, values = ours.zone_map, np.rint(ours.values.base).astype(np.int64)
        assert zones is not None
        domains, start = zones.numbers.ravel().astype(np.int32), time.perf_counter()
        mined, *_ = pymineflow.Pit(
            *model.grid.shape,
            values,
            pattern="minsearch",
            n_benches=LEVELS,
            block_size=model.grid.block_size,
            domains=domains,
            domain_slopes=[rose.pairs for rose in zones.roses],
            full_pattern=True,
        ).solve()
        rounds.append((ours.seconds["solve"], time.perf_counter() - start))
    our, their = map(statistics.median, zip(*rounds, strict=True))
    met = verdict(their >= target * our, f"{target:g}x") if target else ""
    print(f"  no tolerance    {our:7.3f} s   pymineflow {their:.3f} s   {their / our:.1f}x {met}")
    more = values[mined.astype(bool)].sum() / ours.pit.value - 1
    print(f"    Its rule where zones meet is not ours, and its pit's value differs by {more:+.2%}.")


def time_command(model: BlockModel, study: Study, repeats: int) -> None:
    """Time ``pitviz solve`` on the model as a CSV file, from starting Python to the answer."""
    import polars as pl

    from pitviz.study.file.saving import study_text

    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    rock = model.columns["rock"]
    assert isinstance(rock, Labels)
    columns = dict(zip("xyz", model.grid.centres(model.cells).T, strict=True))
    columns |= {"value": model.values, "rock": pl.Series(rock.names).gather(rock.codes)}
    with tempfile.TemporaryDirectory() as folder:
        table, saved = Path(folder, "model.csv"), Path(folder, "zones.pitviz")
        pl.DataFrame(columns).write_csv(table)
        saved.write_text(study_text(Study(Source(str(table)), study.slopes), {}, None), "utf-8")
        for job, path in (("one slope", table), ("zones", saved)):
            command = [sys.executable, "-m", "pitviz", "solve", str(path)]

            def solve(command: list[str] = command) -> None:
                subprocess.run(command, check=True, capture_output=True)

            solve()  # The first run may compile.
            seconds = statistics.median(seconds_of(solve) for _ in range(repeats))
            print(f"  the whole command, {job}: {seconds:.2f} s")


def benchmark_zones(folder: Path, repeats: int) -> None:
    for name, target in MODELS.items():
        model, study = zoned(name, folder)
        print(f"\nSlope zones: {name}, {model.grid.size:,} cells")
        is_large = model.grid.size > LARGE
        time_stages(model, study, min(repeats, 3) if is_large else repeats)
        compare_memory(name, folder)
        if not is_large:
            check_blocks(model, study)
            race(model, study, target, min(repeats, 3))
        if target:
            time_command(model, study, repeats)
        sys.stdout.flush()

"""Time schedules on MineLib's models, the pit-by-pit graph and the risk's outcomes."""

import statistics
import time
from dataclasses import replace
from pathlib import Path

import psutil
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure

from benchmarks.measuring import in_new_process, peak_of, seconds_of, verdict
from pitviz.model.settings.plan import Plan
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.study.file.loading import demo_study
from pitviz.study.runner import Runner, run
from pitviz.study.stages.risk import assessments
from pitviz.study.stages.schedule import scheduled
from pitviz.support.progress import silent
from pitviz.views.charts.plan_charts import draw_pit_by_pit

# Each has a time limit and a target in seconds, then its LP bound, the NPV to reach and the best
# known NPV.
INSTANCES = {
    "newman1": (13, 15, 24_486_184, 23_950_000, 24_173_521),
    "marvin": (100, 120, 863_916_131, 843_000_000, 858_409_310),
}


def benchmark_schedules(folder: Path, repeats: int) -> None:
    print("\nSchedules, once each, with reading")
    sources = {name: Source(str(folder / "minelib" / f"{name}.cpit")) for name in INSTANCES}
    # This first run compiles the kernels.
    scheduled(run(Study(sources["newman1"], plan=Plan(time_limit=20))), silent)
    for name, (limit, target, bound, least, known) in INSTANCES.items():
        start = time.perf_counter()
        found = scheduled(run(Study(sources[name], plan=Plan(time_limit=limit))), silent).schedule
        seconds = time.perf_counter() - start
        assert found is not None
        npv, upper = found.cash_flow.present_value, found.run.upper_bound
        is_met = seconds <= target and npv >= least and abs(upper / bound - 1) < 1e-3
        print(
            f"  {name:<8} {seconds:5.1f} s   NPV {npv:,.0f}   bound "
            f"{upper:,.0f}   "
            f"gap {found.gap_percent:.2f} %   {100 * npv / known:.2f} % of the best known "
            + verdict(is_met, f"{least:,} in {target} s")
        )


def cost_of_outcomes(realisations: int) -> tuple[float, int]:
    """Return the seconds and the peak bytes of the demo's risk. Run it in a new process."""
    study = demo_study()
    result = run(replace(study, risk=replace(study.risk, noise_count=realisations)))
    seconds = []

    def work() -> None:
        seconds.append(seconds_of(lambda: list(assessments(result, False, None, silent))))

    peak = peak_of(work)
    return seconds[0], peak


def one_solve(repeats: int) -> float:
    """Return the median seconds to price and solve the demo, on one core if that can be set."""
    if hasattr(process := psutil.Process(), "cpu_affinity"):
        process.cpu_affinity(process.cpu_affinity()[:1])
    model = run(study := demo_study()).model
    solves = (Runner.holding(model).run(study) for _ in range(repeats))
    return statistics.median(result.seconds["solve"] for result in solves)


def benchmark_plans(folder: Path, repeats: int) -> None:
    study = replace(demo_study(), factors=tuple(at / 100 for at in range(40, 140)))
    runner = Runner.reading(study.source, needs_value=False)
    runner.run(study)

    def redraw(rate: float) -> None:
        result = runner.run(replace(study, plan=replace(study.plan, discount_rate=rate)))
        draw_pit_by_pit(figure := Figure((7, 3)), result)
        FigureCanvasAgg(figure).draw()

    seconds = statistics.median(seconds_of(lambda at=at: redraw(at / 99)) for at in range(repeats))
    print(
        "\n"
        f"The graph of 100 shells at a new rate: {seconds:.3f} s {verdict(seconds < 0.5, '0.5 s')}"
    )
    one = in_new_process(one_solve, repeats)
    for realisations in (20, 80):
        seconds, peak = in_new_process(cost_of_outcomes, realisations)
        count = realisations * len(study.risk.prices)
        print(
            f"{count} outcomes of the demo: {seconds:.2f} s, {seconds / one:.0f} solves of "
            f"{one:.3f} s "
            f"{verdict(seconds <= 0.6 * count * one, f'{0.6 * count:g}')}, peak {peak / 1e6:.0f} MB"
        )

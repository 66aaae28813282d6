"""The commands and their options. Each imports the engine itself, so that --help is quick."""

from dataclasses import asdict
from functools import partial
from typing import Annotated

from cyclopts import App, Parameter

from pitviz import __version__
from pitviz.api.options import Options
from pitviz.cli.consoles import progress_line
from pitviz.cli.options.declared import (
    DESIGN,
    RISK,
    DesignOptions,
    PlanOptions,
    PushbackOptions,
    RiskOptions,
)
from pitviz.cli.options.model import BlockSize
from pitviz.cli.options.pit import PITS
from pitviz.cli.options.shared import (
    AsJson,
    Dips,
    Levels,
    OutputOptions,
    StudyOptions,
    Tolerance,
    WithArray,
)

app = App(
    name="pitviz",
    help="Open-pit mine design: optimal pits and nested shells, proven and shown in 3D.",
    usage="pitviz [FILE]\n       pitviz COMMAND [INPUT] [OPTIONS]",
    help_format="plaintext",
    version=__version__,
    default_parameter=Parameter(negative=(), show_default=False, json_list=False),
)


@app.default
def window(file: str | None = None, /) -> int:
    """Open the window.

    Args:
        file: A block model or a study to open in the window. With none, the demo opens.
    """
    from pitviz.gui import main

    return main(file)


@app.command(sort_key=1, usage="pitviz solve INPUT [OPTIONS]")
def solve(
    input: str,
    /,
    *,
    shared: StudyOptions | None = None,
    plan: PushbackOptions | None = None,
    cross_check: Annotated[str, Parameter(group=PITS, metavar="LIST")] = "",
    output: OutputOptions | None = None,
) -> int:
    """Find the optimal pit of a block model, and its nested shells.

    For example: pitviz solve demo --slopes 42 --factors 0.4:1.2:0.1 --out pit.png

    Args:
        input: A block model, a .pitviz study, or the word demo.
        cross_check: Also run these solvers, or all, with and without the bound, and compare.
    """
    from pitviz.cli.job_output import run_and_report

    shared = shared or StudyOptions()
    options = shared.options(plan=asdict(plan or PushbackOptions()))
    return run_and_report(input, shared, options, output or OutputOptions(), solvers=cross_check)


@app.command(sort_key=3, usage="pitviz schedule INPUT [OPTIONS]")
def schedule(
    input: str,
    /,
    *,
    shared: StudyOptions | None = None,
    plan: PlanOptions | None = None,
    output: OutputOptions | None = None,
) -> int:
    """Choose the period in which to mine each block, for the highest NPV.

    For example: pitviz schedule demo --processing-capacity 20Mt --out plan.csv

    Args:
        input: A block model, a .pitviz study, a MineLib .cpit, or the word demo.
    """
    from pitviz.api.solving import Analysis
    from pitviz.cli.job_output import run_and_report
    from pitviz.study.stages.schedule import scheduled

    shared = shared or StudyOptions()
    options = shared.options(plan=asdict(plan or PlanOptions()))
    analysis = Analysis("schedule", scheduled)
    return run_and_report(input, shared, options, output or OutputOptions(), analysis)


@app.command(sort_key=4, usage="pitviz risk INPUT [OPTIONS]")
def risk(
    input: str,
    /,
    *,
    shared: StudyOptions | None = None,
    uncertainty: RiskOptions | None = None,
    frontier: Annotated[bool, Parameter(group=RISK)] = False,
    scheduler: Annotated[str | None, Parameter(group=RISK, metavar="ADDRESS")] = None,
    output: OutputOptions | None = None,
) -> int:
    """Find the pit of every outcome, and the CVaR pit, which weighs them best.

    For example: pitviz risk demo --prices 0.8,1,1.2 --risk-weight 0.5 --out odds.csv

    Args:
        input: A block model, a .pitviz study, or the word demo.
        frontier: Also find the frontier of mean against CVaR, and nested pits by aversion.
        scheduler: A Dask cluster to solve the outcomes on. Default: this computer's threads.
    """
    from pitviz.api.solving import Analysis
    from pitviz.cli.job_output import run_and_report
    from pitviz.study.stages.risk import assessed

    shared = shared or StudyOptions()
    options = shared.options(risk=asdict(uncertainty or RiskOptions()))
    analysis = Analysis("risk", partial(assessed, frontier=frontier, scheduler=scheduler))
    return run_and_report(input, shared, options, output or OutputOptions(), analysis)


@app.command(sort_key=5, usage="pitviz design INPUT [OPTIONS]")
def design(
    input: str,
    /,
    *,
    shared: StudyOptions | None = None,
    walls: DesignOptions | None = None,
    search: Annotated[bool, Parameter(group=DESIGN)] = False,
    plan: PushbackOptions | None = None,
    output: OutputOptions | None = None,
) -> int:
    """Turn the final pit into benches and a haul ramp, and say what that is worth.

    For example: pitviz design demo --bench-height 15 --ramp-width 25 --out design.dxf

    A layout that was saved with the study is used as it is, so the figures are the window's.
    If options or settings change the pit, the benches, the ramp or the barred sectors,
    a new one is searched for. The exit, start, direction, switchbacks and inset are
    laid over a saved layout, with no new search.

    Args:
        input: A block model, a .pitviz study, or the word demo.
        search: Search for the best layout, even if the study has saved one.
    """
    from pitviz.cli.job_output import run_and_report

    shared = shared or StudyOptions()
    options = shared.options(
        plan=asdict(plan or PushbackOptions()), design=asdict(walls or DesignOptions())
    )
    return run_and_report(input, shared, options, output or OutputOptions(), search=search)


@app.command(sort_key=2, usage="pitviz pattern [OPTIONS]")
def pattern(
    *,
    slopes: Dips = None,
    tolerance: Tolerance = None,
    levels: Levels = None,
    block_size: BlockSize = None,
    array: WithArray = False,
    as_json: AsJson = False,
) -> int:
    """Show the search pattern: the blocks that must go before a block.

    For example: pitviz pattern --slopes 45 --tolerance 4
    """
    options = Options(
        slopes=slopes, tolerance=tolerance, levels=levels, source={"block_size": block_size}
    )
    rose, size = options.pattern_inputs()

    from pitviz.cli.job_output import print_json
    from pitviz.cli.tables import print_pattern
    from pitviz.export.data.json_summary import summarize_pattern
    from pitviz.optimize.precompile import load_pattern
    from pitviz.optimize.slopes.pattern import minimum_search_pattern
    from pitviz.optimize.slopes.pattern_cone import cone_plan

    with progress_line() as progress:
        load_pattern(progress)
        found = minimum_search_pattern(rose, size, progress)
        cone = cone_plan(found, rose.levels, progress) if array else None
    if as_json:
        print_json({"pattern": summarize_pattern(found, cone)})
    else:
        print_pattern(found, cone, rose.levels)
    return 0

"""The commands and their options. Each imports the engine itself, so that --help is quick."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import Annotated, Any, TypeAlias

from cyclopts import App, Group, Parameter

from pitviz import __version__
from pitviz.api.options import Options
from pitviz.cli.consoles import reporting
from pitviz.cli.model_options import MODEL, BlockSize, ModelOptions
from pitviz.cli.pit_options import PITS, PitOptions
from pitviz.cli.streams import say

app = App(
    name="pitviz",
    help="Open-pit mine design: optimal pits and nested shells, proven and shown in 3D.",
    usage="pitviz [FILE]\n       pitviz solve INPUT [OPTIONS]\n       pitviz pattern [OPTIONS]",
    help_format="plaintext",
    version=__version__,
    default_parameter=Parameter(negative=(), show_default=False, json_list=False),
)

_SLOPES = Group("Slopes", sort_key=3)
_OUTPUT = Group("Output", sort_key=8)

Dips: TypeAlias = Annotated[
    str | None,
    Parameter(
        group=_SLOPES,
        metavar="DIPS",
        allow_leading_hyphen=True,
        help="One dip, or azimuth:dip pairs such as 0:55,90:60,180:55, in degrees. Default: 45.",
    ),
]
Tolerance: TypeAlias = Annotated[
    str | None,
    Parameter(
        group=_SLOPES,
        metavar="E",
        allow_leading_hyphen=True,
        help="Degrees by which a wall may differ from its dip, or steeper,flatter such as 1,2. "
        "Default: 1.",
    ),
]
Levels: TypeAlias = Annotated[
    str | None,
    Parameter(group=_SLOPES, metavar="N", help="Benches that the pattern spans. Default: 20."),
]
AsJson: TypeAlias = Annotated[
    bool, Parameter(name="--json", group=_OUTPUT, help="Print one JSON object, for scripts.")
]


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
    settings: Annotated[str | None, Parameter(group=MODEL, metavar="FILE")] = None,
    model: Annotated[str | None, Parameter(group=MODEL, metavar="FILE")] = None,
    scenario: Annotated[str | None, Parameter(group=MODEL, metavar="NAME")] = None,
    reading: ModelOptions | None = None,
    missing: Annotated[str | None, Parameter(group=MODEL, metavar="waste|air")] = None,
    slopes: Dips = None,
    tolerance: Tolerance = None,
    levels: Levels = None,
    slope_column: Annotated[str | None, Parameter(group=_SLOPES, metavar="COLUMN")] = None,
    audit: Annotated[bool | None, Parameter(group=_SLOPES)] = None,
    edges: Annotated[str | None, Parameter(group=PITS, metavar="open|closed")] = None,
    factors: Annotated[
        str | None, Parameter(group=PITS, metavar="LIST", allow_leading_hyphen=True)
    ] = None,
    bound: Annotated[bool | None, Parameter(group=PITS)] = None,
    pits: PitOptions | None = None,
    cross_check: Annotated[str | None, Parameter(group=PITS, metavar="LIST")] = None,
    out: Annotated[list[str] | None, Parameter(group=_OUTPUT, metavar="FILE")] = None,
    surfaces: Annotated[str | None, Parameter(group=_OUTPUT, metavar="LIST")] = None,
    smooth: Annotated[bool, Parameter(group=_OUTPUT)] = False,
    outlines: Annotated[bool, Parameter(group=_OUTPUT)] = False,
    shell: Annotated[str | None, Parameter(group=_OUTPUT, metavar="N")] = None,
    as_json: AsJson = False,
) -> int:
    """Find the optimal pit of a block model, and its nested shells.

    For example: pitviz solve demo --slopes 42 --factors 0.4:1.2:0.1 --out pit.png

    Args:
        input: A block model, a .pitviz study, or the word demo.
        settings: TOML with any sections of a study, such as the economics. Options win over it.
        model: Where a study's model now is, if it has moved.
        scenario: Which of a study's scenarios to run. Default: the one in hand when it was saved.
        slope_column: A column with a dip for each block, in degrees.
        audit: Also check the pit's walls against the dips, over their full height.
        missing: What fills unlisted cells under the ground. Default: waste.
        edges: Whether the pit may cut the model's sides (open) or not (closed). Default: open.
        factors: Revenue factors of the shells: first:last:step, or a list such as 0.5,0.8,1.
        bound: Also compute the bound that the pit must lie inside.
        cross_check: Also run these solvers, or all, with and without the bound, and compare.
        out: A .csv, .parquet, .xlsx, .dxf, .obj, .stl, .vtp, .omf, .png or .pitviz. Repeat it.
        surfaces: Any of pit, shells and bound. Default: all that were found; in .stl, the pit.
        smooth: Surfaces run through the middle of the steps, and not block by block.
        outlines: Surfaces come with the outline of each bench.
        shell: Export this shell, counted from 1, in place of the optimal pit.
    """
    options = Options(
        source=asdict(reading or ModelOptions()),
        slopes=slopes,
        tolerance=tolerance,
        levels=levels,
        edges=edges,
        missing=missing,
        factors=factors,
        bound=bound,
        slope_column=slope_column,
        audit=audit,
        **asdict(pits or PitOptions()),
    )

    from pitviz.api.solving import prepare
    from pitviz.cli.tables import print_result
    from pitviz.export import check_export, write
    from pitviz.export.options import parse_export_options
    from pitviz.export.summary import summarize
    from pitviz.study.cross_check import cross_check as compare
    from pitviz.study.notation import parse_solvers

    job = prepare(input, settings, options, model, scenario)
    exporting = parse_export_options(surfaces, shell, smooth, outlines)
    exporting.check(job.study.most_shells, job.study.bound)
    solvers = parse_solvers(cross_check or "")
    targets = [Path(name) for name in dict.fromkeys(out or ())]
    for target in targets:
        check_export(target, job.inputs, exporting)
    with reporting() as progress:
        result = job.run(progress)
        runs = tuple(compare(result.model, result.study, solvers, progress)) if solvers else ()
        for target in targets:
            write(result, target, progress, exporting)
    try:
        if as_json:
            _print_json(summarize(result, runs))
        else:
            print_result(result, targets, runs)
    finally:  # last, where a long table cannot push them off the screen
        for warning in result.warnings:
            say(f"Warning: {warning}")
    agree = all(run.same_blocks is not False or run.solver == "dp" for run in runs)
    return 0 if result.proven and agree else 1


@app.command(sort_key=2, usage="pitviz pattern [OPTIONS]")
def pattern(
    *,
    slopes: Dips = None,
    tolerance: Tolerance = None,
    levels: Levels = None,
    block_size: BlockSize = None,
    as_json: AsJson = False,
) -> int:
    """Show the search pattern: the blocks that must go before a block.

    For example: pitviz pattern --slopes 45 --tolerance 4
    """
    options = Options(
        slopes=slopes, tolerance=tolerance, levels=levels, source={"block_size": block_size}
    )
    design, size = options.pattern_inputs()

    from pitviz.cli.tables import print_pattern
    from pitviz.export.summary import summarize_pattern
    from pitviz.optimize.pattern import minimum_search_pattern
    from pitviz.optimize.warm_up import load_pattern

    with reporting() as progress:
        load_pattern(progress)
        found = minimum_search_pattern(design, size, progress)
    if as_json:
        _print_json({"pattern": summarize_pattern(found)})
    else:
        print_pattern(found)
    return 0


def _print_json(summary: dict[str, Any]) -> None:
    print(json.dumps(summary, allow_nan=False), flush=True)  # ASCII, so right in any code page

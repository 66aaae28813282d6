"""The functions of the public API. Import them from ``pitviz``.

Every import of pitviz runs this file, so the engine, which loads numba, is imported on first use.
"""

from collections.abc import Iterable, Mapping, Sequence
from os import PathLike
from pathlib import Path
from typing import Any, Literal

from pitviz.api.options import Options
from pitviz.api.results import DesignedPit, Pattern, Solution
from pitviz.model.settings.source import DEMO


def solve(
    model: str | PathLike[str],
    /,
    *,
    settings: str | PathLike[str] | Mapping[str, Any] | None = None,
    grid: Sequence[int] | None = None,
    block_size: Sequence[float] | None = None,
    columns: Iterable[str] | None = None,
    value: str | Sequence[str] | None = None,
    slopes: float | Mapping[float, float] | Iterable[tuple[float, float]] | str | None = None,
    tolerance: float | tuple[float, float] | str | None = None,
    levels: int | None = None,
    edges: Literal["open", "closed"] | None = None,
    missing: Literal["waste", "air"] | None = None,
    factors: Iterable[float] | str | None = None,
    bound: bool | None = None,
    slope_column: str | None = None,
    audit: bool | None = None,
    scenario: str | None = None,
    solver: str | None = None,
    tonnage: float | str | None = None,
    min_bottom_width: float | None = None,
) -> Solution:
    """Find the optimal pit of a block model, and its nested shells.

    Args:
        model: A block model's file, a .pitviz study, or ``"demo"`` for the synthetic deposit.
        settings: A TOML file or a mapping, with any sections of a study, such as the economics.
        grid: Blocks east, north and up, for a file of bare values.
        block_size: Lengths east, north and up, for a file that does not say.
        columns: Names for a file without a header.
        value: The column of block values, or one for each destination. The usual names are found
            without it.
        slopes: One dip, or dips by azimuth, in degrees. Default 45.
        tolerance: Degrees by which a wall may differ, or (steeper, flatter). Default 1.
        levels: Benches that the pattern spans. Default 20.
        edges: Whether the pit may cut the model's sides. Default ``"open"``: it may.
        missing: What fills unlisted cells under the ground. Default ``"waste"``.
        factors: Revenue factors of the shells, or ``"first:last:step"``.
        bound: Also compute the bound, which ``to_dict`` reports.
        slope_column: A column with a dip for each block.
        audit: Also check the walls against the dips, which ``to_dict`` reports.
        scenario: Which of a study's scenarios to run.
        solver: The method, as for ``--solver``. Default ``"pseudoflow"``.
        tonnage: The pit is the best one found of this many tonnes of rock.
        min_bottom_width: Every part of the pit's floors lies in a square this wide.

    Raises:
        InputError: The file or an option cannot be used.

    Example:
        >>> import pitviz
        >>> solution = pitviz.solve("demo", slopes={0: 42, 180: 48}, factors=[0.6, 1])
        >>> solution.proven_optimal
        True
        >>> solution.shells[0].tonnes < solution.pit.tonnes
        True
    """
    from pitviz.api.solving import prepare

    options = Options(
        source={"grid": grid, "block_size": block_size, "columns": columns, "value": value},
        slopes=slopes,
        tolerance=tolerance,
        levels=levels,
        edges=edges,
        missing=missing,
        factors=factors,
        bound=bound,
        slope_column=slope_column,
        audit=audit,
        solver=solver,
        limits={"tonnage": tonnage, "min_bottom_width": min_bottom_width},
    )
    return Solution(prepare(_input(model), settings, options, scenario=scenario).finish())


def design_pit(
    model: str | PathLike[str],
    /,
    *,
    settings: str | PathLike[str] | Mapping[str, Any] | None = None,
    scenario: str | None = None,
    bench_height: float | str | None = None,
    face_angle: float | str | None = None,
    berm: float | str | None = None,
    ramp_width: float | None = None,
    ramp_grade: float | None = None,
    search: bool | None = None,
) -> DesignedPit:
    """Turn the final pit into benches and a haul ramp, as ``pitviz design`` does.

    It is a study-level design, for an engineer to review. A layout that was saved with the study
    is used as it is, unless the pit, the benches or the ramp are changed here.

    Args:
        model: A block model's file, a .pitviz study, or ``"demo"`` for the synthetic deposit.
        settings: A TOML file or a mapping, with any sections of a study. The design's other
            settings go in ``"design"``.
        scenario: Which of a study's scenarios to run.
        bench_height: The height from one berm to the next.
        face_angle: The angle of each bench's face, in degrees. Default 70.
        berm: The least width of each berm. By default it is what keeps the dip.
        ramp_width: The whole width of the road. Default 25 m, and 0 gives benches alone.
        ramp_grade: The grade of the road, in percent. Default 10.
        search: Search for the best layout, even if the study has saved one.

    Raises:
        InputError: The file or an option cannot be used, or no such design is possible.
    """
    from pitviz.api.solving import prepare

    benches = {"bench_height": bench_height, "face_angle": face_angle, "berm": berm}
    options = Options(design={**benches, "ramp_width": ramp_width, "ramp_grade": ramp_grade})
    job = prepare(_input(model), settings, options, scenario=scenario)
    return DesignedPit(job.designing(bool(search)).finish())


def _input(model: str | PathLike[str]) -> str:
    """Make a path absolute, so that ``save`` still knows the input after a change of folder."""
    return DEMO if isinstance(model, str) and model == DEMO else str(Path(model).absolute())


def pattern(
    *,
    slopes: float | Mapping[float, float] | Iterable[tuple[float, float]] | str | None = None,
    tolerance: float | tuple[float, float] | str | None = None,
    levels: int | None = None,
    block_size: Sequence[float] | None = None,
) -> Pattern:
    """Build the minimum search pattern (Giannini 1990, §2.4), with the options of ``solve``.

    Blocks are cubes unless ``block_size`` says otherwise.

    Example:
        >>> import pitviz
        >>> found = pitviz.pattern(slopes=45, tolerance=4)
        >>> found.arcs, found.max_level, found.offsets[0]
        (13, 2, (1, 0, 0))
    """
    from pitviz.optimize.slopes.pattern import minimum_search_pattern

    options = Options(
        slopes=slopes, tolerance=tolerance, levels=levels, source={"block_size": block_size}
    )
    found = minimum_search_pattern(*options.pattern_inputs())
    offsets = tuple((level, east, north) for level, east, north in found.offsets.tolist())
    return Pattern(arcs=found.arcs, max_level=found.max_level, offsets=offsets)

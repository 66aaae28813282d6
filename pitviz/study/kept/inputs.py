"""What each kind of run depends on. A kept run is used only if all of that is the same."""

from dataclasses import replace
from functools import lru_cache
from pathlib import Path

import numpy as np

from pitviz.model.settings.naming import USUAL_NAMING
from pitviz.model.settings.pit_design import USUAL_DESIGN
from pitviz.model.settings.presentation import Presentation
from pitviz.model.settings.ranges import NO_RANGES
from pitviz.model.settings.risk import Risk
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import FILE_SETTINGS, FIRST_SCENARIO, Study
from pitviz.study.file.linked_files import Digests, RunKind, digests_of, linked_files
from pitviz.study.kept.packing import fingerprint
from pitviz.study.result import Result
from pitviz.study.stages.risk_figures import pushbacks_of, risk_inputs
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress


def schedule_inputs(result: Result) -> object:
    """Return all that the search for a schedule depends on.

    Every setting counts unless it is cleared here, so a new one cannot be forgotten. Proposed
    pushbacks can change with the fixed cost, so those that are followed count by their cells.
    """
    plan = replace(result.plan, capital=0.0, fixed_cost=0.0, period_fixed_factors=())
    study = replace(result.study, others=(), name=FIRST_SCENARIO, presentation=Presentation())
    study = replace(study, plan=plan, risk=Risk(), naming=USUAL_NAMING, bound=False, audit=False)
    study = replace(study, ranges=NO_RANGES, design=USUAL_DESIGN, layout=None)
    pushbacks = result.pits_of("pushbacks") if plan.follow_pushbacks else None
    followed = None if pushbacks is None else pushbacks.numbers
    return study, followed, _pit_found(result, result.final_shell)


def key_of(kind: RunKind, result: Result, digests: Digests, progress: Progress) -> str:
    """Return the fingerprint of all that this kind of run depends on.

    A risk run holds for any plan, but tells most about the pushbacks and the capital that it was
    made for. So its key ends with those, after a dash, and runs for two plans are both kept.
    The result must be the last of its run, and ``digests`` those of its model's files.
    """
    study = replace(result.study, source=_by_content(result.study.source, digests), others=())
    for section, name in FILE_SETTINGS:
        if section != "risk" or kind == "risk":  # A schedule does not read the realisations.
            study = _with_digests(study, section, name, progress)
    result = replace(result, study=study)
    if kind == "schedule":
        return fingerprint((kind, schedule_inputs(result)))
    inputs = kind, study.source, risk_inputs(result), _pit_found(result, None)
    made_for = pushbacks_of(result), result.plan.reprices, study.risk
    return f"{fingerprint(inputs)}-{fingerprint(made_for)[:16]}"


def have_same_inputs(key: str, other: str) -> bool:
    return key.partition("-")[0] == other.partition("-")[0]


def _pit_found(result: Result, shell: int | None) -> object:
    """Return a pit's cells and totals, which show if the same settings have come to mean more.

    The totals are rounded, because another computer may differ in their last digits.
    """
    pit = result.figures_of(shell)
    totals = [f"{total:.8g}" for total in (pit.value, pit.size, pit.ore)]
    return result.model.grid.shape, np.packbits(result.cells_in(shell)), totals


def _by_content(source: Source, digests: Digests) -> Source:
    """Name the files by their contents, so that a study can move. A suffix may choose a reader."""
    names = {
        str(link): digests[link] + path.suffix.lower()
        for link, path in linked_files(source).items()
    }
    return replace(source, **names)  # type: ignore[arg-type]


def _with_digests(study: Study, section: str, name: str, progress: Progress) -> Study:
    settings = getattr(study, section)
    digests = tuple(_digest(Path(path), progress) for path in getattr(settings, name))
    return replace(study, **{section: replace(settings, **{name: digests})})


def _digest(path: Path, progress: Progress) -> str:
    progress(f"Checking {path.name}", None)
    try:
        status = path.stat()
        return _digest_at(path, (status.st_size, status.st_mtime_ns, status.st_ctime_ns))
    except (OSError, InputError):
        return "unreadable"  # No run can be made from such a file, so none matches.


@lru_cache(maxsize=16_384)
def _digest_at(path: Path, stamp: tuple[int, ...]) -> str:
    """Return a file's digest, which is taken again only when its size or its times change."""
    return digests_of(Source(str(path)))["path"] + path.suffix.lower()

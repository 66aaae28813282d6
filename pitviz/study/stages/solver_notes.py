"""The remarks that say where pseudoflow ran in place of the study's own solver."""

from pitviz.model.caveats import Caveat, remark
from pitviz.model.settings.study import Study
from pitviz.model.solver_names import SOLVERS
from pitviz.optimize.solver_choice import SolverChoice


def unused_solver(study: Study, work: str, brief: str = "") -> tuple[Caveat, ...]:
    """Remark that this work, such as "the risk", is done by pseudoflow, unless that was chosen.

    ``brief`` names the work in the headline, if its own words are too many.
    """
    if study.solver == "pseudoflow":
        return ()
    text = f"The solver {SOLVERS[study.solver]} was not used for {work}. Pseudoflow was."
    return (remark(f"Pseudoflow: {brief or work.removeprefix('the ')}", text),)


def shell_solver_notes(study: Study) -> tuple[Caveat, ...]:
    """Remark that the shells are exact, if the study's solver is not."""
    return () if study.solver == study.exact_solver else unused_solver(study, "the shells")


def replaced_solver(study: Study, choice: SolverChoice, work: str) -> tuple[Caveat, ...]:
    """Remark on any part of this work that the solver refused."""
    if not choice.was_replaced:
        return ()
    brief = f"{work.split()[-1].removesuffix('s')} search"
    return unused_solver(study, f"the parts of {work} that are too large for it", brief)

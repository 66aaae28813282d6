"""Loading the compiled kernels ahead of the work, and compiling them on the first run."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import replace

import numpy as np

from pitviz.model.grid import Grid
from pitviz.model.settings.slopes import Slopes
from pitviz.model.zone_map import ZoneMap
from pitviz.optimize.bound.bound import find_bound
from pitviz.optimize.constrained.bottom_width import Widener
from pitviz.optimize.integer_values import ScaledValues
from pitviz.optimize.pit import solve_pit
from pitviz.optimize.shells.solve import solve_shells
from pitviz.optimize.slopes.pattern import minimum_search_pattern
from pitviz.optimize.slopes.precedence import GridPrecedence
from pitviz.optimize.verify.certificate import proves
from pitviz.optimize.verify.slope_audit import audit_slopes
from pitviz.optimize.verify.zoned_rules import Tables, ZonedRules
from pitviz.optimize.warm_start.two_sided_solve import TwoSidedSolver
from pitviz.optimize.zones.zoned_precedence import ZonedPrecedence
from pitviz.optimize.zones.zoned_solve import ZonedSolver
from pitviz.support.errors import Cancelled
from pitviz.support.progress import Progress, silent
from pitviz.valuation.block_values import BlockValues, Margins

COMPILING = "Compiling the optimizer (first run only)"
_SIDE = 5  # cells
_loaded: set[str] = set()


def load_pattern(progress: Progress) -> None:
    _load("pattern", lambda precedence, values: None, progress)


def load_solver(progress: Progress) -> None:
    def solve(precedence: GridPrecedence, values: ScaledValues) -> None:
        solve_shells(precedence, values, solve_pit(precedence, values, silent), [0.5, 0.7], silent)

    _load("solver", solve, progress)


def load_guesses(progress: Progress) -> None:
    """Load the kernels that only a large model, or one that is solved again, needs."""

    def solve(precedence: GridPrecedence, values: ScaledValues) -> None:
        cells, places = precedence.region(values.ore(1.0), silent)
        TwoSidedSolver(precedence.arcs, precedence.lattice, 2).solve(
            places, values.at(1.0, cells), "", silent
        )
        solve_pit(precedence, values, silent, earlier=solve_pit(precedence, values, silent))

    _load("guesses", solve, progress)


def load_economics(progress: Progress) -> None:
    ones = np.ones(1)
    priced = replace(BlockValues.of_rock(ones), margins=Margins(-ones, [3 * ones], [ones]))
    _load("economics", lambda precedence, values: ScaledValues(priced), progress)


def load_bound(progress: Progress) -> None:
    _load("bound", lambda precedence, values: find_bound(precedence, values, silent), progress)


def load_method(solver: str, progress: Progress) -> None:
    """Load the kernels of the solver that has this name."""
    _load(
        solver, lambda precedence, values: solve_pit(precedence, values, silent, solver), progress
    )


def load_zones(progress: Progress) -> None:
    def solve(_: GridPrecedence, values: ScaledValues) -> None:
        zone_map, size = _two_zones(), (1.0, 1.0, 1.0)
        patterns = [minimum_search_pattern(rose, size) for rose in zone_map.roses]
        ground = np.full((_SIDE,) * 2, _SIDE)
        zoned = ZonedPrecedence(zone_map, patterns, size, ground, True, silent)
        cells, places = zoned.region(values.ore(1.0), silent)
        ZonedSolver(zoned, always_guesses=True).solve(places, values.at(1.0, cells), "", silent)
        pit = solve_pit(zoned, values, silent, earlier=solve_pit(zoned, values, silent))
        tables = Tables(*zoned.grid.columns)
        rules = ZonedRules(tables, zone_map.numbers, ground, 0 * ground, zoned.forbidden)
        proves(pit.as_nest(), values.at, rules, silent)

    _load("zones", solve, progress)


def load_width(progress: Progress) -> None:
    def widen(precedence: GridPrecedence, values: ScaledValues) -> None:
        grid, ground = Grid((_SIDE,) * 3), np.full((_SIDE,) * 2, _SIDE)
        widener = Widener(precedence, grid, ground, values, 2.0, False, silent)
        widener.widened(solve_pit(precedence, values, silent).mined, may_grow=True)

    _load("width", widen, progress)


def load_audit(progress: Progress) -> None:
    def audit(precedence: GridPrecedence, values: ScaledValues) -> None:
        mined = solve_pit(precedence, values, silent).mined
        zoned = _two_zones()
        for zone_map in (zoned, replace(zoned, roses=zoned.roses[:1] * 2)):
            audit_slopes(Grid((_SIDE,) * 3), zone_map, mined, np.ones_like(mined))

    _load("audit", audit, progress)


def _two_zones() -> ZoneMap:
    roses = Slopes(levels=3), Slopes(((0.0, 50.0),), levels=3)
    return ZoneMap(("", ""), roses, (np.indices((_SIDE,) * 3)[0] % 2).astype(np.uint8))


def _load(
    name: str, work: Callable[[GridPrecedence, ScaledValues], object], progress: Progress
) -> None:
    """Load kernels, once for each name, by doing the work on a small cube.

    The cube has a rich block, a block that just breaks even, and some air.
    """
    if name in _loaded:
        return
    progress("Loading the optimizer", None)
    base = np.full((_SIDE,) * 3, -1.0)
    base[-3, 2, 2], base[-2, -1, 0] = 100.0, 3.0
    values = BlockValues.of_rock(base.ravel())
    with _reporting_compilation(progress):
        pattern = minimum_search_pattern(Slopes(levels=3), (1.0, 1.0, 1.0))
        ground = np.full((_SIDE, _SIDE), _SIDE)
        ground[0, 0] -= 1
        work(GridPrecedence(pattern, ground, _SIDE, False, silent), ScaledValues(values))
    _loaded.add(name)
    progress("Loading the optimizer", None)


@contextmanager
def _reporting_compilation(progress: Progress) -> Iterator[None]:
    # All of numba is imported, since another thread may be importing it too.
    import numba

    event, thread = numba.core.event, threading.get_ident()

    class Listener(event.Listener):  # type: ignore[misc, name-defined]
        def on_start(self, _: object) -> None:
            # The next job would only have to compile again, so a cancel waits for the end.
            if threading.get_ident() == thread:
                with suppress(Cancelled):
                    progress(COMPILING, None)

        def on_end(self, _: object) -> None:
            pass

    with event.install_listener("numba:compile", Listener()):
        yield

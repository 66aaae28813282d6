"""The search for a schedule, which bounds it, rounds it and then improves it."""

import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import count
from typing import NamedTuple

import numpy as np

from pitviz.planning.schedule.annealing import Annealer
from pitviz.planning.schedule.horizon import with_horizon
from pitviz.planning.schedule.initial_order import rank_blocks
from pitviz.planning.schedule.lp_bound import Fractional, Relaxation
from pitviz.planning.schedule.problem import Problem
from pitviz.planning.schedule.rounding import fill_periods
from pitviz.support.arrays import FloatArray, IntArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress

_CONVERGED = 1e-6  # A value within this share of the bound has reached it.
_BOUNDING = 0.6  # the share of the time limit that the LP bound may take
# Each thread starts a long round at one of these heats. A short round starts cooler, since it has
# no time to cool from them.
_HEATS = (2.5, 7.0)
_SWEEPS = 100  # The first round of annealing has this many. Each has about four times the last.
_SETTLED = 1e-4  # A very long round that gains under this share of the bound is the last.
_ROUNDING = 1e-12  # A bound allows for rounding errors of this share of all the values.
_LONG = 20_000  # the sweeps that make a round long


class Found(NamedTuple):
    problem: Problem  # with the periods that the search has settled on
    periods: IntArray  # by node
    npv: float
    upper_bound: float
    is_converged: bool  # whether the bound is the LP's


class _OutOfTime(Exception):
    pass


def find_schedules(
    problem: Problem, seconds: float, aggregate: int, progress: Progress
) -> Iterator[Found]:
    """Yield the best schedule so far after each step of the search, if it meets every limit.

    The first step is made whatever the time limit. If no schedule meets the limits, this raises.
    """
    _check_totals(problem)
    if not len(problem.values):
        none = np.zeros(0, dtype=np.int64)
        yield Found(with_horizon(problem, none), none, 0.0, 0.0, True)
        return
    search = _Search(problem, seconds, progress)
    problem, rounding = search.problem, _ROUNDING * float(abs(problem.values).sum())
    for task in ([None], search.relax(aggregate), search.anneal()):
        for _ in task:
            if not search.miss:
                bound = search.bound + rounding
                yield Found(problem, search.best, search.npv, bound, search.is_converged)
    if search.miss:
        used = problem.used(search.best)
        raise _unmet(problem, search.misses(search.best), "No schedule was found that meets", used)


class _Search:
    def __init__(self, problem: Problem, seconds: float, progress: Progress) -> None:
        """Rank the blocks, which gives the periods, a first schedule and a first bound."""
        self._seconds, self._progress, self._start = seconds, progress, time.monotonic()
        self._rankings = rank_blocks(problem, progress)
        firsts = [
            fill_periods(problem, times.clip(max=problem.periods - 0.5), times, False)
            for times, _ in self._rankings
        ]
        self.problem = problem = with_horizon(problem, min(firsts, key=lambda own: own.max()))
        ceilings = np.min([ranking.ceilings for ranking in self._rankings], axis=0)
        self.bound = float(-np.diff(problem.discounts, append=0) @ ceilings[: problem.periods])
        self.best: IntArray = np.full(len(problem.values), problem.periods)
        self.miss = np.inf if problem.mines_all else float(self.misses(self.best).sum())
        self.npv, self.is_converged = 0.0, False
        for first in firsts:
            self._offer(first.clip(max=problem.periods))

    def misses(self, periods: IntArray) -> FloatArray:
        """Return the share by which a schedule misses each limit, as [resource, period]."""
        problem, used = self.problem, self.problem.used(periods)
        over = np.maximum(used - problem.upper, problem.lower - used)
        return np.where(
            over > 1e-10 * abs(used), over / np.maximum(abs(used), over).clip(1e-300), 0
        )

    def relax(self, aggregate: int) -> Iterator[None]:
        problem, whole = self.problem, aggregate == 1

        def report(task: str, share: float | None) -> None:
            self._progress(task, self._spent)
            if self._spent > _BOUNDING:
                raise _OutOfTime

        coarse = problem if whole else problem.aggregated(aggregate)
        relaxation, least = Relaxation(coarse, report), np.inf
        ends = np.arange(1, coarse.periods + 1)[:, None]
        relaxation.split_by(
            np.rint(2 * (r.times / aggregate - ends)).clip(-2, 2).astype(int) + 2
            for r in self._rankings
        )
        if problem.mines_all:  # With the best schedule among the groups, the first LP is feasible.
            relaxation.split_by([self.best // aggregate < ends])
        with suppress(_OutOfTime):
            while True:
                fractional = relaxation.solve()
                self._round(fractional, aggregate)
                bound, closure = relaxation.bound(fractional.prices)
                least = min(least, bound)
                self.bound = min(self.bound, least) if whole else self.bound
                is_done = least - fractional.value <= _CONVERGED * abs(least) + 1e-9
                self.is_converged = is_done and whole
                if is_done and fractional.shortfalls.max(initial=0) > 1e-6 and whole:
                    raise _unmet(
                        problem,
                        fractional.shortfalls * (fractional.shortfalls > 1e-6),
                        "No schedule can meet",
                        None,
                    )
                yield
                if is_done:
                    break
                relaxation.split_by([closure])
            if not whole:  # Only a closure over the real periods bounds the real problem.
                period = np.arange(problem.periods) // aggregate
                prices = fractional.prices[:, period] * problem.discounts / coarse.discounts[period]
                with suppress(InputError):  # If it is too large, the first bound stands.
                    self.bound = min(self.bound, Relaxation(problem, report).bound(prices)[0])
                yield

    def anneal(self) -> Iterator[None]:
        annealer = Annealer(self.problem)

        def goes_on() -> bool:
            self._progress("Improving the schedule", self._spent)
            return self._spent < 1

        with ThreadPoolExecutor(len(_HEATS), "pitviz-schedule") as threads:
            sweeps = float(_SWEEPS)
            for turn in count():
                before, began = (self.miss, self.npv), self._spent
                runs = [
                    threads.submit(
                        annealer.improve,
                        self.best,
                        heat * min(sweeps / _LONG, 1) ** 0.5,
                        int(sweeps),
                        turn * len(_HEATS) + at,
                        goes_on,
                    )
                    for at, heat in enumerate(_HEATS)
                ]
                for run in runs:
                    self._offer(run.result())
                self._shorten()
                yield
                close = _SETTLED * abs(self.bound)
                is_settled = (
                    sweeps > 10 * _LONG and self.miss >= before[0] and self.npv - before[1] <= close
                )
                is_best = not self.miss and self.bound - self.npv <= _CONVERGED * abs(self.bound)
                # This many more rounds like the last would fit in the time that is left.
                fits = (1 - self._spent) / max(self._spent - began, 1e-9)
                if is_settled or is_best or fits < 1:
                    return
                sweeps *= 4 if fits > 8 else min(0.95 * fits, 8)

    @property
    def _spent(self) -> float:
        return min((time.monotonic() - self._start) / self._seconds, 1.0)

    def _round(self, fractional: Fractional, aggregate: int) -> None:
        times = (1 - fractional.shares).sum(axis=0) * aggregate
        for wait in (False, True):
            self._offer(fill_periods(self.problem, times, self._rankings[-1].times, wait))

    def _shorten(self) -> None:
        """Try ending sooner, since annealing can leave a few blocks in late periods alone."""
        is_mined = self.best < self.problem.periods
        if is_mined.any() and not self.problem.lags.any():
            for last in range(int(self.best[is_mined].max()) - 1, -1, -1):
                self._offer(np.where(is_mined, np.minimum(self.best, last), self.best))

    def _offer(self, periods: IntArray) -> None:
        """Keep this schedule if it misses the limits by less, or equally and is worth more."""
        if self.problem.mines_all and periods.max() == self.problem.periods:
            return
        miss, npv = float(self.misses(periods).sum()), self.problem.npv(periods)
        if (-miss, npv) > (-self.miss, self.npv):
            self.best, self.miss, self.npv = periods, miss, npv


def _check_totals(problem: Problem) -> None:
    """Refuse lower limits that are above the upper ones, or that ask for more than there is."""
    for name, use, lower, upper in zip(
        problem.names, problem.uses, problem.lower, problem.upper, strict=True
    ):
        if (lower > upper).any():
            at = int((lower > upper).argmax())
            raise InputError(
                f"In period {at + 1} the least {name}, {lower[at]:,.0f}, is above its limit of "
                f"{upper[at]:,.0f}. Change one of them."
            )
        there = float(use.clip(0).sum())
        if (use >= 0).all() and (is_short := lower.clip(0).cumsum() > there * (1 + 1e-12)).any():
            at = int(is_short.argmax())
            raise InputError(
                f"No schedule can meet the least {name} of {lower[at]:,.0f} in period {at + 1}: "
                f"there is only {there:,.0f} in all. Lower it, or use fewer periods."
            )


def _unmet(problem: Problem, misses: FloatArray, cause: str, used: FloatArray | None) -> InputError:
    period, resource = np.argwhere(misses.T > 0)[0].tolist()
    name, lower, upper = (
        problem.names[resource],
        problem.lower[resource, period],
        problem.upper[resource, period],
    )
    is_over = not np.isfinite(lower) or (used is not None and used[resource, period] > upper)
    limit = f"limit on {name} of {upper:,.0f}" if is_over else f"least {name} of {lower:,.0f}"
    return InputError(
        f"{cause} the {limit} in period {period + 1} within the other limits. "
        "Relax it for that period, or raise the mining capacity."
    )

"""The kept runs of a study, and which of them fit a result."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import NamedTuple, get_args

from pitviz.model.caveats import caution
from pitviz.model.settings.study import Study
from pitviz.study.file.linked_files import Digests, LatestRuns, RunKind
from pitviz.study.kept.inputs import have_same_inputs, key_of
from pitviz.study.kept.packing import pack, size_of
from pitviz.study.plan_result import Schedule, ScheduleRun
from pitviz.study.result import Result
from pitviz.study.risk_result import RiskResult
from pitviz.study.scenarios import names_in
from pitviz.study.stages.risk_figures import risk_under
from pitviz.study.stages.schedule_figures import measure_schedule
from pitviz.support.progress import Progress
from pitviz.support.size_limits import MAX_SPARE_BYTES, MAX_SPARE_RUNS

KINDS: tuple[RunKind, ...] = get_args(RunKind)
FIELDS: dict[RunKind, str] = {"schedule": "schedule", "risk": "risk_result"}  # those of a Result
RUN_NOUNS = {"schedule": "schedule", "risk": "risk run"}


@dataclass(frozen=True, eq=False)
class KeptRun:
    key: str  # the fingerprint of all that it depends on
    found: ScheduleRun | RiskResult
    merit: tuple[float, ...]  # Of two runs with one key, the better has the greater merit.

    @classmethod
    def of(cls, key: str, found: Schedule | RiskResult) -> "KeptRun":
        if isinstance(found, Schedule):
            return cls(key, found.run, (found.cash_flow.present_value, -found.run.upper_bound))
        parts = found.investment, found.by_aversion, *found.frontier
        return cls(key, found, (sum(part is not None for part in parts),))

    @property
    def kind(self) -> RunKind:
        return "schedule" if isinstance(self.found, ScheduleRun) else "risk"

    @cached_property
    def size(self) -> int:
        return size_of(self)

    @cached_property
    def packed(self) -> bytes:
        return pack(self)

    def onto(self, result: Result) -> Result:
        """Return a result of the same key with this run, under its capital and fixed cost."""
        if isinstance(self.found, ScheduleRun):
            return replace(result, schedule=measure_schedule(result, self.found))
        return replace(result, risk_result=risk_under(result, self.found))


class Restored(NamedTuple):
    """A result with the kept runs that fit it."""

    result: Result
    keys: Mapping[RunKind, str]  # for each kind that is kept: its run's, or else the result's own


@dataclass(frozen=True, eq=False)
class KeptRuns:
    """An immutable set of runs. Those that are no scenario's latest are spares, for undo."""

    by_key: Mapping[str, KeptRun] = field(default_factory=dict)  # the least recently used first
    latest: LatestRuns = field(default_factory=dict)  # These may be out of date.
    fault: str = ""  # why any of the latest runs is not here

    def adding(self, run: KeptRun, scenario: str) -> "KeptRuns":
        """Make a run the scenario's latest, and forget the oldest spares if there are too many."""
        latest = {**self.latest, (scenario, run.kind): run.key}
        runs = {key: other for key, other in self.by_key.items() if key != run.key} | {run.key: run}
        spares = [other for key, other in runs.items() if key not in latest.values()]
        # The newest spare stays however large it is, so that one step can always be undone.
        while len(spares) > MAX_SPARE_RUNS or sum(s.size for s in spares[:-1]) > MAX_SPARE_BYTES:
            del runs[spares.pop(0).key]
        return replace(self, by_key=runs, latest=latest)

    def using(self, keys: Collection[str], scenario: str) -> "KeptRuns":
        """Make any runs of these keys the scenario's latest."""
        runs = self
        for run in filter(None, map(self.by_key.get, keys)):
            if self.latest.get((scenario, run.kind)) != run.key:
                runs = runs.adding(run, scenario)
        return runs

    def copied(self, scenario: str, name: str) -> "KeptRuns":
        """Give a scenario's latest runs to its copy, or to its new name."""
        latest = {owner: key for owner, key in self.latest.items() if owner[0] != name}
        own = {(name, kind): key for (owner, kind), key in latest.items() if owner == scenario}
        return replace(self, latest=latest | own)

    def of(self, study: Study) -> "KeptRuns":
        """Return the runs to save, without those of deleted scenarios.

        A run that could not be read is still named, since its store may yet be found.
        """
        names, held = names_in(study), self.by_key
        latest = {at: key for at, key in self.latest.items() if at[0] in names}
        deleted = set(self.latest.values()).difference(latest.values())
        return KeptRuns({key: run for key, run in held.items() if key not in deleted}, latest)

    def kinds_of(self, scenario: str) -> tuple[RunKind, ...]:
        """Return the kinds of which the scenario has a run, for whatever settings."""
        return tuple(kind for kind in KINDS if self.latest.get((scenario, kind)) in self.by_key)

    def restore(
        self,
        result: Result,
        digests: Digests,
        progress: Progress,
        wanted: Sequence[RunKind] = KINDS,
    ) -> Restored:
        """Add the runs that fit a result, and note those that are out of date or lost.

        The result must be the last of its run. It keeps any run that it has already.
        """
        scenario, kinds = result.study.name, {run.kind for run in self.by_key.values()}
        keys: dict[RunKind, str] = {}
        for kind in wanted:
            if getattr(result, FIELDS[kind]) is not None:
                continue
            if kind in kinds:
                keys[kind] = key_of(kind, result, digests, progress)
            if kind in keys and (run := self._fitting(keys[kind], scenario, kind)) is not None:
                keys[kind], result = run.key, run.onto(result)
            elif kind in self.kinds_of(scenario):
                result = replace(result, outdated=(*result.outdated, kind))
            elif (scenario, kind) in self.latest:
                lost = caution("A saved run was lost", self.fault)
                warnings = tuple(dict.fromkeys((*result.warnings, lost)))
                result = replace(result, lost=(*result.lost, kind), warnings=warnings)
        return Restored(result, keys)

    def _fitting(self, key: str, scenario: str, kind: RunKind) -> KeptRun | None:
        """Return a run with these inputs: that of this key, the scenario's own, or the newest."""
        keys = key, self.latest.get((scenario, kind), ""), *reversed(list(self.by_key))
        fits = (other for other in keys if other in self.by_key and have_same_inputs(key, other))
        return self.by_key.get(next(fits, ""))

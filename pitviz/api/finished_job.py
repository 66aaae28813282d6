"""A job's result with the runs that were kept with its study, and the files that it gives."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from pitviz.export import format_of, write
from pitviz.export.media.graphics import NO_OPENGL, REMEDY, can_draw
from pitviz.export.options import DEFAULT_OPTIONS, ExportOptions
from pitviz.model.pit_series import SERIES
from pitviz.study.file.linked_files import Digests, RunKind
from pitviz.study.kept.runs import FIELDS, KeptRuns
from pitviz.study.result import Result
from pitviz.support.progress import Progress, silent


class FinishedJob(NamedTuple):
    result: Result
    kept: tuple[RunKind, ...]  # the result's runs that were read, and not made by this job
    runs: KeptRuns
    digests: Digests  # those of the model's files, if they have been taken

    @classmethod
    def of(
        cls,
        result: Result,
        runs: KeptRuns,
        digests: Digests,
        progress: Progress,
        kinds: Sequence[RunKind],
    ) -> "FinishedJob":
        whole, keys = runs.restore(result, digests, progress, kinds)
        kept = tuple(kind for kind, key in keys.items() if key in runs.by_key)
        notes = [note for kind in kept for note in getattr(whole, FIELDS[kind]).notes]
        whole = replace(whole, warnings=(*whole.warnings, *notes))
        return cls(whole, kept, runs.using(keys.values(), result.study.name), digests)

    def write(
        self, path: Path, progress: Progress = silent, options: ExportOptions = DEFAULT_OPTIONS
    ) -> str:
        """Write a file. Return a sentence on what had to be left out of it, or else ""."""
        group, runs = format_of(path).group, self.runs.of(self.result.study)
        options = replace(options, digests=self.digests, runs=runs)
        is_data = group in ("Blocks", "Surfaces")
        write(self._for_data(options) if is_data else self.result, path, progress, options)
        if format_of(path).extension == ".pdf" and not can_draw():
            return f"{path.name} has no 3D views. {NO_OPENGL} {REMEDY}"
        if group != "Study":
            return ""
        from pitviz.study.kept.store import save_runs  # It needs pydantic.

        return save_runs(runs, path)

    def _for_data(self, options: ExportOptions) -> Result:
        """Leave out the kept runs whose surfaces were not asked for.

        Scripts read the rows and the layers, which must not change with what lies beside a study.
        """
        series = (SERIES[key] for key in options.surfaces or () if key in SERIES)
        asked = {each.found_at.partition(".")[0] for each in series}
        unasked: dict[str, Any] = {FIELDS[k]: None for k in self.kept if FIELDS[k] not in asked}
        return replace(self.result, **unasked)

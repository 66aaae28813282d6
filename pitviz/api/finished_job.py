"""A job's result with the runs that were kept with its study, and the files that it gives."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from pitviz.api.recorded_design import RecordedDesign, is_wanted_in
from pitviz.export import format_of, write
from pitviz.export.media.graphics import NO_OPENGL, REMEDY, can_draw
from pitviz.export.options import DEFAULT_OPTIONS, DESIGN_SURFACE, ExportOptions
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
    recorded: RecordedDesign | None = None  # None until an export asks for the study's design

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

    def with_design(self, progress: Progress) -> "FinishedJob":
        """Design the pit, and record in the study the layout that was found."""
        from pitviz.study.stages.pit_design import designed  # It needs shapely.

        result = designed(self.result, progress)
        assert result.design is not None
        study = replace(result.study, layout=result.design.layout)
        return self._replace(result=replace(result, study=study))

    def ready_for(
        self, paths: Sequence[Path], progress: Progress, options: ExportOptions
    ) -> "FinishedJob":
        """Make the study's recorded design, if any of these exports holds it."""
        result = self.result
        if result.design is not None or self.recorded is not None:
            return self
        if not any(is_wanted_in(path, result.study, options) for path in paths):
            return self
        return self._replace(recorded=RecordedDesign.of(result, options, progress))

    def write(
        self, path: Path, progress: Progress = silent, options: ExportOptions = DEFAULT_OPTIONS
    ) -> str:
        """Write a file. Return a sentence on what had to be left out of it, or else ""."""
        group, runs = format_of(path).group, self.runs.of(self.result.study)
        options = replace(options, digests=self.digests, runs=runs)
        result = self._for_data(options) if group in ("Blocks", "Surfaces") else self.result
        faults = []
        if result.design is not None:
            options = _of_the_design(path, options)
        elif is_wanted_in(path, result.study, options):
            recorded = self.recorded or RecordedDesign.of(self.result, options, progress)
            result = recorded.onto(result)
            if recorded.fault:
                faults.append(f"{path.name} does not show the pit design. {recorded.fault}")
        write(result, path, progress, options)
        if format_of(path).extension == ".pdf" and not can_draw():
            faults.append(f"{path.name} has no 3D views. {NO_OPENGL} {REMEDY}")
        if group != "Study":
            return " ".join(faults)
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


def _of_the_design(path: Path, options: ExportOptions) -> ExportOptions:
    """Return the options with the design as the subject of whatever they leave open."""
    chosen = format_of(path)
    if chosen.takes_shell:
        return replace(options, surfaces=options.surfaces or (DESIGN_SURFACE,), follows_design=True)
    is_one_view = chosen.extension in (".png", ".glb", ".html") or options.film == "orbit"
    if is_one_view and (options.view, options.shell, options.subject) == (None, None, None):
        return replace(options, show=(*options.show, "design"))
    return options

"""Turning an input, its settings and options into a result, for the API and the command line."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from os import PathLike
from pathlib import Path
from typing import Any, NamedTuple

from pitviz.api.bare_choice import BareChoice
from pitviz.api.declared_options import with_outlines_read
from pitviz.api.finished_job import FinishedJob
from pitviz.api.options import Options
from pitviz.api.recorded_design import searched_for
from pitviz.model.caveats import Caveat, caution
from pitviz.model.settings.limits import Limits
from pitviz.model.settings.source import DEMO, STUDY_SUFFIX, Source
from pitviz.model.settings.study import Study
from pitviz.study.file.linked_files import Digests, RunKind, digests_of, linked_files, relink
from pitviz.study.kept.inputs import key_of
from pitviz.study.kept.runs import FIELDS, KINDS, KeptRun, KeptRuns
from pitviz.study.result import Result
from pitviz.study.runner import run
from pitviz.study.scenarios import switched
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress, silent

Settings = str | PathLike[str] | Mapping[str, Any]


class Analysis(NamedTuple):
    """The slow work that adds a schedule or a risk run to a result."""

    kind: RunKind
    work: Callable[[Result, Progress], Result]


class Job(NamedTuple):
    """A study that is ready to run, with the files that it came from."""

    study: Study
    study_file: Path | None
    digests: Digests
    settings_files: tuple[Path, ...]
    notes: tuple[Caveat, ...]
    bare_choice: BareChoice | None = None  # It is set if the options may renumber its shells.
    fits_layout: bool = False  # whether the study has a layout, and still has its settings
    makes_design: bool = False

    @property
    def inputs(self) -> list[Path]:
        """Every file that the job reads, which an export must not overwrite."""
        return [
            *linked_files(self.study.source).values(),
            *self.settings_files,
            *self.study.extra_files,
        ]

    def designing(self, search: bool) -> "Job":
        """Return the job that also designs the pit. It searches unless the saved layout fits."""
        layout = self.study.layout if self.fits_layout and not search else None
        return self._replace(study=replace(self.study, layout=layout), makes_design=True)

    def run(self, progress: Progress = silent) -> Result:
        return self._run(progress)[0]

    def finish(
        self, progress: Progress = silent, analysis: Analysis | None = None, saves: bool = False
    ) -> FinishedJob:
        """Run the study, add the runs that were kept with it, and make any slow analysis anew.

        With ``saves``, the analysis's own run is kept too, so that it can be saved.
        """
        # The model is hashed now, since its file could change during a long search.
        needs_digests = saves and self.study_file is None
        before = digests_of(self.study.source, progress) if needs_digests else None
        result, digests = self._run(progress)
        digests, runs = digests or before or {}, KeptRuns()
        if self.study_file is not None:
            from pitviz.study.kept.store import load_runs  # It needs pydantic.

            runs = load_runs(self.study_file)
        kinds = [kind for kind in KINDS if analysis is None or kind != analysis.kind]
        finished = FinishedJob.of(result, runs, digests, progress, kinds)
        if analysis is None:
            return finished.with_design(progress) if self.makes_design else finished
        key = key_of(analysis.kind, result, digests, progress) if saves else None
        result, runs = analysis.work(finished.result, progress), finished.runs
        if key is not None:
            made = KeptRun.of(key, getattr(result, FIELDS[analysis.kind]))
            runs = runs.adding(made, result.study.name)
        return finished._replace(result=result, runs=runs)

    def _run(self, progress: Progress) -> tuple[Result, Digests]:
        study, notes = self.study, list(self.notes)
        digests: Digests = {}
        if self.study_file is not None:
            source, digests, moved = relink(study.source, self.digests, self.study_file, progress)
            study, notes = replace(study, source=source), notes + moved
        if self.bare_choice is not None:
            study = self.bare_choice.recorded_in(study, progress)
        result = run(study, progress)
        model = replace(result.model, files=(*result.model.files, *self.settings_files))
        return replace(result, model=model, warnings=(*notes, *result.warnings)), digests


def prepare(
    path: str,
    settings: Settings | None,
    options: Options,
    model: str | None = None,
    scenario: str | None = None,
) -> Job:
    """Make the job for an input. Options override the settings, which override the input's own.

    ``model`` gives the new place of a study's model.
    """
    study, study_file, files = Study(Source(path)), None, []
    digests: Digests = {}
    if path == DEMO or Path(path).suffix.lower() == STUDY_SUFFIX:
        # This is imported only when needed, because pydantic is slow to load.
        from pitviz.study.file.loading import demo_study, load_study

        study_file = None if path == DEMO else Path(path)
        study, digests = (demo_study(), {}) if study_file is None else load_study(study_file)
    if model is not None:
        if study_file is None:
            raise InputError("--model gives a study its model, and the input is not a study.")
        study = replace(study, source=replace(study.source, path=model))
    if scenario is not None:
        study = switched(study, str(scenario))
    bare, laid_out = BareChoice.of(study), study
    study = bare.marked
    if settings is not None:
        from pitviz.study.file.loading import lay_over, read_tables

        if isinstance(settings, Mapping):
            name, tables = "The settings", _as_toml(settings)
        else:
            files.append(Path(settings).absolute())
            name, tables = files[0].name, read_tables(files[0])
        study = lay_over(study, name, tables)
        if "layout" in tables.get("design", ()):  # It goes with the settings that bring it.
            laid_out = study
    limits, notes = with_outlines_read(Limits, options.limits)
    study = replace(options, limits=limits).over(study)
    notes += options.warnings(study)
    if options.value and study.economics is not None:
        study = replace(study, economics=None)
        notes.append(
            caution(
                "Economics were not used",
                f"Blocks are valued by {options.value}, so the economics were not used.",
            )
        )
    study, bare_choice = bare.left_in(study)
    return Job(
        study,
        study_file,
        digests,
        (*files, *options.outline_files, *filter(None, [study_file])),
        tuple(notes),
        bare_choice,
        study.layout is not None and searched_for(study) == searched_for(laid_out),
    )


def _as_toml(setting: Any) -> Any:
    if isinstance(setting, Mapping):
        return {key: _as_toml(part) for key, part in setting.items()}
    if isinstance(setting, PathLike):
        return str(Path(setting).absolute())
    return [_as_toml(part) for part in setting] if isinstance(setting, list | tuple) else setting

"""Saving a study."""

from pathlib import Path

from pitviz.export.options import ExportOptions
from pitviz.model.settings.study import Study
from pitviz.study.file.linked_files import Digests, LatestRuns, digests_of, linked_files
from pitviz.study.file.saving import study_text
from pitviz.study.result import Result
from pitviz.support.atomic_write import replacing
from pitviz.support.progress import Progress


def write_study(result: Result, path: Path, progress: Progress, options: ExportOptions) -> None:
    digests = options.digests or digests_of(result.study.source, progress)
    latest = options.runs.latest if options.runs else None
    text = study_text(result.saved_study, digests, path.parent, latest)
    path.write_text(text, encoding="utf-8")


def save_study(study: Study, digests: Digests, path: Path, runs: LatestRuns | None = None) -> None:
    """Save a study. Unlike an export, this may replace the file that the study came from."""
    with replacing(path, linked_files(study.source).values()) as draft:
        draft.write_text(study_text(study, digests, path.parent, runs), encoding="utf-8")

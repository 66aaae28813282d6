"""From a source to its model: parse the file, then reblock, pad and cover it."""

from dataclasses import replace
from pathlib import Path

from pitviz.model.block_model import BlockModel
from pitviz.model.settings.source import DEMO, MINELIB_SUFFIXES, Source
from pitviz.readers import read_stack
from pitviz.readers.formats.bare_values import read_bare
from pitviz.readers.formats.minelib.instance import read_minelib
from pitviz.readers.formats.registry import load_table, table_settings
from pitviz.readers.formats.stacked_realisations import mean_model
from pitviz.readers.prepare.padding import pad
from pitviz.readers.prepare.reblocking import reblock
from pitviz.readers.prepare.sanity_warnings import sanity_warnings
from pitviz.readers.table import Table
from pitviz.readers.table_to_model import build_model
from pitviz.readers.text.decoding import Report
from pitviz.support.errors import MissingSettingError
from pitviz.support.progress import Progress


class Reader:
    """Keeps the last file's table, so that correcting a setting need not parse it again."""

    def __init__(self) -> None:
        self.table: Table | None = None
        self._loaded: Source | None = None

    def read(self, source: Source, progress: Progress, needs_value: bool) -> BlockModel:
        if source.realisations is not None and source.path != DEMO:
            return mean_model(read_stack(source, progress, needs_value))
        model = self._as_listed(source, progress, needs_value)
        if source.reblock not in (None, (1, 1, 1)):
            model = reblock(model, source.reblock or (1, 1, 1), progress)
        if source.pad:
            model = pad(model, source.pad)
        if source.topography is not None:
            from pitviz.readers.prepare.topography import under_topography

            model = under_topography(model, source, progress)
        return replace(model, warnings=(*model.warnings, *sanity_warnings(model, source)))

    def read_unvalued(self, source: Source, progress: Progress) -> tuple[BlockModel, str]:
        """Also a model with no clear value column, and then why it has none."""
        try:
            return self.read(source, progress, needs_value=True), ""
        except MissingSettingError as lack:
            if lack.setting != "value" or source.value is not None:
                raise
            return self.read(source, progress, needs_value=False), lack.cause

    def _as_listed(self, source: Source, progress: Progress, needs_value: bool) -> BlockModel:
        if source.path == DEMO:
            from pitviz.readers.formats.demo import demo_model

            return demo_model(source, progress)
        path = Path(source.path)
        report = Report(progress, f"Reading {path.name}")
        report(0.0)
        if path.suffix.lower() in MINELIB_SUFFIXES:
            return read_minelib(path, source, report, needs_value)
        if table_settings(source) != self._loaded:
            self.table = self._loaded = None
            self.table, self._loaded = load_table(source, report), table_settings(source)
        if self.table is None:
            return read_bare(path, source, report)
        return build_model(self.table, source, report, needs_value)

"""Reading the model that a source names, then reblocking, padding and adding its topography."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np

from pitviz.model.block_model import BlockModel
from pitviz.model.caveats import caution
from pitviz.model.settings.source import DEMO, Source
from pitviz.readers.columns.grades import SGEMS_CODES
from pitviz.readers.formats.recognition import format_of
from pitviz.readers.formats.registry import Format, resolve
from pitviz.readers.formats.stacked_realisations import (
    UnlikeRealisations,
    mean_model,
    stacked_models,
)
from pitviz.readers.prepare.cutting import cut_by_ground, under_level_ground
from pitviz.readers.prepare.padding import pad
from pitviz.readers.prepare.reblocking import reblock
from pitviz.readers.prepare.sanity_warnings import sanity_warnings, seems_ore_only
from pitviz.readers.table import Table
from pitviz.readers.table_to_model import build_model
from pitviz.readers.text.decoding import Report
from pitviz.support.errors import MissingSettingError
from pitviz.support.progress import Progress


class Reader:
    """A reader that keeps the last table, so that correcting a setting need not parse it again."""

    def __init__(self) -> None:
        self.table: Table | None = None
        self._format: Format | None = None
        self._loaded: Source | None = None

    def read(self, source: Source, progress: Progress, needs_value: bool) -> BlockModel:
        if source.realisations is not None and source.path != DEMO:
            model = _mean_of_stack(source, progress, needs_value)
        else:
            model = self.read_blocks(source, progress, needs_value)
        is_bare = model.graph is None and model.topography is None and not source.has_ground
        model = replace(
            model, selectivity=source.selectivity, lacks_ground=is_bare and seems_ore_only(model)
        )
        warnings = tuple(sanity_warnings(model, source))
        if source.is_reblocked:
            model = reblock(model, source.reblock or (1, 1, 1), progress)
        if source.pad:
            model = pad(model, source.pad)
        if source.ground_level is not None:
            model = cut_by_ground(under_level_ground(model, source.ground_level), source)
        elif source.topography is not None:
            from pitviz.readers.prepare.topography import under_topography

            model = cut_by_ground(under_topography(model, source, progress), source)
        return replace(model, warnings=tuple(dict.fromkeys((*model.warnings, *warnings))))

    def read_unvalued(self, source: Source, progress: Progress) -> tuple[BlockModel, str]:
        """Read the model even if no column is clearly its block value.

        Return the model, and why it has no value column. That text is empty if it has one.
        """
        try:
            return self.read(source, progress, needs_value=True), ""
        except MissingSettingError as lack:
            if lack.setting != "value" or source.value is not None:
                raise
            return self.read(source, progress, needs_value=False), lack.cause

    def read_blocks(
        self, source: Source, progress: Progress, needs_value: bool, keeps_air: bool = False
    ) -> BlockModel:
        if source.path == DEMO:
            from pitviz.readers.formats.demo import demo_model

            return demo_model(source, progress)
        path = Path(source.path)
        report = Report(progress, f"Reading {path.name}")
        report(0.0)
        if self._format is None or _table_settings(source, self._format) != self._loaded:
            self.table = self._loaded = None
            self._format = format_of(source, "blocks")
            if self._format.table:
                self.table = resolve(self._format.table)(path, source, report)
            self._loaded = _table_settings(source, self._format)
        if self.table is not None:
            return build_model(self.table, source, report, needs_value, keeps_air=keeps_air)
        model: BlockModel = resolve(self._format.model)(path, source, report, needs_value)
        return model


def _mean_of_stack(source: Source, progress: Progress, needs_value: bool) -> BlockModel:
    def stack(keeps_air: bool) -> Iterator[BlockModel]:
        return stacked_models(
            source,
            lambda part: Reader().read_blocks(part, progress, needs_value, keeps_air),
            progress,
        )

    try:
        return mean_model(stack(keeps_air=False))
    except UnlikeRealisations:
        # Air that weighs nothing can be averaged with rock. A code for no data cannot.
        if not all(map(_has_only_weightless_air, stack(keeps_air=True), stack(keeps_air=False))):
            raise
    model = mean_model(stack(keeps_air=True))
    note = caution(
        "Air was averaged with rock",
        f"{model.name}: the realisations differ in their air, so it was averaged with the rock.",
    )
    return replace(model, warnings=(*model.warnings, note))


def _has_only_weightless_air(listed: BlockModel, rock: BlockModel) -> bool:
    is_air = ~np.isin(listed.cells, rock.cells)
    if listed.tonnes is None or listed.tonnes[is_air].any():
        return False
    return not (listed.value_columns and np.isin(listed.values[is_air], SGEMS_CODES).any())


def _table_settings(source: Source, row: Format | None) -> Source:
    """Return only the settings that decide a file's format and its table."""
    if row is not None and row.name.startswith("OMF"):
        return source  # The columns' roles decide how a parent's totals are shared out.
    return Source(
        source.path,
        grid=source.grid,
        block_size=source.block_size,
        columns=source.columns,
        axes=source.axes,
        part=source.part,
        encoding=source.encoding,
        decimal=source.decimal,
    )

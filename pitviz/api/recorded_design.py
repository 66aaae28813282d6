"""The design that a study records: when its layout still serves, and which exports ask for it."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

from pitviz.export import format_of
from pitviz.export.media.design_need import needs_design
from pitviz.export.options import DESIGN_SURFACE, ExportOptions
from pitviz.model.settings.declaration import settings_of
from pitviz.model.settings.pit_design import Design
from pitviz.model.settings.presentation import DESIGN_LAYERS
from pitviz.model.settings.study import Study
from pitviz.study.design_result import PitDesign
from pitviz.study.result import Result
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress

# These settings are laid over a layout, so they need no new search.
_PINS = ("exit", "start", "direction", "switchbacks", "inset")


def searched_for(study: Study) -> object:
    """Return the settings of the pit, the benches and the ramp, which a layout is found for."""
    declared, plan = settings_of(Design), study.plan
    design = replace(study.design, **{name: declared[name].default for name in _PINS})
    followed = plan if design.pushback else design.shell or plan.final_shell
    pit = study.source, study.problem, study.limits, study.solver == "dp"
    return design, pit, followed and (followed, study.nesting)


def names_design(options: ExportOptions) -> bool:
    """Return whether the options themselves ask for the design, and not only a saved view."""
    is_shown = any(layer in options.show for layer in DESIGN_LAYERS)
    return is_shown or options.film == "ramp" or DESIGN_SURFACE in (options.surfaces or ())


def check_has_design(study: Study, options: ExportOptions) -> None:
    if study.layout is None and names_design(options):
        raise InputError(
            "There is no pit design to export, because the study has saved none. "
            "Make one with pitviz design, which takes the same options."
        )


def is_wanted_in(path: Path, study: Study, options: ExportOptions) -> bool:
    """Return whether this export holds the design, if the study has one."""
    chosen = format_of(path)
    if chosen.takes_shell:
        return DESIGN_SURFACE in (options.surfaces or ())
    return needs_design(chosen.extension, study, options)


class RecordedDesign(NamedTuple):
    """A study's design, made for the exports that show it and kept out of all else."""

    design: PitDesign | None
    fault: str = ""  # why it could not be made

    @classmethod
    def of(cls, result: Result, options: ExportOptions, progress: Progress) -> "RecordedDesign":
        """Lay the study's layout again. A failure stops only an export that names the design."""
        if result.study.layout is None:
            return cls(None, "The study has saved none.")
        from pitviz.study.stages.pit_design import designed  # It needs shapely.

        try:
            return cls(designed(result.planned or result, progress).design)
        except InputError as error:
            if names_design(options):
                raise
            return cls(None, str(error))

    def onto(self, result: Result) -> Result:
        """Return the result with the design, or else without the layout that could not be laid."""
        planned = result.planned and self.onto(result.planned)
        if self.design is None:
            return replace(result, study=replace(result.study, layout=None), planned=planned)
        warnings = (*result.warnings, *self.design.notes)
        return replace(result, design=self.design, warnings=warnings, planned=planned)

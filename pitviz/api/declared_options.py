"""Laying options over the plan, the limits or the risk, as their declarations say."""

from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any

from pitviz.model.settings.declaration import Section, Setting, settings_of, with_settings
from pitviz.model.settings.kinds import Outlines
from pitviz.model.settings.notation import reading
from pitviz.support.errors import InputError


def section_over(values: Section, given: Mapping[str, Any]) -> Section:
    """Return the section with the given options. An option that is None was not given."""
    declared = settings_of(values.__class__)
    changes = {
        name: _parse(declared[name], value) for name, value in given.items() if value is not None
    }
    for name, value in changes.items():
        for other in declared[name].replaces:
            if value and changes.get(other):
                raise InputError(
                    f"{declared[name].flag} and {declared[other].flag} cannot both be used. "
                    "Give one of them."
                )
    return with_settings(values, **changes)


def unused_options(values: Any, given: Mapping[str, Any]) -> Iterator[str]:
    """Yield a warning for each option that was given without a setting that it needs."""
    declared = settings_of(values.__class__)
    for name, value in given.items():
        needs = declared[name].needs
        is_set = value is not None and getattr(values, name)
        if is_set and needs and not any(getattr(values, other) for other in needs):
            others = " or ".join(declared[other].flag for other in needs)
            yield f"{declared[name].flag} has no effect without {others}."


def outline_files(section: type[Any], given: Mapping[str, Any]) -> list[Path]:
    """Return the files of polygons that the given options name."""
    return [
        Path(path).absolute()
        for name, paths in given.items()
        if isinstance(settings_of(section)[name].kind, Outlines)
        for path in paths or ()
    ]


def _parse(declared: Setting, given: Any) -> Any:
    if isinstance(declared.kind, Outlines):
        from pitviz.readers.geometry.outlines import read_polygons

        return tuple(polygon for name in given for polygon in read_polygons(Path(name)))
    with reading(given, f"the {declared.noun}", declared.kind.expected):
        return declared.kind.parse(given)

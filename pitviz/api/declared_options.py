"""Laying options over a section of declared settings, such as the plan."""

import re
from collections.abc import Iterable, Iterator, Mapping
from pathlib import Path
from typing import Any, NamedTuple

from pitviz.model.caveats import Caveat, caution, remark
from pitviz.model.polygons import Polygon
from pitviz.model.settings.declaration import Section, Setting, settings_of, with_settings
from pitviz.model.settings.kinds import Outlines
from pitviz.model.settings.notation import reading
from pitviz.support.errors import InputError


class _ReadOutlines(NamedTuple):
    polygons: tuple[Polygon, ...]
    notes: list[Caveat]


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


def unused_options(values: Any, given: Mapping[str, Any]) -> Iterator[Caveat]:
    """Yield a warning for each option that was given without a setting that it needs."""
    declared = settings_of(values.__class__)
    for name, value in given.items():
        needs = declared[name].needs
        is_set = value is not None and getattr(values, name)
        if is_set and needs and not any(getattr(values, other) for other in needs):
            others = " or ".join(declared[other].flag for other in needs)
            yield caution(
                "An option has no effect", f"{declared[name].flag} has no effect without {others}."
            )


def outline_files(section: type[Any], given: Mapping[str, Any]) -> list[Path]:
    """Return the files of polygons that the given options name."""
    return [
        _file_and_layers(text)[0].absolute()
        for name, texts in given.items()
        if isinstance(settings_of(section)[name].kind, Outlines)
        for text in texts or ()
    ]


def with_outlines_read(
    section: type[Any], given: Mapping[str, Any]
) -> tuple[dict[str, Any], list[Caveat]]:
    """Return the options with their files of outlines read, and what there is to say of those."""
    declared = settings_of(section)
    read = {
        name: _read_outlines(declared[name], texts)
        for name, texts in given.items()
        if texts is not None and isinstance(declared[name].kind, Outlines)
    }
    return {**given, **read}, [note for outlines in read.values() for note in outlines.notes]


def _read_outlines(declared: Setting, texts: Iterable[str]) -> _ReadOutlines:
    from pitviz.readers.geometry.linework import role_of
    from pitviz.readers.geometry.outlines import read_outlines

    polygons, notes = [], []
    for path, layers in map(_file_and_layers, texts):
        found = read_outlines(path, layers=layers, role=role_of(declared.name))
        polygons += found.polygons()
        said = f"{declared.label}: {found.summary()}", *found.notes
        notes += [remark("How outlines were read", text) for text in said]
    return _ReadOutlines(tuple(polygons), notes)


def _file_and_layers(text: str) -> tuple[Path, str | None]:
    """Split ``site.dxf:A,B`` into the file and its layers."""
    parts = re.fullmatch(r"(.+?\.\w+):(.+)", str(text))
    if parts is None or Path(text).is_file():
        return Path(text), None
    return Path(parts[1]), parts[2]


def _parse(declared: Setting, given: Any) -> Any:
    if isinstance(declared.kind, Outlines):
        is_read = isinstance(given, _ReadOutlines)
        return (given if is_read else _read_outlines(declared, given)).polygons
    with reading(given, f"the {declared.noun}", declared.kind.expected):
        return declared.kind.parse(given)

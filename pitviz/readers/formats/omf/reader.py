"""Opening an OMF file of either version, and reading the elements that are asked for."""

import zipfile
import zlib
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

import numpy as np
import polars as pl

from pitviz.model.caveats import ChooseGround, remark
from pitviz.model.settings.source import Source
from pitviz.model.units import METRES
from pitviz.readers.columns.known_names import distinct
from pitviz.readers.columns.roles import listing
from pitviz.readers.formats.catalogue.row import OMF_1
from pitviz.readers.formats.omf import version1, version2
from pitviz.readers.formats.omf.blocks import block_table
from pitviz.readers.formats.omf.meshes import linework_of, surface_of
from pitviz.readers.formats.omf.project import Damaged, Element, Geometry, Mesh, Project
from pitviz.readers.formats.registry import EXPORTS, Content
from pitviz.readers.geometry.linework import Linework, not_lines
from pitviz.readers.geometry.surfaces import Surface, Units
from pitviz.readers.gridding.grid_header import length_unit_named
from pitviz.readers.ground.parts import choose_parts, which_part
from pitviz.readers.table import Table, quoted
from pitviz.readers.text.decoding import Report
from pitviz.support.errors import InputError, MissingSettingError

# What a file that breaks the format makes Python, numpy and polars raise.
_FAULTS = (
    *(ArithmeticError, AttributeError, LookupError, TypeError, ValueError, RuntimeError),
    *(EOFError, OSError, zipfile.BadZipFile, zlib.error),
    *(pl.exceptions.PolarsError, pl.exceptions.PanicException),
)


def read_omf(path: Path, source: Source, report: Report) -> Table:
    with _opened(path, report) as project:
        if not project.models:
            raise _lacks(path, project, "blocks")
        named, wanted = _named(project.models), source.part or None
        if wanted not in named and (wanted is not None or len(named) > 1):
            cause = f"no block model {quoted(wanted)}" if wanted else "more than one block model"
            remedy = f"Choose with --part from {listing(named)}."
            raise MissingSettingError(f"{path.name} has {cause}.", remedy, "part", tuple(named))
        blocks = named[wanted or next(iter(named))].load()
        return replace(block_table(path.name, blocks, project.unit, source), parts=tuple(named))


def read_omf_surface(path: Path, part: str | None, report: Report) -> Surface:
    with _opened(path, report) as project:
        named = _named([*project.surfaces, *project.lines, *project.points])
        if not named:
            raise _lacks(path, project, "surface")
        # Lines and points are taken for the ground unasked only if there is no surface.
        likely = list(named)[: len(project.surfaces) or None]
        chosen = likely if not part and len(likely) == 1 else _chosen(path.name, named, part)
        surface = surface_of(path.name, {name: named[name].load() for name in chosen})
    warnings = surface.warnings
    if not part and (others := [name for name in named if name not in chosen]):
        taken = f"{path.name}: {quoted(chosen[0])} was taken for the ground"
        warnings = (
            remark(
                "One surface was chosen",
                f"{taken}, and not {listing(others)}.",
                ChooseGround(tuple(named)),
            ),
            *warnings,
        )
    unit = length_unit_named(project.unit)
    return surface._replace(warnings=warnings, units=Units(METRES[unit] if unit else None))


def read_omf_outlines(path: Path, report: Report) -> Linework:
    with _opened(path, report) as project:
        if not project.lines:
            raise _lacks(path, project, "outlines")
        drawn = linework_of({name: lines.load() for name, lines in _named(project.lines).items()})
    others = {"surfaces": len(project.surfaces), "sets of points": len(project.points)}
    counts = {kind: count for kind, count in others.items() if count}
    return drawn._replace(warnings=not_lines(path.name, counts))


def omf_contents(path: Path, report: Report) -> tuple[Content, ...]:
    """Return what the file could be read as, without unpacking any of its arrays."""
    with _opened(path, report) as project:
        if project.models or not (project.surfaces or project.lines or project.points):
            return ("blocks",)
        return ("surface",) if project.surfaces or not project.lines else ("surface", "outlines")


@contextmanager
def _opened(path: Path, report: Report) -> Iterator[Project]:
    """Yield the file's project, and turn whatever its faults raise into an ``InputError``."""
    try:
        with path.open("rb") as file, np.errstate(all="ignore"):
            version = version1 if file.peek(4).startswith(OMF_1) else version2
            yield version.open_project(path, file, report)
    except InputError:
        raise
    except (Damaged, *_FAULTS) as fault:
        how = f": {fault}" if isinstance(fault, Damaged) and str(fault) else ""
        raise InputError(
            f"{path.name} is a damaged or cut-off OMF file{how}. Export it again."
        ) from None


def _lacks(path: Path, project: Project, wanted: Content) -> InputError:
    kinds = {
        "a block model": project.models,
        "a surface": project.surfaces,
        "lines": project.lines,
        "points": project.points,
    }
    held = " and ".join(kind for kind, elements in kinds.items() if elements)
    lacking = {"blocks": "block model", "surface": "surface", "outlines": "lines"}[wanted]
    if not held:
        return InputError(f"{path.name} is an OMF file with nothing in it. {EXPORTS[wanted]}")
    remedy = EXPORTS[wanted]
    if wanted == "blocks" and project.surfaces:
        remedy = "If it is the ground, open the model first, and give it as the topography."
    return InputError(f"{path.name} holds {held}, but no {lacking}. {remedy}")


def _named(elements: Sequence[Element[Geometry]]) -> dict[str, Element[Geometry]]:
    return dict(zip(distinct(element.name for element in elements), elements, strict=True))


def _chosen(file: str, named: dict[str, Element[Mesh]], part: str | None) -> list[str]:
    """Return the elements that ``part`` names. A composite stands for all that it holds."""
    groups = [group for element in named.values() for group in element.groups if group not in named]
    try:
        listed = choose_parts(file, "surface", dict.fromkeys([*named, *groups]), part)
    except MissingSettingError as lack:
        cause = (
            lack.cause if part else f"{file} has more than one element that could be the ground."
        )
        raise which_part(cause, list(named)) from None
    wanted = set(listed).intersection(groups)
    return [name for name in named if name in listed or wanted.intersection(named[name].groups)]

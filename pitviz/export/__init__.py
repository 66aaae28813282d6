"""Writing results to files, in the format that the extension names. Internal."""

from collections.abc import Iterable
from contextlib import ExitStack
from importlib import import_module
from pathlib import Path
from typing import Literal, NamedTuple

from pitviz.export.media.graphics import can_draw, check_graphics
from pitviz.export.options import (
    DEFAULT_OPTIONS,
    DESIGN_SURFACE,
    SINGLE_SURFACES,
    ExportOptions,
    Subject,
)
from pitviz.readers.geometry.companions import beside, companions_of
from pitviz.study.result import Result
from pitviz.support.atomic_write import check_target, replacing
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress, silent

__all__ = [
    "FORMATS",
    "ExportOptions",
    "Format",
    "check_export",
    "files_written",
    "format_of",
    "write",
]

# A GIF is kept to this many pixels, because its palette is chosen with every frame in memory.
_MAX_GIF_SIDE = 1280
_SURPAC = "geometry.surpac.write_surpac"


class Format(NamedTuple):
    extension: str  # lower case, with its dot
    description: str
    group: Literal["Blocks", "Tables", "Surfaces", "Presentation", "Study"]
    # The writer is named as module.function and imported on use, since some take seconds to load.
    writer: str
    layers: bool = False  # whether it can hold several surfaces, and bench outlines
    # Whether it is one of Surpac's pair. The writer then gets a draft for each file, by its path.
    is_paired: bool = False

    @property
    def takes_surfaces(self) -> bool:
        """Whether ``surfaces`` and ``smooth`` of the options apply."""
        return self.group == "Surfaces"

    @property
    def takes_shell(self) -> bool:
        """Whether it holds the data of one pit, which ``shell`` of the options chooses."""
        return self.group in ("Blocks", "Tables", "Surfaces")

    @property
    def needs_opengl(self) -> bool:
        """Whether it is nothing but the 3D view. A report can do without its views."""
        return self.extension in (".png", ".mp4", ".gif")

    @property
    def is_document(self) -> bool:
        """Whether it is read by a client, and so is about the final pit unless told otherwise."""
        return self.extension in (".pdf", ".html")


FORMATS = (
    Format(".csv", "Blocks with their pit and shell", "Blocks", "data.block_rows.write_csv"),
    Format(".parquet", "Blocks as Parquet", "Blocks", "data.block_rows.write_parquet"),
    Format(".xlsx", "Result tables for Excel", "Tables", "data.excel.write_workbook"),
    Format(".dxf", "DXF surfaces", "Surfaces", "geometry.writers.write_dxf", layers=True),
    Format(".obj", "Wavefront OBJ surfaces", "Surfaces", "geometry.writers.write_obj", layers=True),
    Format(".stl", "STL surface", "Surfaces", "geometry.writers.write_stl"),
    Format(".vtp", "VTK surfaces", "Surfaces", "geometry.writers.write_vtp", layers=True),
    Format(
        ".omf", "Open Mining Format surfaces", "Surfaces", "geometry.writers.write_omf", layers=True
    ),
    Format(".dtm", "Surpac DTM and strings", "Surfaces", _SURPAC, layers=True, is_paired=True),
    Format(".str", "Surpac bench strings", "Surfaces", _SURPAC, layers=True, is_paired=True),
    Format(".pdf", "Report", "Presentation", "report.chapters.write_report"),
    Format(".html", "Web page with the pit in 3D", "Presentation", "media.web_page.write_web_page"),
    Format(".png", "Picture", "Presentation", "media.picture.write_picture"),
    Format(".mp4", "Film", "Presentation", "media.film.write_film"),
    Format(".gif", "Animation", "Presentation", "media.film.write_film"),
    Format(".glb", "3D model for slides", "Presentation", "media.gltf.write_glb"),
    Format(".pitviz", "Study with all its settings", "Study", "study_file.write_study"),
)


def check_export(
    path: Path, inputs: Iterable[Path], options: ExportOptions = DEFAULT_OPTIONS
) -> None:
    """Raise ``InputError`` now for what would stop ``write`` after a long solve."""
    _check_options(format_of(path), path, options)
    kept = [file for given in inputs for file in (given, *companions_of(given))]
    for file in files_written(path):
        check_target(file, kept)
    if format_of(path).needs_opengl:
        check_graphics()


def files_written(path: Path) -> list[Path]:
    """Return every file that an export to ``path`` writes, with that one first.

    A .dtm needs its .str. A .str takes along a .dtm that is there already, which would otherwise
    be left to number the wrong points.
    """
    if path.suffix.lower() == ".dtm":
        return [path, beside(path, f"{path.stem}.str") or path.with_suffix(".str")]
    if path.suffix.lower() == ".str" and (dtm := beside(path, f"{path.stem}.dtm")):
        return [path, dtm]
    return [path]


def write(
    result: Result,
    path: Path,
    progress: Progress = silent,
    options: ExportOptions = DEFAULT_OPTIONS,
) -> None:
    """Write the whole file, or raise and leave ``path`` as it was."""
    chosen, task = format_of(path), f"Writing {path.name}"
    _check_options(chosen, path, options)
    options.check(len(result.factors), result.bound is not None, result.outer_bound is not None)
    usual: Subject = "final" if chosen.is_document else "pit"
    if options.shell is None and (options.subject or usual) == "final":
        result = result.planned or result
    options = options.with_shell_of(result, usual)
    inputs = (*result.model.files, *result.study.extra_files)
    with ExitStack() as stack:
        drafts = {
            file: stack.enter_context(replacing(file, inputs)) for file in files_written(path)
        }
        progress(task, None)
        # The way to draw must be settled before the writer imports VTK.
        if chosen.needs_opengl:
            check_graphics()
        elif chosen.extension == ".pdf":
            can_draw()
        module, function = chosen.writer.rsplit(".", 1)
        writer = getattr(import_module(f"{__name__}.{module}"), function)
        writer(result, drafts if chosen.is_paired else drafts[path], progress, options)
        progress(task, 1.0)  # This is the last chance to cancel.


def format_of(path: Path) -> Format:
    for known in FORMATS:
        if path.suffix.lower() == known.extension:
            return known
    *others, last = (known.extension for known in FORMATS)
    raise InputError(
        f'"{path.name}" is not a kind of file that pitviz writes. '
        f"End its name with {', '.join(others)} or {last}."
    )


def _check_options(chosen: Format, path: Path, options: ExportOptions) -> None:
    if chosen.extension == ".gif" and max(options.size or (0,)) > _MAX_GIF_SIDE:
        raise InputError(f"A .gif is at most {_MAX_GIF_SIDE} pixels on a side. Export an .mp4.")
    if not chosen.takes_surfaces or chosen.layers:
        return
    kinds = set(options.surfaces or ())
    if options.outlines or len(kinds) > 1 or kinds.difference(SINGLE_SURFACES, [DESIGN_SURFACE]):
        raise InputError(
            f"{path.name} can hold one surface and no outlines. "
            "Choose the pit, a bound or the design alone, or export to .dxf, .obj, .vtp, .omf "
            "or .dtm."
        )

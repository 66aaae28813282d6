"""Asks what an export should hold and where it should go, then writes it."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PIL import Image
from PySide6.QtCore import QObject
from PySide6.QtGui import QImage
from PySide6.QtWidgets import (
    QApplication,
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFormLayout,
    QWidget,
)

from pitviz.export import Format, files_written, write
from pitviz.export.media.design_need import needs_design
from pitviz.export.media.picture import take_picture
from pitviz.export.options import (
    DEFAULT_OPTIONS,
    DESIGN_SURFACE,
    SINGLE_SURFACES,
    ExportOptions,
    parse_size,
)
from pitviz.gui.presenting.presentation_dialogs import CameraDialog, CoverDialog, PitChoice
from pitviz.gui.state.design_keeper import with_design, without_design
from pitviz.gui.state.display import Display
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.viewport.gui_thread import GuiPainter
from pitviz.gui.viewport.view import View
from pitviz.gui.widgets import dialogs
from pitviz.gui.widgets.fields import Choice, check_box
from pitviz.gui.widgets.status import Status
from pitviz.model.pit_series import EXPORTED_SERIES
from pitviz.model.settings.source import STUDY_SUFFIX
from pitviz.study.kept.store import save_runs
from pitviz.study.result import Result
from pitviz.support.atomic_write import replacing
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress


class ExportDialog(QDialog):
    """Asks which pit to export, whether with its design, and which surfaces and walls."""

    def __init__(
        self, parent: QWidget, kind: Format, result: Result, shell: int | None, shows_design: bool
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Export {kind.description}")
        self.setMinimumWidth(360)
        self._kind = kind
        self.pit = PitChoice(result, "The pit or shell that is exported as the pit.")
        self.pit.choose(shell or 0)
        self.surfaces: dict[str, QCheckBox] = {
            "pit": check_box("The pit", checked=True),
            "bound": check_box("The bound", enabled=result.bound is not None),
            "outer": check_box(
                "The outer bound, with its crest" if kind.layers else "The outer bound",
                enabled=result.outer_bound is not None,
            ),
        }
        for key, series in EXPORTED_SERIES.items():
            self.surfaces[key] = check_box(series.export_label, enabled=bool(result.pits_of(key)))
        has_design = result.study.layout is not None
        strings = ", with its toes, crests and ramps" if kind.layers else ""
        self.surfaces[DESIGN_SURFACE] = check_box(f"The design{strings}", enabled=has_design)
        self.design = check_box(
            "With the design",
            "Add the design's figures, or the share of each block that it cuts.\n"
            "The pit is then the one that the design follows.",
        )
        self.design.toggled.connect(self.pit.setDisabled)
        self.walls = Choice(
            "Stepped walls lie exactly on the blocks. Smooth ones cut through the steps.",
            {"Stepped": False, "Smooth": True},
        )
        self.outlines = check_box("The outline of each bench")
        self._buttons = dialogs.button_row(self)

        form = QFormLayout(self)
        form.addRow("Pit", self.pit)
        if kind.takes_surfaces:
            form.addRow("Walls", self.walls)
            for name, box in self.surfaces.items():
                box.clicked.connect(partial(self._tick, name))
                if kind.layers or name in (*SINGLE_SURFACES, DESIGN_SURFACE):
                    form.addRow("Surfaces" if name == "pit" else "", box)
        elif has_design:
            form.addRow("", self.design)
        if kind.layers and not kind.is_paired:  # A Surpac string file always has the outlines.
            form.addRow("Lines", self.outlines)
        form.addRow(self._buttons)
        if has_design and shows_design and kind.takes_surfaces:
            self.surfaces["pit"].setChecked(False)
            self.surfaces[DESIGN_SURFACE].setChecked(True)
        elif has_design and shows_design:
            self.design.setChecked(True)

    def options(self) -> ExportOptions:
        if self.design.isChecked():
            return ExportOptions(follows_design=True)
        surfaces = tuple(name for name, box in self.surfaces.items() if box.isChecked())
        smooth, outlines = self.walls.currentData(), self.outlines.isChecked()
        return self.pit.over(ExportOptions(surfaces, smooth=smooth, outlines=outlines))

    def _tick(self, ticked: str, *_: object) -> None:
        if not self._kind.layers:  # A format without layers holds only one surface.
            for name, box in self.surfaces.items():
                box.setChecked(name == ticked)
        has_any = any(box.isChecked() for box in self.surfaces.values())
        self._buttons.button(QDialogButtonBox.StandardButton.Ok).setEnabled(has_any)


class Exporter(QObject):
    """Runs the exports of the menus, from their dialogs to the written file."""

    def __init__(
        self,
        workspace: Workspace,
        display: Display,
        view: View,
        status: Status,
        chooser: dialogs.Chooser,
    ) -> None:
        super().__init__(workspace)
        self._workspace, self._display, self._view = workspace, display, view
        self._status, self._chooser = status, chooser
        self._painter = GuiPainter(workspace.writer)

    def choose(self, kind: Format) -> None:
        """Ask for the options that this format takes and for a file, then export."""
        result, display = self.finished(), self._display
        if result is None or (kind.needs_opengl and not self._view.confirm_drawn()):
            return
        shell = display.layers.shell if display.series == "shells" else result.final_shell
        has_choice = shell or result.final_shell or result.study.layout
        if kind.group == "Presentation":
            self._ask_presentation(kind, result)
        elif kind.takes_surfaces or (kind.takes_shell and has_choice):
            dialog = ExportDialog(
                self._view.window(), kind, result, shell, display.layers.needs_design
            )
            dialog.accepted.connect(lambda: self._choose_file(kind, dialog.options()))
            dialogs.show(dialog)
        else:
            self._choose_file(kind, DEFAULT_OPTIONS)

    def export(self, path: Path, options: ExportOptions = DEFAULT_OPTIONS) -> None:
        if (result := self.finished()) is None:
            return
        digests = self._workspace.loaded.digests if self._workspace.loaded else None
        runs = self._workspace.keeper.runs.of(result.study)
        options = replace(options, painter=self._painter.paint, digests=digests, runs=runs)
        if options.view is None and not options.follows_design:
            options = options.with_shell_of(result, "final")
        if path.suffix.lower() == ".png":
            options = self._sized(options)

        def work(progress: Progress) -> None:
            write(self._for_export(result, path.suffix, options, progress), path, progress, options)

        if path.suffix.lower() == ".png" and options.size is None and self._view.is_drawn:
            picture = self._view.picture()  # This is the view as the user has set it.

            def work(progress: Progress) -> None:
                with replacing(path, result.model.files) as draft:
                    picture.save(draft, "PNG")

        elif path.suffix.lower() == STUDY_SUFFIX:

            def work(progress: Progress) -> None:
                write(result, path, progress, options)
                if fault := save_runs(runs, path):
                    raise InputError(fault)

        self._workspace.write(work, lambda _: self._status.say(f"Wrote {path}"))

    def copy_picture(self) -> None:
        def copy(picture: Image.Image) -> None:
            pixels, form = picture.convert("RGB").tobytes(), QImage.Format.Format_RGB888
            image = QImage(pixels, *picture.size, 3 * picture.width, form)
            QApplication.clipboard().setImage(image.copy())
            self._status.say("The picture is on the clipboard")

        def take(options: ExportOptions) -> None:
            if (sized := self._sized(options)).size is None:
                copy(self._view.picture())
            elif (result := self.finished()) is not None:
                self._workspace.write(partial(draw, result, sized), copy)

        def draw(result: Result, options: ExportOptions, progress: Progress) -> Image.Image:
            result = self._for_export(result, ".png", options, progress)
            return take_picture(result, progress, options=options)

        if self._view.confirm_drawn() and (finished := self.finished()) is not None:
            self._ask_camera(finished, ".png", {}, take)

    def _sized(self, options: ExportOptions) -> ExportOptions:
        """Give a picture of the screen a size, so that it is drawn anew, if it awaits a design."""
        workspace, frame = self._workspace, self._display.frame
        is_wanted = self._display.layers.needs_design and workspace.study.layout is not None
        is_drawn = frame and frame.result and workspace.designs.is_current(frame.result.design)
        if options.size is not None or not is_wanted or is_drawn:
            return options
        size = self._view.width(), self._view.height()
        return replace(options, size=size, view=options.view or self._view.saved())

    def _for_export(
        self, result: Result, extension: str, options: ExportOptions, progress: Progress
    ) -> Result:
        """Return the result with its design if the export holds that, and otherwise without."""
        is_asked = options.follows_design or DESIGN_SURFACE in (options.surfaces or ())
        is_needed = is_asked or needs_design(extension.lower(), result.study, options)
        if not is_needed or result.study.layout is None:
            return replace(without_design(result), study=result.study)
        return result if result.design else with_design(result, progress)

    def _ask_presentation(self, kind: Format, result: Result) -> None:
        """Ask for the options of a presentation format: a cover, a size or a film's subject."""
        films = {"An orbit": "orbit"}
        films |= {"The shells growing": "shells"} if result.shells else {}
        films |= {"The schedule": "schedule"} if result.schedule else {}
        if result.study.layout is not None and result.study.layout.routes:
            films["A drive down the ramp"] = "ramp"
        films["The saved views" if result.study.presentation.views else "The tour"] = "views"
        if kind.is_document:
            dialog = CoverDialog(self._view.window(), result)
            dialog.accepted.connect(
                lambda: self._workspace.edit(presentation=dialog.presentation())
            )
            dialog.accepted.connect(lambda: self._choose_file(kind, dialog.pit.over()))
            dialogs.show(dialog)
        elif kind.extension == ".glb":
            self._choose_file(kind, ExportOptions(view=self._view.saved()))
        else:
            films = {} if kind.extension == ".png" else films
            self._ask_camera(result, kind.extension, films, partial(self._choose_file, kind))

    def _ask_camera(
        self,
        result: Result,
        extension: str,
        films: dict[str, str],
        take: Callable[[ExportOptions], object],
    ) -> None:
        dialog = CameraDialog(self._view.window(), result, extension, films)

        def accept() -> None:
            size, film = parse_size(dialog.pixels.currentData()), dialog.subject.currentData()
            view = self._view.saved()
            options = ExportOptions(view=view, size=size, film=film, painter=self._painter.paint)
            take(dialog.pit.over(options) if film == "views" else options)

        dialog.accepted.connect(accept)
        dialogs.show(dialog)

    def _choose_file(self, kind: Format, options: ExportOptions) -> None:
        pit = "pit" if options.shell is None else f"shell-{options.shell}"
        if options.follows_design or options.surfaces == (DESIGN_SURFACE,):
            pit = "design"
        name = f"{Path(self._workspace.study.source.path).stem}-{pit}{kind.extension}"
        self._chooser.new("Export", kind.description, name, partial(self._confirm, options))

    def _confirm(self, options: ExportOptions, path: Path) -> None:
        """Ask before replacing the other file of a pair, which the file dialog did not name."""
        export = partial(self.export, path, options)
        if others := [file.name for file in files_written(path)[1:] if file.exists()]:
            dialogs.ask(
                self._view.window(),
                f"{path.name} is written together with {others[0]}, which exists. Replace it?",
                {
                    "Cancel": (dialogs.Role.RejectRole, None),
                    "Replace": (dialogs.Role.DestructiveRole, export),
                },
            )
        else:
            export()

    def finished(self) -> Result | None:
        """Return the result if it is finished and current. Otherwise warn, and return None."""
        result = self._workspace.result
        # Until its solve ends, a result lacks any kept runs that fit it.
        awaits_runs = result and result.outdated and self._workspace.keeper.bare is None
        if (
            result is None
            or result.proven is None
            or (awaits_runs and not result.awaits_plan)
            or not self._workspace.is_current(result)
        ):
            self._workspace.failed.emit(
                "The pit is not up to date. Optimize it, then export again."
            )
            return None
        if result.awaits_plan:  # The file would lack the pushbacks and the NPV, and not say so.
            remedy = "Correct the Plan tab" if self._workspace.has_failed else "Optimize it"
            self._workspace.failed.emit(f"The plan is not up to date. {remedy}, then export again.")
            return None
        if self._workspace.designs.current is None:
            result = without_design(result)
        return replace(result, study=self._workspace.study)

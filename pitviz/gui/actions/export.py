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
from pitviz.export.media.picture import take_picture
from pitviz.export.options import DEFAULT_OPTIONS, SINGLE_SURFACES, ExportOptions, parse_size
from pitviz.gui.presenting.presentation_dialogs import CameraDialog, CoverDialog, PitChoice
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
    """Asks which pit to export and, for a geometry format, which surfaces and walls."""

    def __init__(self, parent: QWidget, kind: Format, result: Result, shell: int | None) -> None:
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
                if kind.layers or name in SINGLE_SURFACES:
                    form.addRow("Surfaces" if name == "pit" else "", box)
        if kind.layers and not kind.is_paired:  # A Surpac string file always has the outlines.
            form.addRow("Lines", self.outlines)
        form.addRow(self._buttons)

    def options(self) -> ExportOptions:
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
        if kind.group == "Presentation":
            self._ask_presentation(kind, result)
        elif kind.takes_surfaces or (kind.takes_shell and (shell or result.final_shell)):
            dialog = ExportDialog(self._view.window(), kind, result, shell)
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
        if options.view is None:
            options = options.with_shell_of(result, "final")
        work: Callable[[Progress], None] = partial(write, result, path, options=options)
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
            if options.size is None:
                copy(self._view.picture())
            elif (result := self.finished()) is not None:
                self._workspace.write(partial(take_picture, result, options=options), copy)

        if self._view.confirm_drawn() and (finished := self.finished()) is not None:
            self._ask_camera(finished, ".png", {}, take)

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
        return replace(result, study=self._workspace.study)

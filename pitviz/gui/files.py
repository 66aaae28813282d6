"""Opening models and exporting results, with their dialogs."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Qt
from PySide6.QtWidgets import QFileDialog, QWidget

from pitviz import export
from pitviz.export.files import replacing
from pitviz.gui.design import Design
from pitviz.gui.source_dialog import SourceDialog
from pitviz.gui.status import Status
from pitviz.gui.view import View
from pitviz.model.errors import MissingSettingError
from pitviz.model.progress import Progress
from pitviz.model.source import DEMO, Source

_MODELS = "Block models (*.csv *.txt *.dat *.gz *.blocks *.upit *.prec);;All files (*)"


class Files(QObject):
    def __init__(self, window: QWidget, design: Design, view: View, status: Status) -> None:
        super().__init__(window)
        self._window, self._design, self._view, self._status = window, design, view, status
        self._folder = Path.cwd()
        design.setting_needed.connect(self._ask)

    def choose_model(self) -> None:
        self._choose(
            QFileDialog(self._window, "Open a block model", filter=_MODELS), self.open_path
        )

    def open_path(self, path: str) -> None:
        self._design.open(Source(path if path == DEMO else str(Path(path).absolute())))

    def open_dropped(self, paths: list[str]) -> None:
        """One model; the files of a MineLib instance may come together."""
        files = sorted((Path(path) for path in paths if path), key=lambda f: f.suffix != ".upit")
        if len({file.with_suffix("") for file in files}) > 1:
            self._design.failed.emit("Several files were dropped. Drop one block model at a time.")
        elif files:
            self.open_path(str(files[0]))

    def edit_source(self) -> None:
        model = self._design.model
        if model is not None:
            self._show_source(self._design.study.source, "", "value", tuple(model.columns))

    def choose_export(self, kind: export.Format) -> None:
        dialog = QFileDialog(
            self._window, "Export", filter=f"{kind.description} (*{kind.extension})"
        )
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(kind.extension)
        dialog.selectFile(f"{Path(self._design.study.source.path).stem}-pit{kind.extension}")
        self._choose(dialog, lambda path: self.export(Path(path)))

    def export(self, path: Path) -> None:
        result = self._design.result
        if result is None or result.proven is None or not self._design.is_current(result):
            self._design.failed.emit("The pit is not up to date. Optimize it, then export again.")
            return
        work: Callable[[Progress], None] = partial(export.write, result, path)
        if path.suffix.lower() == ".png":
            picture = self._view.picture()  # the view as the user has set it

            def work(progress: Progress) -> None:
                with replacing(path, result.model.files) as draft:
                    picture.save(draft, "PNG")

        self._design.write(work, lambda: self._status.say(f"Wrote {path}"))

    def _choose(self, dialog: QFileDialog, take: Callable[[str], object]) -> None:
        def chosen(path: str) -> None:
            self._folder = Path(path).parent
            take(path)

        if dialog.acceptMode() == QFileDialog.AcceptMode.AcceptOpen:
            dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        dialog.setDirectory(str(self._folder))
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.fileSelected.connect(chosen)
        dialog.open()

    def _ask(self, source: Source, lack: MissingSettingError) -> None:
        self._show_source(source, lack.cause, lack.setting, lack.choices)

    def _show_source(
        self, source: Source, cause: str, setting: str, choices: tuple[str, ...]
    ) -> None:
        dialog = SourceDialog(self._window, source, cause, setting, choices)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.accepted.connect(lambda: self._design.open(dialog.source))
        dialog.open()

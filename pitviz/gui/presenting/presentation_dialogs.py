"""The dialogs of saved views, pictures, films and reports."""

from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QDialog,
    QFormLayout,
    QListWidget,
    QListWidgetItem,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from pitviz.export.options import DEFAULT_OPTIONS, ExportOptions
from pitviz.gui.widgets.dialogs import Chooser, button_row
from pitviz.gui.widgets.fields import Choice, Label, icon_button, in_a_row, line_edit
from pitviz.model.settings.presentation import Presentation, SavedView
from pitviz.study.result import Result
from pitviz.support.size_limits import MAX_CAPTION
from pitviz.views.text.pit_names import pit_name

_SIZES = {"Small": (800, 450), "HD": (1280, 720), "Full HD": (1920, 1080), "4K": (3840, 2160)}
_PLACE = Qt.ItemDataRole.UserRole
_IN_VIEWS = "The pit of the tour or the saved views, except those that were saved on another."


class PitChoice(Choice):
    """A list of the pit and its shells. It starts on the final pit."""

    def __init__(self, result: Result, tip: str) -> None:
        shells = {pit_name(result, at): at for at in range(1, len(result.factors) + 1)}
        super().__init__(tip, {pit_name(result, None): 0, **shells})
        self.choose(result.final_shell or 0)

    def over(self, options: ExportOptions = DEFAULT_OPTIONS) -> ExportOptions:
        """Return the options with the chosen pit as their subject."""
        return replace(options, shell=self.currentData() or None, subject="pit")


class PitDialog(QDialog):
    """Asks which pit the saved views show."""

    def __init__(self, parent: QWidget, result: Result) -> None:
        super().__init__(parent)
        self.setWindowTitle("Present")
        self.pit = PitChoice(result, _IN_VIEWS)
        form = QFormLayout(self)
        form.addRow("Pit", self.pit)
        form.addRow(button_row(self))


class ViewsDialog(QDialog):
    """Lets the user reorder, rename and remove the saved views."""

    def __init__(self, parent: QWidget, views: tuple[SavedView, ...]) -> None:
        super().__init__(parent)
        self.setWindowTitle("Saved views")
        self.resize(480, 340)
        self._views, self.list = views, QListWidget()
        self.list.setDragDropMode(QListWidget.DragDropMode.InternalMove)
        for at, view in enumerate(views):
            item = QListWidgetItem(view.caption, self.list)
            item.setData(_PLACE, at)
            item.setFlags(item.flags() | Qt.ItemFlag.ItemIsEditable)
        self.remove = QPushButton("Remove", autoDefault=False)
        self.remove.clicked.connect(lambda: self.list.takeItem(self.list.currentRow()))
        hint = Label("Drag a view to move it. Double-click to change its caption.", "faint")
        column = QVBoxLayout(self)
        for part in (hint, self.list, in_a_row([self.remove, button_row(self)], 1)):
            column.addWidget(part)

    def views(self) -> tuple[SavedView, ...]:
        items = map(self.list.item, range(self.list.count()))
        return tuple(
            replace(self._views[i.data(_PLACE)], caption=i.text()[:MAX_CAPTION]) for i in items
        )


class CameraDialog(QDialog):
    """Asks for the size of a picture, or for the size and subject of a film."""

    def __init__(
        self, parent: QWidget, result: Result, extension: str, films: dict[str, str]
    ) -> None:
        super().__init__(parent)
        self.setWindowTitle("Film" if films else "Picture")
        self.setMinimumWidth(340)
        sizes: dict[str, object] = {} if films else {"As on screen": None}
        offered = list(_SIZES.items())[: 2 if extension == ".gif" else None]
        sizes |= {f"{name}, {across} × {up}": f"{across}x{up}" for name, (across, up) in offered}
        self.pixels, self.subject = Choice("In pixels.", sizes), Choice("What is filmed.", films)
        self.pixels.setCurrentIndex({".gif": 0, ".mp4": 1}.get(extension, 3))
        self.pit = PitChoice(result, _IN_VIEWS)
        self.pit.setEnabled(False)  # Any other film is of the pit on show.
        self.subject.currentIndexChanged.connect(
            lambda: self.pit.setEnabled(self.subject.currentData() == "views")
        )
        form = QFormLayout(self)
        if films:
            form.addRow("Of", self.subject)
        if "views" in films.values():
            form.addRow("Pit", self.pit)
        form.addRow("Size", self.pixels)
        form.addRow(button_row(self))


class CoverDialog(QDialog):
    """Asks for the pit, title, client, logo and paper size of a report or a web page."""

    def __init__(self, parent: QWidget, result: Result) -> None:
        super().__init__(parent)
        shown = result.study.presentation
        self.pit = PitChoice(
            result, "The pit that it describes. The NPV is always the final pit's."
        )
        self.setWindowTitle("For the client")
        self.setMinimumWidth(440)
        self._shown, self._logo = shown, shown.logo
        self.title = line_edit(shown.title, "At the top of the first page.", "Open-pit study")
        self.client = line_edit(shown.client, "Whom it is prepared for.")
        self.paper = Choice("The size of the report's pages.", {"A4": "a4", "Letter": "letter"})
        self.paper.choose(shown.paper)
        self.logo, no_logo = QPushButton(autoDefault=False), icon_button("close", "Remove the logo")
        kinds = "Pictures (*.png *.jpg *.jpeg *.bmp *.gif *.tif *.webp)"
        self.logo.clicked.connect(lambda: Chooser(self).existing("Logo", kinds, self._take_logo))
        no_logo.clicked.connect(lambda: self._take_logo(None))
        self._take_logo(Path(shown.logo) if shown.logo else None)
        form = QFormLayout(self)
        form.addRow("Pit", self.pit)
        for name, field in (("Title", self.title), ("Client", self.client)):
            field.setMaxLength(MAX_CAPTION)
            form.addRow(name, field)
        form.addRow("Logo", in_a_row([self.logo, no_logo], 0))
        form.addRow("Paper", self.paper)
        form.addRow(button_row(self))

    def presentation(self) -> Presentation:
        title, client, paper = self.title.text(), self.client.text(), self.paper.currentData()
        return replace(self._shown, title=title, client=client, logo=self._logo, paper=paper)

    def _take_logo(self, path: Path | None) -> None:
        self._logo = None if path is None else str(path)
        self.logo.setText("Choose…" if path is None else path.name[:40].replace("&", "&&"))

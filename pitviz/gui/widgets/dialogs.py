"""Dialogs that do not block the event loop. Each calls back with its answer."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from html import escape
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import (
    QCheckBox,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QInputDialog,
    QLabel,
    QMessageBox,
    QVBoxLayout,
    QWidget,
)

from pitviz.gui.widgets.fields import in_a_row, scrolling

Role = QMessageBox.ButtonRole
Answers = Mapping[str, tuple[Role, Callable[[], object] | None]]


def show(dialog: QDialog) -> None:
    dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
    dialog.open()


def button_row(
    dialog: QDialog, accept: QDialogButtonBox.StandardButton = QDialogButtonBox.StandardButton.Ok
) -> QDialogButtonBox:
    """Return a row with a button that accepts the dialog, and Cancel."""
    # Made without a parent, it would miss the window's style sheet and take icons.
    buttons = QDialogButtonBox(accept | QDialogButtonBox.StandardButton.Cancel, dialog)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    return buttons


def foot(dialog: QDialog, message: QWidget) -> QWidget:
    """Return a dialog's last row: its message, and OK and Cancel."""
    return in_a_row([message, button_row(dialog)], 0)


def ask(parent: QWidget, question: str, answers: Answers) -> None:
    """Ask a question with a button for each answer. The first answer is the default."""
    box = QMessageBox(QMessageBox.Icon.Question, "pitviz", question, parent=parent)
    box.setTextFormat(Qt.TextFormat.PlainText)
    buttons = {box.addButton(text, role): action for text, (role, action) in answers.items()}
    box.setDefaultButton(next(iter(buttons)))

    def answered() -> None:
        for button, action in buttons.items():
            if action is not None and button is box.clickedButton():
                action()

    box.finished.connect(answered)
    show(box)


def pick(
    parent: QWidget, question: str, choices: Sequence[str], take: Callable[[str], object]
) -> None:
    dialog = QInputDialog(parent)
    dialog.setWindowTitle("pitviz")
    dialog.setLabelText(f"<p>{escape(question)}</p>")
    dialog.setComboBoxItems(list(choices))
    dialog.textValueSelected.connect(take)
    show(dialog)


def pick_several(
    parent: QWidget, question: str, choices: Sequence[str], take: Callable[[list[str]], object]
) -> None:
    """Ask for one or more of the choices, which start unticked."""
    dialog = QDialog(parent)
    dialog.setWindowTitle("pitviz")
    label = QLabel(question, textFormat=Qt.TextFormat.PlainText, wordWrap=True)
    boxes = {choice: QCheckBox(choice.replace("&", "&&")) for choice in choices}
    buttons = button_row(dialog)
    accept = buttons.button(QDialogButtonBox.StandardButton.Ok)
    every = buttons.addButton("Tick all", QDialogButtonBox.ButtonRole.ResetRole)

    def ticked() -> list[str]:
        return [choice for choice, box in boxes.items() if box.isChecked()]

    for box in boxes.values():
        box.toggled.connect(
            lambda: accept.setEnabled(any(map(QCheckBox.isChecked, boxes.values())))
        )
        every.clicked.connect(lambda _=False, box=box: box.setChecked(True))
    column = QVBoxLayout(dialog)
    for widget in (label, scrolling(list(boxes.values())), buttons):
        column.addWidget(widget)
    accept.setDefault(True)
    accept.setEnabled(False)
    next(iter(boxes.values()), dialog).setFocus()  # or Return would press Cancel
    dialog.setMinimumWidth(380)
    dialog.accepted.connect(lambda: take(ticked()))
    show(dialog)


def ask_name(parent: QWidget, question: str, name: str, take: Callable[[str], object]) -> None:
    dialog = QInputDialog(parent)
    dialog.setWindowTitle("pitviz")
    dialog.setLabelText(question)
    dialog.setTextValue(name)
    dialog.textValueSelected.connect(lambda text: take(text.strip()))
    show(dialog)


def file_filter(label: str, suffixes: Iterable[str]) -> str:
    """Return a filter in Qt's notation, such as "Outlines (*.csv *.dxf)"."""
    return f"{label} ({' '.join(f'*{suffix}' for suffix in suffixes)})"


class Chooser:
    """File dialogs that start in the folder last used."""

    def __init__(self, parent: QWidget) -> None:
        self._parent = parent
        self.folder = Path.cwd()

    def existing(self, title: str, kinds: str, take: Callable[[Path], object]) -> None:
        dialog = QFileDialog(self._parent, title, str(self.folder), f"{kinds};;All files (*)")
        dialog.setFileMode(QFileDialog.FileMode.ExistingFile)
        self._show(dialog, take)

    def several(self, title: str, take: Callable[[list[Path]], object]) -> None:
        dialog = QFileDialog(self._parent, title, str(self.folder))
        dialog.setFileMode(QFileDialog.FileMode.ExistingFiles)
        self._show(dialog, lambda _: take(sorted(map(Path, dialog.selectedFiles()))))

    def new(self, title: str, kind: str, name: str, take: Callable[[Path], object]) -> None:
        suffix = Path(name).suffix
        dialog = QFileDialog(self._parent, title, str(self.folder), f"{kind} (*{suffix})")
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(suffix)
        dialog.selectFile(name)
        self._show(dialog, take)

    def _show(self, dialog: QFileDialog, take: Callable[[Path], object]) -> None:
        def chosen() -> None:
            path = Path(dialog.selectedFiles()[0])
            self.folder = path.parent
            take(path)

        dialog.accepted.connect(chosen)
        show(dialog)

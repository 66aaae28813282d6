"""The widget that shows one page of the manual, and follows its links."""

from collections.abc import Iterable
from html import escape
from string import Template

from PySide6.QtCore import QEvent, Qt, QUrl
from PySide6.QtGui import (
    QColor,
    QDesktopServices,
    QFontDatabase,
    QImage,
    QMouseEvent,
    QTextCursor,
    QTextDocument,
    QTextOption,
)
from PySide6.QtWidgets import QFrame, QTextBrowser, QTextEdit

from pitviz.gui.help import manual
from pitviz.views.style.themes import theme

_STYLE = Template("""
    h1 { font-size: x-large; font-weight: 600; margin-bottom: 10px; }
    h2 { font-size: large; font-weight: 600; color: $accent; margin: 22px 0 6px 0; }
    h3 { font-size: medium; font-weight: 600; color: $accent; margin: 16px 0 4px 0; }
    p, li { line-height: 4px; -qt-line-height-type: line-distance; }
    li { margin-bottom: 4px; }
    a { color: $accent; }
    code, pre { font-family: "$monospace"; font-size: 12px; }
    pre { white-space: pre-wrap; margin: 0; }
    img { max-width: 100%; }
    table { margin: 6px 0; }
    table.code { background-color: $stripe; }
    table.data { border-collapse: collapse; font-size: 13px; }
    table.data td, table.data th { border: 1px solid $rule; }
    th { background-color: $stripe; text-align: left; }
""")
_MARGIN = 20  # points
_FOUND = QColor(255, 190, 0, 110)  # It is translucent, so that it suits both themes.


class Browser(QTextBrowser):
    def __init__(self) -> None:
        super().__init__(openLinks=False)
        self.setObjectName("manual")
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setWordWrapMode(QTextOption.WrapMode.WordWrap)  # A setting's key is never split.
        self.document().setDocumentMargin(_MARGIN)
        self._theme = theme()
        self.anchorClicked.connect(self._follow)
        self.sourceChanged.connect(lambda: self.setExtraSelections([]))

    @property
    def address(self) -> str:
        return _address_of(self.source())

    def go_to(self, address: str) -> None:
        url = QUrl(f"{manual.SCHEME}:/{address}")
        self.setSource(url, QTextDocument.ResourceType.HtmlResource)
        bar = self.verticalScrollBar()
        if bar.value() < bar.maximum():
            bar.setValue(bar.value() - _MARGIN // 2)  # Qt puts the heading against the edge.

    def mark(self, words: Iterable[str]) -> None:
        """Highlight these words, and bring the first one after the heading into sight."""
        marks = []
        for word in words:
            cursor, whole = QTextCursor(self.document()), QTextDocument.FindFlag.FindWholeWords
            while not (cursor := self.document().find(word, cursor, whole)).isNull():
                marks.append(mark := QTextEdit.ExtraSelection())
                mark.cursor = cursor
                mark.format.setBackground(_FOUND)
        self.setExtraSelections(marks)
        tops = (self.cursorRect(mark.cursor).top() for mark in marks)
        first, height = min((top for top in tops if top >= 0), default=0), self.viewport().height()
        if first > 0.9 * height:
            self.verticalScrollBar().setValue(
                self.verticalScrollBar().value() + first - height // 3
            )

    def loadResource(self, type: int, name: QUrl | str) -> object:
        path = QUrl(name).path().removeprefix("/")
        if type == QTextDocument.ResourceType.ImageResource.value:
            return self._picture(path)
        try:
            html = manual.read_page(path).html
        except (OSError, UnicodeDecodeError):
            html = f"<p>The page {escape(path)} cannot be read. Install pitviz again.</p>"
        monospace = QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont).family()
        style = _STYLE.substitute(theme()._asdict(), monospace=monospace)
        # The room after the text lets even the last heading scroll to the top.
        room = f'<p style="margin-top: {max(self.height() - 120, 0)}px">&nbsp;</p>'
        return f"<html><head><style>{style}</style></head><body>{html}{room}</body></html>"

    def changeEvent(self, event: QEvent) -> None:
        super().changeEvent(event)
        if event.type() == QEvent.Type.StyleChange and self.address and self._theme != theme():
            self._theme, top = theme(), self.verticalScrollBar().value()
            self.reload()
            self.verticalScrollBar().setValue(top)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        if event.button() == Qt.MouseButton.BackButton:
            self.backward()
        elif event.button() == Qt.MouseButton.ForwardButton:
            self.forward()
        else:
            super().mouseReleaseEvent(event)

    def _picture(self, path: str) -> QImage:
        """Return a picture that fits the page. Qt's own shrinking would leave its text ragged."""
        picture, ratio = QImage(manual.FOLDER / path), self.devicePixelRatioF()
        room = round((self.viewport().width() - 3 * _MARGIN) * ratio)
        if picture.width() > room:
            picture = picture.scaledToWidth(room, Qt.TransformationMode.SmoothTransformation)
            picture.setDevicePixelRatio(ratio)
        return picture

    def _follow(self, link: QUrl) -> None:
        if link.scheme() == manual.SCHEME:
            self.go_to(_address_of(link))
        else:
            QDesktopServices.openUrl(link)


def _address_of(link: QUrl) -> str:
    return link.toString().removeprefix(f"{manual.SCHEME}:/")

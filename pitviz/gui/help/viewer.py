"""The manual's window: its contents, its search, and the page on show."""

from html import escape

from PySide6.QtCore import QSignalBlocker, Qt, QTimer
from PySide6.QtGui import QCloseEvent, QKeySequence, QShortcut
from PySide6.QtWidgets import (
    QHBoxLayout,
    QLineEdit,
    QSplitter,
    QStackedWidget,
    QTextBrowser,
    QTreeWidget,
    QTreeWidgetItem,
    QWidget,
)

from pitviz.gui.appearance import style_window
from pitviz.gui.help import manual
from pitviz.gui.help.browser import Browser
from pitviz.gui.help.search import Hit, SearchIndex
from pitviz.gui.widgets.fields import icon_button, in_a_row, stacked
from pitviz.views.style.themes import theme

_ADDRESS = Qt.ItemDataRole.UserRole
_PAUSE_MS = 150  # The search waits for a pause in the typing.


class Viewer(QWidget):
    """It has no parent, so that it can be read and scrolled while a dialog is open."""

    def __init__(self) -> None:
        super().__init__()
        self.setWindowTitle("Manual – pitviz")
        self.setAttribute(Qt.WidgetAttribute.WA_QuitOnClose, False)
        self.browser = Browser()
        self.hits: list[Hit] = []
        self._index: SearchIndex | None = None
        self._items: dict[str, QTreeWidgetItem] = {}  # by address
        self.query = QLineEdit(
            placeholderText="Search the manual (Ctrl+F)", clearButtonEnabled=True
        )
        self.back = icon_button("arrow-left", "Back (Alt+Left)")
        self.forward = icon_button("arrow-right", "Forward (Alt+Right)")
        self.contents = QTreeWidget()
        self.contents.setHeaderHidden(True)
        self.contents.setIndentation(14)
        self.results = QTextBrowser(openLinks=False)
        self._side = QStackedWidget()
        self._pause = QTimer(self, singleShot=True, interval=_PAUSE_MS)
        self._lay_out()
        self._list_contents()
        style_window(self)

        self.back.clicked.connect(self.browser.backward)
        self.forward.clicked.connect(self.browser.forward)
        self.browser.historyChanged.connect(self._show_place)
        self.contents.currentItemChanged.connect(self._open_item)
        self.contents.itemClicked.connect(self._open_item)
        self.query.textChanged.connect(lambda: self._pause.start())
        self._pause.timeout.connect(self._search)
        self.query.returnPressed.connect(self._open_best)
        self.results.anchorClicked.connect(lambda link: self._open_hit(int(link.path())))
        for keys, do in {
            "Ctrl+F": self._start_typing,
            "Alt+Left": self.browser.backward,
            "Alt+Right": self.browser.forward,
            "Esc": self.close,
        }.items():
            QShortcut(QKeySequence(keys), self, do)

    def open_at(self, address: str) -> None:
        self.query.clear()
        self.setWindowState(self.windowState() & ~Qt.WindowState.WindowMinimized)
        self.show()  # A heading's place is known only once the page has its width.
        self.raise_()
        self.activateWindow()
        self.browser.go_to(address)
        self.browser.setFocus()

    def follow_theme(self) -> None:
        style_window(self)
        self._search()

    def closeEvent(self, event: QCloseEvent) -> None:
        super().closeEvent(event)
        self._pause.stop()
        if self._index is not None:
            self._index.close()
            self._index = None

    def _lay_out(self) -> None:
        for part in (self.contents, self.results):
            part.setObjectName("manual-side")
            self._side.addWidget(part)
        side = stacked([in_a_row([self.back, self.forward, self.query], 2), self._side], 1, gap=4)
        side.setContentsMargins(8, 6, 8, 0)
        across = QSplitter(handleWidth=1, childrenCollapsible=False)
        across.addWidget(side)
        across.addWidget(self.browser)
        across.setStretchFactor(1, 1)
        across.setSizes([290, 850])
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(across)
        self.resize(1140, 660)

    def _list_contents(self) -> None:
        try:
            for heading, names in manual.contents().items():
                group = self.contents.invisibleRootItem()
                if manual.HOME not in names:
                    group = QTreeWidgetItem(self.contents, [heading])
                    group.setExpanded(True)
                for name in names:
                    self._list_page(group, name)
        except (OSError, UnicodeDecodeError):
            QTreeWidgetItem(self.contents, ["A page is missing. Install pitviz again."])

    def _list_page(self, group: QTreeWidgetItem, name: str) -> None:
        page = manual.read_page(name)
        parent = self._add_item(group, page.title, name)
        for section in page.sections:
            if section.level == 2 and name != manual.HOME:
                self._add_item(parent, section.heading, section.address)

    def _add_item(self, parent: QTreeWidgetItem, text: str, address: str) -> QTreeWidgetItem:
        item = self._items[address] = QTreeWidgetItem(parent, [text])
        item.setData(0, _ADDRESS, address)
        item.setToolTip(0, text)
        return item

    def _open_item(self, item: QTreeWidgetItem | None) -> None:
        if item is not None and (address := item.data(0, _ADDRESS)):
            self.browser.go_to(address)

    def _show_place(self) -> None:
        """Make the buttons and the contents follow the page on show."""
        self.back.setEnabled(self.browser.isBackwardAvailable())
        self.forward.setEnabled(self.browser.isForwardAvailable())
        address = self.browser.address
        if (page := self._items.get(address.partition("#")[0])) is not None:
            with QSignalBlocker(self.contents):
                page.setExpanded(True)
                self.contents.setCurrentItem(self._items.get(address, page))

    def _start_typing(self) -> None:
        self.query.setFocus()
        self.query.selectAll()

    def _search(self) -> None:
        self._pause.stop()
        query, self.hits = self.query.text().strip(), []
        self._side.setCurrentWidget(self.results if query else self.contents)
        if not query:
            return
        self._index = self._index or SearchIndex()
        if hits := self._index.find(query):
            note = ""
        elif hits := self._index.find(query, needs_every_word=False):
            note = "<p>No part of the manual has all of those words. These have some.</p>"
        else:
            note = "<p>Nothing was found. Try another word, or look in the glossary.</p>"
        self.hits = hits
        self.results.setHtml(note + "".join(_entry(at, hit) for at, hit in enumerate(hits)))

    def _open_best(self) -> None:
        self._search()
        if self.hits:
            self._open_hit(0)

    def _open_hit(self, at: int) -> None:
        self.browser.go_to(self.hits[at].address)
        self.browser.mark(self.hits[at].words)


def _entry(at: int, hit: Hit) -> str:
    """Return a hit as HTML. The whole of it is a link."""
    lines = [f'<b style="color: {theme().accent}">{escape(hit.heading)}</b>']
    if hit.title != hit.heading:
        lines.append(f'<span style="color: {theme().ink}">{escape(hit.title)}</span>')
    lines.append(f'<span style="color: {theme().faint}">{escape(hit.excerpt)}</span>')
    return f'<p><a href="hit:{at}" style="text-decoration: none">{"<br>".join(lines)}</a></p>'

"""Restores the window's layout when it opens, and saves it when it closes."""

import zlib
from dataclasses import replace
from pathlib import Path

from PySide6.QtCore import QByteArray, QObject
from PySide6.QtWidgets import QSplitter, QWidget

from pitviz.gui.layout.results_pane import ResultsPane
from pitviz.gui.layout.saved_layout import SavedLayout, write_layout


class LayoutKeeper(QObject):
    def __init__(
        self,
        window: QWidget,
        across: QSplitter,
        pane: ResultsPane,
        folder: Path,
        saved: SavedLayout,
    ) -> None:
        """``across`` holds the left panels, the pane and the right panels."""
        super().__init__(window)
        self._window, self._across, self._pane = window, across, pane
        self._folder, self._saved = folder, saved
        self._is_restored = False
        # Qt moves a place that is on no screen, as when a monitor has gone, onto one that is there.
        self.has_place = window.restoreGeometry(_decoded(saved.window_place))
        self._set_sizes()
        across.splitterMoved.connect(self._take_widths)

    def restore_pane(self) -> None:
        """Float the pane if it was left floating. This waits until the window is on show."""
        if not self._is_restored and self._window.isVisible():
            self._is_restored = True
            self._pane.set_floating(self._saved.is_floating, _decoded(self._saved.floating_place))

    def reset(self) -> None:
        self._saved = SavedLayout(self._saved.is_light, window_place=self._saved.window_place)
        self._pane.set_floating(False, QByteArray())
        self._set_sizes()
        self.save()

    def save_theme(self, is_light: bool) -> None:
        self._saved = replace(self._saved, is_light=is_light)
        self.save()

    def save(self) -> None:
        if not self._is_restored:
            return
        pane = self._pane
        self._saved = replace(
            self._saved,
            pane_share=pane.share,
            is_floating=pane.is_floating,
            floating_place=_encoded(pane.floating_place),
        )
        if not self._window.isFullScreen():  # The slide show's size is not the window's.
            self._saved = replace(self._saved, window_place=_encoded(self._window.saveGeometry()))
        write_layout(self._folder, self._saved)

    def _set_sizes(self) -> None:
        left, right = self._saved.left_width, self._saved.right_width
        self._across.setSizes([left, max(self._window.width() - left - right - 2, 1), right])
        self._pane.set_share(self._saved.pane_share)

    def _take_widths(self) -> None:
        left, _, right = self._across.sizes()
        self._saved = replace(self._saved, left_width=left, right_width=right)


def _encoded(place: QByteArray) -> str:
    data = bytes(place.data())
    return (zlib.crc32(data).to_bytes(4) + data).hex()


def _decoded(place: str) -> QByteArray:
    """Return an empty place for a damaged one, from which Qt would take a size of nonsense."""
    try:
        found = QByteArray(bytes.fromhex(place)[4:])
    except ValueError:
        return QByteArray()
    return found if _encoded(found) == place else QByteArray()

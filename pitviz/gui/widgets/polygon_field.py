"""A field for a polygon, which is drawn on the top view or read from a file."""

from pathlib import Path

from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from pitviz.gui.state.worker import explain
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets import dialogs
from pitviz.gui.widgets.fields import Label
from pitviz.gui.widgets.top_view_map import PolygonMap
from pitviz.model.polygons import Polygon
from pitviz.readers.formats.registry import suffixes_of
from pitviz.readers.geometry.outlines import read_polygons


class PolygonField(QWidget):
    def __init__(self, workspace: Workspace, polygon: Polygon) -> None:
        super().__init__()
        model, result = workspace.model, workspace.result
        assert model is not None
        self._workspace = workspace
        self.map, self.note = PolygonMap(), Label(role="faint", wrap=True)
        self.map.show_floor(model, model.ground if result is None else result.floor_of(None))
        self.load, self.clear = QPushButton("From a file…"), QPushButton("Clear")
        self.load.setToolTip("A closed line in a DXF, or a CSV of X and Y, in mine coordinates.")
        row = QHBoxLayout()
        row.addWidget(self.note, 1)
        for button in (self.load, self.clear):
            button.setAutoDefault(False)
            row.addWidget(button)
        column = QVBoxLayout(self)
        column.setContentsMargins(0, 0, 0, 0)
        column.addWidget(self.map, 1)
        column.addLayout(row)
        self._chooser = dialogs.Chooser(self)
        self._chooser.folder = next(iter(model.files), Path.cwd() / "demo").parent
        self.load.clicked.connect(self._choose)
        self.clear.clicked.connect(lambda: self.map.show_polygon(()))
        self.map.changed.connect(self._count)
        self.map.show_polygon(polygon)

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._workspace.reader.cancel()  # a late outline must not reach a closed dialog
        super().hideEvent(event)

    def _count(self) -> None:
        count = len(self.map.polygon)
        corners = "corner" if count == 1 else "corners"
        self.note.setText(f"{count:,} {corners}" if count else "Click to draw a polygon")

    def _choose(self) -> None:
        kinds = dialogs.file_filter("Outlines", suffixes_of("outlines"))
        self._chooser.existing("Choose an outline", kinds, self._read)

    def _read(self, path: Path) -> None:
        def take(polygons: list[Polygon]) -> None:
            named = {
                f"Outline {n}: {len(p):,} corners, from {p[0][0]:,.0f}, {p[0][1]:,.0f}": p
                for n, p in enumerate(polygons, 1)
            }
            if len(polygons) == 1:
                self.map.show_polygon(polygons[0])
            else:
                question = f"{path.name} holds {len(polygons)} outlines. Which is this one?"
                dialogs.pick(
                    self, question, list(named), lambda name: self.map.show_polygon(named[name])
                )

        self._workspace.reader.start(
            lambda progress: [read_polygons(path, progress)],
            take,
            lambda error: self.note.setText(explain(error)),
        )

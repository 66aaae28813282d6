"""A field for a polygon, which is drawn on the top view or read from a file."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QHideEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from pitviz.gui.state.worker import explain
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets import dialogs
from pitviz.gui.widgets.fields import Label
from pitviz.gui.widgets.top_view_map import PolygonMap
from pitviz.model.polygons import Polygon, check_polygon, rings_of
from pitviz.readers.formats.registry import suffixes_of
from pitviz.readers.geometry.linework import Role
from pitviz.support.progress import Progress

if TYPE_CHECKING:
    from pitviz.readers.geometry.outlines import OutlineFile


class PolygonField(QWidget):
    def __init__(
        self,
        workspace: Workspace,
        polygon: Polygon,
        take_several: Callable[[list[Polygon]], object] | None = None,
        role: Role = "zone",
    ) -> None:
        """``take_several`` gets the outlines of a file that has several. Without it, they are
        shown as one polygon.
        """
        super().__init__()
        self._given, self._take_several, self._role = polygon, take_several, role
        model, result = workspace.model, workspace.result
        assert model is not None
        self._workspace = workspace
        self.map, self.note = PolygonMap(), Label(role="faint", wrap=True)
        self._model, self._floor = model, model.ground if result is None else result.floor_of(None)
        self.map.show_floor(model, self._floor)
        self.load, self.clear = QPushButton("From a file…"), QPushButton("Clear")
        self.load.setToolTip(
            "A DXF, a shapefile, GeoJSON, Surpac strings or a CSV of X and Y, in mine coordinates."
        )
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

    def checked(self) -> Polygon:
        """Return the polygon, or raise ``InputError`` if it was drawn here and crosses itself."""
        polygon = self.map.polygon
        if polygon != self._given:
            from pitviz.readers.geometry.rings import refuse_crossing

            refuse_crossing(polygon)
        return polygon

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._workspace.reader.cancel()  # a late outline must not reach a closed dialog
        super().hideEvent(event)

    def _count(self) -> None:
        polygon = self.map.polygon
        self.note.setText(corner_count(polygon) if polygon else "Click to draw a polygon")

    def _choose(self) -> None:
        kinds = dialogs.file_filter("Outlines", suffixes_of("outlines"))
        self._chooser.existing("Choose an outline", kinds, self._read)

    def _read(self, path: Path) -> None:
        def read(progress: Progress) -> list["OutlineFile"]:
            # This is imported only when needed, because shapely and scipy are slow to load.
            from pitviz.readers.geometry.outlines import read_outlines

            return [read_outlines(path, progress, role=self._role)]

        self._workspace.reader.start(
            read, self._offer, lambda error: self.note.setText(explain(error))
        )

    def _offer(self, found: "OutlineFile") -> None:
        from pitviz.gui.widgets.outline_picker import OutlinePicker, needs_a_look

        if needs_a_look(found, self._model.grid):
            dialogs.show(OutlinePicker(self, found, self._model, self._floor, self._take))
        else:
            self._take(found.polygons())

    def _take(self, polygons: list[Polygon]) -> None:
        from pitviz.model.areas import merged

        if len(polygons) == 1:
            self.map.show_polygon(polygons[0])
        elif self._take_several is not None:
            self._take_several(polygons)
        else:
            check_polygon(union := merged(polygons), "The union of these outlines")
            self.map.show_polygon(union)


def corner_count(polygon: Polygon) -> str:
    """Return words such as "8 corners in 2 rings"."""
    rings = rings_of(polygon)
    count = sum(map(len, rings))
    words = f"{count:,} {'corner' if count == 1 else 'corners'}"
    return f"{words} in {len(rings):,} rings" if len(rings) > 1 else words

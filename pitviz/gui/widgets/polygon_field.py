"""A field for a polygon, which is drawn on a map, typed, pasted or read from a file."""

from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtCore import Signal
from PySide6.QtGui import QGuiApplication, QHideEvent
from PySide6.QtWidgets import QHBoxLayout, QPushButton, QSizePolicy, QWidget

from pitviz.gui.state.worker import explain
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets import dialogs
from pitviz.gui.widgets.corner_table import CornerTable
from pitviz.gui.widgets.fields import Label, commit_typing, icon_button, in_a_row, stacked
from pitviz.gui.widgets.polygon_map import PolygonMap
from pitviz.model.grid import Grid
from pitviz.model.polygons import Polygon, check_polygon, is_over, rings_of
from pitviz.model.settings.pasted_corners import pasted_corners
from pitviz.readers.formats.registry import suffixes_of
from pitviz.readers.geometry.linework import Role
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress

if TYPE_CHECKING:
    from pitviz.readers.geometry.outlines import OutlineFile


class PolygonField(QWidget):
    faulted = Signal(str)  # why an entry cannot be used, or nothing once it can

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
        self.table, self.place = CornerTable(model.grid.unit), Label(role="faint")
        self.add = icon_button("plus", "Add a corner after the selected one")
        self.remove = icon_button("minus", "Remove the selected corner")
        self.paste = icon_button("content-paste", "Paste all the corners from a spreadsheet")
        self._model, self._floor = model, model.ground if result is None else result.floor_of(None)
        self.map.show_floor(model, self._floor)
        self.load, self.clear = QPushButton("From a file…"), QPushButton("Clear")
        self.load.setToolTip(
            "A DXF, a shapefile, GeoJSON, Surpac strings or a CSV of X and Y, in mine coordinates."
        )
        self._lay_out()
        self._chooser = dialogs.Chooser(self)
        self._chooser.folder = next(iter(model.files), Path.cwd() / "demo").parent
        self.load.clicked.connect(self._choose)
        self.clear.clicked.connect(lambda: self.map.show_polygon(()))
        self.add.clicked.connect(self._add)
        self.remove.clicked.connect(self._remove)
        self.paste.clicked.connect(lambda: self._paste(QGuiApplication.clipboard().text()))
        self.table.edited.connect(self._read_table)
        self.table.pasted.connect(self._paste)
        self.table.removing.connect(self._remove)
        self.table.currentCellChanged.connect(lambda row, *_: self.map.show_current(row))
        self.map.changed.connect(self._show_polygon)
        self.map.picked.connect(lambda at: self.table.setCurrentCell(at, 0))
        self.map.pointed.connect(self._show_place)
        self.map.refused.connect(self._read_table)
        self.map.show_polygon(polygon)

    def checked(self) -> Polygon:
        """Return the polygon, or raise ``InputError`` for a bad cell or if it crosses itself."""
        commit_typing()
        self.table.polygon()
        polygon = self.map.polygon
        if polygon != self._given:
            from pitviz.readers.geometry.rings import refuse_crossing

            refuse_crossing(polygon)
        return polygon

    def hideEvent(self, event: QHideEvent) -> None:
        if not event.spontaneous():
            self._workspace.reader.cancel()  # a late outline must not reach a closed dialog
        super().hideEvent(event)

    def _lay_out(self) -> None:
        for button in (self.load, self.clear):
            button.setAutoDefault(False)
        self.note.setFixedHeight(2 * self.fontMetrics().lineSpacing() + 2)
        self.place.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        top = in_a_row([Label("Corners", "strong"), self.add, self.remove, self.paste], 0)
        side = stacked([top, self.table, self.note, in_a_row([self.load, self.clear])], 1, gap=2)
        side.setFixedWidth(260)
        row = QHBoxLayout(self)
        row.setContentsMargins(0, 0, 0, 0)
        row.addWidget(stacked([self.map, self.place], stretch=0), 1)
        row.addWidget(side)

    def _read_table(self) -> None:
        try:
            polygon = self.table.polygon()
        except InputError as fault:
            self.map.is_locked = True  # Drawing would overwrite the entry.
            self.faulted.emit(str(fault))
        else:
            self.map.show_polygon(polygon)

    def _show_polygon(self) -> None:
        polygon, grid = self.map.polygon, self._model.grid
        self.table.show_polygon(polygon)
        self.map.is_locked = False
        self.faulted.emit("")
        self.note.setText(_about(polygon, grid))

    def _show_place(self, place: tuple[float, float]) -> None:
        east, north = (f"{at:,.12g}".replace(",", "\u202f") for at in place)
        self.place.setText(f"E {east}   N {north}")

    def _add(self) -> None:
        count, row = len(self.map.corners), self.table.currentRow()
        if self.map.is_locked:
            self._read_table()
        elif count > 1 and 0 <= row < count:
            self.map.add_after(row)
        else:
            self.table.setCurrentCell(count, 0)
            self.table.edit(self.table.currentIndex())

    def _remove(self) -> None:
        count, row = len(self.map.corners), self.table.currentRow()
        if self.map.is_locked:
            self.table.clear_row(max(row, 0))
        elif count:
            self.map.remove(row if 0 <= row < count else count - 1)

    def _paste(self, text: str) -> None:
        try:
            self.map.show_polygon(pasted_corners(text))
        except InputError as fault:
            self.faulted.emit(f"Nothing was pasted. {fault}")

    def _choose(self) -> None:
        kinds = dialogs.file_filter("Outlines", suffixes_of("outlines"))
        self._chooser.existing("Choose an outline", kinds, self._read)

    def _read(self, path: Path) -> None:
        def read(progress: Progress) -> list["OutlineFile"]:
            # This is imported only when needed, because shapely and scipy are slow to load.
            from pitviz.readers.geometry.outlines import read_outlines

            return [read_outlines(path, progress, role=self._role)]

        self._workspace.reader.start(
            read, self._offer, lambda error: self.faulted.emit(explain(error))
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


def _about(polygon: Polygon, grid: Grid) -> str:
    if not polygon:
        return "Click on the map, or type or paste the corners."
    if len(polygon) < 3 or is_over(grid, polygon):
        return corner_count(polygon)
    is_swapped = is_over(grid, tuple((north, east) for east, north in polygon))
    swapped = " East and north seem to be swapped." if is_swapped else ""
    return f"{corner_count(polygon)}, outside the model.{swapped}"


def corner_count(polygon: Polygon) -> str:
    """Return words such as "8 corners in 2 rings"."""
    rings = rings_of(polygon)
    count = sum(map(len, rings))
    words = f"{count:,} {'corner' if count == 1 else 'corners'}"
    return f"{words} in {len(rings):,} rings" if len(rings) > 1 else words

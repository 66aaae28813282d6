"""The Section page: a top view to draw the line on, and the section at true scale."""

from collections.abc import Sequence

import numpy as np
from PySide6.QtCore import QPointF, QSignalBlocker, Qt, Signal
from PySide6.QtWidgets import QSlider

from pitviz.gui.pages.page import Page
from pitviz.gui.state.display import Display
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.viewport.view import View
from pitviz.gui.widgets.chart import ChartQueue
from pitviz.gui.widgets.fields import Choice, check_box, icon_button, in_a_row, stacked
from pitviz.gui.widgets.top_view_map import SectionMap
from pitviz.gui.widgets.zoom_chart import ZoomChart
from pitviz.model.sections import Bench, Line, Section
from pitviz.views.charts.section_chart import SectionDrawing


class SectionChart(ZoomChart):
    """The drawn section, in which a click picks a block."""

    clicked = Signal(object)  # the point, in cells

    def __init__(self, chart_queue: ChartQueue) -> None:
        super().__init__(chart_queue, (78, 8, 20, 20))
        self.setToolTip(
            "Click a block for its cone. The wheel zooms; a right-click shows the whole."
        )
        self.drawing: SectionDrawing | None = None

    def show_drawing(self, drawing: SectionDrawing | None) -> None:
        self.drawing = drawing
        self.show_chart(drawing.draw if drawing else None)

    def _click(self, place: QPointF) -> None:
        if self.drawing is not None:
            self.clicked.emit(self.drawing.point_at(*self.point_at(place)))


class SectionPage(Page):
    def __init__(self, workspace: Workspace, display: Display, view: View) -> None:
        super().__init__()
        self._workspace, self._display, self._view = workspace, display, view
        self._stops: Sequence[Section] = []  # the section at each stop of the slider
        self._model: object = None  # the model that the stops were made for
        self.kind = Choice(
            "What the section steps through.",
            {"Northings": "north", "Eastings": "east", "Benches": "bench", "Drawn line": "line"},
        )
        self.optimum = check_box(
            "2D optimum",
            "The best pit of this section alone, with each side's own dip.\n"
            "It pays for no end walls, so it is usually deeper than the real pit.",
        )
        self.optimum.clicked.connect(lambda: display.change(section_pit=self.optimum.isChecked()))
        self.map, self.chart = SectionMap(), SectionChart(display.chart_queue)
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setPageStep(1)
        self.slider.setToolTip("Move the section, one block a step.")
        self.back = icon_button("chevron-left", "One block back")
        self.forward = icon_button("chevron-right", "One block on")
        side = stacked(
            [
                in_a_row([self.kind, self.optimum], 0),
                self.map,
                in_a_row([self.back, self.slider, self.forward], 1),
            ],
            stretch=1,
        )
        side.setFixedWidth(200)
        self.row.addWidget(side)
        self.row.addWidget(self.chart, 1)
        self.kind.activated.connect(self._choose)
        self.map.drawn.connect(self._take_line)
        self.map.finished.connect(self._face)
        self.slider.valueChanged.connect(self._cut)
        self.back.clicked.connect(lambda: self.slider.setValue(self.slider.value() - 1))
        self.forward.clicked.connect(lambda: self.slider.setValue(self.slider.value() + 1))
        self.chart.clicked.connect(display.pick)
        display.frame_ready.connect(self._show)
        for signal in (display.frame_ready, workspace.state_changed):
            signal.connect(self._dim)

    def set_open(self, is_open: bool) -> None:
        super().set_open(is_open)
        if not is_open:
            self._display.change(section=None)
            self.chart.show_drawing(None)  # This frees the result that the drawing holds.
        elif self._model is self._workspace.model and self._stops:
            self._cut()
        else:
            self._choose()

    def why_empty(self, workspace: Workspace) -> str:
        if (model := workspace.model) is None:
            return super().why_empty(workspace)
        if model.located:
            return ""
        return "A section needs coordinates. Put the model's .blocks file beside it, and reopen it."

    def _choose(self) -> None:
        """Cut through the deepest part of the pit or, for a bench, half way down it."""
        model, result, kind = self._workspace.model, self._workspace.result, self.kind.currentData()
        self.setEnabled(model is not None and model.located)
        if model is None or not model.located:
            return
        self._model, (nx, ny, _) = model, model.grid.shape
        dug = model.ground - (
            model.ground if result is None else result.floor_of(result.final_shell)
        )
        deepest = np.argwhere(dug == dug.max())
        y, x = deepest[len(deepest) // 2].tolist() if dug.any() else (ny // 2, nx // 2)
        if kind == "bench":
            benches = [Bench(level) for level in range(max(int(model.ground.max()), 1))]
            self._offer(benches, Bench(max(int(model.ground[y, x] - 1 - dug[y, x] // 2), 0)))
        else:
            azimuth = {"north": 90, "east": 0, "line": 60}[kind]
            line = Line.heading(model.grid, azimuth, (x + 0.5, y + 0.5))
            self._offer(line.parallels(model.grid)[:: -1 if kind == "east" else 1], line)
        self._face()

    def _take_line(self, line: Line) -> None:
        self.kind.choose("line")
        self._offer(line.parallels(self.map.grid), line)

    def _offer(self, stops: Sequence[Section], chosen: Section) -> None:
        self._stops = stops
        self.chart.zoom_to(None)
        with QSignalBlocker(self.slider):
            self.slider.setMaximum(len(stops) - 1)
            self.slider.setValue(stops.index(chosen))
        self._cut()

    def _cut(self) -> None:
        section = self._stops[self.slider.value()]
        self.map.line = section if isinstance(section, Line) else None
        self.map.update()
        self._display.change(section=section)

    def _face(self) -> None:
        if self.map.line is not None:
            self._view.face(self.map.line)

    def _dim(self) -> None:
        result = self._display.frame.result if self._display.frame else None
        self.chart.setEnabled(result is None or self._workspace.is_current(result))

    def _show(self) -> None:
        frame = self._display.frame
        if not self.is_open or frame is None:
            return
        if frame.model is not self._model:
            self.chart.show_drawing(None)
            self._choose()
        elif frame.layers.section is not None:
            result, ground = frame.result, frame.model.ground
            self.map.show_floor(
                frame.model, result.floor_of(frame.layers.shell) if result else ground
            )
            self.chart.show_drawing(SectionDrawing(frame, frame.layers.section))

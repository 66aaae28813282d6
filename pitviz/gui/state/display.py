"""What part of the workspace is on show, and the frames that show it."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from PySide6.QtCore import QObject, Signal

from pitviz.gui.state.worker import Worker
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.chart import ChartQueue
from pitviz.model.pit_series import SERIES
from pitviz.model.settings.presentation import Tick
from pitviz.study.pit_warnings import DugWarnings, dug_warnings
from pitviz.study.result import Result
from pitviz.study.shell_choice import shell_at
from pitviz.support.arrays import FloatArray
from pitviz.support.progress import Progress
from pitviz.support.size_limits import MAX_TICKED
from pitviz.views.scene.build_frame import FrameBuilder
from pitviz.views.scene.frame import Frame
from pitviz.views.scene.layers import PROBABILITY, Layers, colourings, first_layers
from pitviz.views.scene.side_by_side import side_by_side
from pitviz.views.scene.ticked_pits import ticked_pits, ticks_of


class _Drawn(NamedTuple):
    frame: Frame
    rival_frame: Frame | None
    warnings: DugWarnings  # of the frame's pit


class Display(QObject):
    """Holds the layers, and builds a new frame off the GUI thread when they or the pit change."""

    layers_changed = Signal()
    frame_ready = Signal()

    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self.layers = Layers()
        self.starts_light = False  # the theme that a newly opened model is shown in
        self.frame: Frame | None = None
        self.rival_frame: Frame | None = None
        self.series: str = "shells"  # the series that the slider steps through
        # This is the workspace's result, with that series in place of its shells.
        self.result: Result | None = None
        # The series that the user chose comes back once a new result has it again.
        self._wanted: str = "shells"
        # While this is set, a click marks a point instead of picking a block.
        self.measuring = False
        self._rival: Result | None = None
        self.worker = Worker("frames", self, is_urgent=True)
        self.chart_queue = ChartQueue(self, workspace.failed.emit)
        self._workspace = workspace
        self._builder: FrameBuilder | None = None
        # The shell on show is kept with its result, to find the matching shell in the next result.
        # While this is None, the final pit is on show.
        self._dug: tuple[Result, int | None] | None = None
        self._final: object = None  # the factor and the cut of the last final shell
        self._designed: object = None  # the pit that the design on show last followed
        self._frame_warnings = DugWarnings()
        # These are the layers from before the odds were shown. They return when the risk is gone.
        self._before_odds: Layers | None = None
        # These are the ticked pits of each series, and of each thing that shells are nested by.
        self._ticks: dict[str, tuple[Tick, ...] | None] = {}
        self._is_due = False
        workspace.model_changed.connect(self._take_model)
        workspace.result_changed.connect(self._take_result)
        self.worker.changed.connect(self._build_frames)

    @property
    def dug_warnings(self) -> DugWarnings:
        """The pit on show's own warnings. A shell has none until its frame is built."""
        result, shell = self.result, self.layers.shell
        if result is not None and result.is_own_pit(shell):
            return dug_warnings(result, shell)
        return DugWarnings() if self.awaits_warnings else self._frame_warnings

    @property
    def awaits_warnings(self) -> bool:
        """Whether a shell is on show whose own warnings are not yet known."""
        result, shell, frame = self.result, self.layers.shell, self.frame
        if result is None or result.is_own_pit(shell):
            return False
        return not (frame and _shows(frame, result, replace(frame.layers, shell=shell)))

    def change(self, **changes: Any) -> None:
        before, self.layers = self.layers, replace(self.layers, **changes)
        if self.layers.needs_design and not before.needs_design:
            self._designed = None
            if "shell" not in changes:
                self.layers = replace(self.layers, shells=False, exploded=False, walls="rock")
                self._take_result()
                return
        if self.result is not None:
            self._ticks[self.result.kind] = self.layers.ticked
        self._is_due = True
        self._build_frames()
        self.layers_changed.emit()

    def dig(self, shell: int | None) -> None:
        """Show this shell, or the pit if ``shell`` is None."""
        result = self.result
        self._dug = None
        if result and shell != result.final_shell and (shell or 0) <= len(result.factors):
            self._dug = result, shell
        self._take_result()

    def show_series(self, series: str) -> None:
        if series != self._wanted or series != self.series:
            self._wanted, self._dug = series, None
            self.layers = replace(self.layers, shells=SERIES[series].is_coloured)
            self._take_result()

    def is_nesting(self, series: str) -> bool:
        """Return whether the ticked pits of this series are what the 3D view shows."""
        return series == self.series and self.layers.nesting is not None

    def ticked(self, series: str) -> dict[int, str]:
        """Return the colour of each ticked pit of a series, by its number."""
        result = self._workspace.result
        if result is None or result.pits_of(series) is None:
            return {}
        result = result.with_series(series)
        shell = self.layers.shell if series == self.series else result.final_shell
        return ticked_pits(result, self._ticks.get(result.kind), shell)

    def tick(self, series: str, number: int) -> None:
        """Tick a pit or untick it, and draw the ticked pits. A first click only ever adds."""
        result, numbers = self._workspace.result, set(self.ticked(series))
        pits = None if result is None else result.pits_of(series)
        if result is None or pits is None or not 1 <= number <= len(pits.figures):
            return
        numbers = numbers ^ {number} if self.is_nesting(series) else numbers | {number}
        if len(numbers) > MAX_TICKED:
            self._workspace.failed.emit(
                f"At most {MAX_TICKED} pits are drawn together. Untick one first."
            )
        else:
            self.set_ticks(series, ticks_of(result.with_series(series), numbers))

    def set_ticks(self, series: str, ticked: tuple[Tick, ...] | None) -> None:
        """Draw these pits of a series together, or a few well spaced ones if there is no list."""
        self.show_series(series)
        self.change(shells=True, walls="rock", ticked=ticked)

    def show_odds(self) -> None:
        """Colour the blocks by their chance of mining, for as long as the result has one."""
        self.show_series("shells")  # A pushback or a period has no outcomes.
        self._before_odds = self.layers
        self.change(column=PROBABILITY, blocks=True, shells=False, exploded=False, cutoff=None)

    def compare(self, rival: Result | None) -> None:
        """Show another scenario's result beside this one, or stop if ``rival`` is None."""
        self._rival = rival
        self.change()

    def measure(self, measuring: bool) -> None:
        self.measuring = measuring
        self.change(block=None, ruler=())

    def pick(self, point: FloatArray | None) -> None:
        """Pick the block at a point, given in cells, or measure to it. None clears the pick."""
        model, block = self._workspace.model, None
        ruler: tuple[Any, ...] = ()
        if point is not None and model is not None:
            x, y, z = np.floor(point).astype(int).tolist()
            nx, ny, _ = model.grid.shape
            if self.measuring:
                ruler = (*self.layers.ruler[: len(self.layers.ruler) % 2], tuple(point.tolist()))
            elif 0 <= x < nx and 0 <= y < ny and 0 <= z < model.ground[y, x]:
                block = (z * ny + y) * nx + x
        if (block, ruler) != (self.layers.block, self.layers.ruler):
            self.change(block=block, ruler=ruler)

    def _take_model(self) -> None:
        model = self._workspace.model
        assert model is not None
        self._is_due = False
        self.worker.cancel()
        is_same = self._builder is not None and self._builder.model.files[:1] == model.files[:1]
        if not is_same or self.layers.column not in colourings(model):
            self._ticks = {}
            self.layers, self._dug = first_layers(model, self._workspace.study.economics), None
            self.layers, self._wanted = replace(self.layers, light=self.starts_light), "shells"
        self.layers = replace(self.layers, section=None, block=None, ruler=())
        self._builder, self._rival = FrameBuilder(model), None

    def _take_result(self) -> None:
        result = self._workspace.result
        if result is not None and not result.awaits_shells:
            self._follow_final(result)
            self._follow_design(result)
        self.result = result = result.with_series(self._wanted) if result else None
        self.series = result.series if result else "shells"
        shell = None
        if result is not None:
            shell = result.shell_like(*self._dug) if self._dug else result.final_shell
        # Where the final pit only stands in, the pit that was dug is remembered until it returns.
        if result and self._dug and result.series == self._dug[0].series:
            stands_in = shell == result.final_shell and self._dug[1] is not None
            if not stands_in:
                self._dug = result, shell  # This frees the old result.
        if result is None or result.risk_result is None:
            self._put_odds_away()
        self.change(shell=shell, ticked=self._ticks.get(result.kind) if result else None)

    def _follow_final(self, result: Result) -> None:
        """Go to the final pit whenever another one has been chosen."""
        final = None
        if result.shells is not None and result.final_shell is not None:
            chosen = shell_at(result.study, result.shells.figures, result.final_shell, True)
            final = chosen.factor, chosen.cut
        if final != self._final and self._dug and self._dug[0].series == "shells":
            self._dug = None
        self._final = final

    def _follow_design(self, result: Result) -> None:
        """Go to the design's pit when the design is turned on, or comes to follow another pit."""
        if result.design is None or not self.layers.needs_design:
            return
        series, shell = result.design.series, result.design.number
        if (series, shell) != self._designed:
            self._designed, self._wanted = (series, shell), series
            self.layers = replace(self.layers, shells=False, exploded=False)
            is_final = series == "shells" and shell == result.final_shell
            self._dug = None if is_final else (result.with_series(series), shell)

    def _put_odds_away(self) -> None:
        before, self._before_odds, model = self._before_odds, None, self._workspace.model
        is_on_show = self.layers.column == PROBABILITY
        if is_on_show and before and model and before.column in colourings(model):
            self.layers = replace(
                self.layers, column=before.column, cutoff=before.cutoff, blocks=before.blocks
            )

    def _build_frames(self) -> None:
        # A frame under way is allowed to finish. If each newer one cancelled it, none would show.
        if self._is_due and not self.worker.busy and self._builder is not None:
            self._is_due = False
            builder, result, layers = self._builder, self.result, self.layers
            # Just after a switch of scenarios, the result is still that of the new rival.
            is_pair = result and self._rival and result.study.name != self._rival.study.name
            rival = self._rival if is_pair else None
            if rival is None and self.rival_frame is None and _shows(self.frame, result, layers):
                assert self.frame is not None
                self._take_frames(
                    _Drawn(replace(self.frame, result=result), None, self._frame_warnings)
                )
                return

            def build(progress: Progress) -> list[_Drawn]:
                beside = None
                if result and rival:
                    frame, beside = side_by_side(builder, result, rival, layers, progress)
                else:
                    frame = builder.build(result, layers, progress)
                warnings = dug_warnings(result, layers.shell) if result else DugWarnings()
                return [_Drawn(frame, beside, warnings)]

            self.worker.start(build, self._take_frames, self._workspace.failed.emit)

    def _take_frames(self, drawn: _Drawn) -> None:
        self.frame, self.rival_frame, self._frame_warnings = drawn
        self.frame_ready.emit()
        if self._workspace.is_current(drawn.frame.result):
            self._workspace.pit_drawn.set()


def _shows(frame: Frame | None, result: Result | None, layers: Layers) -> bool:
    """Return whether the frame still fits the result, which may have gained only a proof, say."""
    if frame is None or frame.result is None or result is None or frame.layers != layers:
        return False
    drawn = ["study", "values", "mined", "bound", "outer_bound", "risk_result"]
    if layers.shell or layers.nesting:
        drawn.append("shells")
    if layers.needs_design:
        drawn.append("design")
    return all(getattr(frame.result, part) is getattr(result, part) for part in drawn)

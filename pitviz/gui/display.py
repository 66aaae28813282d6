"""What of the design is on show, and the frames that show it."""

from dataclasses import replace
from typing import Any

from PySide6.QtCore import QObject, Signal

from pitviz.gui.design import Design
from pitviz.gui.worker import Worker
from pitviz.views.frame import Drafter
from pitviz.views.layers import Layers, colourings, first_layers


class Display(QObject):
    layers_changed = Signal()
    frame_ready = Signal(object)

    def __init__(self, design: Design) -> None:
        super().__init__(design)
        self.layers = Layers()
        self.worker = Worker("drafter", self)
        self._design = design
        self._drafter: Drafter | None = None
        self._factor = 1.0  # of the pit that is dug; it outlasts a re-solve
        self._is_due = False
        design.model_changed.connect(self._take_model)
        design.result_changed.connect(self._take_result)
        self.worker.changed.connect(self._draft)

    def change(self, **changes: Any) -> None:
        self.layers = replace(self.layers, **changes)
        self._is_due = True
        self._draft()
        self.layers_changed.emit()

    def dig(self, factor: float) -> None:
        """Show the shell of this factor, or else the optimal pit."""
        self._factor = factor
        self._take_result()

    def _take_model(self) -> None:
        model = self._design.model
        assert model is not None
        self._is_due = False
        self.worker.cancel()
        is_same = self._drafter is not None and self._drafter.model.files[:1] == model.files[:1]
        if not is_same or self.layers.column not in colourings(model):
            self.layers, self._factor = first_layers(model, self._design.study.economics), 1.0
        self._drafter = Drafter(model)

    def _take_result(self) -> None:
        result, shell = self._design.result, None
        if result and result.shells and self._factor != 1 and self._factor in result.study.factors:
            shell = result.study.factors.index(self._factor) + 1
        self.change(shell=shell)

    def _draft(self) -> None:
        # A frame under way is let finish: cancelling it for each newer one would show none.
        if self._is_due and not self.worker.busy and self._drafter is not None:
            self._is_due = False
            drafter, result, layers = self._drafter, self._design.result, self.layers
            self.worker.start(
                lambda progress: [drafter.draft(result, layers, progress)],
                self.frame_ready.emit,
                self._design.failed.emit,
            )

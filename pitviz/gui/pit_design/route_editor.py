"""Turns the gestures on the plan into edits of the route, each of them one step of undo."""

from dataclasses import replace
from typing import Literal, TypeAlias

from PySide6.QtCore import QObject

from pitviz.gui.state.workspace import Workspace
from pitviz.model.settings.design_kinds import Place
from pitviz.model.settings.pit_design import USUAL_DESIGN, Design
from pitviz.study.design_result import PitDesign

End: TypeAlias = Literal["start", "exit"]


class RouteEditor(QObject):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._workspace = workspace
        self.is_dragging = False
        self._due: Design | None = None  # the newest position, which waits for the one before it
        workspace.designer.changed.connect(self._follow)

    @property
    def is_pinned(self) -> bool:
        """Whether any part of the main ramp's route is the user's."""
        return self._settings != _freed(self._settings)

    def drag(self, end: End, place: Place) -> None:
        """Move one end of the ramp. That frees the other, which lies wherever the road leads."""
        start, exit = (place, ()) if end == "start" else ((), place)
        self.is_dragging, self._due = True, replace(self._settings, start=start, exit=exit)
        self._follow()

    def drop(self) -> None:
        if self.is_dragging:
            self._follow(is_last=True)
            self.is_dragging = False
            self._workspace.drop()
            self._workspace.state_changed.emit()

    def switch_back(self, design: PitDesign, level: float) -> None:
        """Add a switchback at this level of the main ramp, or remove the one that is there."""
        asked, elevation = self._settings.switchbacks, design.geometry.elevation(level)
        asked = design.layout.routes[0].switchbacks if asked is None else asked
        others = tuple(at for at in asked if abs(at - elevation) > design.rules.height / 2)
        levels = tuple(sorted((*asked, elevation))) if others == asked else others
        self._workspace.edit(design=replace(self._settings, switchbacks=levels))

    def flip(self, design: PitDesign) -> None:
        is_clockwise = self._settings.direction == "clockwise"
        if self._settings.direction == "best":
            is_clockwise = design.geometry.ramps[0].is_clockwise
        self._workspace.edit(
            design=replace(
                self._settings, direction="anticlockwise" if is_clockwise else "clockwise"
            )
        )

    def free(self) -> None:
        """Go back to the route that the search found."""
        self._workspace.edit(design=_freed(self._settings))

    @property
    def _settings(self) -> Design:
        return self._workspace.study.design

    def _follow(self, is_last: bool = False) -> None:
        # A design under way is allowed to finish. If each newer one cancelled it, none would show.
        if self._due is not None and (is_last or not self._workspace.designer.busy):
            due, self._due = self._due, None
            self._workspace.drag(design=due)


def _freed(settings: Design) -> Design:
    return replace(settings, start=(), exit=(), direction=USUAL_DESIGN.direction, switchbacks=None)

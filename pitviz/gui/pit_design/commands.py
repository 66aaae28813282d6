"""What the Design tab's buttons and the Pit menu's design items do."""

from collections.abc import Callable

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction

from pitviz.gui.state.display import Display
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.viewport.view import View
from pitviz.gui.widgets.fields import commit_typing
from pitviz.model.settings.presentation import DESIGN_LAYERS

_LEAST_PLUNGE = 50  # degrees. From lower down, the near wall hides most of the ramp.


class DesignCommands(QObject):
    """Designs the pit, searches again or removes the design, and turns the 3D view to it."""

    def __init__(
        self, workspace: Workspace, display: Display, view: View, open_page: Callable[[str], object]
    ) -> None:
        super().__init__(workspace)
        self._workspace, self._display, self._open_page = workspace, display, open_page
        self._view = view
        self._will_turn = False  # whether the camera goes to the design once that is drawn
        self.design = self._action(
            "&Design the pit", self._design, "Find the benches and the ramp that are worth most"
        )
        self.design.setShortcut("F6")
        self.search = self._action(
            "Search &again",
            self._search,
            "Search again for whatever the route leaves open, as after a change of the pit",
        )
        self.remove = self._action(
            "Re&move the design", self._remove, "Remove the design, and keep its settings"
        )
        self.actions = self.design, self.search, self.remove
        workspace.designs.found.connect(self.show)
        workspace.state_changed.connect(self._enable)
        display.frame_ready.connect(self._turn_camera)
        display.layers_changed.connect(
            lambda: workspace.designs.want(display, display.layers.needs_design)
        )
        self._enable()

    def show(self) -> None:
        """Show the design in 3D, in place of the pit that it follows."""
        display, designs = self._display, self._workspace.designs
        if display.layers.needs_design and (design := designs.current) is not None:
            display.show_series(design.series)  # The slider may have left its pit.
            display.dig(design.number)
        self._will_turn = True
        display.change(design=True, cutaway=False, bound=False, shells=False, exploded=False)
        designs.try_again()

    def _turn_camera(self) -> None:
        scene = self._view.scene
        if self._will_turn and scene.frame is not None and scene.frame.design is not None:
            self._will_turn, pose = False, scene.pose
            self._view.flight.to(lambda: scene.aim(pose.azimuth, max(pose.plunge, _LEAST_PLUNGE)))

    def _action(self, text: str, do: Callable[[], object], tip: str) -> QAction:
        action = QAction(text, self, toolTip=tip)
        action.triggered.connect(lambda: do())
        return action

    def _design(self) -> None:
        commit_typing()
        workspace = self._workspace
        if workspace.study.layout is None:
            self._search()
            return
        if not (workspace.solving or workspace.designs.is_pit_ready):
            workspace.optimize()
        self._open_page("Design")
        self.show()

    def _search(self) -> None:
        commit_typing()
        self._open_page("Design")
        self._workspace.designs.search()

    def _remove(self) -> None:
        commit_typing()
        self._workspace.edit(layout=None)
        self._display.change(**dict.fromkeys(DESIGN_LAYERS, False))

    def _enable(self) -> None:
        workspace = self._workspace
        has_design, is_searching = (
            workspace.study.layout is not None,
            workspace.designs.is_searching,
        )
        can_design = workspace.model is not None and not (workspace.needs_economics or is_searching)
        self.design.setText("Show the &design" if has_design else "&Design the pit")
        self.design.setEnabled(can_design)
        self.search.setEnabled(can_design and has_design)
        self.remove.setEnabled(has_design and not is_searching)

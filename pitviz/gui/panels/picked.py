"""The panel that describes the clicked block, or the line between two measured points."""

from pitviz.gui.state.display import Display
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.fields import Panel, enable_form, icon_button
from pitviz.views.text.picked_block import Facts, describe_block, describe_ruler


class PickedPanel(Panel):
    def __init__(self, workspace: Workspace, display: Display) -> None:
        super().__init__("Block")
        self._workspace, self._display = workspace, display
        self.facts: Facts = []
        self.dismiss = icon_button("close", "Put it away")
        self.add_buttons(self.dismiss)
        self._form = self.add_form({})
        self._form.setVerticalSpacing(2)
        self.hint = self.add_text("faint")
        self.hide()
        self.dismiss.clicked.connect(lambda: display.pick(None))
        display.frame_ready.connect(self._show)
        workspace.state_changed.connect(self._dim)

    def _show(self) -> None:
        frame, facts = self._display.frame, []
        assert frame is not None
        layers = frame.layers
        if len(layers.ruler) == 2:
            facts = describe_ruler(frame.model.grid, layers.ruler)
        elif layers.block is not None:
            names = self._workspace.names
            facts = describe_block(frame.model, names, frame.result, layers.block, frame.cone)
        is_waiting = self._display.measuring and not facts
        self.heading.setText("Block" if layers.block is not None else "Measure")
        point = "second" if layers.ruler else "first"
        self.hint.say(f"Click the {point} point." if is_waiting else "")
        self.dismiss.setVisible(bool(facts))
        self.setVisible(bool(facts) or is_waiting)
        self.facts = facts
        self.show_facts(self._form, facts)
        self._dim()

    def _dim(self) -> None:
        """Dim a block's facts if their result is out of date. A distance never is."""
        frame = self._display.frame
        result = frame.result if frame and frame.layers.block is not None else None
        enable_form(self._form, result is None or self._workspace.is_current(result))

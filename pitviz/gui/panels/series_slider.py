"""The slider that picks which pit of a series, such as the shells, is dug."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QHBoxLayout, QSizePolicy, QSlider, QWidget

from pitviz.gui.state.display import Display
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.fields import Choice, Label, icon_button
from pitviz.model.pit_series import SERIES
from pitviz.views.text import pit_names


class ShellSlider(QWidget):
    def __init__(self, workspace: Workspace, display: Display) -> None:
        super().__init__()
        self._workspace, self._display = workspace, display
        # Each stop of the slider has a shell. None is the pit, which always has a stop.
        self._shells: list[int | None] = [None]
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setPageStep(1)
        self.slider.setToolTip("Step through the nested shells, from the smallest to the largest.")
        self.label = Label()
        self.label.setFixedWidth(136)
        smaller = icon_button("chevron-left", "The next smaller shell")
        larger = icon_button("chevron-right", "The next larger shell")
        self.optimal = icon_button("target", "Back to the final pit")
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 2, 8, 2)
        row.setSpacing(4)
        self.series = Choice("What the slider steps through, and the Shells layer draws together.")
        self.series.setSizePolicy(QSizePolicy.Policy.Fixed, QSizePolicy.Policy.Fixed)
        self.series.setFixedWidth(94)
        self.series.activated.connect(lambda: display.show_series(self.series.currentData()))
        for widget in (
            self.series,
            smaller,
            self.slider,
            larger,
            self.optimal,
            self.label,
        ):
            row.addWidget(widget)

        smaller.clicked.connect(lambda: self.slider.setValue(self.slider.value() - 1))
        larger.clicked.connect(lambda: self.slider.setValue(self.slider.value() + 1))
        self.optimal.clicked.connect(self._dig_final)
        self.slider.valueChanged.connect(lambda stop: display.dig(self._shells[stop]))
        display.layers_changed.connect(self._show)
        workspace.state_changed.connect(
            lambda: self.label.setEnabled(workspace.is_current(workspace.result))
        )
        self._show()

    def _dig_final(self) -> None:
        self._display.show_series("shells")
        result = self._display.result
        self._display.dig(result.final_shell if result else None)

    def _show(self) -> None:
        result, shell = self._display.result, self._display.layers.shell
        self.slider.setEnabled(result is not None and result.shells is not None)
        made = [key for key in SERIES if result and result.pits_of(key)]
        self.series.offer(
            {SERIES[key].title: key for key in made}, result.series if result and made else None
        )
        self.series.setVisible(made not in ([], ["shells"]))
        self.label.setText(pit_names.short_name(result, shell) if result else "")
        if result is not None and result.awaits_shells:
            return  # The handle stays, dimmed, until the new shells come.
        self._shells = [None]
        if result is not None and result.shells is not None:
            own, shells = result.own_shell, result.shells.figures
            self._shells = [at for at in range(1, len(shells) + 1) if at != own]
            before = own - 1 if own else sum(other.cells <= result.pit.cells for other in shells)
            self._shells.insert(before, None)
        with QSignalBlocker(self.slider):
            self.slider.setMaximum(len(self._shells) - 1)
            self.slider.setValue(self._shells.index(shell))

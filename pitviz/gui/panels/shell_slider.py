"""The slider that picks which shell is dug."""

from PySide6.QtCore import QSignalBlocker, Qt
from PySide6.QtWidgets import QHBoxLayout, QSlider, QWidget

from pitviz.gui.design import Design
from pitviz.gui.display import Display
from pitviz.gui.fields import Text, icon_button
from pitviz.views import numbers


class ShellSlider(QWidget):
    def __init__(self, design: Design, display: Display) -> None:
        super().__init__()
        self._design, self._display = design, display
        self._factors = [1.0]  # one for each stop; the optimal pit always has one
        self.slider = QSlider(Qt.Orientation.Horizontal)
        self.slider.setPageStep(1)
        self.slider.setToolTip("Step through the nested shells, from the smallest to the largest.")
        self.label = Text()
        self.label.setFixedWidth(132)
        smaller = icon_button("chevron-left", "The next smaller shell")
        larger = icon_button("chevron-right", "The next larger shell")
        self.optimal = icon_button("target", "Back to the optimal pit")
        row = QHBoxLayout(self)
        row.setContentsMargins(8, 2, 8, 2)
        row.setSpacing(4)
        for widget in (
            smaller,
            self.slider,
            larger,
            self.optimal,
            self.label,
        ):
            row.addWidget(widget)

        smaller.clicked.connect(lambda: self.slider.setValue(self.slider.value() - 1))
        larger.clicked.connect(lambda: self.slider.setValue(self.slider.value() + 1))
        self.optimal.clicked.connect(lambda: display.dig(1.0))
        self.slider.valueChanged.connect(lambda stop: display.dig(self._factors[stop]))
        display.layers_changed.connect(self._show)
        self._show()

    def _show(self) -> None:
        result, shell = self._design.result, self._display.layers.shell
        self.setEnabled(result is not None and result.shells is not None)
        self._factors = sorted({1.0, *(result.study.factors if result else ())})
        factor = result.figures_of(shell).factor if result else 1.0
        with QSignalBlocker(self.slider):
            self.slider.setMaximum(len(self._factors) - 1)
            self.slider.setValue(self._factors.index(factor))
        name = "Optimal pit" if shell is None else f"Shell {shell}"
        self.label.setText(name if shell is None else f"{name}, factor {numbers.factor(factor)}")

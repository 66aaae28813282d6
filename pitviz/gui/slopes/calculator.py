"""The dialog that works out an overall dip from the shape of the benches."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QWidget

from pitviz.gui.widgets.fields import Label, Spin
from pitviz.gui.widgets.messages import MessageLine
from pitviz.model.grid import Grid
from pitviz.model.settings.bench_geometry import Wall
from pitviz.model.units import METRES
from pitviz.support.errors import InputError


class Calculator(QDialog):
    chosen = Signal(float, bool)  # the dip, and whether it is for every azimuth

    def __init__(self, parent: QWidget, grid: Grid, azimuth: float | None) -> None:
        """``azimuth`` is the rose's selected azimuth, or None if it has only one."""
        super().__init__(parent)
        self.setWindowTitle("Overall dip")
        self.setMinimumWidth(340)
        unit, metre = f" {grid.unit}", 1 / METRES[grid.unit]
        bench = grid.block_size[2] if 5 <= grid.block_size[2] / metre <= 30 else round(15 * metre)
        rows = {
            "Bench height": (Spin("From one berm to the next.", unit, 2, 1), bench),
            "Face angle": (Spin("The dip of each bench's face.", "°", 1, 1), 70),
            "Berm width": (
                Spin("The flat left between two faces.", unit, 2, 0.5),
                round(8 * metre),
            ),
            "Wall height": (Spin("From the toe to the crest.", " benches", 0, 1), 12),
            "Ramp width": (Spin("With its windrow and drain.", unit, 2, 1), round(30 * metre)),
            "Ramps": (
                Spin("How often a ramp crosses the wall, in place of a berm.", " ramps", 0, 1),
                1,
            ),
        }
        self.fields = {name: spin for name, (spin, _) in rows.items()}
        self.inter_ramp, self.overall = Label(), Label(role="figure")
        self.inter_ramp.setToolTip("From toe to toe, between ramps.")
        self.overall.setToolTip(
            "From the lowest toe to the highest crest. The optimizer takes this."
        )
        self.fault = MessageLine()
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel, self)
        buttons.rejected.connect(self.reject)
        # Enter ends a number; it must not close the dialog.
        buttons.button(QDialogButtonBox.StandardButton.Cancel).setAutoDefault(False)
        uses = {"Use all round": True} | (
            {} if azimuth is None else {f"Use at {azimuth:g}°": False}
        )
        self._uses = [
            buttons.addButton(text, QDialogButtonBox.ButtonRole.ActionRole) for text in uses
        ]
        for button, is_for_all in zip(self._uses, uses.values(), strict=True):
            button.setAutoDefault(False)
            button.clicked.connect(lambda _=False, is_for_all=is_for_all: self._use(is_for_all))
        form = QFormLayout(self)
        for name, (spin, value) in rows.items():
            spin.setValue(value)
            spin.setKeyboardTracking(True)
            spin.valueChanged.connect(self._show)
            form.addRow(name, spin)
        form.addRow("Inter-ramp dip", self.inter_ramp)
        form.addRow("Overall dip", self.overall)
        form.addRow(self.fault)
        form.addRow(buttons)
        self._show()

    def _wall(self) -> Wall:
        height, face, berm, benches, ramp, ramps = (spin.value() for spin in self.fields.values())
        return Wall(height, face, berm, round(benches), ramp, round(ramps))

    def _show(self) -> None:
        try:
            wall, fault = self._wall(), ""
        except InputError as error:
            wall, fault = None, str(error)
        self.fault.say(fault)
        self.inter_ramp.setText(f"{wall.inter_ramp_dip:.1f}°" if wall else "–")
        self.overall.setText(f"{wall.overall_dip:.1f}°" if wall else "–")
        for button in self._uses:
            button.setEnabled(wall is not None)

    def _use(self, is_for_all: bool) -> None:
        self.chosen.emit(round(self._wall().overall_dip, 1), is_for_all)
        self.accept()

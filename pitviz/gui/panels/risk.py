"""What is uncertain, and how much its downside matters."""

from pathlib import Path

from PySide6.QtWidgets import QPushButton

from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.dialogs import Chooser
from pitviz.gui.widgets.fields import icon_button, in_a_row
from pitviz.gui.widgets.settings_form import Entry, SettingsForm, number, whole
from pitviz.model.settings.notation import parse_factors, write_factors


def _names(text: str) -> tuple[str, ...]:
    return tuple(name for part in text.split(",") if (name := part.strip()))


class RealisationsForm(SettingsForm):
    def __init__(self, workspace: Workspace, chooser: Chooser) -> None:
        entries = {
            "columns": Entry(
                "Columns",
                "Columns of values or grades, with commas between, or such as au_*.",
                _names,
                ", ".join,
            ),
            "product": Entry(
                "Of", "The product whose grades those columns are.", str, str, "the first product"
            ),
            "noise": number(
                "Or noise (%)",
                "An assumption, for a model with no realisations:\n"
                "the standard deviation of each block's revenue.",
                scale=100,
            ),
            "noise_range": number(
                "Range ({unit})", "Over which the noise is correlated.", "ten blocks"
            ),
            "noise_count": whole("How many", "Realisations of the noise.", "50"),
        }
        super().__init__(workspace, "Realisations", "risk", entries)
        self.files, self.no_files = QPushButton(), icon_button("close", "Remove the files")
        self.files.setToolTip(
            "A file for each realisation, on the model's grid.\n"
            "For grids stacked in one file, see File > Review the import."
        )
        self.column.insertWidget(1, in_a_row([self.files, self.no_files], 0))
        self.files.clicked.connect(
            lambda: chooser.several("Choose the realisations", self._take_files)
        )
        self.no_files.clicked.connect(lambda: self.edit(files=()))
        workspace.study_changed.connect(self._show_files)
        self._show_files()

    def _take_files(self, paths: list[Path]) -> None:
        self.edit(files=tuple(map(str, paths)), columns=(), noise=0.0)

    def _show_files(self) -> None:
        count = len(self.settings.files)
        self.files.setText(f"{count} file{'s' * (count > 1)}" if count else "From files…")
        self.no_files.setVisible(count > 0)


def prices_form(workspace: Workspace) -> SettingsForm:
    entries = {
        "prices": Entry(
            "Factors (×)",
            "Equally likely prices, such as 0.8, 1, 1.2. Each meets every realisation.",
            parse_factors,
            write_factors,
        ),
        "price_spread": number(
            "Or spread (%)",
            "Draw prices from a lognormal distribution with this standard deviation.",
            scale=100,
        ),
        "price_count": whole("How many", "Prices that are drawn.", "20"),
        "seed": whole("Seed", "The same seed draws the same noise and prices.", "0"),
    }
    return SettingsForm(workspace, "Prices", "risk", entries)


def aversion_form(workspace: Workspace) -> SettingsForm:
    entries = {
        "confidence": number(
            "Confidence (%)",
            "At 90, VaR and CVaR are of the worst tenth of the scenarios.",
            "90",
            100,
        ),
        "weight": number(
            "Weight", "From 0, which seeks the best mean, to 1, which seeks the best CVaR.", "0"
        ),
        "capital": number(
            "Capital ($ M)",
            "Asks for the pit of least risk that is expected to repay this.",
            scale=1e-6,
        ),
        "required_return": number(
            "Return (%)", "That the mean value must give, over the capital.", "0", 100
        ),
    }
    return SettingsForm(workspace, "Aversion", "risk", entries)

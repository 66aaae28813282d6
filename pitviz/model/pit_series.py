"""The table of every series of nested pits that a result can hold.

The slider, the legends, the saved views, the export dialog, the surfaces and the exported rows all
read it.
"""

from typing import NamedTuple


class Series(NamedTuple):
    """The names of one series. In them, {} stands for a pit's number, factor, odds or weight."""

    key: str  # its name in the code, and in --surfaces
    title: str  # its name in the slider's list
    noun: str  # the heading of its legend
    found_at: str  # the attributes of a Result that lead to its Shells
    pit_name: str
    legend_label: str = "{:g}"
    export_label: str = ""  # its tick box in the export dialog; empty if it is not exported
    layer_name: str = ""  # the layer of each exported surface
    row_column: str = ""  # the column of exported rows that gives each row's first pit
    is_mining_order: bool = False  # Its pits are dug one after another.
    is_coloured: bool = True  # Choosing it draws several of its pits together.
    saved_as: str = ""  # its name in a study file, if that is not its key

    @property
    def saved_name(self) -> str:
        return self.saved_as or self.key


_ROWS = (
    # The shells' names also depend on what they are nested by, so the code adds to them.
    Series(
        "shells",
        title="Shells",
        noun="Shell",
        found_at="shells",
        pit_name="Shell {}",
        export_label="Every shell, each on its own layer",
        layer_name="SHELL_{}",
        row_column="shell",
        is_coloured=False,
    ),
    Series(
        "pushbacks",
        title="Pushbacks",
        noun="Pushback",
        found_at="pushback_plan.pushbacks",
        pit_name="End of pushback {:g}",
        export_label="Every pushback",
        layer_name="PUSHBACK_{:02}",
        row_column="pushback",
        is_mining_order=True,
    ),
    Series(
        "periods",
        title="Periods",
        noun="Period",
        found_at="schedule.pits",
        pit_name="End of period {:g}",
        export_label="The end of every period",
        layer_name="PERIOD_{:02}",
        row_column="period",
        is_mining_order=True,
    ),
    Series(
        "odds",
        title="Odds",
        noun="Odds",
        found_at="risk_result.odds",
        pit_name="P{:g} shell",
        legend_label="P{:g}",
        export_label="The P90, P50 and P10 shells",
        layer_name="P{}",
    ),
    Series(
        "aversion",
        title="Aversion",
        noun="Aversion",
        found_at="risk_result.aversion_pits",
        pit_name="Pit of weight {:g}",
        export_label="The pits by aversion",
        layer_name="WEIGHT_{}",
    ),
    Series(
        "risk_pit",
        title="CVaR pit",
        noun="Pit",
        found_at="risk_result.shown_as_series",
        pit_name="Pit of weight {:g}",
        is_coloured=False,
        saved_as="design",
    ),
)

SERIES = {series.key: series for series in _ROWS}
EXPORTED_SERIES = {key: series for key, series in SERIES.items() if series.export_label}

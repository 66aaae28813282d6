"""The panels that choose the solver and the nested shells."""

from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.fields import Choice, Label, Panel, check_box, restyle
from pitviz.gui.widgets.messages import Callout
from pitviz.gui.widgets.number_field import NumberField
from pitviz.model.settings.notation import parse_factors, write_factors
from pitviz.model.solver_names import SOLVERS
from pitviz.support.errors import InputError

# For each way of nesting: the field's label and unit, its first factors, and what a factor does.
_KINDS = {
    "revenue": ("Factors", "× base", "0.4:1.4:0.05", "the ore's earnings multiplied by its factor"),
    "cost": (
        "Costs",
        "{currency}/{mass}",
        "0:10:0.5",
        "its cost added to each tonne, or block if there are no tonnes",
    ),
    "ratio": (
        "Ratios",
        "to 1",
        "1:11:0.5",
        "the ore made to earn its ratio times the cost of its waste",
    ),
    "bench": ("Factors", "× base", "", "a floor at one of the benches"),
}


class SolverPanel(Panel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Solver")
        self.choice = Choice(
            "All but Johnson-Sharp give the very same pit, and pseudoflow is the fastest.\n"
            "The dual simplex is for small models.",
            {text: name for name, text in SOLVERS.items()},
        )
        self.column.addWidget(self.choice)
        self.choice.activated.connect(lambda: workspace.edit(solver=self.choice.currentData()))
        workspace.study_changed.connect(lambda: self.choice.choose(workspace.study.solver))


class FactorsPanel(Panel):
    def __init__(self, workspace: Workspace) -> None:
        super().__init__("Shells")
        self._workspace = workspace
        self._shown: object = None
        self.kind = Choice(
            "What grows from one shell to the next.",
            {
                "Revenue factor": "revenue",
                "Cost per tonne": "cost",
                "Benefit-cost ratio": "ratio",
                "Bench": "bench",
            },
        )
        self.field = NumberField(None, "", "× base", "first:last:step")
        self._form = self.add_form({"Nest by": self.kind, "Factors": self.field})
        self.every = check_box(
            "Every distinct shell", "Every different pit between the least and the greatest number."
        )
        self.split = check_box(
            "Split the gaps",
            "Cut each shell that adds far more than its share into parts that obey the slopes.\n"
            "The parts are not optimal pits.",
        )
        self.column.addWidget(self.every)
        self.column.addWidget(self.split)
        self.count = Label(role="faint")
        self.column.addWidget(self.count)
        self.fault = Callout(self)
        self.kind.activated.connect(self._read_kind)
        self.field.editingFinished.connect(self.read)
        self.every.clicked.connect(lambda: workspace.edit(every_shell=self.every.isChecked()))
        self.split.clicked.connect(lambda: workspace.edit(split_gaps=self.split.isChecked()))
        workspace.study_changed.connect(self._show_study)
        workspace.study_replaced.connect(self._reset)
        workspace.state_changed.connect(self._show_count)
        self._show_study()

    def read(self) -> None:
        kind = self._workspace.study.shells_by
        try:
            factors = parse_factors(self.field.text(), kind)
        except InputError as fault:
            self._flag(str(fault))
            return
        self._shown = kind, factors
        self._workspace.edit(factors=factors)
        self._flag("")

    def _reset(self) -> None:
        self._shown = None
        self._show_study()

    def _read_kind(self) -> None:
        if (kind := self.kind.currentData()) != self._workspace.study.shells_by:
            self._workspace.edit(shells_by=kind, factors=parse_factors(_KINDS[kind][2], kind))

    def _flag(self, fault: str) -> None:
        self.fault.say(fault, self.field)
        restyle(self.field, "flagged", bool(fault))
        self._workspace.flag("Pits", fault)
        self._show_count()

    def _show_count(self) -> None:
        study, shells = self._workspace.study, self._workspace.shells
        count = len(shells or study.factors)
        if not shells and study.most_shells != count:  # Only a solve can tell the number.
            self.count.setText("")
            return
        noun = "shell" if count == 1 else "shells"
        self.count.setText("" if self.fault.text() else f"{count or 'No'} nested {noun}")

    def _show_study(self) -> None:
        study = self._workspace.study
        label, unit, _, effect = _KINDS[study.shells_by]
        self.kind.choose(study.shells_by)
        self.every.setChecked(study.every_shell)
        self.split.setChecked(study.split_gaps)
        self.relabel(self._form, self.field, label)
        model = self._workspace.model
        mass = "block" if model and model.tonnes is None else "t"
        self.field.set_unit(unit.format(currency=self._workspace.currency, mass=mass))
        self.field.setToolTip(
            f"Each shell is the optimal pit with {effect}.\n"
            "Type first:last:step, or a list with commas. Leave it empty for no shells."
        )
        for part in (self.field, self.every, self.split):
            part.setEnabled(study.shells_by != "bench")
        if (study.shells_by, study.factors) != self._shown:
            self._shown = study.shells_by, study.factors
            self.field.setText(write_factors(study.factors))
            self._flag("")

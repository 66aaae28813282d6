"""The page that compares scenarios. While it is open, the 3D view is split between two."""

from collections.abc import Iterator
from dataclasses import replace
from html import escape

from PySide6.QtWidgets import QCheckBox

from pitviz.gui.pages.empty_note import EmptyNote
from pitviz.gui.pages.page import Page
from pitviz.gui.state.design_keeper import with_design, without_design
from pitviz.gui.state.display import Display
from pitviz.gui.state.worker import explain
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.fields import Choice, Label, check_box, scrolling, stacked
from pitviz.gui.widgets.table import TableView
from pitviz.model.settings.naming import USUAL_NAMING
from pitviz.model.settings.presentation import Presentation
from pitviz.model.settings.study import Study
from pitviz.study.kept.runs import KeptRun
from pitviz.study.renaming import with_naming
from pitviz.study.result import Result
from pitviz.study.runner import Runner
from pitviz.study.scenarios import names_in
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.views.tables.comparison_tables import Compared, scenario_table


class ComparePage(Page):
    def __init__(self, workspace: Workspace, display: Display) -> None:
        super().__init__()
        self._workspace, self._display = workspace, display
        # The page has its own runner, so that it never evicts the cached stages of the one in hand.
        self._runner: Runner | None = None
        self._wanted: object = None
        self._beside: Study | None = None
        self._runs: set[KeptRun] = set()  # those that the figures were worked out with
        self._figures: dict[Study, tuple[Compared, str]] = {}  # each with its fault, if it has one
        self._has_designs = False  # whether they were worked out with their designs
        self._own: Compared | None = None  # the figures of the scenario in hand
        self.rival: Result | None = None
        self.other = Choice("The scenario that is shown on the right.")
        self.differences = check_box(
            "Colour what differs",
            "In each view, the rock that only the other scenario mines.",
            True,
        )
        self.ticks: dict[str, QCheckBox] = {}  # for each scenario, whether the table has it
        self._list = scrolling([])
        self.table, self.faults = TableView(), Label(role="fault", wrap=True)
        self.lacking = EmptyNote()
        self.lacking.setText(
            "Duplicate this scenario (Ctrl+D) and change the copy, to compare the two."
        )
        parts = [Label("Show on the right", "faint"), self.other, self.differences]
        self._side = stacked([*parts, Label("In the table", "faint"), self._list], 4, gap=4)
        self._side.setFixedWidth(150)
        self._body = stacked([self.table, self.faults], stretch=0)
        for part, stretch in ((self.lacking, 1), (self._side, 0), (self._body, 1)):
            self.row.addWidget(part, stretch)
        self.other.activated.connect(self._refresh)
        self.differences.clicked.connect(
            lambda: display.change(differences=self.differences.isChecked())
        )
        display.layers_changed.connect(self._follow_layers)
        workspace.study_changed.connect(self._refresh)
        workspace.study_changed.connect(self._take_own)
        workspace.naming_changed.connect(lambda: self._show_beside(self.rival))
        workspace.analyst.changed.connect(self._solve)
        workspace.result_changed.connect(self._take_own)
        workspace.keeper.finished.connect(self._take_own)
        workspace.failed.connect(self._take_own)
        workspace.state_changed.connect(self._show_state)

    def set_open(self, is_open: bool) -> None:
        super().set_open(is_open)
        self._refresh()
        self._take_own()

    def why_empty(self, workspace: Workspace) -> str:
        """The other scenarios can be compared even when the one in hand has no pit."""
        return "" if workspace.study.others else super().why_empty(workspace)

    @property
    def _unticked(self) -> set[str]:
        return {name for name, box in self.ticks.items() if not box.isChecked()}

    def _list_scenarios(self, names: list[str]) -> None:
        unticked, self.ticks = self._unticked, {}
        for name in names:
            label = " ".join(name.split()).replace("&", "&&")
            self.ticks[name] = check_box(label, f"<qt>{escape(name)}</qt>", name not in unticked)
            self.ticks[name].clicked.connect(self._tick)
        self._list.takeWidget().deleteLater()
        self._list.setWidget(stacked(list(self.ticks.values()), gap=2))

    def _tick(self) -> None:
        self._solve()
        self._tabulate()
        self._show_state()

    def _refresh(self) -> None:
        study, name = self._workspace.study, self.other.currentData()
        others = {other.name: other.name for other in study.others}
        self.other.offer(others, name if name in others else None)
        if list(self.ticks) != (names := names_in(study)):
            self._list_scenarios(names)
        self.lacking.setVisible(not others)
        for part in (self._side, self._body):
            part.setVisible(bool(others))
        self._solve()
        self._tabulate()

    def _follow_layers(self) -> None:
        if self.is_open and self._has_designs != self._display.layers.needs_design:
            self._solve()
            self._take_own()

    def _others(self) -> list[Study]:
        """Return the other scenarios as they are solved here, or none while the page is shut."""
        model, others = self._workspace.model, self._workspace.study.others
        if model is None or not self.is_open:
            return []
        bare = (replace(own, presentation=Presentation(), naming=USUAL_NAMING) for own in others)
        return [replace(other, bound=model.graph is None, audit=False) for other in bare]

    def _solve(self) -> None:
        """Solve the scenario on the right, and each one of the table that is not yet known."""
        workspace, loaded, others = self._workspace, self._workspace.loaded, self._others()
        runs, model = workspace.keeper.runs, workspace.model
        beside = next((other for other in others if other.name == self.other.currentData()), None)
        ticked = [other for other in others if other.name not in self._unticked]
        # A search finds a new run every moment, so the figures wait for it to end.
        held = self._runs if workspace.analyst.busy else set(runs.by_key.values())
        has_designs = self._display.layers.needs_design
        if self._wanted == (wanted := (model, beside, ticked, held, has_designs)):
            return
        self._wanted = wanted
        workspace.rival.cancel()
        is_new_model = self._runner is None or self._runner.model is not model
        is_same = not is_new_model and (held, has_designs) == (self._runs, self._has_designs)
        self._has_designs = has_designs
        self._figures = {s: found for s, found in self._figures.items() if is_same and s in others}
        if is_new_model or beside != self._beside:
            self._figures.pop(beside or workspace.study, None)
            self._show_beside(None)
        self._runs, self._beside = held, beside
        if loaded is None or beside is None:
            self._runner = None
            return
        if self._runner is None or is_new_model:
            self._runner = Runner.holding(loaded.runner.model)
        runner = self._runner
        due = [study for study in dict.fromkeys([beside, *ticked]) if study not in self._figures]

        def work(progress: Progress) -> Iterator[Result | tuple[Study, Compared, str]]:
            for study in due:
                result = None
                try:
                    to_run = study if study is beside else replace(study, bound=False)
                    for result in runner.results(to_run, progress):
                        if study is beside:
                            yield result
                    assert result is not None
                    result = runs.restore(result, loaded.digests, progress).result
                    lost = runs.fault if result.lost else ""
                    if has_designs and study.layout is not None:
                        result, why = _with_any_design(result, progress)
                        lost = f"{lost} {why}".strip()
                        if study is beside:
                            yield result
                    yield study, Compared.of(result), lost
                except InputError as fault:
                    yield (
                        study,
                        Compared.of_failed(study.name, result),
                        f"{study.name}: {explain(fault)}",
                    )

        if due:
            workspace.rival.start(work, self._take, workspace.failed.emit)

    def _take(self, found: Result | tuple[Study, Compared, str]) -> None:
        if isinstance(found, Result):
            self._show_beside(found)
        else:
            self._figures[found[0]] = found[1:]
            self._tabulate()

    def _show_beside(self, rival: Result | None) -> None:
        rival = rival and with_naming(rival, self._workspace.study.naming)
        if rival is not self.rival:
            self.rival = rival
            self._display.compare(rival)

    def _take_own(self) -> None:
        workspace, result = self._workspace, self._workspace.result
        if self.is_open and workspace.has_failed:
            reached = result if workspace.is_current(result) else None
            self._own = Compared.of_failed(workspace.study.name, reached)
        elif result is None or not self.is_open:
            self._own = None
        elif workspace.keeper.bare is not None:
            has_design = self._has_designs and workspace.designs.current is not None
            self._own = Compared.of(result if has_design else without_design(result))
        self._tabulate()

    def _tabulate(self) -> None:
        if not self.is_open:
            return
        name, own = self._workspace.study.name, self._own
        found = [(own if own and own.name == name else Compared.unknown(name, "…"), "")]
        for study in self._others():
            found.append(self._figures.get(study, (Compared.unknown(study.name, "…"), "")))
        found = [(figures, fault) for figures, fault in found if figures.name not in self._unticked]
        compared = [figures for figures, _ in found]
        self.table.show_table(scenario_table(compared, self._workspace.names))
        doubts = [
            f"{own.name} is in doubt: {'; '.join(dict.fromkeys(d.headline for d in own.doubts))}."
            for own in compared
            if own.doubts[1:]  # The table has room only for the first.
        ]
        self.faults.say(" ".join([*dict.fromkeys(fault for _, fault in found if fault), *doubts]))

    def _show_state(self) -> None:
        workspace = self._workspace
        is_current = workspace.is_current(workspace.result) and workspace.keeper.bare is not None
        is_left_out = workspace.study.name in self._unticked
        self.table.setEnabled(is_current or workspace.has_failed or is_left_out)


def _with_any_design(result: Result, progress: Progress) -> tuple[Result, str]:
    """Return the result with its design, or else as it is and with the reason."""
    try:
        return with_design(result, progress), ""
    except InputError as fault:
        return result, f"{result.study.name} has no design. {explain(fault)}"

"""A form's message: its error if it has one, or else a query about a likely slip of units."""

from collections.abc import Callable
from functools import partial
from weakref import WeakKeyDictionary

from PySide6.QtWidgets import QWidget
from shiboken6 import isValid

from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.fields import commit_typing, restyle
from pitviz.gui.widgets.messages import Callout
from pitviz.model.block_model import BlockModel
from pitviz.model.settings.study import Study
from pitviz.study.unit_slips import Key, Slip, unit_slips

# Every form asks after each edit, so the slips of each model's latest study are kept.
_FOUND: WeakKeyDictionary[BlockModel, tuple[Study, list[Slip]]] = WeakKeyDictionary()


class Queries(Callout):
    def __init__(
        self, form: QWidget, workspace: Workspace, field_of: Callable[[Key], QWidget | None]
    ) -> None:
        """``field_of`` gives the field of a setting, or None if that is in another form."""
        super().__init__(form)
        self._workspace, self._field_of = workspace, field_of
        self._fault: tuple[str, QWidget | None] = "", None
        self._open: dict[Slip, QWidget] = {}  # the queries that await an answer, newest first
        self._kept: set[Slip] = set()
        workspace.model_changed.connect(self._kept.clear)

    def flag(self, fault: str, field: QWidget | None = None) -> None:
        """Show an error in place of any query. An empty ``fault`` clears it."""
        self._fault = fault, field
        self.refresh()

    def refresh(self) -> None:
        """Query the study as it now is. The form's fields must already show it."""
        found = {slip: field for slip in self._slips() if (field := self._field_of(slip.key))}
        self._kept &= found.keys()
        new = [slip for slip in found if slip not in self._open and slip not in self._kept]
        still_open = [slip for slip in self._open if slip in found and slip not in self._kept]
        before, self._open = self._open, {slip: found[slip] for slip in (*new, *still_open)}
        for field in filter(isValid, (*before.values(), *self._open.values())):
            restyle(field, "queried", field in self._open.values())
        if self._fault[0] or not self._open:
            self.say(*self._fault)
            return
        slip, field = next(iter(self._open.items()))
        answers = {f"Use {slip.meant}": partial(self._mend, slip)} if slip.meant else {}
        self.say(slip.question, field, {**answers, "Keep it": partial(self._keep, slip)})

    def _slips(self) -> list[Slip]:
        model, study = self._workspace.model, self._workspace.study
        if model is None:
            return []
        if model not in _FOUND or _FOUND[model][0] is not study:
            _FOUND[model] = study, list(unit_slips(study, model))
        return _FOUND[model][1]

    def _mend(self, slip: Slip) -> None:
        commit_typing()
        if slip in self._slips() and not self._fault[0]:
            section = str(slip.key[0])
            self._workspace.edit(**{section: getattr(slip.mend(self._workspace.study), section)})

    def _keep(self, slip: Slip) -> None:
        self._kept.add(slip)
        self.refresh()

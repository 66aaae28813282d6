"""Fields for the keys of one section of a study."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from PySide6.QtWidgets import QLineEdit

from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.fields import Choice, Panel, line_edit, read_number, restyle
from pitviz.model.settings.notation import parse_tonnage, parse_tonnages, write_tonnage
from pitviz.support.errors import InputError


class Entry(NamedTuple):
    label: str  # {unit} is the model's length unit
    tip: str
    read: Callable[[str], Any]
    write: Callable[[Any], str]
    empty: str = "none"  # what an empty field means, which is the section's default


def number(label: str, tip: str, empty: str = "none", scale: float = 1) -> Entry:
    """The field shows the setting times ``scale``."""

    def read(text: str) -> float:
        return float(f"{read_number(text, label.partition(' (')[0].lower()) / scale:.15g}")

    return Entry(label, tip, read, lambda setting: f"{setting * scale:.12g}", empty)


def whole(label: str, tip: str, empty: str = "none") -> Entry:
    def read(text: str) -> int:
        if not (count := read_number(text, label.lower())).is_integer():
            raise InputError(f"{count:g} is not a whole number. Type one for {label.lower()}.")
        return int(count)

    return Entry(label, tip, read, str, empty)


def tonnes(label: str, tip: str) -> Entry:
    return Entry(label, tip, parse_tonnage, write_tonnage)


def tonnes_by_period(label: str, tip: str) -> Entry:
    tip += "\nSuch as 15 Mt. For a ramp-up, list the periods: 5 Mt; 10 Mt; 15 Mt."
    return Entry(label, tip, parse_tonnages, lambda amounts: "; ".join(map(write_tonnage, amounts)))


class SettingsForm(Panel):
    """A plain tuple in place of an entry is a choice: its label, its tip and its options."""

    def __init__(
        self,
        workspace: Workspace,
        title: str,
        section: str,
        entries: Mapping[str, Any],
    ) -> None:
        super().__init__(title)
        self._workspace, self._section = workspace, section
        self._entries = {key: entry for key, entry in entries.items() if isinstance(entry, Entry)}
        self._shown: object = None
        self.texts: dict[str, QLineEdit] = {}
        self.choices: dict[str, Choice] = {}
        self._form = self.add_form({})
        for key, entry in entries.items():
            if isinstance(entry, Entry):
                self.texts[key] = line_edit(None, entry.tip, entry.empty)
                self.texts[key].editingFinished.connect(self._read)
            else:
                self.choices[key] = Choice(entry[1], entry[2])
                self.choices[key].activated.connect(self._read)
            self.add_row(self._form, entry[0], self.texts.get(key) or self.choices[key])
        self.fault = self.add_text("fault")
        workspace.study_changed.connect(self._show_study)
        for signal in (workspace.study_replaced, workspace.model_changed):
            signal.connect(partial(self._show_study, afresh=True))
        self._show_study()

    @property
    def settings(self) -> Any:
        return getattr(self._workspace.study, self._section)

    def edit(self, **changes: Any) -> None:
        try:
            self._workspace.edit(**{self._section: replace(self.settings, **changes)})
        except InputError as fault:
            self._workspace.failed.emit(fault)

    def _own(self, settings: Any) -> list[Any]:
        return [getattr(settings, key) for key in (*self.texts, *self.choices)]

    def _read(self) -> None:
        chosen = {key: choice.currentData() for key, choice in self.choices.items()}
        settings, faults = replace(self.settings, **chosen), []
        for key, field in self.texts.items():
            text, fault = field.text().strip(), ""
            try:
                if text != self._text(key, settings):  # or rounding would edit what was not touched
                    setting = (
                        self._entries[key].read(text) if text else getattr(type(settings)(), key)
                    )
                    settings = replace(settings, **{key: setting})
            except InputError as error:
                faults.append(fault := str(error))
            restyle(field, "flagged", bool(fault))
        if not faults:
            self._shown = self._own(settings)
            self._workspace.edit(**{self._section: settings})
        self._flag(next(iter(faults), ""))

    def _text(self, key: str, settings: Any) -> str:
        setting = getattr(settings, key)
        is_empty = not setting and setting == getattr(type(settings)(), key)
        return "" if is_empty else self._entries[key].write(setting)

    def _flag(self, fault: str) -> None:
        self.fault.say(fault)
        self._workspace.flag(self.heading.text(), fault)

    def _show_study(self, afresh: bool = False) -> None:
        settings, model = self.settings, self._workspace.model
        if self._own(settings) == self._shown and not afresh:
            return
        self._shown = self._own(settings)
        for key, field in self.texts.items():
            field.setText(self._text(key, settings))
            restyle(field, "flagged", False)
            self.relabel(
                self._form,
                field,
                self._entries[key].label.format(unit=model.grid.unit if model else "m"),
            )
        for key, choice in self.choices.items():
            choice.choose(getattr(settings, key))
        self._flag("")

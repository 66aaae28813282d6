"""The forms that are made from the declarations of a section's settings."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any, TypeGuard, TypeVar

from PySide6.QtWidgets import QLineEdit, QPushButton, QToolButton, QWidget

from pitviz.gui.state.workspace import Workspace
from pitviz.gui.widgets.dialogs import Chooser
from pitviz.gui.widgets.fields import (
    Choice,
    Panel,
    icon_button,
    in_a_row,
    line_edit,
    read_number,
    restyle,
)
from pitviz.gui.widgets.number_field import NumberField
from pitviz.gui.widgets.outlines_field import OutlinesField
from pitviz.gui.widgets.queries import Queries
from pitviz.model.settings import kinds
from pitviz.model.settings.declaration import Setting, settings_of, with_settings
from pitviz.model.settings.notation import reading
from pitviz.model.settings.study import DECLARED_SECTIONS
from pitviz.study.unit_slips import Key
from pitviz.support.errors import InputError


class SettingsForm(Panel):
    """The settings of one section that are declared under one heading."""

    def __init__(
        self, workspace: Workspace, chooser: Chooser, section: str, settings: Sequence[Setting]
    ) -> None:
        super().__init__(settings[0].form)
        self._workspace, self._chooser, self._section = workspace, chooser, section
        self._declared = {declared.name: declared for declared in settings}
        self._shown: object = None
        self.texts: dict[str, QLineEdit] = {}
        self.choices: dict[str, Choice] = {}
        # Each setting that holds files has a button to choose them and one to remove them.
        self.files: dict[str, tuple[QPushButton, QToolButton]] = {}
        self._form = self.add_form({})
        for declared in settings:
            if isinstance(declared.kind, kinds.Choice):
                self._add_choice(declared, declared.kind)
            elif isinstance(declared.kind, kinds.Files):
                self._add_files(declared)
            elif not isinstance(declared.kind, kinds.Outlines):
                self._add_text(declared)
        self.fault = Queries(self, workspace, self._field_of)
        if outlines := [each for each in settings if isinstance(each.kind, kinds.Outlines)]:
            self.outlines = OutlinesField(workspace, section, outlines)
            self.column.addWidget(self.outlines)
        workspace.study_changed.connect(self._show_study)
        workspace.study_replaced.connect(partial(self._show_study, afresh=True))
        workspace.study_changed.connect(self._show_units)
        workspace.study_changed.connect(self.fault.refresh)
        self._show_units()
        self._show_study()

    def field(self, name: str) -> QWidget:
        """Return the field in which a setting is given."""
        return self.texts.get(name) or self.choices.get(name) or self.outlines

    @property
    def _values(self) -> Any:
        return getattr(self._workspace.study, self._section)

    def _add_text(self, declared: Setting) -> None:
        kind, default = declared.kind, declared.default
        # The other hints are for options, which give 0.1 where a form shows 10.
        tip = declared.help if _is_plain_number(kind) else f"{declared.help}\n{kind.hint}".strip()
        empty = declared.when_empty or ("none" if default in (None, ()) else kind.write(default))
        is_text = kind.stored in (str, list[str])
        field = line_edit(None, tip, empty) if is_text else NumberField(None, tip, "", empty)
        self.texts[declared.name] = field
        field.editingFinished.connect(self._read)
        self._add_row(declared, field)

    def _add_choice(self, declared: Setting, kind: kinds.Choice) -> None:
        options = {label: value for value, label in kind.labels.items()}
        choice = self.choices[declared.name] = Choice(declared.help, options)
        choice.activated.connect(self._read)
        self._add_row(declared, choice)

    def _add_files(self, declared: Setting) -> None:
        def take(paths: Sequence[Path]) -> None:
            changed = with_settings(self._values, **{declared.name: declared.kind.parse(paths)})
            self._workspace.edit(**{self._section: changed})

        choose, remove = QPushButton(), icon_button("close", "Remove the files")
        choose.setToolTip(declared.help)
        choose.clicked.connect(lambda: self._chooser.several(f"Choose the {declared.noun}", take))
        remove.clicked.connect(lambda: take([]))
        self.files[declared.name] = choose, remove
        row = in_a_row([choose, remove], 0)
        row.setToolTip(declared.help)
        self._add_row(declared, row)

    def _add_row(self, declared: Setting, field: QWidget) -> None:
        self.add_row(self._form, declared.short_label or declared.label, field)

    def _field_of(self, key: Key) -> QLineEdit | None:
        return self.texts.get(str(key[1])) if key[0] == self._section else None

    def _read(self) -> None:
        chosen = {name: choice.currentData() for name, choice in self.choices.items()}
        values, typed, faults = replace(self._values, **chosen), {}, []
        for name, field in self.texts.items():
            text, fault = field.text().strip(), ""
            try:
                # An untouched field is not read, because rounding would change its value.
                if text != self._text(name, values):
                    typed[name] = _parse(self._declared[name], text)
                    values = replace(values, **{name: typed[name]})
            except InputError as error:
                faults.append((fault := str(error), field))
            restyle(field, "flagged", bool(fault))
        if not faults:
            self._shown = self._own(values)  # What was typed stays as it was typed.
            self._workspace.edit(**{self._section: with_settings(values, **typed)})
        self._flag(*next(iter(faults), ("", None)))

    def _own(self, values: Any) -> list[Any]:
        return [getattr(values, name) for name in (*self.texts, *self.choices, *self.files)]

    def _text(self, name: str, values: Any) -> str:
        value, declared = getattr(values, name), self._declared[name]
        return "" if not value and value == declared.default else declared.kind.write(value)

    def _flag(self, fault: str, field: QLineEdit | None = None) -> None:
        self.fault.flag(fault, field)
        self._workspace.flag(self.heading.text(), fault)

    def _show_units(self) -> None:
        model = self._workspace.model
        units = {
            "length": model.grid.unit if model else "m",
            "mass": "blocks" if model and model.tonnes is None else "t",
            "currency": self._workspace.currency,
        }
        for name, field in self.texts.items():
            if isinstance(field, NumberField):
                declared = self._declared[name]
                field.set_unit((declared.form_unit or declared.kind.form_unit).format(**units))

    def _show_study(self, afresh: bool = False) -> None:
        values = self._values
        if self._own(values) == self._shown and not afresh:
            return
        self._shown = self._own(values)
        for name, field in self.texts.items():
            field.setText(self._text(name, values))
            restyle(field, "flagged", False)
        for name, choice in self.choices.items():
            choice.choose(getattr(values, name))
        for name, (choose, remove) in self.files.items():
            count = len(getattr(values, name))
            choose.setText({0: "Choose…", 1: "1 file"}.get(count, f"{count} files"))
            remove.setVisible(count > 0)
        self._flag("")


Form = TypeVar("Form", bound=SettingsForm)


def forms_of(
    workspace: Workspace, chooser: Chooser, section: str, kind: type[Form]
) -> dict[str, Form]:
    """Return a section's forms by their headings."""
    by_form: dict[str, list[Setting]] = {}
    for declared in settings_of(DECLARED_SECTIONS[section]).values():
        by_form.setdefault(declared.form, []).append(declared)
    return {
        heading: kind(workspace, chooser, section, settings)
        for heading, settings in by_form.items()
    }


def _is_plain_number(kind: kinds.Kind) -> TypeGuard[kinds.Number]:
    return isinstance(kind, kinds.Number) and not isinstance(kind, kinds.Tonnes)


def _parse(declared: Setting, text: str) -> Any:
    """Convert what was typed in a field. An empty field stands for the default."""
    kind = declared.kind
    if not text:
        return declared.default
    with reading(text, f"the {declared.noun}", kind.expected):
        if _is_plain_number(kind):
            return kind.parse(f"{read_number(text, declared.noun) / kind.form_scale:.15g}")
        return kind.parse(text)

"""How a limit, range, plan or risk setting is declared, as a field of its section's dataclass.

The study file's key, the option, the form's field, the report's line and the manual's row are all
made from that declaration.
"""

from dataclasses import dataclass, field, fields, replace
from typing import Any, TypeVar

from pitviz.model.settings.kinds import Kind

Section = TypeVar("Section")


@dataclass(frozen=True, kw_only=True)
class Setting:
    name: str  # the key in the study file
    default: Any
    kind: Kind
    label: str  # its name in reports, in messages and in the manual
    help: str  # whole sentences, for the tooltip, --help and the manual
    form: str  # the heading of the form that shows it
    short_label: str = ""  # for the form, where the label would be too long
    form_unit: str = ""  # for the form, where the kind has no unit or another one
    option: str = ""  # only if it is not the name with hyphens
    when_empty: str = ""  # what the default means, if it is None or empty
    always_reported: bool = False  # Other settings are reported only when they are changed.
    replaces: tuple[str, ...] = ()  # Giving this setting clears those.
    needs: tuple[str, ...] = ()  # Its option gives a warning unless one of those is set.

    @property
    def flag(self) -> str:
        return self.option or f"--{self.name.replace('_', '-')}"

    @property
    def noun(self) -> str:
        """The label, as it is written inside a sentence."""
        return self.label[0].lower() + self.label[1:]

    @property
    def default_text(self) -> str:
        """The default as an option would give it. It is empty if there is nothing to say."""
        if self.when_empty or self.default in (None, ()) or self.default is False:
            return self.when_empty
        return f"{self.default:g}" if isinstance(self.default, float) else str(self.default)


def setting(default: Any, kind: Kind, label: str, help: str, **details: Any) -> Any:
    """Declare a field of a section. The details are the other fields of ``Setting``."""
    declared = dict(default=default, kind=kind, label=label, help=help, **details)
    return field(default=default, metadata=declared)


def settings_of(section: type[Any]) -> dict[str, Setting]:
    """Return a section's settings by name, in the order of their declarations."""
    return {own.name: Setting(name=own.name, **own.metadata) for own in fields(section)}


def check_settings(values: Any) -> None:
    """Raise ``InputError`` for the first of a section's values that its kind does not allow."""
    for name, declared in settings_of(values.__class__).items():
        if (value := getattr(values, name)) is not None:
            declared.kind.check(value, declared.noun)


def with_settings(values: Section, **changes: Any) -> Section:
    """Return a section with these changes, and without the settings that they replace."""
    declared = settings_of(values.__class__)
    cleared = {
        other: declared[other].default
        for name, value in changes.items()
        if value
        for other in declared[name].replaces
    }
    return replace(values, **(cleared | changes))  # type: ignore[type-var]

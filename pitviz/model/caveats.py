"""A warning, with how serious it is, a short headline, and what would cure it."""

from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple, Self, TypeAlias


class Severity(IntEnum):
    """The worst comes first."""

    GRAVE = 0  # The pit cannot be relied on, however well it is proven.
    CAUTION = 1  # A figure may be wrong, or something that was asked for was not done.
    REMARK = 2  # It tells how an input was read, or what was assumed.


class Edit(NamedTuple):
    """A cure that gives one setting a new value."""

    label: str  # for its button
    setting: str  # a path from the study, such as "source.pad"
    value: int | str | bool | None


class GoTo(NamedTuple):
    """A cure that needs the user's own entry, in the field of this setting."""

    setting: str


class ChooseGround(NamedTuple):
    """A cure that asks which of a topography's parts are the ground."""

    parts: tuple[str, ...]


Cure: TypeAlias = Edit | GoTo | ChooseGround


class Caveat(str):
    """A warning. It is its own text, which is all that the command line and the API give."""

    severity: Severity
    headline: str  # It must fit one line of the result card.
    cures: tuple[Cure, ...]

    def __new__(cls, severity: Severity, headline: str, text: str, *cures: Cure) -> Self:
        caveat = super().__new__(cls, text)
        caveat.severity, caveat.headline, caveat.cures = severity, headline, cures
        return caveat

    def __getnewargs__(self) -> tuple[object, ...]:  # type: ignore[override]
        """Let it be copied, and sent to another process."""
        return self.severity, self.headline, str(self), *self.cures

    def reworded(self, text: str) -> "Caveat":
        return Caveat(self.severity, self.headline, text, *self.cures)


def grave(headline: str, text: str, *cures: Cure) -> Caveat:
    return Caveat(Severity.GRAVE, headline, text, *cures)


def caution(headline: str, text: str, *cures: Cure) -> Caveat:
    return Caveat(Severity.CAUTION, headline, text, *cures)


def remark(headline: str, text: str, *cures: Cure) -> Caveat:
    return Caveat(Severity.REMARK, headline, text, *cures)


def as_caveats(notes: Iterable[str]) -> tuple[Caveat, ...]:
    """Return a kept run's notes. An earlier release stored only their text."""
    return tuple(
        note if isinstance(note, Caveat) else caution("A note on a saved run", note)
        for note in notes
    )

"""Shells that a study names by number alone, when options or settings change its shells.

The numbers are those of the study as it was saved, so its own shells say what they stand for.
"""

from dataclasses import replace
from typing import NamedTuple

from pitviz.model.settings.chosen_shell import ChosenShell
from pitviz.model.settings.plan import Plan
from pitviz.model.settings.study import Study
from pitviz.study.runner import run
from pitviz.study.shell_choice import bare_numbers, shell_at
from pitviz.support.progress import Progress

_UNKNOWN = 0.123456789  # It stands for a factor until the saved study's shells are known.


class BareChoice(NamedTuple):
    saved: Study
    marks: tuple[ChosenShell, ...]  # one for each bare number

    @classmethod
    def of(cls, saved: Study) -> "BareChoice":
        named = bare_numbers(saved) if saved.most_shells else []
        marks = (ChosenShell(number, _UNKNOWN, saved.shells_by, final) for number, final in named)
        return cls(saved, tuple(marks))

    @property
    def marked(self) -> Study:
        """The study with its marks. An option that names shells anew takes theirs away."""
        return replace(self.saved, chosen_shells=(*self.saved.chosen_shells, *self.marks))

    def left_in(self, study: Study) -> tuple[Study, "BareChoice | None"]:
        """Take the marks out again. Also return those that are left, if the shells have changed."""
        left = tuple(own for own in study.chosen_shells if own in self.marks)
        others = tuple(own for own in study.chosen_shells if own not in left)
        is_changed = (study.nesting, study.source) != (self.saved.nesting, self.saved.source)
        bare = self._replace(marks=left) if left and is_changed else None
        return replace(study, chosen_shells=others), bare

    def recorded_in(self, study: Study, progress: Progress) -> Study:
        """Solve the saved study, and record in the changed one what each number stood for."""
        source = replace(self.saved.source, path=study.source.path)
        if source.topography and study.source.topography:  # Either file may have been relinked.
            source = replace(source, topography=study.source.topography)
        saved = replace(self.saved, source=source, plan=Plan(), audit=False, bound=False)
        shells = run(saved, progress).shells
        figures = () if shells is None else shells.figures
        found = (
            shell_at(saved, figures, mark.number, mark.is_final)
            for mark in self.marks
            if mark.number <= len(figures)
        )
        return replace(study, chosen_shells=(*study.chosen_shells, *found))

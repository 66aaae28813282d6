"""Finding the final shell and the ends of the pushbacks again, among shells that have changed."""

import math
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

from pitviz.model.caveats import Caveat, GoTo, caution
from pitviz.model.settings.chosen_shell import ChosenShell
from pitviz.model.settings.plan import Plan
from pitviz.model.settings.study import Study
from pitviz.valuation.pit_totals import Figures

_NOUNS = {"revenue": "factor", "cost": "added cost", "ratio": "ratio", "bench": "floor"}


class ShellChoice(NamedTuple):
    """A study's chosen shells, with the numbers that they have among some shells."""

    final_shell: int | None
    pushbacks: tuple[int, ...]
    chosen: tuple[ChosenShell, ...]
    warnings: tuple[Caveat, ...]  # They name each shell that was not found as it was chosen.

    def over(self, plan: Plan) -> Plan:
        return replace(plan, final_shell=self.final_shell, pushbacks=self.pushbacks)

    def written_into(self, study: Study) -> Study:
        return replace(study, plan=self.over(study.plan), chosen_shells=self.chosen)


def shell_at(study: Study, shells: Sequence[Figures], number: int, is_final: bool) -> ChosenShell:
    """Describe the shell that has this number. The parts of a split gap share one factor."""
    shell = shells[number - 1]
    parts = _numbers_of(shells, shell.factor)
    cut = (parts.index(number) + 1, len(parts)) if shell.is_cut else ()
    return ChosenShell(number, shell.factor, study.shells_by, is_final, cut)


def bare_numbers(study: Study) -> list[tuple[int, bool]]:
    """Return each shell number of the plan that has no record, and whether it is the final one."""
    plan = study.plan
    known = {(chosen.number, chosen.is_final) for chosen in study.chosen_shells}
    named = [(plan.final_shell or 0, True), *((end, False) for end in plan.pushbacks)]
    return [own for own in named if own[0] and own not in known]


def with_choice_recorded(study: Study, shells: Sequence[Figures]) -> Study:
    """Record what each bare shell number of the plan stands for among the study's own shells."""
    added = [
        shell_at(study, shells, number, is_final)
        for number, is_final in bare_numbers(study)
        if number <= len(shells)
    ]
    return replace(study, chosen_shells=(*study.chosen_shells, *added)) if added else study


def find_choice(study: Study, shells: Sequence[Figures]) -> ShellChoice:
    """Number the study's choice among these shells. A bare number stays as it is."""
    study = with_choice_recorded(study, shells)
    final, ends = study.plan.final_shell, set(study.plan.pushbacks)
    ends -= {chosen.number for chosen in study.chosen_shells if not chosen.is_final}
    found, warnings = [], []
    for chosen in study.chosen_shells:
        what = "The final pit" if chosen.is_final else "The end of a pushback"
        was, number = f"{what} was chosen as {in_words(chosen)}", None
        field = GoTo("plan.final_shell" if chosen.is_final else "plan.pushbacks")
        if chosen.shells_by != study.shells_by:
            warnings.append(
                caution(
                    "A chosen shell was lost",
                    f"{was}, and the shells are now nested by {_NOUNS[study.shells_by]}. "
                    "The choice was dropped: make it again.",
                    field,
                )
            )
        else:
            now, is_same = find_again(chosen, study, shells)
            number = now.number
            if not is_same:
                warnings.append(
                    caution(
                        "A chosen shell has moved",
                        f"{was}, which is no longer among the shells. The nearest stands in for "
                        f"it: shell {number}, which is {in_words(now)}. Bring the old shell back, "
                        "or clear the choice and make it again.",
                        field,
                    )
                )
            # The record keeps what was chosen, so that the choice returns if its shell does.
            found.append(replace(chosen, number=number))
        if chosen.is_final:
            final = number
        elif number is not None:
            ends.add(number)
    return ShellChoice(final, tuple(sorted(ends)), tuple(found), tuple(warnings))


def find_again(
    chosen: ChosenShell, study: Study, shells: Sequence[Figures]
) -> tuple[ChosenShell, bool]:
    """Return the shell that is nearest to a chosen one, and whether it is that very shell."""
    now = shell_at(study, shells, _nearest(chosen, shells), chosen.is_final)
    return now, now.cut == chosen.cut and math.isclose(now.factor, chosen.factor, rel_tol=1e-9)


def _numbers_of(shells: Sequence[Figures], factor: float) -> list[int]:
    return [number for number, shell in enumerate(shells, 1) if shell.factor == factor]


def _nearest(chosen: ChosenShell, shells: Sequence[Figures]) -> int:
    """Return the shell of the nearest factor or, for a cut, its part that is as far through."""
    factor = min((shell.factor for shell in shells), key=lambda own: abs(own - chosen.factor))
    parts = _numbers_of(shells, factor)
    part, count = chosen.cut or (1, 1)
    return parts[max(round(part / count * len(parts)), 1) - 1]


def in_words(chosen: ChosenShell) -> str:
    whole = f"the shell of {_NOUNS[chosen.shells_by]} {chosen.factor:.10g}"
    if not chosen.cut:
        return whole
    return f"part {chosen.cut[0]} of {chosen.cut[1]} of the gap before {whole}"

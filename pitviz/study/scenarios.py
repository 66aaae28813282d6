"""Scenarios, which are named sets of settings for one model.

A study's own settings are its current scenario, and ``others`` holds the rest.
"""

from dataclasses import replace

from pitviz.model.settings.study import Study
from pitviz.support.errors import InputError


def names_in(study: Study) -> list[str]:
    return sorted((scenario.name for scenario in (study, *study.others)), key=str.casefold)


def duplicated(study: Study, name: str) -> Study:
    """Copy the current scenario under a new name, and make the copy current."""
    return replace(study, name=name, others=(*study.others, study))


def switched(study: Study, name: str) -> Study:
    """Make the scenario with this name current, ignoring case."""
    every = [study, *study.others]
    for chosen in every:
        if chosen.name.casefold() == name.strip().casefold():
            return replace(chosen, others=tuple(other for other in every if other is not chosen))
    raise InputError(
        f'The study has no scenario "{name[:60]}". Choose from {", ".join(names_in(study))}.'
    )


def renamed(study: Study, name: str) -> Study:
    """Rename the current scenario, in the saved views that refer to it too."""
    views = tuple(
        replace(view, scenario=name) if view.scenario == study.name else view
        for view in study.presentation.views
    )
    return replace(study, name=name, presentation=replace(study.presentation, views=views))


def without_current(study: Study) -> Study:
    first, *rest = study.others
    return replace(first, others=tuple(rest))


def free_name(study: Study) -> str:
    """Return a name such as "Scenario 2" that no scenario has yet."""
    taken = {name.casefold() for name in names_in(study)}
    names = (f"Scenario {number}" for number in range(len(taken) + 1, 2 * len(taken) + 2))
    return next(name for name in names if name.casefold() not in taken)

"""Which pit a saved view shows, and what to say if it cannot show what it was saved with."""

from typing import NamedTuple

from pitviz.model.pit_series import SERIES
from pitviz.model.settings.presentation import FOUND_PIT, SavedView, Tick
from pitviz.study.kept.runs import FIELDS, RUN_NOUNS
from pitviz.study.result import Result
from pitviz.study.shell_choice import find_again, in_words
from pitviz.views.scene.layers import PROBABILITY


class ViewSubject(NamedTuple):
    shell: int | None
    note: str = ""  # why this is not what the view was saved with


def following_design(view: SavedView, result: Result) -> SavedView:
    """Return a view of the design that names no pit as a view of the pit that is designed."""
    if result.design is None or not view.needs_design:
        return view
    if (view.series, view.shell) != ("shells", None):
        return view
    return view.digging(result.design.series, result.design.number or FOUND_PIT)


def subject_of(view: SavedView, result: Result) -> ViewSubject:
    """Find a view's pit. ``result`` must already hold the view's series, if it has that."""
    shell, note = _pit_of(view, result)
    if view.colour == PROBABILITY and "blocks" in view.show and result.risk_result is None:
        note = note or f"The chance of mining is not shown: {_lack('odds', result)}."
    if view.ticked and {"shells", "exploded"} & {*view.show} and not ticks_in(view, result):
        note = note or "This view's ticked shells were nested in another way, and have gone."
    return ViewSubject(shell, note)


def ticks_in(view: SavedView, result: Result) -> tuple[Tick, ...] | None:
    """Return a view's ticks, or None if they are of other pits than the result holds."""
    kind = view.shells_by if view.series == "shells" else view.series
    return view.ticked if kind == result.kind else None


def _pit_of(view: SavedView, result: Result) -> ViewSubject:
    def instead(why: str) -> ViewSubject:
        which = "final" if result.series == "shells" else "last"
        return ViewSubject(result.final_shell, f"The {which} pit is shown instead: {why}.")

    if result.series != view.series:
        return instead(_lack(view.series, result))
    if view.shell is None:
        return ViewSubject(result.final_shell)
    if (chosen := view.chosen_shell) is None:
        if view.shell > len(result.factors):
            return instead(f"there is no {SERIES[view.series].noun.lower()} {view.shell}")
        return ViewSubject(view.shell or None)
    gone = f"{in_words(chosen)} is no longer among the shells"
    if result.shells is None or chosen.shells_by != result.study.shells_by:
        return instead(gone)
    now, is_same = find_again(chosen, result.study, result.shells.figures)
    return ViewSubject(now.number, "" if is_same else f"The nearest is shown: {gone}.")


def _lack(series: str, result: Result) -> str:
    """Say why a result has no pits of this series."""
    field = SERIES[series].found_at.partition(".")[0]
    for kind, own in FIELDS.items():
        if own == field and getattr(result, field) is None:
            states = dict.fromkeys(result.outdated, "is out of date")
            states |= dict.fromkeys(result.lost, "could not be read")
            return f"this view's {RUN_NOUNS[kind]} {states.get(kind, 'has not been made')}"
    return f"this view's series, {SERIES[series].title}, has not been made"

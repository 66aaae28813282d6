"""Choosing the layers, surfaces or strings of a file that make the ground."""

from collections.abc import Iterable, Sequence

from pitviz.model.caveats import Caveat, caution
from pitviz.readers.columns.roles import listing
from pitviz.readers.table import quoted
from pitviz.support.errors import MissingSettingError

ALL_PARTS = "*"


def choose_parts(name: str, noun: str, parts: Iterable[str], wanted: str | None) -> list[str]:
    """Return the parts that ``wanted`` lists, in the file's order. ``noun`` is what one is called.

    If nothing is wanted, return the only part, or ask which of several is the ground.
    """
    offered = list(parts)
    if not offered or wanted == ALL_PARTS or (not wanted and len(offered) == 1):
        return offered
    if not wanted:
        raise which_part(f"{name} has {len(offered)} {noun}s.", offered)
    pieces, chosen = wanted.split(","), set()
    while pieces:
        # The longest run is tried first, because a name may itself hold commas.
        for count in range(len(pieces), 0, -1):
            if (part := _named(",".join(pieces[:count]), offered)) is not None:
                chosen.add(part)
                break
        else:
            if pieces[0].strip() or not chosen:
                raise which_part(f"{name} has no ground in a {noun} {quoted(pieces[0])}.", offered)
        del pieces[:count]
    return [part for part in offered if part in chosen]


def which_part(cause: str, offered: Sequence[str]) -> MissingSettingError:
    return MissingSettingError(
        cause,
        f"Choose the ground with --topography-part from {listing(offered)}, with commas between "
        f"several, or {ALL_PARTS} for all.",
        "topography_part",
        (*offered, ALL_PARTS),
    )


def unused_part(name: str, wanted: str | None) -> tuple[Caveat, ...]:
    """Return a warning if a part is wanted of a file that has none."""
    if not wanted or wanted == ALL_PARTS:
        return ()
    return (
        caution(
            "Ground part not used",
            f"{name} has no layers or parts, so the part {quoted(wanted)} was not used, and the "
            "whole file was taken for the ground.",
        ),
    )


def _named(text: str, offered: list[str]) -> str | None:
    if text in offered:
        return text
    alike = [part for part in offered if part.strip().casefold() == text.strip().casefold()]
    return alike[0] if len(alike) == 1 else None

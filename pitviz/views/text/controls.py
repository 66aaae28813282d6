"""What the window calls each setting, and messages reworded to name its controls.

A message is written once, for the command line. The window and a client's documents show it through
``without_flags``.
"""

import re
from typing import NamedTuple

from pitviz.model.settings.declaration import settings_of
from pitviz.model.settings.study import DECLARED_SECTIONS

IMPORT = "import"  # the place of the fields that are in the import dialog


class Control(NamedTuple):
    label: str  # as the window shows it, without its unit
    place: str  # the name of a tab, or IMPORT
    flags: tuple[str, ...] = ()  # how messages name it on the command line

    @property
    def whereabouts(self) -> str:
        return "in the import settings" if self.place == IMPORT else f"on the {self.place} tab"


_TABS = {"limits": "Pits", "ranges": "Pits", "plan": "Plan", "risk": "Risk", "design": "Design"}

CONTROLS = {
    "source.already_cut": Control("Cut blocks give", IMPORT, ("--already-cut", "--whole-blocks")),
    "source.axes": Control("East", IMPORT),
    "source.bearing": Control("Bearing", IMPORT, ("--bearing",)),
    "source.block_size": Control("Block size", IMPORT, ("--block-size",)),
    "source.columns": Control("Column names", IMPORT, ("--columns",)),
    "source.decimal": Control("Decimals", IMPORT, ("--decimal point or --decimal comma",)),
    "source.default_density": Control(
        "Default density", IMPORT, ("--default-density", "--density in t/m³")
    ),
    "source.density": Control("Density", IMPORT, ("--density",)),
    "source.encoding": Control("Encoding", IMPORT),
    "source.grid": Control("Blocks", IMPORT, ("--grid", "--grid NX NY NZ")),
    "source.length_unit": Control("Lengths in", IMPORT, ("--length-unit",)),
    "source.mass_unit": Control("Mass in", IMPORT, ("--mass-unit t or --mass-unit ton",)),
    "source.part": Control("Sheet", IMPORT, ("--part",)),
    "source.realisations": Control("Realisations", IMPORT, ("--realisations",)),
    "source.reblock": Control("Reblock by", IMPORT),
    "source.rock": Control("Rock type", IMPORT, ("--rock",)),
    "source.sizes": Control("Size columns", IMPORT, ("--sizes",)),
    "source.tonnes": Control("Tonnes", IMPORT, ("--tonnes",)),
    "source.under_ground": Control("Under ground", IMPORT, ("--under-ground",)),
    "source.value": Control("Block value", IMPORT, ("--value",)),
    "source.value_per": Control("A value is of", IMPORT, ("--value-per",)),
    "source.z_down": Control("z is", IMPORT),
    "source.ground_level": Control("Ground level", "Model", ("--ground-level",)),
    "source.pad": Control("Padding", "Model"),
    "source.selectivity": Control("Selectivity", "Model", ("--selectivity",)),
    "source.topography": Control("Topography", "Model"),
    "missing": Control("Gaps", "Model"),
    "fill.cost": Control("Fill cost", "Model", ("--fill-cost",)),
    "fill.density": Control("Fill density", "Model", ("--fill-density",)),
    "economics": Control("Economics", "Economics"),
    "slopes.flatter": Control("Flatter by", "Slopes"),
    "slopes.zones": Control("Zones", "Slopes"),
    "factors": Control("Factors", "Pits"),
    **{
        f"{section}.{name}": Control(own.short_label or own.label, _TABS[section], (own.flag,))
        for section, values in DECLARED_SECTIONS.items()
        for name, own in settings_of(values).items()
    },
}
"""The control of each setting that a message or a cure names, by its path from the study."""

PHRASES = {
    "pass --drop-strays": 'tick "Stray rows" in the import settings',
    "pass --drop-duplicates": 'tick "Duplicates" in the import settings',
    "with --axes": 'with "East", "North" and "Up" in the import settings',
    ", such as --columns x,y,z,value": ", such as x, y, z, value",
    "its grades with --settings": "its grades on the Economics tab",
    "economics with --settings": "prices and costs on the Economics tab",
    "give it with --settings": 'choose "Apply settings from a file" in the File menu',
    "with --topography-part from": "from",
    "give its new place with --model": "open the study again to find it",
    "give its new place with --topography": "open the study again to find it",
    "give --topography-part": "choose",
    "; see pitviz risk --help": " on the Risk tab",
    "leaving --berm out": 'an empty "Berm" on the Design tab',
    "first, with pitviz design": "first, on the Design tab",
    "Search again with --search": "Search again on the Design tab",
    "Ask for it with --bound": "Only a model with slopes has one",
}
"""Advice that is put in other words, since no one field answers to it."""

_BY_FLAG = {flag: control for control in CONTROLS.values() for flag in control.flags}
_PHRASE = re.compile("|".join(map(re.escape, PHRASES)))
# A flag stands alone, so that one inside a file's name is left as it is. A count may follow it.
_FLAG = re.compile(
    rf"(?<![^ (])({'|'.join(map(re.escape, sorted(_BY_FLAG, key=len, reverse=True)))})"
    r"( \d+)?(?![\w-]|\.\w)"
)


def without_flags(message: str) -> str:
    """Return a message that names the window's controls in place of command-line flags."""
    places: set[str] = set()

    def named(found: re.Match[str]) -> str:
        control, count = _BY_FLAG[found[1]], found[2]
        name = f'{count.strip()} for "{control.label}"' if count else f'"{control.label}"'
        if control.place in places:
            return name
        places.add(control.place)
        return f"{name} {control.whereabouts}"

    return _FLAG.sub(named, _PHRASE.sub(lambda found: PHRASES[found[0]], message))

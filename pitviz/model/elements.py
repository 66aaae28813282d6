"""The elements that a grade column is commonly named after."""

import re

_NAMES = {
    "ag": "Silver",
    "as": "Arsenic",
    "au": "Gold",
    "co": "Cobalt",
    "cr": "Chromium",
    "cu": "Copper",
    "fe": "Iron",
    "li": "Lithium",
    "mn": "Manganese",
    "mo": "Molybdenum",
    "nb": "Niobium",
    "ni": "Nickel",
    "pb": "Lead",
    "pd": "Palladium",
    "pt": "Platinum",
    "rh": "Rhodium",
    "sb": "Antimony",
    "sn": "Tin",
    "ta": "Tantalum",
    "ti": "Titanium",
    "u": "Uranium",
    "v": "Vanadium",
    "w": "Tungsten",
    "zn": "Zinc",
}
_BY_WORD = _NAMES | {name.lower(): name for name in _NAMES.values()}
# The grades of these are read in g/t, and their metal in troy ounces.
PRECIOUS = frozenset({"Gold", "Silver", "Platinum", "Palladium", "Rhodium"})

_UNIT = r"ppm|ppb|pct|percent|%|gpt|(?:g|oz)[/_](?:t|ton|st)"
_HEADING = re.compile(rf"({'|'.join(_BY_WORD)})(?:[ _]?grade)?(?:[ _]*[(\[]?(?:{_UNIT})[)\]]?)?")


def element_of(column: str) -> str | None:
    """Return the element that a column is named after, such as Gold for au_ppm.

    A heading that says more than the element and a unit, such as au_var or cu_eq, has none.
    """
    found = _HEADING.fullmatch(column.strip().lower())
    return None if found is None else _BY_WORD[found[1]]

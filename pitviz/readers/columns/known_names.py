"""The names that mining packages give to columns."""

import re
from collections.abc import Iterable, Sequence

_UNIT = re.compile(r"\s*[(\[]([^()\[\]]*)[)\]]\s*$")
_COPY = re.compile(r" #\d+$")  # the number that ``distinct`` adds to a repeated name


def _by_axis(patterns: str, *others: str) -> tuple[tuple[str, ...], ...]:
    return tuple(
        (*patterns.replace("*", axis).split(), *more.split())
        for axis, more in zip("xyz", others, strict=True)
    )


# Each list is in order of preference, and spelt as ``key`` spells it.
CENTRES = _by_axis(
    "*c *centre *center *cent *cen *centroid centroid* centre* center* *mid mid* "
    "* *world world* *coord coord* *coordinate *m",
    "east easting este leste",
    "north northing norte",
    "rl elev elevation cota",
)
INDICES = _by_axis("i* *index index* *idx", "i", "j", "k")
SIZES = _by_axis(
    "*inc d* dim* *dim size* *size *sz *dimension *axislen *length length* blocksize*", "", "", ""
)
VALUES = (
    "value",
    "blockvalue",
    "blockval",
    "val",
    "profit",
    "blockprofit",
    "ebv",
    "bev",
    "economicvalue",
    "economicblockvalue",
    "econvalue",
    "netvalue",
    "valueusd",
    "valor",
)
TONNES = ("tonnes", "tonne", "tonnage", "tons", "ton", "blocktonnes", "blocktonnage", "totaltonnes")
DENSITIES = ("density", "dens", "sg", "bulkdensity", "specificgravity", "densidad")
ROCKS = (
    *("rocktype", "rock", "rockcode", "rtype", "lithology", "litho", "lith", "litotipo"),
    *("litologia", "geology", "material", "domain", "zone"),
)
DEPTHS = ("depth", "profundidad")  # stands for z only where nothing else does
# The numbers in these columns name a class, so they are never averaged.
CODES = (*ROCKS, "rescat", "category", "class", "resclass", "resourceclass", "ijk", "id")
# These columns number or place the rows, so -999 is a true value in them.
PLACES = (
    *("xmorig", "ymorig", "zmorig", "x0", "y0", "z0", "nx", "ny", "nz", "ijk", "id", "id1"),
    *(f"{field}{turn}" for field in ("angle", "rotaxis") for turn in "123"),
    *(name for usual in (*CENTRES, *INDICES) for name in usual if name != "k"),  # K is potassium
)
# These words may stand in brackets or under a heading, but are not units.
TYPES = (
    "",
    "-",
    "float",
    "double",
    "real",
    "integer",
    "int",
    "numeric",
    "number",
    "centre",
    "center",
)
VOLUMES = ("volume", "vol", "blockvolume")


def unit_of(name: str) -> str:
    """Return the unit in a heading such as ``Au (g/t)``, or empty text if it has none."""
    found = _UNIT.search(_COPY.sub("", name))
    return found[1].strip() if found else ""


def key(name: str) -> str:
    """Return a name in lower case, without its unit, spaces and punctuation."""
    return re.sub(r"[\W_]", "", _UNIT.sub("", _COPY.sub("", name))).casefold()


def matching(names: Iterable[str], usual: Sequence[str]) -> list[str]:
    """Return those of ``names`` that are among the ``usual`` ones, best first."""
    found = [name for name in names if key(name) in usual]
    return sorted(found, key=lambda name: usual.index(key(name)))


def axes_named(names: Iterable[str]) -> int:
    """Count how many of the three axes have a column of centres or indices."""
    keys = {key(name) for name in names}
    usual = zip(CENTRES, INDICES, ((), (), DEPTHS), strict=True)
    return sum(not keys.isdisjoint(a + b + c) for a, b, c in usual)


def distinct(names: Iterable[str]) -> tuple[str, ...]:
    """Return the headings, each on one line, with empty ones named and repeats numbered."""
    result: dict[str, None] = {}
    for position, heading in enumerate(names, 1):
        name = base = " ".join(heading.split()) or f"column {position}"
        copy = 1
        while name in result:
            copy += 1
            name = f"{base} #{copy}"
        result[name] = None
    return tuple(result)

"""The names that mining packages give to columns, in English and four other languages."""
# ruff: noqa: RUF001, RUF002, RUF003

import re
from collections.abc import Iterable, Sequence
from functools import lru_cache

from pitviz.readers.columns.unit_names import is_unit, without_accents

_BRACKETS = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
_COPY = re.compile(r" #\d+$")  # the number that ``distinct`` adds to a repeated name
_AXIS_LETTERS = ("x", "y", "z")
_LONGEST = 200  # letters; a longer heading is cut to this before it is compared

# These names count only where a file has no first choice: "Est" is French for east, but beside a
# column X it is an estimate.
_SECOND_CHOICES: set[str] = set()


def _names(first: str, second: str = "") -> tuple[str, ...]:
    """Return the first and then the second choices, spelt as ``key`` spells them."""
    others = without_accents(second).split()
    _SECOND_CHOICES.update(others)
    return (*without_accents(first).split(), *others)


def _by_axis(
    first: str, second: str = "", own: Sequence[tuple[str, str]] = (("", ""),) * 3
) -> tuple[tuple[str, ...], ...]:
    """Return the names for each axis. A star stands for its letter, and ``own`` adds others."""
    return tuple(
        _names(f"{first} {more[0]}".replace("*", axis), f"{second} {more[1]}".replace("*", axis))
        for axis, more in zip(_AXIS_LETTERS, own, strict=True)
    )


# Each list is in order of preference.
CENTRES = _by_axis(
    "*c *centre *center *cent *cen *centroid centroid* centre* center* *mid mid* "
    "* *world world* *coord coord* *coordinate *m",
    "*centro centro* *centroide centroide* coordenada* coordonnée* центр* *центр *центра "
    "координата*",
    (
        (
            "east easting este leste",
            "est восток coordenadaeste coordeste utmeste esteutm utme utmx eastm eastingm estem "
            "midpointx х e",  # that х is Cyrillic
        ),
        (
            "north northing norte",
            "nord север coordenadanorte coordnorte utmnorte norteutm utmn utmy northm northingm "
            "nortem midpointy у n",  # that у is Cyrillic
        ),
        (
            "rl elev elevation cota",
            "elevación elevação altitud altitude cote отметка абсотметка абсолютнаяотметка "
            "высотнаяотметка rlm elevationm cotam midpointz высота altura height",
        ),
    ),
)
INDICES = _by_axis("i* *index index* *idx", "", (("i", ""), ("j", ""), ("k", "")))
SIZES = _by_axis(
    "*inc d* dim* *dim size* *size *sz *dimension *axislen *length length* blocksize*",
    "*blocksize dimension* *len len* inc* tamaño* *tamaño tam* tamanho* dimensão* taille* *taille "
    "largo* longitud* comprimento* longueur* размер* *размер размерпо* размерблока*",
    (
        ("", "sizeeast eastsize размерх размерпох"),
        ("", "sizenorth northsize размеру размерпоу"),
        ("", "sizerl rlsize"),
    ),
)
# The two faces of a block along each axis.
LOWER_FACES = _by_axis(
    "lower* *lower min* *min *low low* *from from* *start start* *inf *desde *mínimo *мин мин*"
)
UPPER_FACES = _by_axis(
    "upper* *upper max* *max *high high* *to to* *end end* *sup *hasta *máximo *макс макс*"
)
VALUES = _names(
    "value blockvalue blockval val profit blockprofit ebv bev economicvalue economicblockvalue "
    "econvalue netvalue valueusd valor",
    "valorbloque valordelbloque valordebloque valoreconómico valorneto beneficio utilidad ganancia "
    "valorbloco valordobloco valorlíquido lucro valeur valeurbloc valeurdubloc valeuréconomique "
    "valeurnette bénéfice ценность ценностьблока стоимость стоимостьблока прибыль "
    "экономическаяценность",
)
TONNES = _names(
    "tonnes tonne tonnage tons ton blocktonnes blocktonnage totaltonnes",
    "toneladas tonelada tonelaje tonelagem tms masa massa masse тоннаж тонны тонн масса массаблока",
)
DENSITIES = _names(
    "density dens sg bulkdensity specificgravity densidad",
    "drydensity drybulkdensity insitudensity densidadaparente densidadseca pesoespecífico "
    "gravedadespecífica densidade densidadeaparente massaespecífica densité massevolumique "
    "плотность объёмныйвес объёмнаямасса удельныйвес",
)
VOLUMES = _names(
    "volume vol blockvolume", "volumen volumenbloque volumedobloco volumedubloc объём объёмблока"
)
ROCKS = _names(
    "rocktype rock rockcode rtype lithology litho lith litotipo litologia geology material domain "
    "zone",
    "tipoderoca tiporoca roca tipoderocha tiporocha rocha typederoche typeroche roche lithologie "
    "lito типпороды порода литология типруды geología géologie matériau материал dominio domaine "
    "домен zona зона",
)
CLASSES = _names(
    "rescat category class resclass resourceclass",
    "categoría categ catégorie clase classe clasificación classificação classification категория "
    "класс",
)
# A depth stands for z only where nothing else does.
DEPTHS = _names("depth profundidad", "profundidade profondeur глубина")
# The numbers in these columns name a class, so they are never averaged.
CODES = (*ROCKS, *CLASSES, "ijk", "id")
# These columns number or place the rows, so -999 is a true value in them.
PLACES = (
    *("xmorig", "ymorig", "zmorig", "x0", "y0", "z0", "nx", "ny", "nz", "ijk", "id", "id1"),
    *(f"{field}{turn}" for field in ("angle", "rotaxis") for turn in "123"),
    *(
        name
        for usual in (*CENTRES, *INDICES, *LOWER_FACES, *UPPER_FACES)
        for name in usual
        if name != "k" and name not in _SECOND_CHOICES  # K is potassium
    ),
)
# These columns tell apart the sub-blocks of one parent.
SUB_BLOCK_NUMBERS = _names("sidx subidx subindex subblock subblockid subblockindex subcell starti")
# These words may stand in brackets or under a heading, but are not units.
TYPES = ("", *_names("- float double real integer int numeric number centre center"))
_OF_AN_AXIS = {name for usual in (*CENTRES, *SIZES, *LOWER_FACES, *UPPER_FACES) for name in usual}
_KNOWN = {*_OF_AN_AXIS, *VALUES, *TONNES, *DENSITIES, *VOLUMES, *CODES, *DEPTHS}
_KNOWN.update(without_accents("содержание золото серебро медь железо руда воздух").split())


@lru_cache(maxsize=4096)
def _name_and_unit(heading: str) -> tuple[str, str]:
    """Split a heading such as ``Au (g/t)``, ``Au, г/т`` or ``Densidad t/m3``."""
    name, unit = _COPY.sub("", heading)[:_LONGEST], ""
    start, _, last = name.rpartition("," if "," in name else " ")
    if found := _BRACKETS.search(name):
        name, unit = name[: found.start()], found[1].strip()
    elif start and ("," in name or "/" in last) and is_unit(last):
        name, unit = start, last.strip()
    if unit.lower() in _AXIS_LETTERS:  # size(X) is a name, and East (X) only repeats itself
        return name + unit if _letters(name + unit) in _OF_AN_AXIS else name, ""
    return name, unit


def _letters(text: str) -> str:
    return re.sub(r"[\W_]", "", without_accents(text))


def unit_of(name: str) -> str:
    """Return the unit in a heading such as ``Au (g/t)``, or empty text if it has none."""
    return _name_and_unit(name)[1]


def key(name: str) -> str:
    """Return a name in lower case, without its unit, accents, spaces and punctuation."""
    return _letters(_name_and_unit(name)[0])


def is_known(name: str) -> bool:
    """Return whether a heading is a usual one in a block model."""
    return key(name) in _KNOWN


def matching(names: Iterable[str], usual: Sequence[str]) -> list[str]:
    """Return those of ``names`` that are among the ``usual`` ones, best first."""
    found = [name for name in names if key(name) in usual]
    found = [name for name in found if key(name) not in _SECOND_CHOICES] or found
    return sorted(found, key=lambda name: usual.index(key(name)))


def axes_named(names: Iterable[str]) -> int:
    """Count how many of the three axes have a column of centres, indices or lower faces."""
    keys = {key(name) for name in names}
    usual = zip(CENTRES, INDICES, LOWER_FACES, ((), (), DEPTHS), strict=True)
    return sum(any(not keys.isdisjoint(kind) for kind in kinds) for kinds in usual)


def distinct(names: Iterable[str]) -> tuple[str, ...]:
    """Return the headings, each on one line, with empty ones named and repeats numbered."""
    result: dict[str, None] = {}
    copies: dict[str, int] = {}
    for position, heading in enumerate(names, 1):
        name = base = " ".join(heading.split()) or f"column {position}"
        while name in result:
            copies[base] = copies.get(base, 1) + 1
            name = f"{base} #{copies[base]}"
        result[name] = None
    return tuple(result)

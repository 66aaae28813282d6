"""Units as headings spell them, in English, Spanish, Portuguese, French and Russian."""
# ruff: noqa: RUF001

import re
import unicodedata

# Each standard spelling is followed by its other spellings.
_SPELLINGS = {
    "m": "metre metres meter meters metro metros mts msnm masl mrl me mn м метр метры метров",
    "cm": "см",
    "km": "км",
    "ft": "foot feet pie pies pé pés pied pieds pi фут футы",
    "t": "tonne tonnes tonelada toneladas tn tm tms dmt т тн тонн тонна тонны",
    "ton": "tons",  # either tonnes or short tons
    "st": "shortton shorttons tc toneladascortas toneladascurtas tonnescourtes",
    "kt": "kton ktonnes 000t тыст тыстонн",
    "kg": "kgs kilo kilos kilograms kilogramos quilogramas kilogrammes кг",
    "g": "gr grs gm gram grams gramme grammes gramo gramos grama gramas г гр",
    "oz": "ozs ozt troyoz ounce ounces onza onzas onça onças once onces унц унции унций",
    "lb": "lbs pound pounds libra libras livre livres фунт фунты",
    "%": "pct pc percent perc wt% porcentaje porciento porcento pourcent проц",
    "fraction": "frac fracción fração доля доли долиед де",
    "cm3": "cc",
    "m3": "cum кубм",
}
_AMOUNT = r"(?:k?g|k?t|tons?|st|oz|lb)"
_VOLUME = r"(?:c?m|dm|ft|yd)3"
_UNIT = re.compile(
    rf"%|fraction|pp[mb]|gpt|opt|[ck]?m|ft|{_AMOUNT}|{_VOLUME}"
    rf"|{_AMOUNT}/(?:{_AMOUNT}|{_VOLUME})|{_VOLUME}/{_AMOUNT}"
)


def without_accents(text: str) -> str:
    """Return text in lower case, without accents and with ³ as 3."""
    if text.isascii():
        return text.lower()
    letters = unicodedata.normalize("NFKD", text)
    return "".join(letter for letter in letters if not unicodedata.combining(letter)).casefold()


_STANDARD = {
    without_accents(other): unit for unit, others in _SPELLINGS.items() for other in others.split()
}


def standard_unit(text: str) -> str:
    """Return the standard spelling of a unit, such as ``t/m3`` for ``т/м³``."""
    parts = re.sub(r"[\s.^']", "", without_accents(text)).split("/")
    return "/".join(map(_standard_part, parts))


def _standard_part(part: str) -> str:
    if part.endswith("3"):
        return _STANDARD.get(part[:-1], part[:-1]) + "3"
    return _STANDARD.get(part, part)


def is_unit(text: str) -> bool:
    """Return whether the text is a unit of length, mass, volume, density or grade."""
    return _UNIT.fullmatch(standard_unit(text)) is not None

"""Signs in a file's first lines that tell formats apart where the suffix does not."""

import re

from pitviz.model.settings.source import Source
from pitviz.readers.columns.known_names import axes_named
from pitviz.readers.text.header import is_comment
from pitviz.readers.text.numbers import is_number

_SEPARATORS = re.compile(r'[\s,;|"]+')
_XML = re.compile(r"\s*<([?!]|[\w:.-]+(\s+[\w:.-]+\s*=|\s*/?>\s*(<|$)))")
_JSON = re.compile(r'\s*(\{|\[\s*[\[\]{"\d-])')
_SURPAC_RECORD = re.compile(r"\s*\d+\s*(,\s*[-+.\deE]+\s*){3}")
_AXIS_RECORD = re.compile(r"\s*0\s*(,\s*[-+.\d]+\s*){6},?\s*")
_TOP = 40  # the lines in which the first tag of an XML file is looked for


def is_xml(lines: list[str], source: Source) -> bool:
    return _XML.match("\n".join(lines[:_TOP])) is not None


def is_landxml(lines: list[str], source: Source) -> bool:
    return _has_tag(lines, source, "LandXML")


def is_kml(lines: list[str], source: Source) -> bool:
    return _has_tag(lines, source, "kml|gpx")


def is_web_page(lines: list[str], source: Source) -> bool:
    return _has_tag(lines, source, "!DOCTYPE html|html")


def is_json(lines: list[str], source: Source) -> bool:
    return _JSON.match("\n".join(lines[:_TOP])) is not None


def is_geojson(lines: list[str], source: Source) -> bool:
    kinds = r'"type"\s*:\s*"(Feature|GeometryCollection|(Multi)?(Polygon|LineString))'
    return is_json(lines, source) and re.search(kinds, "\n".join(lines)) is not None


def is_dxf(lines: list[str], source: Source) -> bool:
    words = [line.strip() for line in lines[:4]]
    return (words[2:] if words[0] == "999" else words[:2]) == ["0", "SECTION"]  # 999 is a comment


def is_world_file(lines: list[str], source: Source) -> bool:
    return len(" ".join(lines).split()) == 6


def is_surpac(lines: list[str], source: Source) -> bool:
    """Return whether a .str file is Surpac's, and not a plain table with that suffix."""
    if any("\0" in line for line in lines):
        return True
    rows = first_rows(lines)
    if source.axes or source.columns or not rows or all(map(is_number, rows[0])):
        return False
    if any(map(_is_header, rows[:_TOP])):
        return has_axis_record(lines, source)  # Surpac's first line is free text
    return any(_SURPAC_RECORD.match(line.replace(";", ",")) for line in lines) or len(rows) == 1


def has_axis_record(lines: list[str], source: Source) -> bool:
    """Return whether line 2 is Surpac's string 0 with six numbers, unlike the lines around it."""
    if len(lines) < 3 or not _AXIS_RECORD.fullmatch(lines[1]):
        return False
    widths = [len(line.rstrip(", ").split(",")) for line in lines[:3]]
    return widths.count(widths[1]) == 1 and _SURPAC_RECORD.match(lines[2]) is not None


def is_point_list(lines: list[str], source: Source) -> bool:
    """Return whether the file is a plain table of points, whatever its suffix says."""
    rows = first_rows(lines)
    if rows and _is_header(rows[0]):
        return True
    if [row[0] for row in rows[:4]] == list("0123"):  # MineLib numbers its blocks from 0
        return False
    whole = rows[:-1] or rows  # the last line may be cut off
    return bool(whole) and all(all(map(is_number, row)) and 2 <= len(row) <= 3 for row in whole)


def _has_tag(lines: list[str], source: Source, names: str) -> bool:
    tag = re.compile(rf"<(\w+:)?({names})\b", re.IGNORECASE)
    return is_xml(lines, source) and any(map(tag.search, lines[:_TOP]))


def first_rows(lines: list[str]) -> list[list[str]]:
    """Return the words of each line that is neither blank nor a comment, split roughly."""
    rows = (_SEPARATORS.split(line[:2000]) for line in lines if not is_comment(line))
    return [words for row in rows if (words := list(filter(None, row)))]


def _is_header(words: list[str]) -> bool:
    return axes_named(words) >= 2

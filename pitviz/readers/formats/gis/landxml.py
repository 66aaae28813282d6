"""A surface from a LandXML file, which lists each point as northing, easting and elevation."""

import codecs
import re
from array import array
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np
from defusedxml import DefusedXmlException
from defusedxml.ElementTree import DefusedXMLParser, ParseError

from pitviz.model.caveats import caution
from pitviz.readers.columns.known_names import distinct
from pitviz.readers.geometry.surfaces import NO_POINTS, NO_TRIANGLES, Surface, Units
from pitviz.readers.ground.parts import choose_parts
from pitviz.readers.table import quoted
from pitviz.readers.text.decoding import Report
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError
from pitviz.support.size_limits import require_memory

MAX_XML_BYTES = 2_000_000_000
_LETTERS = 1 << 20  # read between two chances to cancel
_DECLARED = re.compile(rb"<\?xml[^>]*encoding=[\"']([\w-]+)")
_METRES = {
    **{"millimeter": 0.001, "centimeter": 0.01, "meter": 1.0, "kilometer": 1000.0},
    **{"foot": 0.3048, "feet": 0.3048, "ussurveyfoot": 1200 / 3937},
    **{"inch": 0.0254, "mile": 1609.344, "miles": 1609.344},
}


@dataclass
class _Tin:
    name: str
    rows: dict[str, int] = field(default_factory=dict)  # the row of each point's id
    points: "array[float]" = field(default_factory=lambda: array("d"))
    corners: "array[int]" = field(default_factory=lambda: array("q"))
    has_faces: bool = False  # whether visible or not
    # These are the survey points and lines that the surface was made from.
    sources: "array[float]" = field(default_factory=lambda: array("d"))


def read_landxml(path: Path, part: str | None, report: Report) -> Surface:
    content = _parse(path, report)
    tins = [tin for tin in content.tins if tin.points or tin.sources]
    if not tins and not content.loose.sources:
        raise InputError(f"{path.name} holds no surface. Export it again, with a surface ticked.")
    tins = tins or [content.loose]
    named = dict(zip(distinct(tin.name for tin in tins), tins, strict=True))
    chosen = {name: named[name] for name in choose_parts(path.name, "surface", named, part)}
    triangles, points = [NO_TRIANGLES], [NO_POINTS]
    for tin in chosen.values():
        own = _east_first(tin.points or tin.sources)
        triangles.append(own[np.array(tin.corners)].reshape(-1, 3, 3))
        if not tin.has_faces or tin.corners:
            points.append(own)
    warnings = tuple(
        caution(
            "A surface was left out",
            f"{path.name}: the surface {quoted(name)} has no visible faces, and was left out.",
        )
        for name, tin in chosen.items()
        if not tin.corners and any(other.corners for other in chosen.values())
    )
    return Surface(np.concatenate(triangles), np.concatenate(points), warnings, units=content.units)


def _east_first(numbers: "array[float]") -> FloatArray:
    return np.array(numbers).reshape(-1, 3)[:, [1, 0, 2]]


class _Content:
    """Receives the parser's events and keeps only the numbers, since a tree would be far larger."""

    def __init__(self, name: str) -> None:
        self.tins: list[_Tin] = []
        self.loose = _Tin("Points")  # the survey points that belong to no surface
        self.units = Units()
        self._name, self._has_root = name, False
        self._tin: _Tin | None = None
        self._attributes: dict[str, str] = {}
        self._text: list[str] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag = tag.rpartition("}")[2]
        self._attributes, self._text = attributes, []
        if not self._has_root and tag != "LandXML":
            raise InputError(
                f"{self._name} is XML, but not LandXML. Export the topography as LandXML or DXF."
            )
        self._has_root = True
        if tag == "Surface":
            self._tin = _Tin(attributes.get("name", "").strip() or "Surface")
            self.tins.append(self._tin)
        elif tag in ("Metric", "Imperial"):
            self.units = Units(self._unit("linearUnit"), self._unit("elevationUnit"))

    def data(self, text: str) -> None:
        self._text.append(text)

    def end(self, tag: str) -> None:
        tag, tin = tag.rpartition("}")[2], self._tin
        if tag == "CgPoint":
            if len(numbers := self._numbers()) == 3:
                self.loose.sources.extend(numbers)
        elif tin is None:
            return
        elif tag == "P":
            self._add_point(tin)
        elif tag == "F":
            self._add_face(tin)
        elif tag == "PntList3D":
            if len(numbers := self._numbers()) % 3:
                raise self._fault("is not a list of northings, eastings and elevations")
            tin.sources.extend(numbers)
        elif tag == "Surface":
            self._tin = None

    def _add_point(self, tin: _Tin) -> None:
        numbers, key = self._numbers(), self._attributes.get("id", "").strip()
        if len(numbers) not in (2, 3):
            raise self._fault("is not a northing, an easting and an elevation")
        if key in tin.rows:
            raise self._fault(f"has the id {quoted(key)} of another point")
        tin.rows[key or f" {len(tin.rows)}"] = len(tin.rows)
        tin.points.extend([*numbers, np.nan][:3])

    def _add_face(self, tin: _Tin) -> None:
        tin.has_faces = True
        if self._attributes.get("i", "").strip() in ("1", "true"):
            return  # An invisible face lies outside the surface's boundary, or in a hole.
        rows = [tin.rows.get(key, -1) for key in "".join(self._text).split()]
        if len(rows) not in (3, 4) or -1 in rows:
            raise self._fault("is not a face of three or four points that the surface has")
        tin.corners.extend(rows[:3] if len(rows) == 3 else (*rows[:3], rows[0], *rows[2:]))

    def _numbers(self) -> list[float]:
        try:
            return [float(word) for word in "".join(self._text).replace(",", ".").split()]
        except ValueError:
            raise self._fault("is not a list of numbers") from None

    def _unit(self, key: str) -> float | None:
        unit = self._attributes.get(key, "")
        if unit and unit.lower() not in _METRES:
            raise InputError(
                f"{self._name} is in the unknown unit {quoted(unit)}. Export it in metres or feet."
            )
        return _METRES.get(unit.lower())

    def _fault(self, cause: str) -> InputError:
        where = f", surface {quoted(self._tin.name)}" if self._tin else ""
        text = quoted("".join(self._text).strip())
        return InputError(f"{self._name}{where}: {text} {cause}. Export the topography again.")


def _parse(path: Path, report: Report) -> _Content:
    if (size := path.stat().st_size) > MAX_XML_BYTES:
        raise InputError(
            f"{path.name} is larger than the limit of {MAX_XML_BYTES / 1e9:g} GB. "
            "Export only the ground, clipped to the mine."
        )
    require_memory(4 * size, path.name)
    content = _Content(path.name)
    # A DTD can also multiply the text, through default attributes. LandXML has no use for one.
    parser = DefusedXMLParser(target=content, forbid_dtd=True)
    try:
        with path.open(encoding=_encoding(path), errors="replace") as file:
            text, done = file.read(_LETTERS).lstrip("\ufeff \t\n"), 0
            while text:
                parser.feed(text.rstrip("\x1a"))
                report((done := done + len(text)) / size)
                text = file.read(_LETTERS)
        parser.close()
    except DefusedXmlException:
        raise InputError(
            f"{path.name} has a DOCTYPE, whose entities could expand without limit. "
            "Delete it, or export the topography again."
        ) from None
    except ParseError as error:
        raise InputError(
            f"{path.name}, line {error.position[0]}: the XML is damaged or cut off. "
            "Export the topography again."
        ) from None
    return content


def _encoding(path: Path) -> str:
    with path.open("rb") as file:
        start = file.read(200)
    if start.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE)):
        return "utf-16"
    if b"\0" in start[:2]:
        return "utf-16-be" if start[0] == 0 else "utf-16-le"
    declared = found[1].decode() if (found := _DECLARED.match(start)) else "utf-8"
    try:
        # An editor may have saved the file in UTF-8, and left it declared as UTF-16.
        return declared if b"<?xml ".decode(declared) == "<?xml " else "utf-8"
    except (LookupError, UnicodeError):
        return "utf-8"

"""Outlines from GeoJSON."""

import json
import re
from pathlib import Path
from typing import Any

from pitviz.model.polygons import looks_like_degrees
from pitviz.readers.formats.gis.features import Features
from pitviz.readers.geometry.linework import Linework
from pitviz.readers.text.decoding import Report, load_text
from pitviz.support.errors import InputError

_GEOGRAPHIC = re.compile(r"CRS:?(?:84|83|27)|EPSG:+4\d{3}\b")


def read_geojson(path: Path, report: Report) -> Linework:
    text = load_text(path, report)
    document = _parse(path.name, b"".join(piece.data for piece in text.pieces))
    if not isinstance(document, dict) or "type" not in document:
        raise InputError(f"{path.name} is JSON, but not GeoJSON. Export the outlines as GeoJSON.")
    listed = document.get("features") if document["type"] == "FeatureCollection" else [document]
    if not isinstance(listed, list):
        raise InputError(f"{path.name} has no list of features. Export it again.")
    features = Features(path.name)
    for number, feature in enumerate(listed, 1):
        report(number / len(listed))
        try:
            geometry = feature["geometry"] if feature["type"] == "Feature" else feature
            features.add(geometry, feature.get("properties") or {})
        except Features.FAULTS:
            raise InputError(
                f"{path.name}, feature {number}: this is no GeoJSON geometry. Export it again."
            ) from None
    # The standard asks for degrees, but mines save their own grids in it, often without a word.
    system = str(document.get("crs") or "")
    if _GEOGRAPHIC.search(system) or (not system and looks_like_degrees(features.points)):
        features.refuse_degrees()
    return features.linework(*text.warnings)


def _parse(name: str, text: bytes) -> Any:
    try:
        return json.loads(text, strict=False)
    except json.JSONDecodeError as fault:
        place = f"{name}, line {fault.lineno}"
    except (ValueError, RecursionError):
        place = name
    raise InputError(f"{place}: the JSON is damaged or cut off. Export it again.")

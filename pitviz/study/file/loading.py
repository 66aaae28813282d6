"""Reading a study file, and laying settings over a study."""

import codecs
import tomllib
from collections.abc import Mapping
from pathlib import Path
from typing import Any, NamedTuple

from pitviz.model.settings.study import Study
from pitviz.study.file.linked_files import DIGEST_KEYS, Digests, LatestRuns, as_found, repoint
from pitviz.study.file.schema import VERSION, checked
from pitviz.study.file.toml_tables import Tables, from_document, to_tables
from pitviz.support.errors import InputError
from pitviz.support.resources import read_resource

_MAX_BYTES = 10_000_000
_PIT_TO_DESIGN = {"shell", "pushback"}  # Each of these keys of [design] replaces the other.


class Saved(NamedTuple):
    """A study as it was loaded, with the digests that its files had when it was saved."""

    study: Study
    digests: Digests


def load_study(path: Path) -> Saved:
    tables = read_tables(path)
    if "version" not in tables:
        raise InputError(
            f"{path.name} has no version line, so it is not a whole study. "
            "Add version = 1 at its top, or give it with --settings."
        )
    study = _study(path.name, tables)
    model = tables["model"]
    return Saved(study, {link: model[key] for link, key in DIGEST_KEYS.items() if key in model})


def load_latest_runs(path: Path) -> LatestRuns:
    runs = checked(path.name, read_tables(path)).run
    return {(run.scenario, run.kind): run.inputs for run in runs}


def demo_study() -> Study:
    text = read_resource("demo.pitviz")
    return _study("The demo", tomllib.loads(text))


def lay_over(study: Study, name: str, settings: Mapping[str, Any]) -> Study:
    """Return the study with each given key in place of its own, except the model's path.

    ``name`` is what error messages call the settings.
    """
    plan = settings.get("plan")
    tables = to_tables(study.by_number(plan) if isinstance(plan, Mapping) else study)
    design = settings.get("design")
    if isinstance(design, Mapping) and design.keys() & _PIT_TO_DESIGN:
        own = tables.get("design", {})
        tables["design"] = {key: own[key] for key in own if key not in _PIT_TO_DESIGN}
    for section, given in settings.items():
        under = tables.get(section)
        both = isinstance(under, dict) and isinstance(given, Mapping)
        tables[section] = {**tables[section], **given} if both else given
    if isinstance(tables["model"], dict):
        tables["model"]["path"] = study.source.path
    return _study(name, tables)


def read_tables(path: Path) -> Tables:
    """Read a study or a settings file as TOML tables, and make its paths absolute."""
    try:
        tables = tomllib.loads(_text(path))
    except (tomllib.TOMLDecodeError, RecursionError) as error:
        raise InputError(
            f"{path.name} cannot be read as TOML: {error}. Correct it; text needs quotes, and "
            "numbers a decimal point."
        ) from None
    version = tables.get("version", VERSION)
    if isinstance(version, int | float) and version > VERSION:
        raise InputError(
            f"{path.name} was saved by a newer pitviz (format {version}; this one reads up to "
            f"{VERSION}). Update pitviz to open it. The file was left as it is."
        )
    if version != VERSION:
        raise InputError(f"{path.name}: version cannot be {repr(version)[:20]}. Give {VERSION}.")
    if isinstance(model := tables.get("model"), dict):
        for link in DIGEST_KEYS:
            if isinstance(model.get(link), str):
                if not model[link] or "\0" in model[link]:
                    raise InputError(f"{path.name}: model.{link} names no file. Correct it.")
                model[link] = as_found(model[link], path.parent)
    repoint(tables, lambda saved: as_found(saved, path.parent))
    return tables


def _study(name: str, tables: Tables) -> Study:
    document = checked(name, tables)
    try:
        return from_document(document)
    except InputError as error:
        raise InputError(f"{name}: {error}") from None


def _text(path: Path) -> str:
    try:
        with path.open("rb") as file:
            data = file.read(_MAX_BYTES + 1)
    except OSError as error:
        raise InputError(
            f"{path} cannot be read ({error.strerror}). Check the name and the folder."
        ) from None
    if len(data) > _MAX_BYTES:
        raise InputError(f"{path.name} is over 10 MB, so it is not a study. Choose another file.")
    is_wide = data.startswith((codecs.BOM_UTF16_LE, codecs.BOM_UTF16_BE))
    try:
        text = data.decode("utf-16" if is_wide else "utf-8-sig")
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise InputError(
            f"{path.name}, line {line} is not UTF-8 text. Save the file as UTF-8."
        ) from None
    return text.replace("\r\n", "\n").replace("\r", "\n")

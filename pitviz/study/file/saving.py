"""A study as the text of its file."""

import re
from pathlib import Path
from typing import Any

import tomlkit

from pitviz.model.settings.study import DECLARED_SECTIONS, Study
from pitviz.study.file.linked_files import (
    DIGEST_KEYS,
    Digests,
    LatestRuns,
    as_saved,
    linked_files,
    repoint,
)
from pitviz.study.file.toml_tables import to_tables

# These tables get a [heading]. The others are written inline.
_HEADED = {"model", "slopes", "pit", "economics", "presentation", "naming", "layout"}
_HEADED |= set(DECLARED_SECTIONS)


def study_text(
    study: Study, digests: Digests, folder: Path | None, runs: LatestRuns | None = None
) -> str:
    """Return the study as TOML. Paths are relative to the folder, or absolute if it is None."""
    tables, model = to_tables(study), {}
    paths = linked_files(study.source)
    for key, setting in tables["model"].items():
        model[key] = setting
        if key in paths:
            model[key] = as_saved(paths[key], folder) if folder else str(paths[key].absolute())
            if key in digests:
                model[DIGEST_KEYS[key]] = digests[key]
    repoint(tables, lambda path: as_saved(Path(path), folder) if folder else path)
    if runs:
        listed = sorted(runs.items())
        tables["run"] = [{"scenario": s, "kind": kind, "inputs": key} for (s, kind), key in listed]
    document = tomlkit.document()
    document.add(tomlkit.comment("A pitviz study. Paths are relative to this file."))
    _fill(document, {**tables, "model": model})
    return re.sub(r"(?<!\n)\n\[", "\n\n[", tomlkit.dumps(document))


def _fill(section: Any, table: dict[str, Any]) -> Any:
    for key, setting in table.items():
        if isinstance(setting, list) and setting and isinstance(setting[0], dict):
            listed = tomlkit.aot()
            for part in setting:
                listed.append(_fill(tomlkit.table(), part))
            section[key] = listed
        elif key in _HEADED:
            section[key] = _fill(tomlkit.table(), setting)
        else:
            section[key] = _in_line(setting)
    return section


def _in_line(setting: Any) -> Any:
    if not isinstance(setting, dict):
        return setting
    table = tomlkit.inline_table()
    table.update({key: _in_line(part) for key, part in setting.items()})
    return table

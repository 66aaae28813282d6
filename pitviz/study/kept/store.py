"""The file beside a study that holds its kept runs."""

from contextlib import suppress
from pathlib import Path
from zipfile import ZipFile

from pitviz.study.file.loading import load_latest_runs
from pitviz.study.kept.packing import unpack
from pitviz.study.kept.runs import RUN_NOUNS, KeptRun, KeptRuns
from pitviz.support.atomic_write import replacing
from pitviz.support.errors import InputError
from pitviz.support.size_limits import MAX_KEPT_BYTES

# Raise the format only if old runs would be wrong to use, as every saved run is then lost.
_FORMAT, _FORMAT_FILE = b"1", "format.txt"


def store_of(study_file: Path) -> Path:
    return study_file.with_suffix(".pitviz-runs")


def save_runs(runs: KeptRuns, study_file: Path) -> str:
    """Write the store. Return a sentence on what could not be kept, or "" if all was."""
    in_use, room, chosen = set(runs.latest.values()) & set(runs.by_key), MAX_KEPT_BYTES, []
    if not in_use:  # Any store beside the study is then never read, or is one that was not found.
        return ""
    for run in sorted(runs.by_key.values(), key=lambda run: run.key not in in_use):
        if run.size <= room:
            room -= run.size
            chosen.append(run)
    lack = f"{study_file.name} was saved, but not"
    try:
        with replacing(store_of(study_file), ()) as draft, ZipFile(draft, "w") as archive:
            archive.writestr(_FORMAT_FILE, _FORMAT)
            for run in chosen:
                archive.writestr(f"{run.key}.npz", run.packed)
    except InputError as fault:
        return f"{lack} {_named(runs, in_use)}: {fault}"
    except MemoryError:
        return f"{lack} {_named(runs, in_use)}: the computer ran out of memory."
    if left := in_use.difference(run.key for run in chosen):
        limit = f"a study keeps at most {MAX_KEPT_BYTES / 1e9:g} GB of runs"
        return f"{lack} {_named(runs, left)}: {limit}."
    return ""


def load_runs(study_file: Path) -> KeptRuns:
    """Read a study's runs. Any fault of the store costs only runs, and is told in ``fault``."""
    if not (latest := load_latest_runs(study_file)):
        return KeptRuns()
    found: dict[str, KeptRun] = {}
    store = store_of(study_file)
    cause = _read(store, found) if store.is_file() else "is missing"
    runs = KeptRuns(found, latest)
    if not (lost := set(latest.values()).difference(found)):
        return runs
    return KeptRuns(
        found, latest, f"{store.name} {cause}, so {_named(runs, lost)} must be run again."
    )


def _read(store: Path, found: dict[str, KeptRun]) -> str:
    """Add each whole run of the store to ``found``. Return the reason for any that is not."""
    # Damaged bytes can raise nearly any exception in zipfile, zlib, numpy or a class of the run.
    try:
        with ZipFile(store) as archive:
            if sum(member.file_size for member in archive.infolist()) > 2 * MAX_KEPT_BYTES:
                return "is larger than any that pitviz writes"
            if archive.read(_FORMAT_FILE) != _FORMAT:
                return "was written by another release of pitviz"
            for name in archive.namelist():
                with suppress(Exception):
                    run = unpack(packed := archive.read(name), KeptRun)
                    vars(run)["packed"] = packed  # It need not be compressed again.
                    found[run.key] = run
    except PermissionError:
        return "cannot be opened"
    except Exception:
        return "is damaged"
    return "is damaged or was saved with another study"


def _named(runs: KeptRuns, keys: set[str]) -> str:
    """Name the latest runs of these keys, as in "the schedule of Base"."""
    names = [
        f"the {RUN_NOUNS[kind]} of {scenario[:40]}"
        for (scenario, kind), key in runs.latest.items()
        if key in keys
    ]
    if len(names) > 3:
        names[2:] = [f"{len(names) - 2} other runs"]
    return " and ".join(filter(None, [", ".join(names[:-1]), names[-1]]))

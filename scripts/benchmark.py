"""Measure pitviz: python scripts/benchmark.py [PART ...] [--data FOLDER] [--repeats N]."""

import argparse
import importlib.metadata
import importlib.util
import os
import platform
import subprocess
import sys
from pathlib import Path

from setup.commands import launch
from setup.environment import ensure_environment
from setup.python_check import require_supported_python

# Each part's module is only named here, as it cannot be imported until the environment is there.
PARTS = {
    **dict.fromkeys(("pits", "graphs", "memory", "edits"), "benchmarks.pits"),
    **dict.fromkeys(("schedules", "plans"), "benchmarks.plans"),
    **{part: f"benchmarks.{part}" for part in ("solvers", "reading", "parcels", "zones", "window")},
    **{part: f"benchmarks.{part}" for part in ("widths", "designs")},
}


def processor() -> str:
    if sys.platform == "darwin":
        command = ["sysctl", "-n", "machdep.cpu.brand_string"]
        return subprocess.check_output(command, text=True).strip()
    listing = Path("/proc/cpuinfo")
    for line in listing.read_text().splitlines() if listing.exists() else []:
        if line.startswith("model name"):
            return line.partition(":")[2].strip()
    return platform.processor() or platform.machine()


def print_conditions(repeats: int) -> None:
    import psutil

    memory = psutil.virtual_memory().total / 2**30
    print(f"{processor()}, {os.cpu_count()} cores, {memory:.0f} GiB, {platform.system()}")
    versions = (f"{n} {importlib.metadata.version(n)}" for n in ("pitviz", "numba", "pymineflow"))
    print(f"Python {platform.python_version()}", *versions, sep=", ")
    print(f"Medians of {repeats}")


def main(args: list[str]) -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--data",
        default=os.environ.get("PITVIZ_DATA", ""),
        metavar="FOLDER",
        help="the public block models, with a folder grids in it (default: PITVIZ_DATA)",
    )
    parser.add_argument("--repeats", type=int, default=5, metavar="N", help="default: 5")
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; default: all")
    options = parser.parse_args(args)
    if options.repeats < 1:
        parser.error("--repeats must be 1 or more")
    if unknown := set(options.parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()}")
    if not (grids := Path(options.data, "grids")).is_dir():
        parser.error(f"{grids} is not there. Give the folder of the models with --data.")

    if not all(map(importlib.util.find_spec, ("pitviz", "pymineflow", "ortools"))):
        python = ensure_environment("benchmark")
        if Path(sys.prefix) != python.parents[1]:
            return subprocess.call([str(python), __file__, *args])
        importlib.invalidate_caches()
    print_conditions(options.repeats)
    for part in options.parts or PARTS:
        module = importlib.import_module(PARTS[part])
        getattr(module, f"benchmark_{part}")(Path(options.data), options.repeats)
        sys.stdout.flush()
    return 0


if __name__ == "__main__":
    require_supported_python()
    launch(main, sys.argv[1:])

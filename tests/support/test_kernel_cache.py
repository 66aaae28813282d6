"""The cache of compiled kernels may cost time, but never an answer. Each run is a new process."""

import json
import os
import shutil
import subprocess
import sys
import time
from pathlib import Path

import pytest

import pitviz
from tests.cli.models import write_section

PAIR = """
from typing import NamedTuple

SCALE = 10


class Pair(NamedTuple):
    ore: int
    waste: int
"""
KERNEL = """
from pitviz.support.jit import kernel
from pitviz.toy_pair import SCALE


@kernel
def worth(pair):
    return SCALE * pair.ore - pair.waste
"""
# This prints the kernel's answer, and whether the kernel had to be compiled.
CALL = """
from pitviz import toy
from {home} import Pair
{meanwhile}
print(toy.worth(Pair(ore=7, waste=3)), bool(toy.worth.stats.cache_misses))
"""


class Install:
    """A copy of pitviz with one more kernel, and a cache of its own."""

    def __init__(self, folder):
        self.folder, self.package, self.cache = folder, folder / "pitviz", folder / "cache"
        ignored = shutil.ignore_patterns("__pycache__")
        shutil.copytree(Path(pitviz.__file__).parent, self.package, ignore=ignored)
        self.write("toy_pair", PAIR)
        self.write("toy", KERNEL)

    def write(self, module, source):
        (self.package / f"{module}.py").write_text(source)

    def run(self, home="pitviz.toy_pair", meanwhile="", **variables):
        done = subprocess.run(
            [sys.executable, "-B", "-c", CALL.format(home=home, meanwhile=meanwhile)],
            cwd=self.folder,
            env=os.environ | {"NUMBA_CACHE_DIR": str(self.cache)} | variables,
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        answer, compiled = done.stdout.split()
        return int(answer), "compiled" if compiled == "True" else "loaded"


@pytest.fixture
def install(tmp_path):
    return Install(tmp_path)


def test_a_damaged_cache_still_gives_the_right_pit_and_is_mended(tmp_path):
    write_section(tmp_path / "section.csv")  # Giannini's Figure 2.1 is worth 6.

    def solve():
        done = subprocess.run(
            [sys.executable, "-m", "pitviz", "solve", "section.csv", "--json"],
            cwd=tmp_path,
            env=os.environ | {"NUMBA_CACHE_DIR": str(tmp_path / "cache")},
            capture_output=True,
            text=True,
        )
        assert done.returncode == 0, done.stderr
        pit = json.loads(done.stdout)["pit"]
        return pit["value"], pit["proven_optimal"], "Compiling" in done.stderr

    assert solve() == (6, True, True)
    files = sorted(tmp_path.glob("cache/**/*.bin"))
    sound = [file.read_bytes() for file in files]
    assert len(files) > 8
    for at, (file, data) in enumerate(zip(files, sound, strict=True)):
        middle = len(data) // 2
        one_bit_wrong = data[:middle] + bytes([data[middle] ^ 1]) + data[middle + 1 :]
        file.write_bytes([b"", data[:middle], one_bit_wrong, sound[at - 1]][at % 4])
    damaged = [file.read_bytes() for file in files]
    assert solve() == (6, True, True)
    assert all(file.read_bytes() != data for file, data in zip(files, damaged, strict=True))
    assert solve() == (6, True, False)


def test_an_edit_to_an_imported_file_compiles_again_and_any_other_edit_does_not(install):
    assert install.run() == (67, "compiled")
    install.write("unrelated", "SCALE = 5")
    assert install.run() == (67, "loaded")
    install.write("toy_pair", PAIR.replace("10", "20"))
    assert install.run() == (137, "compiled")


def test_a_named_tuple_may_move_and_reorder_its_fields_unknown_to_the_kernel(install):
    install.write("old_home", PAIR)
    assert install.run("pitviz.old_home") == (67, "compiled")
    swapped = PAIR.replace("ore: int\n    waste: int", "waste: int\n    ore: int")
    install.write("old_home", swapped)
    assert install.run("pitviz.old_home") == (67, "compiled")
    (install.package / "old_home.py").rename(install.package / "new_home.py")
    assert install.run("pitviz.new_home") == (67, "compiled")


def test_code_that_was_running_during_an_upgrade_is_not_kept_for_the_new_version(install):
    upgrade = (
        "import pathlib, time; time.sleep(0.05); file = pathlib.Path('pitviz/toy_pair.py'); "
        "file.write_text(file.read_text().replace('10', '20'))"
    )
    assert install.run(meanwhile=upgrade) == (67, "compiled")
    assert install.run() == (137, "compiled")


def test_kernels_with_and_without_bounds_checks_are_kept_apart(install):
    assert install.run(NUMBA_BOUNDSCHECK="0") == (67, "compiled")
    assert install.run(NUMBA_BOUNDSCHECK="1") == (67, "compiled")
    assert install.run(NUMBA_BOUNDSCHECK="0") == (67, "loaded")


def test_a_cache_that_cannot_be_written_costs_only_time(install):
    install.cache.write_text("A file is in the way of the folder.")
    assert install.run() == (67, "compiled")


@pytest.mark.skipif(sys.platform != "linux", reason="Only Linux lets a test move the user's folder")
def test_kernels_go_to_the_users_folder_and_nothing_is_written_to_the_install(install):
    before = set(install.package.rglob("*"))
    install.run(NUMBA_CACHE_DIR="", XDG_CACHE_HOME=str(install.cache))
    assert len(list(install.cache.glob("pitviz/kernels/toy-*/worth-*.bin"))) == 1
    assert set(install.package.rglob("*")) == before


def test_old_versions_are_removed_and_other_folders_are_left(install):
    root = install.cache / "pitviz-kernels"
    days = {f"toy-{age:016x}": age for age in (1, 2, 3, 4)}
    days |= {f"moved-{0:016x}": 61, f"other-{0:016x}": 59, "not ours": 1000}
    for name, age in days.items():
        (root / name).mkdir(parents=True)
        os.utime(root / name, (time.time() - age * 86_400,) * 2)
    install.run()
    assert {name for name in days if (root / name).exists()} == {
        f"toy-{1:016x}",
        f"toy-{2:016x}",
        f"other-{0:016x}",
        "not ours",
    }

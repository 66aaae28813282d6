"""Make the checkout's .venv and keep it in step with pyproject.toml."""

import hashlib
import importlib.util
import json
import subprocess
import sys
from pathlib import Path
from typing import NamedTuple

from setup.console import SetupError, say

CHECKOUT = Path(__file__).resolve().parents[2]
STAMP = "pitviz-installed.json"
UNFINISHED = "pitviz-installing"  # This file is left behind by an install that was cut short.
# Qt's deepest file lies about 150 characters below the checkout, and Windows stops at 260.
LONGEST_WINDOWS_CHECKOUT = 100
LIST_PACKAGES = "import importlib.metadata as m; print(*(d.name for d in m.distributions()))"


class Stamp(NamedTuple):
    """What the last finished install was made from, and what it left."""

    checkout: str
    pyproject: str  # SHA-256
    extras: list[str]
    packages: list[str]


def venv_python(venv: Path) -> Path:
    return venv / "Scripts" / "python.exe" if sys.platform == "win32" else venv / "bin" / "python"


def ensure_environment(*extras: str, checkout: Path = CHECKOUT) -> Path:
    """Return the Python of a .venv that holds the project, editable, with these extras."""
    venv = checkout / ".venv"
    try:
        _update(venv, set(extras))
    except OSError as error:
        raise SetupError(
            f"Could not set up {venv} ({error}). Close any open pitviz window, check that the "
            "folder is complete and that you may write to it, and run this command again."
        ) from error
    return venv_python(venv)


def _update(venv: Path, extras: set[str]) -> None:
    checkout = venv.parent
    pyproject = hashlib.sha256((checkout / "pyproject.toml").read_bytes()).hexdigest()
    stamp = _read_stamp(venv)
    packages = _installed_packages(venv)
    # A moved environment still points at its old folder, and pip trusts half-written packages.
    moved = stamp is not None and stamp.checkout != str(checkout)
    if moved or (venv / UNFINISHED).exists() or "pip" not in packages:
        _create(venv)
    elif stamp is not None and stamp.pyproject == pyproject and packages >= set(stamp.packages):
        if extras <= set(stamp.extras):
            return
        extras = extras | set(stamp.extras)
    _install(venv, sorted(extras))
    stamp = Stamp(str(checkout), pyproject, sorted(extras), sorted(_installed_packages(venv)))
    (venv / STAMP).write_text(json.dumps(stamp._asdict()), encoding="utf-8")


def _read_stamp(venv: Path) -> Stamp | None:
    try:
        return Stamp(**json.loads((venv / STAMP).read_text(encoding="utf-8")))
    except (OSError, ValueError, TypeError):
        return None


def _installed_packages(venv: Path) -> set[str]:
    """Return the packages' names, or none if the environment's Python is missing or broken."""
    command = [str(venv_python(venv)), "-I", "-c", LIST_PACKAGES]
    try:
        listing = subprocess.check_output(command, stderr=subprocess.DEVNULL)
    except (OSError, subprocess.CalledProcessError):
        return set()
    return set(listing.decode(errors="replace").split())


def _create(venv: Path) -> None:
    if not all(importlib.util.find_spec(module) for module in ("venv", "ensurepip")):
        raise SetupError(
            "This Python lacks its venv module, which pitviz needs to set itself up. Install it "
            "and run this command again. On Debian or Ubuntu:\n"
            f"    sudo apt-get install python3.{sys.version_info.minor}-venv"
        )
    say(f"Making a Python environment in {venv}")
    # sys.executable may lie inside the very folder that --clear empties.
    python = getattr(sys, "_base_executable", sys.executable)
    if subprocess.call([python, "-m", "venv", "--clear", str(venv)], stdout=sys.stderr) != 0:
        raise SetupError(
            f"Could not make {venv}. Close any open pitviz window, delete that folder if it is "
            "there, check that you may write beside it, and run this command again."
        )


def _install(venv: Path, extras: list[str]) -> None:
    say("Installing what pitviz needs. The first time, this takes a few minutes.")
    project = f".[{','.join(extras)}]" if extras else "."
    pip = [str(venv_python(venv)), "-m", "pip", "install", "--disable-pip-version-check"]
    # An older wheel beats a newer source release, which would need a compiler.
    pip += ["--prefer-binary", "--editable", project]
    (venv / UNFINISHED).touch()
    before = _installed_packages(venv)
    code = subprocess.call(pip, cwd=venv.parent, stdout=sys.stderr)
    # A failure that changed nothing (no network, say) must not cost a working environment.
    if code == 0 or (code > 0 and _installed_packages(venv) == before):
        (venv / UNFINISHED).unlink()
    if code != 0:
        raise SetupError(_install_advice(venv.parent))


def _install_advice(checkout: Path) -> str:
    advice = (
        "The install failed; the lines above say why. Check the internet connection (behind a "
        "company proxy, set HTTPS_PROXY) and that 3 GB of disk are free, then run this command "
        "again. If no matching version was found although you are online, try Python 3.12."
    )
    if sys.platform == "win32" and len(str(checkout)) > LONGEST_WINDOWS_CHECKOUT:
        advice += r" This folder's path may be too long for Windows: move it to C:\pitviz."
    return advice

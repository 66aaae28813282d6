"""Finds a way to draw in 3D off screen, in software if need be, or says what to do.

Each way is tried in another process, because VTK can crash where OpenGL is old or missing.
"""

import ctypes
import os
import shutil
import subprocess
import sys
from functools import cache
from importlib.util import find_spec
from pathlib import Path

from pitviz.export.media import trial_picture
from pitviz.support.errors import InputError

_BACKEND = "VTK_DEFAULT_OPENGL_WINDOW"  # VTK reads this variable whenever it makes a window.
_LINUX_BACKENDS = ("vtkEGLRenderWindow", "vtkOSOpenGLRenderWindow")
_PATIENCE = 120  # seconds for one trial
_REMEDIES = {
    "linux": "Update the graphics driver, or have Mesa's software drawing installed: on Debian and "
    "Ubuntu it is the package libosmesa6.",
    "win32": "Update the graphics driver. On a remote desktop, ask your IT staff to let it use the "
    "graphics card.",
}

NO_OPENGL = "This computer has no OpenGL 3.2, which drawing in 3D needs."
REMEDY = _REMEDIES.get(sys.platform, "Update the system, or use a computer with a graphics card.")


@cache
def can_draw() -> bool:
    """Return whether VTK can draw off screen, and set this process up to do so."""
    # Inside another program, such as a GIS, there is no Python to run a trial with.
    if not Path(sys.executable or "").name.lower().startswith("python") or _draws({}):
        return True
    for backend in _LINUX_BACKENDS if sys.platform == "linux" else ():
        if _draws({_BACKEND: backend}):
            os.environ[_BACKEND] = backend
            return True
    # Windows gives VTK the first library of that name, so this is too late once VTK has its own.
    if sys.platform == "win32" and "vtkmodules.vtkRenderingOpenGL2" not in sys.modules:
        library = _software_library()
        if library is not None and _draws({}, str(library)):
            ctypes.CDLL(str(library))
            return True
    return False


def check_graphics() -> None:
    if not can_draw():
        raise InputError(f"{NO_OPENGL} {REMEDY}")


def _software_library() -> Path | None:
    """Return a copy of the Mesa that comes with Qt, under the name of Windows's own OpenGL."""
    from platformdirs import user_cache_path

    qt = find_spec("PySide6")
    if qt is None or qt.origin is None:
        return None
    original = Path(qt.origin).with_name("opengl32sw.dll")
    copy = user_cache_path("pitviz", appauthor=False) / "mesa" / "opengl32.dll"
    try:
        if not copy.is_file() or copy.stat().st_size != original.stat().st_size:
            copy.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(original, copy)
    except OSError:
        return None
    return copy


def _draws(settings: dict[str, str], *libraries: str) -> bool:
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path)), **settings}
    try:
        trial = subprocess.run(
            [sys.executable, "-P", trial_picture.__file__, *libraries],
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            timeout=_PATIENCE,
            creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
        )
    except (OSError, subprocess.TimeoutExpired):
        return False
    return trial.returncode == 0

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

LIBRARY = "PITVIZ_OPENGL_LIBRARY"  # This variable names a DLL to use in place of Windows's OpenGL.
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
    """Return whether VTK can draw off screen, and set this process up to do so.

    On Windows, software drawing can be set up only before VTK's drawing is first imported.
    """
    if (settings := working_settings()) is None:
        return False
    if LIBRARY in settings and "vtkmodules.vtkRenderingOpenGL2" in sys.modules:
        return False
    os.environ.update(settings)
    load_library()
    return True


def check_graphics() -> None:
    if not can_draw():
        raise InputError(f"{NO_OPENGL} {REMEDY}")


def load_library() -> None:
    """Load any stand-in for OpenGL. Windows gives VTK the first library that has its name."""
    if library := os.environ.get(LIBRARY):
        try:
            ctypes.CDLL(library)
        except OSError:
            raise InputError(f"{LIBRARY} names {library}, which cannot be loaded.") from None


@cache
def working_settings() -> dict[str, str] | None:
    """Return the environment variables with which VTK can draw, or None if there are none."""
    # Inside another program, such as a GIS, there is no Python to run a trial with.
    if not Path(sys.executable or "").name.lower().startswith("python") or _draws({}):
        return {}
    ways = [{_BACKEND: backend} for backend in _LINUX_BACKENDS if sys.platform == "linux"]
    if sys.platform == "win32" and (library := _software_library()) is not None:
        ways.append({LIBRARY: str(library)})
    return next(filter(_draws, ways), None)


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


def _draws(settings: dict[str, str]) -> bool:
    environment = {**os.environ, "PYTHONPATH": os.pathsep.join(map(str, sys.path)), **settings}
    libraries = filter(None, [environment.get(LIBRARY)])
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

"""Install, or name, the Linux libraries that Qt and VTK load but do not ship."""

import ctypes
import os
import shutil
import subprocess
import sys
from pathlib import Path

from setup.console import say

# QtGui and its platform plugins link to these libraries, each given with its Debian package.
# Looking for the library works on any Linux, whatever its package is called. A package that has
# gained a t64 suffix (libglib2.0-0t64) still provides the plain name, which apt-get accepts.
LIBRARIES = {
    "libEGL.so.1": "libegl1",
    "libGL.so.1": "libgl1",
    "libX11-xcb.so.1": "libx11-xcb1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libfontconfig.so.1": "libfontconfig1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libwayland-cursor.so.0": "libwayland-cursor0",
    "libwayland-egl.so.1": "libwayland-egl1",
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-image.so.0": "libxcb-image0",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-render-util.so.0": "libxcb-render-util0",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-sync.so.1": "libxcb-sync1",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libxkbcommon.so.0": "libxkbcommon0",
}
# These give software drawing and a font. Other Linuxes keep them elsewhere, so only Debian is
# checked.
DEBIAN_FILES = {
    "lib/*/dri/swrast_dri.so": "libgl1-mesa-dri",
    "lib/*/libGLX_mesa.so.0": "libglx-mesa0",
    "share/fonts/truetype/dejavu/DejaVuSans.ttf": "fonts-dejavu-core",
}
DEBIAN_HEADLESS_FILES = {"lib/*/libOSMesa.so.*": "libosmesa6"}
DEBIAN_TEST_FILES = {"share/fonts/truetype/wqy/wqy-microhei.ttc": "fonts-wqy-microhei"}
BROWSERS = ("chromium", "chromium-browser", "google-chrome")


def ensure_system_packages(
    *, headless: bool = False, xvfb: bool = False, browser: bool = False
) -> None:
    """Install what is missing where that is allowed, or else say what to install and go on.

    `headless` adds what VTK needs to draw with no display, and `browser` what the tests of the
    web page and the report need.
    """
    if sys.platform != "linux":
        return
    missing = {name: package for name, package in LIBRARIES.items() if not _loads(name)}
    if xvfb and not shutil.which("Xvfb"):
        missing["Xvfb"] = "xvfb"
    if browser and _is_debian() and not any(map(shutil.which, BROWSERS)):
        missing["chromium"] = "chromium"
    if _is_debian():
        files = DEBIAN_FILES | (DEBIAN_HEADLESS_FILES if headless else {})
        files |= DEBIAN_TEST_FILES if browser else {}
        missing |= {name: package for name, package in files.items() if not _in_usr(name)}
        if missing:
            _install(sorted(missing.values()))
    elif missing:
        say(f"pitviz may not draw until your package manager installs: {', '.join(missing)}")


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def _in_usr(pattern: str) -> bool:
    return any(Path("/usr").glob(pattern))


def _is_debian() -> bool:
    return Path("/etc/debian_version").exists() and shutil.which("apt-get") is not None


def _root_prefix() -> list[str] | None:
    """Return the prefix that runs a command as root, or None if that needs a password."""
    if os.geteuid() == 0:
        return []
    sudo = ["sudo", "-n"]
    if shutil.which("sudo") and subprocess.call([*sudo, "true"], stderr=subprocess.DEVNULL) == 0:
        return sudo
    return None


def _install(packages: list[str]) -> None:
    names = " ".join(packages)
    prefix = _root_prefix()
    if prefix is not None:
        say(f"Installing display packages: {names}")
        apt = [*prefix, "env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "-q"]
        # One unreachable source fails the update but need not fail the install.
        subprocess.call([*apt, "update"], stdout=sys.stderr)
        install = [*apt, "install", "-y", "--no-install-recommends", "--no-remove", *packages]
        if subprocess.call(install, stdout=sys.stderr) == 0:
            return
    sudo = "" if prefix == [] else "sudo "
    say(
        "Some display packages are missing, and pitviz may not draw without them. "
        f"This installs them:\n    {sudo}apt-get update && {sudo}apt-get install -y {names}"
    )

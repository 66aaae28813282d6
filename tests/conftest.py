"""What every test shares: checked kernels, seeded properties and the public data."""

import atexit
import os
import shutil
import sys
from contextlib import ExitStack
from pathlib import Path
from unittest import mock

import pytest
from hypothesis import HealthCheck, settings

_CHECKOUT = Path(__file__).parents[1]
_HAS_XVFB = sys.platform == "linux" and shutil.which("Xvfb") is not None

os.environ["NUMBA_BOUNDSCHECK"] = "1"
# The tests keep their own compiled kernels, and leave the user's folder alone.
os.environ.setdefault("NUMBA_CACHE_DIR", str(_CHECKOUT / ".cache" / "numba"))

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of public block models."""
    folder = os.environ.get("PITVIZ_DATA")
    if not folder:
        pytest.skip("PITVIZ_DATA does not name the public block models")
    return Path(folder)


def pytest_configure(config):
    """Windows on one display take each other's focus, so each test process gets its own."""
    if hasattr(config, "workerinput") and _HAS_XVFB:
        with mock.patch.object(sys, "path", [str(_CHECKOUT / "scripts"), *sys.path]):
            from setup.display import virtual_display
        stack = ExitStack()
        stack.enter_context(virtual_display())
        atexit.register(stack.close)  # Qt registers its own exit later, and so leaves first.


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Without Xvfb there is only one display, so one process opens all the windows."""
    for item in items:
        if not _HAS_XVFB and item.path.is_relative_to(Path(__file__).with_name("gui")):
            item.add_marker(pytest.mark.xdist_group("gui"))

"""What every test shares: checked kernels, seeded properties and the public data."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

os.environ["NUMBA_BOUNDSCHECK"] = "1"
# The tests keep their own compiled kernels, and leave the user's folder alone.
os.environ.setdefault("NUMBA_CACHE_DIR", str(Path(__file__).parents[1] / ".cache" / "numba"))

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


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Windows on one display take each other's focus, so one process opens them all."""
    for item in items:
        if item.path.is_relative_to(Path(__file__).with_name("gui")):
            item.add_marker(pytest.mark.xdist_group("gui"))

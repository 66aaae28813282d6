"""Fixtures that open the real window, on a display that draws."""

import gc
import os
import sys
import threading

import pytest

from tests import deposit


@pytest.fixture(scope="session")
def application(request):
    if sys.platform == "linux" and not os.environ.get("DISPLAY"):
        pytest.skip("There is no display; scripts/test.py makes one")
    from PySide6.QtCore import Qt

    from pitviz.gui.application import prepare

    application = request.getfixturevalue("qapp")
    application.setAttribute(Qt.ApplicationAttribute.AA_DontUseNativeDialogs)
    prepare(application)
    return application


@pytest.fixture
def new_user(application, qtbot, tmp_path):
    """Yield a function that opens windows, which share recent files as one person's do."""
    from tests.gui.user import User

    # Each chart collects the garbage first, which is slow if it must go through all that the
    # earlier tests have left.
    gc.collect()
    gc.freeze()
    users = []

    def start():
        users.append(User(qtbot, tmp_path / "profile"))
        return users[-1]

    yield start
    for user in users:
        user.leave()
    assert not [thread for thread in threading.enumerate() if thread.name.startswith("pitviz")]


@pytest.fixture
def user(new_user, tmp_path):
    """Return a user whose window has the small deposit open and solved."""
    user = new_user()
    user.window.start(str(deposit.write_valued(tmp_path / "gold.csv")))
    user.settle()
    return user

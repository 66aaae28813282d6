"""The window stays alive while work runs, and a late result never lands."""

import os
import subprocess
import sys
import threading
import time
from itertools import pairwise

import numpy as np
import pytest
import shiboken6
from PySide6.QtCore import QTimer
from PySide6.QtWidgets import QWidgetItem

import pitviz
from pitviz.gui.state import worker
from pitviz.model.settings.notation import parse_factors
from pitviz.model.settings.slopes import Slopes
from pitviz.study import runner

NESTING = "Nesting the shells"
HEAVY = {"slopes": Slopes(((0, 37.3),), 0, 0, 40), "factors": parse_factors("0.01:10:0.01")}


@pytest.fixture
def busy(new_user):
    """Return a user whose window is in the middle of a solve that would take many seconds."""
    user = new_user()
    user.window.start("demo")
    user.settle()
    user.workspace.edit(**HEAVY)
    user.wait(lambda: user.workspace.solver.task == NESTING)
    return user


def test_cancel_stops_the_thread_within_half_a_second(busy):
    start = time.monotonic()
    busy.click(busy.window.status.cancel)
    busy.wait(lambda: busy.workspace.solver.stopped)
    assert time.monotonic() - start < 0.5
    busy.settle()
    assert busy.window.status.task.text() == "Cancelled"
    assert busy.window.view.scene.frame.result.shells is None
    assert busy.window.result.proof.text() == "Unfinished, not yet proven"


def test_events_flow_during_a_solve(busy):
    ticks = []
    timer = QTimer(interval=10)
    timer.timeout.connect(lambda: ticks.append(time.monotonic()))
    timer.start()
    busy.wait(lambda: len(ticks) >= 50)
    timer.stop()
    assert busy.workspace.solver.busy
    assert np.median([after - before for before, after in pairwise(ticks)]) < 0.05


def test_memory_is_given_back_after_a_solve_off_the_gui_thread(user, monkeypatch):
    threads, give_back = [], worker.give_back_memory

    def noted():
        give_back()
        threads.append(threading.current_thread().name)

    monkeypatch.setattr(worker, "give_back_memory", noted)
    user.type_dip("33")
    user.wait(lambda: threads)
    assert len(threads) == 1
    assert threading.main_thread().name not in threads
    assert not any(each.busy for each in user.window.workers)


def test_the_pit_is_shown_before_the_shells_and_the_bound_are_known(user, monkeypatch):
    gate, nest_shells = threading.Event(), runner.nest_shells
    monkeypatch.setattr(runner, "nest_shells", lambda *given: gate.wait(60) and nest_shells(*given))
    slider = user.window.slider.slider
    stop = slider.value()
    user.type_dip("33")
    scene = user.window.view.scene
    user.wait(lambda: user.workspace.is_current(scene.frame.result))
    early = scene.frame.result
    assert slider.value() == stop > 0
    gate.set()
    user.settle()
    assert (early.shells, early.bound) == (None, None)
    assert scene.frame.result.shells and scene.frame.result.bound


def test_a_burst_of_edits_ends_on_the_last_ones_result(busy):
    landed = []
    workspace = busy.workspace
    workspace.result_changed.connect(
        lambda: landed.append(workspace.result.study.slopes == workspace.study.slopes)
    )
    workspace.edit(slopes=Slopes(), factors=(0.5, 1))
    for at, dip in enumerate((50, 41, 55, 38, 47, 52)):
        busy.type_dip(str(dip))
        pause = time.monotonic() + 0.05 * at
        busy.wait(lambda pause=pause: time.monotonic() > pause)
    busy.settle()
    assert landed and all(landed)
    assert busy.pit.value == pitviz.solve("demo", slopes=52).pit.value
    assert busy.window.view.scene.frame.result is workspace.result


WATCHED = """
import sys, time
from pitviz.gui import application
from pitviz.optimize.precompile import COMPILING
from PySide6.QtCore import QTimer

class Watched(application.Window):
    def start(self, path):
        super().start(path)
        self.compiling = []
        self.timer = QTimer(self, interval=20)
        self.timer.timeout.connect(self.tick)
        self.timer.start()

    def tick(self):
        solver = self.workspace.solver
        if solver.busy and solver.task == COMPILING:
            self.compiling.append(time.monotonic())
        elif self.workspace.result is not None and not self.document.modified:
            from tests.gui.state.test_threads import HEAVY
            self.workspace.edit(**HEAVY)
        elif self.document.modified and solver.busy and solver.task == "Nesting the shells":
            self.timer.stop()
            print(len(self.compiling), self.compiling[-1] - self.compiling[0], solver.stopped)
            self.abandon()

application.Window = Watched
sys.exit(application.run_application(None))
"""


def test_events_flow_through_the_first_compilation_and_closing_in_a_solve_is_clean(
    application, tmp_path
):
    fresh = {"NUMBA_CACHE_DIR": str(tmp_path / "numba"), "XDG_DATA_HOME": str(tmp_path)}
    done = subprocess.run(
        [sys.executable, "-c", WATCHED],
        env=os.environ | fresh,
        capture_output=True,
        text=True,
        timeout=400,
    )
    assert done.returncode == 0, done.stderr
    assert not any(word in done.stderr for word in ("Traceback", "QThread", "ERR|"))
    ticks, seconds, had_stopped = done.stdout.split()
    assert int(ticks) > 5 * float(seconds) > 0
    assert had_stopped == "False"
    assert not list(tmp_path.rglob("unsaved-*"))


def test_no_item_of_a_layout_has_a_wrapper(user):
    """PySide is not told when Qt frees one, and then crashes on whatever takes its address."""
    assert user.pit
    assert not [each for each in shiboken6.getAllValidWrappers() if type(each) is QWidgetItem]

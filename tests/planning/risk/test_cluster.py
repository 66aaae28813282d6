"""Failures of a Dask cluster, on a scheduler that each test starts on this computer."""

import socket
import subprocess
import sys
import time
from contextlib import ExitStack

import numpy as np
import psutil
import pytest

from pitviz.optimize.slopes.build_precedence import build_walls
from pitviz.planning.risk import cluster
from pitviz.planning.risk.executors import SolverInputs, optima
from pitviz.support.errors import Cancelled, InputError
from pitviz.support.progress import silent
from tests.optimize.models import THREE_ABOVE, section_model

pytestmark = pytest.mark.filterwarnings("ignore")

SCHEDULER = """
from distributed import LocalCluster
with LocalCluster(
    n_workers={}, processes=False, protocol="tcp", host="127.0.0.1", dashboard_address=None
) as cluster:
    print(cluster.scheduler_address, flush=True)
    input()
    cluster.scale(0)
    input()
"""


@pytest.fixture
def start(monkeypatch):
    """Yield a function that starts a scheduler, whose workers leave when it reads a line."""
    monkeypatch.setattr(cluster, "_CLOSING", 0.2)
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
    with ExitStack() as stack:

        def start(workers):
            command = [sys.executable, "-c", SCHEDULER.format(workers)]
            process = stack.enter_context(subprocess.Popen(command, text=True, **pipes))
            stack.callback(process.kill)
            return process, process.stdout.readline().strip()

        yield start


@pytest.fixture
def hurry(monkeypatch):
    """Return a function that shortens the patience, once the slow start of a cluster is over."""

    def hurry(seconds):
        monkeypatch.setattr(cluster, "PATIENCE", seconds)
        time.sleep(0.1)  # A question that is under way still has the old patience.

    return hurry


def solve_for_ever(address, after_the_first=pytest.fail, report=lambda: None):
    model = section_model([[-1, -1, -1], [-9, 5, -9]])
    precedence = build_walls(model, THREE_ABOVE, False, silent).precedence
    region = precedence.region(np.ones(6, dtype=bool), silent)
    values = model.columns["value"][region.cells]
    outcomes = (values for _ in range(10**6))
    solved = optima(SolverInputs(precedence.arcs, region.places), outcomes, address, report)
    assert values[next(solved)[2].mined].sum() == 2
    after_the_first()
    for _ in solved:
        pass


@pytest.mark.parametrize("end", ["kill", "suspend"])
def test_a_scheduler_that_dies_or_falls_silent_gets_one_sentence(start, hurry, end, caplog):
    def fail():
        hurry(1)
        getattr(psutil.Process(process.pid), end)()

    process, address = start(1)
    with pytest.raises(InputError, match=f"at {address} stopped answering"):
        solve_for_ever(address, fail)
    assert not caplog.text


def test_a_scheduler_that_loses_its_workers_or_never_had_any_says_so(start, hurry):
    def dismiss():
        print(file=process.stdin, flush=True)
        hurry(2)

    process, address = start(1)
    with pytest.raises(InputError, match="has no workers"):
        solve_for_ever(address, dismiss)
    with pytest.raises(InputError, match="has no workers"):
        solve_for_ever(address)


def test_the_wait_for_a_port_that_never_answers_ends_and_can_be_cancelled(hurry):
    def cancel():
        raise Cancelled

    with socket.create_server(("127.0.0.1", 0)) as server:
        address = f"tcp://127.0.0.1:{server.getsockname()[1]}"
        with pytest.raises(Cancelled):
            solve_for_ever(address, report=cancel)
        hurry(0.3)
        with pytest.raises(InputError, match="No Dask scheduler answers"):
            solve_for_ever(address)

"""Ctrl-C through scripts/run.py, with real processes."""

import json
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from tests.cli.models import write_section

pytestmark = pytest.mark.skipif(sys.platform == "win32", reason="needs process groups")

CHECKOUT = Path(__file__).resolve().parents[2]

# This is run.py with its set-up left out.
RUN = """
import runpy, sys
scripts, replaces = sys.argv.pop(1), sys.argv.pop(1)
sys.path.insert(0, scripts)
from setup import commands
commands.ensure_environment = lambda: "./python"
commands.ensure_system_packages = lambda **_: None
commands.CAN_REPLACE_PROCESS = replaces == "True"
runpy.run_path(scripts + "/run.py", run_name="__main__")
"""

# This is pitviz with a search that goes on until Ctrl-C, and then is slow to stop.
APP = """
import sys, time
from pitviz.cli import main
from pitviz.study.stages import schedule

def endless(*arguments, schedules=schedule.schedules):
    yield from schedules(*arguments)
    try:
        print("searching", file=sys.stderr, flush=True)
        while True:
            time.sleep(0.05)
    finally:
        time.sleep(0.5)

schedule.schedules = endless
sys.exit(main(sys.argv[3:]))
"""


@pytest.mark.parametrize(
    ("replaces", "send"),
    [(True, "killpg"), (True, "kill"), (False, "killpg")],
    ids=["from a terminal", "to the process alone", "as on Windows"],
)
def test_ctrl_c_keeps_the_schedule(tmp_path, replaces, send):
    write_section(tmp_path / "section.csv")
    (tmp_path / "app.py").write_text(APP)
    (tmp_path / "python").write_text(f'#!/bin/sh\nexec "{sys.executable}" app.py "$@"\n')
    (tmp_path / "python").chmod(0o700)
    line = "schedule section.csv --mining-capacity 5 --time-limit 0.1 --json --out periods.csv"
    with subprocess.Popen(
        [sys.executable, "-c", RUN, CHECKOUT / "scripts", str(replaces), *line.split()],
        cwd=tmp_path,
        env={**os.environ, "PYTHONPATH": str(CHECKOUT)},
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        text=True,
        start_new_session=True,
        # A test run in the background would pass on its deafness to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as process:
        try:
            assert "searching\n" in iter(process.stderr.readline, "")
            getattr(os, send)(process.pid, signal.SIGINT)
            out, err = process.communicate(timeout=120)
        finally:
            if process.poll() is None:
                os.killpg(process.pid, signal.SIGKILL)
    assert process.returncode == 0 and "stopped early" in err
    assert sum(period["blocks"] for period in json.loads(out)["schedule"]["periods"]) == 9
    assert (tmp_path / "periods.csv").exists()

"""The command line, run in this process in an empty folder."""

import json
import shlex
from typing import NamedTuple

import pytest

from pitviz.cli import main
from pitviz.optimize.precompile import load_bound, load_economics, load_guesses, load_solver
from tests.cli.models import write_section


class Reply(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        assert self.code == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)

    def refusal(self, code=2):
        """Check that the command failed with this code and a single line, and return that line."""
        assert (self.code, self.out) == (code, "")
        (line,) = self.err.splitlines()
        return line


@pytest.fixture
def cli(tmp_path, monkeypatch, capsys):
    # The kernels are loaded first, or the notice of compiling would show in a test's stderr.
    for load in (load_solver, load_guesses, load_economics, load_bound):
        load(lambda task, share: None)
    monkeypatch.chdir(tmp_path)
    write_section(tmp_path / "section.csv")
    return lambda line: Reply(main(shlex.split(line)), *capsys.readouterr())

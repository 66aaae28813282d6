"""What only a real process shows: its imports, its encoding and its pipes."""

import json
import os
import subprocess
import sys

import pytest

from tests.cli.models import write_section

# The cli fixture provides the folder and the compiled kernels.
pytestmark = pytest.mark.usefixtures("cli")

DRAWING = {"PySide6", "vtk", "vtkmodules", "pyvista", "matplotlib"}
PITVIZ = [sys.executable, "-m", "pitviz"]


def imports_of(*arguments):
    command = [sys.executable, "-X", "importtime", *arguments]
    done = subprocess.run(command, capture_output=True, text=True, check=True)
    names = {line.rpartition("|")[2].strip().partition(".")[0] for line in done.stderr.splitlines()}
    assert "pitviz" in names
    return names, done.stdout


def test_solving_loads_nothing_that_draws():
    names, out = imports_of("-m", "pitviz", "solve", "section.csv", "--json", "--out", "pit.csv")
    assert not names & DRAWING
    assert json.loads(out)["pit"]["value"] == 6


@pytest.mark.parametrize("arguments", ["-m pitviz solve --help", "-c __import__('pitviz')"])
def test_help_and_import_do_not_load_the_engine(arguments):
    assert not imports_of(*arguments.split())[0] & {*DRAWING, "numba", "polars"}


@pytest.mark.parametrize(("page", "size"), [("cp1252", "7 × 1 × 4"), ("cp437", "7 x 1 x 4")])
def test_output_survives_a_windows_code_page(tmp_path, page, size):
    write_section(tmp_path / "карьер.csv")
    done = subprocess.run(
        [*PITVIZ, "solve", "карьер.csv", "--factors", "0,1"],
        capture_output=True,
        env={**os.environ, "PYTHONIOENCODING": page},
    )
    assert done.returncode == 0, done.stderr
    assert size in done.stdout.decode(page)


@pytest.mark.parametrize("arguments", ["pattern", "--help"])
def test_a_closed_pipe_is_one_line(arguments):
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "wb") as pipe:
        done = subprocess.run([*PITVIZ, arguments], stdout=pipe, stderr=subprocess.PIPE, text=True)
    assert done.returncode != 0
    assert len(done.stderr.splitlines()) == 1, done.stderr

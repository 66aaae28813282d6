"""A format that pitviz does not know, added as a real one would be: one module and one row."""

import sys

import numpy as np

from pitviz.readers.formats import registry
from pitviz.readers.formats.registry import Format
from pitviz.readers.geometry.linework import Line, Linework
from pitviz.readers.geometry.surfaces import Surface
from pitviz.readers.table import Table
from tests import deposit
from tests.readers.prepare.test_topography import FACES, POINTS

TRIANGLE = ((512010.0, 7204010.0), (512100.0, 7204010.0), (512100.0, 7204090.0))
BLOCKS = {"table": "made_up.read_table"}
SURFACE = {"surface": "made_up.read_surface"}
OUTLINES = {"outlines": "made_up.read_outlines"}


def add(monkeypatch, **fields):
    """Put a row for the suffix .made at the top of the table."""
    monkeypatch.setitem(sys.modules, "pitviz.readers.formats.made_up", sys.modules[__name__])
    row = Format("Made-up", (".made",), **fields)
    monkeypatch.setattr(registry, "FORMATS", (row, *registry.FORMATS))


def write(path, content=b"MADE\n"):
    path.write_bytes(content)
    return path


def is_made_up(lines, source):
    return lines[0] == "MADE"


def read_table(path, source, report):
    columns = {name: np.array(deposit.columns()[name]) for name in "XYZ"}
    return Table(path.name, {**columns, "Value": deposit.values()}, range(1, len(columns["X"]) + 1))


def read_surface(path, part, report):
    return Surface(POINTS[FACES].astype(float))


def read_outlines(path, report):
    return Linework([Line(np.array([*TRIANGLE, TRIANGLE[0]]))])

"""A damaged topography ends in a ground or an ``InputError``. PITVIZ_FUZZ sets the rounds."""

import os
import random
import re
from functools import partial

import numpy as np
import pytest

from pitviz.model.settings.source import Source
from pitviz.readers.prepare.topography import under_topography
from pitviz.support.errors import InputError
from pitviz.support.progress import silent
from tests.readers.ground import terrain
from tests.readers.helpers import read

ROUNDS = int(os.environ.get("PITVIZ_FUZZ", "25"))
TOKENS = b"0 -1 99999999999 1e308 -1e308 1e-320 nan inf x , \xff END".split()
KEYS = terrain.geo_keys(model=1, raster=1, plan=9002)
WRITERS = terrain.WRITERS | {
    "lzw.tif": partial(terrain.tif, tags=[*terrain.PLACED, KEYS], compression="lzw", tile=(16, 16)),
    "bare.csv": lambda path, grid: path.write_text(
        terrain.rows_of("{n},{1},{0},{2},TN", grid.reshape(-1, 3))
    ),
}


def damaged(data, chance):
    kind, at = chance.randrange(7), chance.randrange(len(data))
    if kind == 0:
        return data[: at + 1]
    if kind == 1:
        return data[:at] + bytes([chance.randrange(256)]) + data[at + 1 :]
    if kind == 2:
        return data[:at] + b"\x7f\xff\xff\xff" + data[at + 4 :]
    parts = chance.choice([data.splitlines(keepends=True), re.split(rb"([\s,<>]+)", data)])
    one, other = chance.randrange(len(parts)), chance.randrange(len(parts))
    if kind == 3:
        parts[one], parts[other] = parts[other], parts[one]
    else:
        parts[one] = (b"", parts[one] * 2, chance.choice(TOKENS))[kind - 4]
    return b"".join(parts) or b" "


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", WRITERS)
def test_a_damaged_file_gives_a_ground_or_one_line_of_refusal(tmp_path, name):
    WRITERS[name](tmp_path / name, terrain.nodes()[::4, ::3] if "dxf" in name else terrain.nodes())
    files = {path: path.read_bytes() for path in sorted(tmp_path.iterdir())}
    model = read(tmp_path / "m.csv", "X,Y,Z,Value\n1005,5005,205,1\n1035,5035,215,1\n")
    source, chance = Source("m.csv", topography=str(tmp_path / name)), random.Random(name)
    for _ in range(ROUNDS):
        path, data = chance.choice(list(files.items()))
        for _ in range(chance.randint(1, 3)):
            data = damaged(data, chance)
        path.write_bytes(data)
        try:
            outcome = np.isfinite(under_topography(model, source, silent).topography.heights).all()
        except InputError as error:
            outcome = len(str(error).splitlines()) == 1
        assert outcome
        path.write_bytes(files[path])

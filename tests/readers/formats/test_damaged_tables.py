"""However a table is damaged, reading it ends in a sound model or in one line of refusal.

Set PITVIZ_FUZZ_ROUNDS for a longer run.
"""

import gzip
import io
import os
import random
import re
import zipfile
from itertools import product

import numpy as np
import openpyxl
import polars as pl
import pytest

from pitviz.support.errors import InputError
from tests.readers.helpers import read, refusal

ROUNDS = int(os.environ.get("PITVIZ_FUZZ_ROUNDS", "25"))
TOKENS = [b"", b"0", b"-1", b"0.5", b"1e308", b"1e-308", b"-1e30", b"nan", b"9" * 25, b"2000000000"]
BLOCKS = [(x, y, z, x - y + z) for z, y, x in product((5, 15), (5, 15), (5, 15, 25))]
SUB_BLOCKS = [(x, y, z, 10, 10, 10, value) for x, y, z, value in BLOCKS[1:]]
SUB_BLOCKS += [(2.5, 5, 5, 5, 10, 10, 1), (7.5, 5, 5, 5, 10, 10, 2)]


def text(header, rows, separator=","):
    return "\n".join([header, *(separator.join(map(str, row)) for row in rows)]).encode()


def workbook():
    book, content = openpyxl.Workbook(), io.BytesIO()
    for row in [("x", "y", "z", "value"), *BLOCKS]:
        book.active.append(row)
    book.save(content)
    return content.getvalue()


def parquet():
    content = io.BytesIO()
    frame = pl.DataFrame(BLOCKS, ["x", "y", "z", "value"], orient="row")
    frame.with_columns(rock=pl.lit("ox")).write_parquet(content, compression="uncompressed")
    return content.getvalue()


def datamine_row(x, y, z, *rest):
    return (int(x // 10 * 4 + y // 10 * 2 + z // 10), x, y, z, *rest, 0, 0, 0, 3, 2, 2, 9, 9, 9, 0)


SOUND = {
    "vulcan.csv": lambda: text(
        "x,y,z,dim_x,dim_y,dim_z,value\nVariable descriptions:,,,,,,Value\n"
        "Variable types:,,,,,,float\nVariable defaults:,,,,,,-99",
        SUB_BLOCKS,
    ),
    "micromine.csv": lambda: text(
        "X,Y,Z,_X,_Y,_Z,VALUE\n" + "FLOAT," * 6 + "FLOAT\n5,10,5,10,5,10,CENTRE\n0,0,0,0,0,0",
        SUB_BLOCKS,
    ),
    "datamine.csv": lambda: text(
        "IJK,XC,YC,ZC,XINC,YINC,ZINC,VALUE,XMORIG,YMORIG,ZMORIG,NX,NY,NZ,X0,Y0,Z0,ANGLE1",
        [datamine_row(*row) for row in SUB_BLOCKS],
    ),
    "faces.csv": lambda: text(
        "xmin,xmax,y,z,value", [(r[0] - r[3] / 2, r[0] + r[3] / 2, *r[1:3], 1) for r in SUB_BLOCKS]
    ),
    "rotated.csv": lambda: text(
        "x,y,z,value", [(0.8 * x + 0.6 * y, 0.8 * y - 0.6 * x, z, v) for x, y, z, v in BLOCKS]
    ),
    "m.csv.gz": lambda: gzip.compress(text("x,y,z,value", BLOCKS), mtime=0),
    "m.gslib": lambda: text("Model\n1 3 2 2 5 5 5 10 10 10\nvalue", [r[3:] for r in BLOCKS], " "),
    "m.xlsx": workbook,
    "m.parquet": parquet,
}


def damaged(content, rng):
    at, kind = rng.randrange(len(content) + 1), rng.randrange(8)
    if kind == 0:
        return content[:at]
    if kind == 1:
        return content[:at] + bytes([rng.randrange(256)]) + content[at + 1 :]
    parts = content.splitlines(True) if kind < 4 else re.split(rb"(-?[\w.]+)", content)
    if len(parts) < 2:
        return content
    one, other = (rng.randrange(len(parts)) | (kind >= 4) for _ in range(2))
    one, other = one % len(parts), other % len(parts)
    if kind in (2, 4):
        parts[one], parts[other] = parts[other], parts[one]
    elif kind == 3:
        parts[one] *= rng.choice([0, 2])
    else:
        parts[one] = rng.choice(TOKENS)
    return b"".join(parts)


def damaged_inside(content, rng):
    """Damage one part of a workbook, and leave the archive around it sound."""
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(packed, "w") as new:
        chosen = rng.choice([*old.namelist(), *["xl/worksheets/sheet1.xml"] * 12])
        for name in old.namelist():
            new.writestr(name, damaged(old.read(name), rng) if name == chosen else old.read(name))
    return packed.getvalue()


@pytest.mark.parametrize("grid", ["nan 1 2", "1e999 1 2", "1 1 2 1e308 5 5 1e308 10 10", "1.5 1 2"])
def test_a_gslib_grid_that_is_not_possible_is_refused(tmp_path, grid):
    assert "line 2" in refusal(tmp_path / "m.gslib", f"Model\n1 {grid}\nvalue\n3\n4\n")


@pytest.mark.parametrize("name", SOUND)
def test_a_damaged_table_gives_a_sound_model_or_one_line(tmp_path, name):
    sound = SOUND[name]()
    assert len(read(tmp_path / name, sound).cells) == len(BLOCKS)
    for seed in range(ROUNDS):
        rng, content = random.Random(seed), sound
        damage = damaged_inside if name.endswith(".xlsx") and seed % 4 else damaged
        for _ in range(rng.randint(1, 3)):
            content = damage(content, rng)
        try:
            model = read(tmp_path / name, content)
        except InputError as error:
            assert len(str(error).splitlines()) == 1, seed
        else:
            assert np.isfinite(model.values).all(), seed
            assert 0 <= model.cells.min() <= model.cells.max() < model.grid.size, seed

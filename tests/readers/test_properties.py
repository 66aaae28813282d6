"""What must hold for any model, however it was saved or spoilt."""

import csv
import gzip
import io
from itertools import product
from unittest.mock import patch

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from pitviz.model.block_model import Labels
from pitviz.readers.text import decoding, parse_table
from pitviz.support.errors import InputError
from tests.readers.formats.test_minelib import FILES
from tests.readers.helpers import read

ROCKS = ["OX", "óxido", "fresh, hard", 'the "cap"', "a;b", "Zone 2"]
TRIPLES = {
    "shape": st.tuples(*[st.integers(2, 4)] * 3),
    "size": st.tuples(*[st.sampled_from([2, 2.5, 5, 12.5, 30])] * 3),
    "origin": st.tuples(*[st.sampled_from([0, -37.5, 1202.4, 7204110.25])] * 3),
}


@settings(max_examples=80)
@given(
    **TRIPLES,
    seed=st.integers(0, 999),
    marks=st.sampled_from([",.", ";.", ";,", "\t.", "\t,", "|.", " .", ",,"]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "cp1252"]),
    end=st.sampled_from(["\n", "\r\n", "\r"]),
    title=st.sampled_from(["", "Block model 2026", "# exported 21/12/2026, 3 benches"]),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    order=st.permutations(range(5)),
    zipped=st.booleans(),
)
def test_a_model_reads_the_same_however_it_is_saved(
    tmp_path, shape, size, origin, seed, marks, encoding, end, title, quoting, order, zipped
):
    rng = np.random.default_rng(seed)
    nx, ny, nz = shape
    # The top bench has holes; its first block stays, so that the grid keeps its extent.
    cells = np.arange(nx * ny * nz)
    cells = rng.permutation(cells[(cells <= nx * ny * (nz - 1)) | (rng.random(len(cells)) < 0.7)])
    values = rng.integers(-(10**7), 10**7, len(cells)) / 100
    rocks = [ROCKS[at] for at in rng.integers(len(ROCKS), size=len(cells))]
    centres = np.column_stack([cells % nx, cells // nx % ny, cells // (nx * ny)]) * size + origin
    separator, mark = marks
    rows = [["X", "Y", "Z", "Value", "Rock"]]
    for centre, value, rock in zip(centres, values, rocks, strict=True):
        rows.append([*(f"{number:.2f}".replace(".", mark) for number in (*centre, value)), rock])
    text = io.StringIO()
    text.write(title and title + end)
    writer = csv.writer(text, delimiter=separator, lineterminator=end, quoting=quoting)
    writer.writerows([row[at] for at in order] for row in rows)
    content = text.getvalue().encode(encoding)

    model = read(tmp_path / "m.csv", gzip.compress(content) if zipped else content)

    assert (model.grid.shape, model.grid.block_size) == (shape, size)
    assert model.grid.origin == pytest.approx(origin, rel=0, abs=1e-6)
    assert model.cells.tolist() == cells.tolist()
    assert model.values.tolist() == values.tolist()
    codes, names = model.columns["Rock"]
    assert [names[code] for code in codes] == rocks


def plain(column):
    if isinstance(column, Labels):
        return [column.names[code] if code >= 0 else None for code in column.codes]
    return [None if np.isnan(number) else number for number in column.tolist()]


def outcome(path):
    try:
        model = read(path)
    except InputError as error:
        return str(error)
    columns = {name: plain(column) for name, column in model.columns.items()}
    return model.grid, model.cells.tolist(), columns, model.warnings


def long_rows(mark):
    places = enumerate(product((5, 15, 25), (5, 15, 25, 35), (5, 15, 25, 35)))
    rows = [[f"R{at % 3}", *map(str, xyz), f"{at - 9}{mark}5", str(at)] for at, xyz in places]
    return [["rock", "x", "y", "z", "value", "zone"], *rows]


def both_ways(path, rows, separator):
    """Return the result with the fast path, whether it was taken, and the result without it."""
    path.write_text("".join(separator.join(row) + "\n" for row in rows), encoding="utf-8")
    with patch.object(parse_table, "_parse_tidy", return_value=None):
        careful = outcome(path)
    # Small sizes put these few rows through the sampling and the pieces of a large file.
    with (
        patch.object(parse_table, "_SAMPLE_BYTES", 128),
        patch.object(decoding, "PIECE_BYTES", 512),
        patch.object(parse_table, "_parse_any", wraps=parse_table._parse_any) as fallback,
    ):
        return outcome(path), not fallback.called, careful


MARKS = [",.", ";,", ";.", "\t.", " ."]
ODD_CELLS = [
    *("", " ", "NA", "NaN", "inf", "-", "ore", " ore ", '"ore"', '""', '"7"', '"a', "#", "#N/A"),
    *("007", "-07", "+5", " 5", "5 ", "5.", ".5", "1e3", "1.5", "1,5", "1.234", "1,234", "1 234"),
    *("1_0", "0x10", "1d3", "−5", "9007199254740993", "1e999", '"a\nb"', "\u00a05", "5\t"),
]


@pytest.mark.parametrize("marks", MARKS)
def test_a_tidy_file_takes_the_fast_path(tmp_path, marks):
    fast, was_fast, careful = both_ways(tmp_path / "m.csv", long_rows(marks[1]), marks[0])
    assert was_fast
    assert fast == careful
    assert fast[2]["value"][9:12] == [0.5, 1.5, 2.5]


@settings(max_examples=80)
@example(marks=";,", edits=[(30, 4, "5.")])
@example(marks="\t.", edits=[(27, 0, "1 234")])
@given(
    marks=st.sampled_from(MARKS),
    edits=st.lists(
        st.tuples(st.integers(1, 48), st.sampled_from([0, 1, 4, 5]), st.sampled_from(ODD_CELLS)),
        min_size=1,
        max_size=2,
    ),
)
def test_the_fast_path_equals_the_careful_one(tmp_path, marks, edits):
    rows = long_rows(marks[1])
    for row, column, cell in edits:
        rows[row][column] = cell
    fast, _, careful = both_ways(tmp_path / "m.csv", rows, marks[0])
    assert fast == careful


SOUND = {
    "m.csv": "x,y,z,value,sg\n5,5,5,1.5,2\n15,5,5,-2,2\n5,15,5,3,2\n5,5,15,4,2\n",
    "m.dat": "1.5\n-2\n3\n4\n",
    **{f"m.{suffix}": text for suffix, text in FILES.items()},
}
SCRAPS = st.sampled_from([*ODD_CELLS, *'\n\r\t,;:"%\0\x1a\ufeff', "x", "-1", "9" * 30, "EOF"])
JUNK = SCRAPS.map(str.encode) | st.binary(max_size=6)


@settings(max_examples=250)
@given(
    name=st.sampled_from(list(SOUND)),
    edits=st.lists(
        st.tuples(st.integers(0, 80), st.sampled_from([0, 1, 2, 9, 99]), JUNK),
        min_size=1,
        max_size=3,
    ),
)
def test_a_spoilt_file_gives_a_sound_model_or_one_line(tmp_path, name, edits):
    for sibling, text in SOUND.items():
        (tmp_path / sibling).write_text(text)
    content = SOUND[name].encode()
    for at, cut, junk in edits:
        at %= len(content) + 1
        content = content[:at] + junk + content[at + cut :]
    try:
        model = read(tmp_path / name, content, grid=(2, 1, 2) if name == "m.dat" else None)
    except InputError as error:
        assert len(str(error).splitlines()) == 1
        assert "m." in str(error)
    else:
        assert np.isfinite(model.values).all()
        assert len(set(model.cells.tolist())) == len(model.values)
        assert 0 <= model.cells.min() <= model.cells.max() < model.grid.size

"""OMF files that are damaged, or that unpack past the limits."""

import gzip
import io
import json
import random
import zipfile
import zlib

import numpy as np
import omf
import polars as pl
import pytest

from pitviz.readers.formats.omf import archive, version1
from pitviz.readers.formats.omf.parquet_size import unpacked_size
from pitviz.readers.geometry.surfaces import read_surface
from pitviz.readers.text.decoding import Report
from pitviz.support.errors import InputError
from pitviz.support.progress import silent
from tests.readers.formats import omf_files as files
from tests.readers.formats.damage import ROUNDS, damaged_bytes, damaged_json, outcomes
from tests.readers.formats.test_omf_surfaces import RING, grid_surface, triangle
from tests.readers.helpers import read, read_polygons, refusal

INDEX = "index.json.gz"
SEGMENTS = [(0, 1), (1, 2), (2, 3), (3, 0)]


def omf_1(path):
    legends = [omf.Legend(name="Names", values=omf.StringArray(["Oxide", "Fresh"]))]
    data = [
        omf.ScalarData(name="Value", array=np.arange(8.0) - 2, location="cells"),
        omf.MappedData(name="Rock", array=np.arange(8) % 2, legends=legends, location="cells"),
        omf.StringData(name="Note", array=list("abcdabcd"), location="cells"),
    ]
    widths = {"tensor_u": [10.0] * 2, "tensor_v": [10.0] * 2}
    volume = omf.VolumeGridGeometry(**widths, tensor_w=[5.0] * 2)
    faces = omf.SurfaceGeometry(vertices=triangle(3), triangles=[[0, 1, 2]])
    grid = omf.SurfaceGridGeometry(**widths, offset_w=np.arange(9.0))
    lines = omf.LineSetGeometry(vertices=np.array(RING, float), segments=np.array(SEGMENTS))
    elements = [
        omf.VolumeElement(name="Model", geometry=volume, data=data),
        omf.SurfaceElement(name="Dump", geometry=faces),
        omf.SurfaceElement(name="DEM", geometry=grid),
        omf.LineSetElement(name="Lease", geometry=lines),
    ]
    omf.OMFWriter(omf.Project(elements=elements), str(path))
    return path


def omf_2(path):
    rows = [(0, 0, 0, 0, 0, 0, 1, 2, 2), (0, 0, 0, 1, 0, 0, 2, 2, 2), (1, 0, 0, 0, 0, 0, 2, 2, 2)]
    densities = [files.attribute("SG", [2.2, 2.9], location="Categories")]
    blocks = files.model(
        (2, 1, 1),
        (10, 10, 5),
        files.attribute("Value", [7.0, -3.0]),
        files.category("Rock", [0, 1, None], ["Oxide", "Fresh"], "Subblocks", attributes=densities),
        files.attribute("Note", ["a", "b", None], "Text", "Subblocks"),
        subblocks=files.sub_blocks(rows, (2, 2, 2)),
        u=(0.8, -0.6, 0),
        v=(0.6, 0.8, 0),
    )
    dump, lease = files.mesh("Dump", triangle(3), [(0, 1, 2)]), files.mesh("Lease", RING, SEGMENTS)
    site = files.composite("Site", dump, grid_surface([1.0] * 6))
    return files.write(path, blocks, site, lease, origin=(1, 2, 3), units="m")


def parts_of_omf_1(path):
    data = path.read_bytes()
    start = int.from_bytes(data[52:60], "little")
    return data[:start], json.loads(data[start:])


def join_omf_1(path, front, objects):
    place = len(front).to_bytes(8, "little")
    path.write_bytes(front[:52] + place + front[60:] + json.dumps(objects).encode())


def in_every_role(path):
    yield lambda: read(path)
    yield lambda: read_surface(path, "Dump,DEM", Report(silent, ""))
    yield lambda: read_polygons(path)


def test_damaged_omf_1_ends_in_a_result_or_a_message(tmp_path):
    path, chance, seen = omf_1(tmp_path / "m.omf"), random.Random(1), set()
    whole, (front, objects) = path.read_bytes(), parts_of_omf_1(path)
    for turn in range(ROUNDS):
        if turn % 3:
            join_omf_1(path, front, damaged_json(objects, chance))
        else:
            path.write_bytes(damaged_bytes(whole, chance))
        seen |= outcomes(in_every_role(path))
    assert seen == {"result", "message"}


def test_damaged_omf_2_ends_in_a_result_or_a_message(tmp_path):
    path, chance, seen = omf_2(tmp_path / "m.omf"), random.Random(2), set()
    whole, members = path.read_bytes(), files.unpack(path)
    index, arrays = json.loads(gzip.decompress(members[INDEX])), sorted(set(members) - {INDEX})
    for turn in range(ROUNDS):
        name, text = chance.choice(arrays), json.dumps(damaged_json(index, chance))
        changes = (
            {INDEX: gzip.compress(text.encode())},
            {name: damaged_bytes(members[name], chance)},
            {name: members[chance.choice(arrays)]},
        )
        if turn % 4 < len(changes):
            files.pack(path, members | changes[turn % 4])
        else:
            path.write_bytes(damaged_bytes(whole, chance))
        seen |= outcomes(in_every_role(path))
    assert seen == {"result", "message"}


def test_an_omf_1_attribute_is_not_unpacked_beyond_its_grid(tmp_path):
    front, objects = parts_of_omf_1(path := omf_1(tmp_path / "m.omf"))
    packed = zlib.compress(bytes(40_000_000), 1)
    (value,) = (found for found in objects.values() if found.get("name") == "Value")
    objects[value["array"]]["array"] |= {"start": len(front), "length": len(packed)}
    join_omf_1(path, front + packed, objects)
    assert '"Value" unpacks to more than the limit of 8 numbers' in refusal(path)
    assert len(read_surface(path, "Dump", Report(silent, "")).triangles) == 1


def test_an_omf_1_surface_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(version1, "MAX_VERTICES", 2)
    for part in ("Dump", "DEM"):
        with pytest.raises(InputError, match=f'"{part}" unpacks to more than the limit'):
            read_surface(omf_1(tmp_path / "m.omf"), part, Report(silent, ""))


def test_an_index_past_the_limit_is_refused(tmp_path):
    index = gzip.compress(b" " * 1_000_000) * 4000
    path = files.pack(tmp_path / "m.omf", {INDEX: index})
    assert "its index unpacks to more than the limit of 50 MB" in refusal(path)


def test_a_member_that_unpacks_to_far_more_than_its_rows_need_is_refused(tmp_path):
    members = files.unpack(path := omf_2(tmp_path / "m.omf"))
    files.pack(path, members | {"1.parquet": bytes(11_000_000)}, zipfile.ZIP_DEFLATED)
    assert "sub-blocks unpacks to more than the limit of 10 MB" in refusal(path)


@pytest.mark.parametrize(("letters", "rows"), [(11_000_000, 1), (100_000, 200)])
def test_text_that_unpacks_past_the_limit_is_refused(tmp_path, letters, rows):
    texts = pl.Series(["a" * letters]).gather([0] * rows)
    element = files.model((rows, 1, 1), (9, 9, 9), files.attribute("Note", texts, "Text"))
    assert '"Note" unpacks to more' in refusal(files.write(tmp_path / "m.omf", element))


def test_an_array_with_more_rows_than_the_index_says_is_not_unpacked(tmp_path, monkeypatch):
    members = files.unpack(path := omf_2(tmp_path / "m.omf"))
    pl.DataFrame({"number": np.zeros(50_000)}).write_parquet(data := io.BytesIO())
    files.pack(path, members | {"1.parquet": data.getvalue()})
    monkeypatch.delattr(archive.pl, "read_parquet")
    assert "has 50,000 entries in place of 3" in refusal(path)


def test_the_unpacked_size_counts_every_page_of_every_row_group():
    frame = pl.DataFrame(np.random.default_rng(3).random((30_000, 3)))
    frame.write_parquet(data := io.BytesIO(), row_group_size=1500, data_page_size=4000)
    rows, size = unpacked_size(data.getvalue())
    assert (rows, size) == (30_000, pytest.approx(30_000 * 3 * 8, rel=0.02))


def test_a_later_version_and_another_archive_are_named(tmp_path):
    members = files.unpack(path := omf_2(tmp_path / "m.omf"))
    assert "is in OMF 3" in refusal(files.pack(path, members, version="3.0"))
    assert "zip archive, but not an OMF file" in refusal(files.pack(path, {"m.csv": b"X,Y,Z"}))

"""A file that is given by mistake is named, with a remedy that fits its role."""

import bz2
import gzip
import io
import lzma
import random
import tarfile
from functools import partial

import pytest
from PIL import Image

from pitviz.readers.formats.registry import FORMATS
from pitviz.readers.geometry.surfaces import read_surface
from pitviz.readers.text.decoding import Report
from pitviz.support.errors import InputError
from pitviz.support.progress import silent
from tests import deposit
from tests.readers.formats.damage import ROUNDS, outcomes
from tests.readers.helpers import read, read_polygons

ROLES = {
    "model": read,
    "topography": lambda path: read_surface(path, None, Report(silent, "")),
    "outline": read_polygons,
}
BLOCKS = b"X,Y,Z,Value\n5,5,5,1\n15,5,5,2\n"
POINTS = b"0,0,1\n9,0,2\n9,9,3\n"
BINARY = bytes(range(256))


def picture(kind):
    Image.new("RGB", (9, 9)).save(data := io.BytesIO(), kind)
    return data.getvalue()


def tar():
    with tarfile.open(fileobj=(data := io.BytesIO()), mode="w") as archive:
        member = tarfile.TarInfo("m.csv")
        member.size = len(BLOCKS)
        archive.addfile(member, io.BytesIO(BLOCKS))
    return data.getvalue()


def message(role, path):
    with pytest.raises(InputError) as caught:
        ROLES[role](path)
    return str(caught.value)


MISTAKES = {
    "m.7z": (b"7z\xbc\xaf\x27\x1c" + BINARY, "archive (7z)"),
    "m.rar": (b"Rar!\x1a\x07\x01\0", "archive (RAR)"),
    "m.csv.bz2": (bz2.compress(BLOCKS), "archive (bzip2)"),
    "xz.csv": (lzma.compress(BLOCKS), "archive (xz)"),
    "m.tar": (tar(), "archive (tar)"),
    "m.tar.gz": (gzip.compress(tar()), "gzip archive"),
    "m.zip": (b"PK\x03\x04" + BINARY, "zip archive"),
    "m.omf.gz": (gzip.compress(b"\x84\x83\x82\x81" + BINARY), "gzip archive (OMF 1 inside)"),
    "m.png": (picture("PNG"), "picture"),
    "jpeg.tif": (picture("JPEG"), "picture"),
    "m.BMP": (picture("BMP"), "picture"),
    "m.shx": (b"\0\0\x27\x0a" + BINARY, "shapefile"),
    "m.dbf": (b"\3" + BINARY, "shapefile"),
    "m.prj": (b'PROJCS["GDA94 / MGA zone 50"]', "shapefile"),
    "m.kml": (b'<?xml version="1.0"?>\n<kml></kml>', "longitude and latitude"),
    "m.kmz": (b"PK\x03\x04" + BINARY, "Google Earth"),
    "m.laz": (b"LASF" + BINARY, "LAS or LAZ"),
    "m.gpkg": (b"SQLite format 3\0" + BINARY, "GeoPackage"),
    "m.dgn": (b"\xd0\xcf\x11\xe0" + BINARY, "DGN"),
    "m.duf": (BINARY, "Deswik"),
    "m.msr": (BINARY, "MinePlan"),
    "m15.dat": (BINARY, "MinePlan"),
    "m.dm": (BINARY, "Datamine"),
    "m.dwg": (b"AC1032" + BINARY, "DWG"),
    "m.pdf": (b"%PDF-1.7\n", "PDF"),
    "m.omf": (BINARY, "damaged OMF file"),
    "page.csv": (b"<!DOCTYPE html>\n<html></html>", "web page"),
    "m.xml": (b"<a><b/></a>", "XML, but not LandXML"),
    "m.json": (b'{"a": 1}', "JSON, but not GeoJSON"),
    "empty.csv": (b"\xef\xbb\xbf\r\n", "is empty"),
    "noise.csv": (BINARY, "not a text file"),
}


@pytest.mark.parametrize("name", MISTAKES)
def test_a_mistaken_file_is_named_and_the_remedy_is_for_its_own_role(tmp_path, name):
    content, cause = MISTAKES[name]
    (path := tmp_path / name).write_bytes(content)
    for role in ROLES:
        said = message(role, path)
        assert said.startswith(name) and cause in said
        assert not [other for other in ROLES if other != role and other in said]


@pytest.mark.parametrize("role", ["topography", "outline"])
def test_a_study_or_a_folder_is_named_in_each_role(tmp_path, role):
    (tmp_path / "s.pitviz").write_text("version = 1\n")
    assert "is a pitviz study" in message(role, tmp_path / "s.pitviz")
    assert f"Choose the {role}'s file inside it" in message(role, tmp_path)


def test_a_table_of_blocks_is_no_topography_although_repeated_points_are(tmp_path):
    path = deposit.write(tmp_path / "m.csv", deposit.columns(25))
    assert "as a block model does" in message("topography", path)
    path.write_bytes(POINTS + POINTS.replace(b"\n", b".02\n") + b"0,0,7\n")
    assert len(ROLES["topography"](path).points) == 7


def test_a_survey_opened_as_the_model_is_called_one(tmp_path):
    (tmp_path / "t.xyz").write_bytes(POINTS.replace(b",", b" "))
    assert "is a list of points, not a block model" in message("model", tmp_path / "t.xyz")
    assert read(tmp_path / "t.xyz", grid=(3, 3, 1)).values.sum() == 33


def test_surpac_strings_are_known_under_another_suffix(tmp_path):
    corners = "".join(
        f"1, {north}, {east}, 5,\n" for east, north in ((0, 0), (9, 0), (9, 7), (0, 0))
    )
    text = f"lease,1-Jan-24,,\n0, 0, 0, 0, 0, 0, 0\n{corners}0, 0, 0, 0,\n0, 0, 0, 0, END\n"
    (tmp_path / "p.txt").write_text(text)
    assert set(read_polygons(tmp_path / "p.txt")[0]) == {(0, 0), (9, 0), (9, 7)}


def test_a_shapefiles_side_file_points_to_the_shp(tmp_path):
    (tmp_path / "lease {2}.dbf").write_bytes(BINARY)
    assert "Choose lease {2}.shp" in message("outline", tmp_path / "lease {2}.dbf")


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("t.obj", "v 0 0 1\nv 9 0 1\nv 0 9 1\nf 1 2 3\n", "is a surface"),
        (
            "m.upit",
            "NAME: m\nNBLOCKS: 3\nOBJECTIVE_FUNCTION:\n0 5\n1 -9\n2 7\n",
            "is a block model",
        ),
        ("t.stl", "\0" * 84, "is a surface"),
        ("m.prec", "0 0\n1 0\n2 1 0\n3 0\n4 0\n", "is a block model"),
    ],
)
def test_no_outline_is_made_out_of_a_mesh_or_a_model(tmp_path, name, text, cause):
    (tmp_path / name).write_text(text)
    assert f"{cause}, not an outline. Export the outline" in message("outline", tmp_path / name)


@pytest.mark.parametrize("suffix", ["xml", "json", "asc", "str", "las", "grd", "ply", "xls", "dat"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_a_plain_table_opens_under_another_formats_suffix(tmp_path, suffix, encoding):
    path = tmp_path / f"m.{suffix}"
    for title in ("", "<Level 5>\n", "LASF, AC10 and BZh\n"):
        assert read(path, (title + BLOCKS.decode()).encode(encoding)).values.tolist() == [1, 2]
    for header in ("", "X,Y,Z\n"):
        path.write_bytes((header + POINTS.decode()).encode(encoding))
        assert ROLES["topography"](path).points[:, 2].tolist() == [1, 2, 3]
        assert set(read_polygons(path)[0]) == {(0, 0), (9, 0), (9, 9)}


def test_random_bytes_under_every_suffix_in_every_role_end_in_a_result_or_a_message(tmp_path):
    chance, seen = random.Random(6), set()
    letters = b'0123456789 ,.-\n\n\txyzXYZ<>{}[]":'
    for _ in range(ROUNDS // 60):
        for row in FORMATS:
            for suffix in row.suffixes or (".csv",):
                size = chance.choice([1, 9, 90, 900])
                tail = chance.choice(
                    [chance.randbytes(size), bytes(chance.choices(letters, k=size))]
                )
                start = bytes(row.offset) + chance.choice([b"", *row.first_bytes, *row.first_bytes])
                (path := tmp_path / f"m{suffix}").write_bytes(start + tail)
                seen |= outcomes(partial(reading, path) for reading in ROLES.values())
    assert "message" in seen

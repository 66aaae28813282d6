"""Surpac's string and DTM files."""

import numpy as np
import pytest

from pitviz.model.settings.source import Source
from pitviz.readers.formats.surpac.strings import read_string_outlines
from pitviz.study.file.linked_files import digests_of, relink
from tests.readers.ground import terrain
from tests.readers.ground.terrain import QUIET, area, nodes, on_plane, refused, surface


@pytest.mark.parametrize("suffix", [".dtm", ".dxf"])
def test_the_public_wall_has_its_known_area_in_both_formats(data, suffix):
    triangles = surface(data / "surfaces" / f"24m-west-wall-presplits{suffix}", "*").triangles
    assert (len(triangles), round(area(triangles), 3)) == (292, 22_172.438)
    assert triangles[..., 0].max() < 500_000 < triangles[..., 1].min()


def test_the_public_strings_begin_alike_as_text_and_as_binary(data):
    text, binary = (
        read_string_outlines(data / "surfaces" / f"test310{kind}.str", QUIET).lines[0]
        for kind in ("text", "binary")
    )
    assert text.layer == binary.layer == "511"
    assert text.points[0].tolist() == [478337.755, 6772122.145]
    np.testing.assert_allclose(binary.points, text.points, rtol=0, atol=1e-3)


def test_the_public_binary_pit_is_one_sheet_of_triangles(data):
    triangles = surface(data / "surfaces" / "mka_pd_stg4_202406_v1.dtm").triangles
    assert len(triangles) == 0x4860  # the number of the file's last triangle
    sides = triangles[:, 1:, :2] - triangles[:, :1, :2]
    turns = np.linalg.det(sides)
    # Points that were numbered wrongly would fold about half of the triangles over.
    assert abs(turns.sum()) == pytest.approx(abs(turns).sum(), rel=1e-3)


def test_each_segment_is_a_line_on_the_layer_of_its_string(tmp_path):
    terrain.strings(tmp_path / "t.str", nodes()[:2])
    lines = read_string_outlines(tmp_path / "t.str", QUIET).lines
    assert [line.layer for line in lines] == ["1", "2"]
    assert [line.points.tolist() for line in lines] == nodes()[:2, :, :2].tolist()


def test_strings_can_be_chosen_by_number(tmp_path):
    grid = nodes()
    grid[1:-1, :, 2] += 9
    terrain.strings(tmp_path / "t.str", grid)
    assert on_plane(tmp_path / "t.str", "1,9") == ""


@pytest.mark.parametrize(("dtm", "strings"), [("T.DTM", "t.Str"), ("renamed.dtm", "t.str")])
def test_a_dtm_finds_its_strings_by_its_name_or_its_header(tmp_path, dtm, strings):
    terrain.dtm(tmp_path / "t.dtm", nodes())
    (tmp_path / "t.dtm").rename(tmp_path / dtm)
    (tmp_path / "t.str").rename(tmp_path / strings)
    assert on_plane(tmp_path / dtm) == ""


def test_a_dtm_without_its_own_strings_is_refused(tmp_path):
    terrain.dtm(path := tmp_path / "t.dtm", nodes())
    path.write_text(path.read_text().replace("\n", "\n1, 5065, 971, 207,\n", 1))
    assert "one was changed without the other" in refused(path)
    terrain.dtm(path, nodes())
    terrain.strings(tmp_path / "t.str", nodes()[:, 1:])
    assert "one was changed without the other" in refused(path)
    (tmp_path / "t.str").unlink()
    assert "t.str, which is not beside it" in refused(path)


def test_text_strings_without_an_end_are_warned_of(tmp_path):
    terrain.strings(path := tmp_path / "t.str", nodes())
    path.write_text(path.read_text().removesuffix("0, 0, 0, 0, END\n"))
    assert "may be cut off" in on_plane(path)


@pytest.mark.parametrize(
    ("name", "changed"), [("t.dtm", "t.dtm"), ("t.dtm", "t.str"), ("t.tif", "t.tfw")]
)
def test_a_study_notices_a_change_to_either_file_of_a_pair(tmp_path, name, changed):
    for file in ("m.csv", name, changed):
        (tmp_path / file).write_text("1\n")
    source = Source(str(tmp_path / "m.csv"), topography=str(tmp_path / name))
    saved = digests_of(source)
    assert relink(source, saved, tmp_path / "s.pitviz")[2] == []
    (tmp_path / changed).write_text("2\n")
    assert "has changed" in relink(source, saved, tmp_path / "s.pitviz")[2][0]

"""Surpac's text files, checked against the DXF export and by reading their lines."""

import numpy as np
import pytest

from pitviz import InputError
from pitviz.api.options import Options
from pitviz.api.solving import prepare
from pitviz.export import ExportOptions, check_export, write
from pitviz.readers.formats.surpac.strings import read_string_outlines
from tests import deposit
from tests.readers.ground import terrain


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    path = deposit.write_valued(tmp_path_factory.mktemp("model") / "m.csv", 25)
    return prepare(str(path), None, Options(factors=[0.5, 1])).run()


def test_every_object_of_a_dtm_has_the_triangles_of_its_dxf_layer(result, tmp_path):
    for name in ("pit.dtm", "pit.dxf"):
        write(result, tmp_path / name)
    for number, layer in enumerate(["PIT", "SHELL_01_RF0_50", "SHELL_02_RF1_00"], 1):
        ours = terrain.surface(tmp_path / "pit.dtm", str(number)).triangles
        drawn = terrain.surface(tmp_path / "pit.dxf", layer).triangles
        np.testing.assert_allclose(ours, drawn, rtol=0, atol=1e-5)
        assert terrain.area(ours) == pytest.approx(terrain.area(drawn))
    assert (tmp_path / "pit.dtm").read_text().startswith("pit.str,")
    _, north, east, _, name = (tmp_path / "pit.str").read_text().splitlines()[2].split(", ")
    assert (float(east), float(north)) == pytest.approx(deposit.CORNER[:2], abs=200)
    assert name == "PIT"


def test_strings_alone_are_the_closed_outlines_of_the_benches(result, tmp_path):
    write(result, tmp_path / "pit.str", options=ExportOptions(("pit",)))
    assert [path.name for path in tmp_path.iterdir()] == ["pit.str"]
    total = 0
    for line in read_string_outlines(tmp_path / "pit.str", terrain.QUIET).lines:
        ring = line.points - line.points[0]
        assert not ring[-1].any()
        total += np.linalg.det(np.stack([ring[:-1], ring[1:]], axis=1)).sum() / 2
    assert abs(total) == pytest.approx(result.mined.sum() * np.prod(deposit.SIZE[:2]))


def test_writing_strings_keeps_the_dtm_beside_them_in_step(result, tmp_path):
    write(result, tmp_path / "pit.dtm")
    before = terrain.surface(tmp_path / "pit.dtm", "1").triangles
    write(result, tmp_path / "pit.str", options=ExportOptions(("pit",)))
    np.testing.assert_array_equal(terrain.surface(tmp_path / "pit.dtm").triangles, before)


@pytest.mark.parametrize(("given", "out"), [("t.str", "t.dtm"), ("renamed.dtm", "t.dtm")])
def test_neither_file_of_a_pair_replaces_an_input(tmp_path, given, out):
    terrain.dtm(tmp_path / "t.dtm", terrain.nodes() - (1000, 5000, 180) + deposit.CORNER)
    (tmp_path / "t.dtm").rename(tmp_path / "renamed.dtm")
    model = deposit.write_valued(tmp_path / "m.csv", 0)
    job = prepare(str(model), {"model": {"topography": tmp_path / given}}, Options())
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    with pytest.raises(InputError, match=r"t\.str is an input"):
        check_export(tmp_path / out, job.inputs)
    with pytest.raises(InputError, match=r"t\.str is an input"):
        write(job.run(), tmp_path / out)
    assert {path: path.read_bytes() for path in tmp_path.iterdir()} == before

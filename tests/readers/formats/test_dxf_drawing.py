"""Blocks, layers and damage in DXF drawings."""

import ezdxf
import pytest

from pitviz.readers.formats.dxf.drawing import Drawing, vertices_of
from pitviz.readers.text.decoding import Report
from pitviz.support.errors import InputError
from pitviz.support.progress import silent

REPORT = Report(silent, "")


def entities_in(path, report):
    return [drawn.entity for drawn in Drawing(path, report).drawn()]


def saved(document, folder):
    document.saveas(folder / "d.dxf")
    return folder / "d.dxf"


def test_layer_0_in_a_block_takes_the_layer_of_its_insert(tmp_path):
    document = ezdxf.new()
    inner, outer = document.blocks.new("inner"), document.blocks.new("outer")
    inner.add_point((1, 2, 3))
    inner.add_point((4, 5, 6), dxfattribs={"layer": "Own"})
    outer.add_blockref("inner", (10, 0))
    document.modelspace().add_blockref("outer", (0, 200), dxfattribs={"layer": "Lease"})
    document.modelspace().add_point((7, 8, 9), dxfattribs={"layer": "LEASE"})
    found = [(e.dxf.layer, *vertices_of(e)) for e in entities_in(saved(document, tmp_path), REPORT)]
    assert found == [("Lease", (11, 202, 3)), ("Own", (14, 205, 6)), ("Lease", (7, 8, 9))]


def test_a_frozen_layer_hides_a_whole_block_and_one_that_is_off_only_its_own(tmp_path):
    document = ezdxf.new()
    document.layers.add("Frozen").freeze()
    document.layers.add("Off").off()
    block = document.blocks.new("b")
    block.add_point((0, 0))
    block.add_point((0, 0), dxfattribs={"layer": "Own"})
    for layer in ("Frozen", "off", "Shown"):
        document.modelspace().add_blockref("b", (0, 0), dxfattribs={"layer": layer})
    hidden = [drawn.is_hidden for drawn in Drawing(saved(document, tmp_path), REPORT).drawn()]
    assert hidden == [True, True, True, False, False, False]


def test_an_array_of_blocks_gives_every_copy(tmp_path):
    document = ezdxf.new()
    document.blocks.new("b").add_point((1, 2))
    document.modelspace().add_blockref("b", (0, 0)).grid((2, 2), (30, 50))
    found = {vertices_of(e)[0][:2] for e in entities_in(saved(document, tmp_path), REPORT)}
    assert found == {(1, 2), (51, 2), (1, 32), (51, 32)}


@pytest.mark.parametrize(
    ("fault", "cause"), [("array", "limit"), ("nest", "limit"), ("loop", "holds itself")]
)
def test_blocks_that_expand_without_end_are_refused(tmp_path, fault, cause):
    document = ezdxf.new()
    document.blocks.new("0").add_point((0, 0))
    for level in range(1, 13):
        block = document.blocks.new(str(level))
        for _ in range(10 if fault == "nest" else 1):
            block.add_blockref(str(level - 1), (0, 0))
    if fault == "loop":
        document.blocks["0"].add_blockref("12", (0, 0))
    insert = document.modelspace().add_blockref("12", (0, 0))
    if fault == "array":
        insert.grid((30_000, 30_000), (1, 1))
    with pytest.raises(InputError, match=cause):
        entities_in(saved(document, tmp_path), REPORT)


def test_a_drawing_that_is_cut_off_among_its_entities_is_refused(tmp_path):
    point = "0\nPOINT\n8\n0\n10\n1\n20\n2\n30\n3\n"
    path = tmp_path / "d.dxf"
    path.write_text(f"0\nSECTION\n2\nENTITIES\n{point * 2}0\nENDSEC\n")
    assert len(list(entities_in(path, REPORT))) == 2
    path.write_text(f"0\nSECTION\n2\nENTITIES\n{point * 2}")
    with pytest.raises(InputError, match="cut off"):
        entities_in(path, REPORT)


def test_a_kind_of_entity_that_is_not_known_is_named(tmp_path):
    document = ezdxf.new()
    document.modelspace().add_point((1, 2))
    path = saved(document, tmp_path)
    path.write_text(path.read_text().replace("\nPOINT\n", "\nAECC_TIN_SURFACE\n"))
    drawing = Drawing(path, REPORT)
    assert list(drawing.drawn()) == []
    assert "AECC_TIN_SURFACE" in drawing.warnings[0]

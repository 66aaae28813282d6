"""Outlines from files, on the command line."""

from tests.readers.geometry.drawings import box, dxf, table


def test_layers_are_chosen_and_a_hole_outlives_the_saved_study(cli, tmp_path):
    rows = [(x, y, z, z // 10) for x in range(5, 60, 10) for y in range(5, 40, 10) for z in (5, 15)]
    table(tmp_path, "X,Y,Z,Value", rows)
    dxf(tmp_path, A=[box(0, 0, 50, 40), box(20, 10, 40, 20)], B=[box(-9, -9, 99, 99)])
    assert "p.dxf:A" in cli("solve p.csv --lease p.dxf").refusal()
    answer = cli("solve p.csv --lease p.dxf:A --out s.pitviz --json").json
    assert answer["pit"]["value"] == 5 * 4 - 2
    assert answer["warnings"][:2] == [
        "Lease: read 1 outline with 1 hole from p.dxf on layer A.",
        "p.dxf: left out the layers not chosen: B.",
    ]
    assert "input" in cli("solve p.csv --lease p.dxf:A --out p.dxf").refusal()
    assert cli("solve s.pitviz --json").json["pit"]["value"] == 18
    assert cli("solve p.csv --exclude p.dxf:A --json").json["pit"]["value"] == 24 - 20

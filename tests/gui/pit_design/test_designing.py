"""The design is one action, follows the hand, and is never shown or saved as what it is not."""

import csv
import json
from dataclasses import replace

import numpy as np
import pytest
import tomlkit

from pitviz.cli import main
from pitviz.export import format_of
from pitviz.gui.state import design_keeper
from pitviz.model.settings.slopes import Zone
from pitviz.study.scenarios import duplicated, switched
from tests import designs
from tests.gui.state.test_kept_runs import opened


def write_study(folder, design):
    designs.write_deposit(folder / "round.csv")
    tables = {"version": 1, "model": {"path": "round.csv"}, "design": design}
    (folder / "round.pitviz").write_text(tomlkit.dumps(tables), encoding="utf-8")
    return folder / "round.pitviz"


@pytest.fixture
def laid(monkeypatch):
    """Return the list of the studies that the window's designer has been given."""
    studies, with_design = [], design_keeper.with_design

    def counted(result, progress):
        studies.append(result.study)
        return with_design(result, progress)

    monkeypatch.setattr(design_keeper, "with_design", counted)
    return studies


def field(user, name):
    return next(form.texts[name] for form in user.window.design.values() if name in form.texts)


def ramp_ends(user):
    geometry = user.workspace.designs.current.geometry
    return geometry.to_mine(geometry.ramps[0].centre[[0, -1]])[:, :2]


def test_the_design_follows_the_hand_and_is_saved_as_it_is_shown(new_user, tmp_path, laid, capsys):
    study = write_study(tmp_path, designs.DESIGN)
    user = opened(new_user, study)
    window, workspace, page = user.window, user.workspace, user.window.pages.design
    keeper, plan, bare = workspace.designs, page.plan, workspace.keeper.bare
    assert laid == [] and workspace.result.design is None  # Nothing has wanted it yet.
    user.click(window.design_tab.design)
    user.settle()
    first = keeper.current
    assert len(laid) == 1 and window.display.frame.design is first and not window.document.modified

    # The start is dragged from the floor's east side to its west side, by way of the north.
    places = (512_230, 7_204_240), (512_200, 7_204_245), (512_160, 7_204_200)
    user.drag(plan, plan.handle("start"), *(plan.place_of(*place) for place in places))
    assert "out of date" in window.view.banner.text() and not page.table.isEnabled()
    user.settle()
    assert workspace.study.design.start == pytest.approx(places[-1], abs=3)
    assert ramp_ends(user)[0, 0] < 512_200 and len(workspace.earlier) == 1
    assert places[1] != pytest.approx(laid[-2].design.start, abs=3)  # It was overtaken.
    moved = keeper.current.reconciliation.design.value - first.reconciliation.design.value
    assert page.change.text().startswith(f"Last change {'+' if moved > 0 else '−'}$")
    assert not window.view.banner.isVisible() and window.display.frame.design is keeper.current

    middle = np.array([512_220, 7_204_200])
    wanted = 2 * middle - ramp_ends(user)[1]
    user.drag(plan, plan.handle("exit"), plan.place_of(*wanted))
    user.settle()
    assert workspace.study.design.start == () and np.hypot(*ramp_ends(user)[1] - wanted) < 40
    count = len(laid)
    for _ in range(2):
        window.menus.undo.trigger()
    user.settle()
    assert keeper.current is first and len(laid) == count and not window.document.modified

    road = first.geometry.to_mine(first.geometry.ramps[0].centre)
    user.click_chart(plan, road[abs(road[:, 2] - 1_062).argmin(), :2])
    assert workspace.study.design.switchbacks == (1_060,)
    user.click(page.flip)
    user.settle()
    ramp = keeper.current.geometry.ramps[0]
    assert not ramp.is_clockwise and ramp.switchbacks == (60,) and workspace.keeper.bare is bare

    window.menus.save.trigger()
    assert main(["design", str(study), "--json"]) == 0
    found, shown = json.loads(capsys.readouterr().out)["design"], keeper.current.reconciliation
    assert (found["value"], found["ore_tonnes"]) == pytest.approx(
        (shown.design.value, shown.design.ore), rel=1e-9
    )

    # An impossible setting leaves the last design in sight, marked, and can be undone.
    last, notes = keeper.current, set(user.warnings)
    user.type(field(user, "berm"), "0.5")
    user.settle()
    assert notes - set(user.warnings) == {note.headline for note in last.notes} != set()
    assert page.state.text().startswith("Out of date. A berm of 0.5 m breaks the dip")
    assert '"Berm" on the Design tab' in page.state.text() and keeper.current is None
    assert "out of date" in window.view.banner.text() and window.exporter.finished().design is None
    window.menus.undo.trigger()
    user.settle()
    assert keeper.current is last and set(user.warnings) == notes
    turn = ramp.centre[ramp.centre[:, 2] == 60]
    user.click_chart(plan, last.geometry.to_mine(turn[len(turn) // 2])[:2])
    assert keeper.current.geometry.ramps[0].switchbacks == ()


def test_a_search_is_one_step_of_undo_and_never_lands_on_other_settings(new_user, tmp_path, laid):
    user = opened(new_user, write_study(tmp_path, {"ramp_width": 0, "min_floor": 20}))
    window, workspace, keeper = user.window, user.workspace, user.workspace.designs
    user.click(window.design_tab.design)
    user.wait(lambda: workspace.designer.busy)
    user.click(window.status.cancel)
    user.settle()
    assert workspace.study.layout is None and not workspace.earlier and not keeper.is_searching
    # The blocks are 10 m high, and 10 m × (cot 45° − cot 70°) is 6.36 m.
    hints = [field(user, name).placeholderText() for name in ("bench_height", "face_angle", "berm")]
    assert hints == ["10", "70", "6.36"]

    user.click(window.design_tab.design)
    user.wait(lambda: workspace.designer.busy)
    workspace.edit(design=replace(workspace.study.design, inset=2.0))
    user.settle()
    assert workspace.study.layout.inset == 2 and len(workspace.earlier) == 2
    assert window.display.frame.design is keeper.current is not None
    assert window.result.rows["Design"].isVisible()

    workspace.replace_study(duplicated(workspace.study, "Bare"))
    user.click(window.design_tab.remove)
    user.settle()
    assert workspace.result.design is None and not window.result.rows["Design"].isVisible()
    workspace.replace_study(switched(workspace.study, "Base"))
    user.settle()
    assert keeper.current.settings.inset == 2
    user.open_page("Scenarios")
    user.click(window.layers.boxes["design"])
    user.settle()
    rows = {name: cells for name, *cells in window.pages.compare.table.rows}
    assert rows["Design of"][:2] == ["the optimal pit", "–"]
    user.click(window.layers.boxes["design"])

    # An export lays the design that it needs, although nothing on the screen wants it.
    window.tabs.setCurrentIndex(0)
    user.open_page("Shells")
    workspace.edit(design=replace(workspace.study.design, inset=12.0))
    user.settle()
    assert workspace.result.design is None
    window.exporter.choose(format_of(tmp_path / "rows.csv"))
    user.click(user.dialog().design)
    user.answer("OK")
    user.choose_file(tmp_path / "rows.csv")
    with (tmp_path / "rows.csv").open(encoding="utf-8-sig") as file:
        cut = sum(2_500 * float(row["in_design"]) for row in csv.DictReader(file))
    user.open_page("Design")
    assert cut == pytest.approx(keeper.current.reconciliation.design.tonnes, rel=1e-4)

    # The table of walls needs no notation, and refuses what would be taken for something else.
    user.open_page("Shells")
    workspace.set_live(False)
    field(user, "berm").actions()[0].trigger()
    dialog = user.dialog()
    user.type(dialog.rows[0].azimuth, "90")
    user.type(dialog.rows[0].cells["berm"], "7,5")
    user.answer("OK")
    assert "only one azimuth" in dialog.message.text() and workspace.study.design.berm == ()
    user.click(dialog.rows[0].add)
    user.type(dialog.rows[1].azimuth, "270")
    user.type(dialog.rows[1].cells["berm"], "9")
    user.answer("OK")
    assert workspace.study.design.berm == (("", ((90, 7.5), (270, 9))),)

    # What was given for a slope zone stays with it under a new name.
    slopes = replace(
        workspace.study.slopes, zones=(Zone("Top", ((0, 40),), elevations=(1_070, 1_090)),)
    )
    workspace.edit(
        slopes=slopes, design=replace(workspace.study.design, berm=(("Top", ((0, 9),)),))
    )
    user.choose(window.slopes.zones.choice, 0)
    window.slopes.zones.commands["Change this zone…"].trigger()
    user.type(user.dialog().name, "Oxide")
    user.answer("OK")
    assert workspace.study.design.berm == (("Oxide", ((0, 9),)),)

"""Solvers, kinds of shell and limits, from the window."""

import pitviz
from tests import deposit
from tests.gui.pages.test_slope_pages import section_pixels
from tests.gui.user import LEFT, changed
from tests.optimize.integer_programs import narrow_floors


def test_another_solver_gives_the_same_pit_and_the_approximate_one_says_so(user):
    window, optimum = user.window, user.pit
    user.choose(window.solver.choice, "lg")
    user.settle()
    assert (user.pit, window.result.proof.text()) == (optimum, "✓ Proven optimal")
    user.choose(window.solver.choice, "dp")
    user.settle()
    assert window.result.proof.text() == "Approximate, not optimal"
    assert (window.display.frame.caption[0], user.workspace.result.optimum) == (
        "Approximate pit",
        optimum,
    )


def test_the_cross_check_lists_each_solver_with_and_without_the_bound(user):
    user.open_page("Cross-check")
    page = user.window.pages.cross_check
    user.click(page.boxes["dual-simplex"])
    user.click(page.run)
    user.settle()
    assert [row[1] for row in page.table.rows] == ["with", "without"] * 4
    assert {(row[3], row[2]) for row in page.table.rows} == {(f"{user.pit.value:,.2f}", "yes")}
    assert all(float(row[6]) > 0 for row in page.table.rows)  # the memory


def test_a_tonnage_a_width_and_a_floor_reshape_the_pit_and_are_saved(user, tmp_path):
    limits, free, pixels = user.window.limits["Limits"], user.pit, user.pixels()
    user.type(limits.texts["tonnage"], "100 kt")
    assert changed(pixels, user.pixels()) > 0.01
    assert 100_000 - 2400 < user.pit.tonnes <= 100_000 and user.workspace.result.optimum == free
    user.window.slider.slider.setValue(user.window.slider.slider.maximum())
    assert user.window.slider.label.text() == "Shell 21, factor 1.40"
    user.type(limits.texts["tonnage"], "lots")
    assert "cannot be read as a tonnage" in limits.fault.text()
    user.type(limits.texts["tonnage"], "")
    user.type(limits.texts["min_bottom_width"], "50")
    user.type(limits.texts["floor"], "1016")
    user.settle()
    floor = user.workspace.result.floor_of(None)
    assert floor.min() == 2 and not narrow_floors(floor, user.workspace.model.ground, 5, 5)
    user.window.menus.save.trigger()
    user.choose_file(tmp_path / "limited.pitviz")
    assert pitviz.solve(tmp_path / "limited.pitviz").pit.value == user.pit.value < free.value
    user.type(limits.texts["tonnage"], "9 Gt")
    user.settle()
    assert user.notice.startswith("No pit holds 9,000,000,000 t")


def test_ranges_draw_an_outer_bound_that_can_go_out_of_date_and_is_saved(new_user, tmp_path):
    user, values = new_user(), deposit.values()
    lean = {**deposit.columns(), "Value": (values / (1 + 19 * (values > 0))).tolist()}
    user.window.start(str(deposit.write(tmp_path / "gold.csv", lean)))
    user.settle()
    window, pixels = user.window, user.pixels()
    form, row = window.ranges["Ranges of block values"], window.result.rows["Outer bound"]
    assert window.ranges["Ranges for the outer bound"].isHidden() and row.isHidden()
    user.type(form.texts["ore_value"], "80, 130")
    assert "Give a low factor" in form.fault.text()
    user.type(form.texts["ore_value"], "0.8 to 9")
    user.settle()
    frame, drawn = window.display.frame, user.pixels()
    assert changed(pixels, drawn) > 0.01 and frame.labels[-1].text == "Outer bound"
    assert any(legend.note.startswith("Ore's value: 80 to 900 %") for legend in frame.legends)
    user.click(window.layers.boxes["outer"])
    assert changed(drawn, user.pixels()) > 0.01
    window.menus.save.trigger()
    user.choose_file(tmp_path / "ranged.pitviz")
    outer = pitviz.solve(tmp_path / "ranged.pitviz").to_dict()["outer_bound"]
    rich = pitviz.solve(tmp_path / "gold.csv", factors=[9]).shells[0]
    assert outer["tonnes"] == rich.tonnes > user.pit.tonnes
    assert f"{outer['depth']:g} m deep" in row.text() and row.isEnabled()
    user.workspace.set_live(False)
    user.type(form.texts["waste_cost"], "0.5, 1")
    assert window.result.proof.text() == "Out of date" and not row.isEnabled()


def test_a_drawn_exclusion_keeps_the_pit_out_until_it_is_removed(user):
    limits, free = user.window.limits["Limits"].outlines, user.pit
    user.click(limits.adds["exclusions"])
    top_view = user.dialog().polygon.map
    for corner in ((7.5, 0.5), (12.5, 0.5), (12.5, 10.5), (7.5, 10.5)):
        user.bot.mouseClick(top_view, LEFT, pos=top_view.place(corner).toPoint())
    user.answer("OK")
    user.settle()
    dug = user.workspace.result.mined.reshape(deposit.SHAPE[::-1])
    assert user.pit and dug[:, :, 6].any() and not dug[:, :, 7:].any()
    assert user.window.display.frame.meshes["exclusions"].n_points
    user.click(limits.remove)
    user.settle()
    assert user.pit == free


def test_shells_by_bench_and_a_split_gap(user):
    factors, page = user.window.factors, user.window.pages.shells
    user.choose(factors.kind, "bench")
    user.settle()
    assert [row[1] for row in page.table.rows[:2]] == ["1,040", "1,032"]
    user.choose(factors.kind, "revenue")
    user.type(factors.field, "0.01, 0.02, 0.03, 1, 1.01")
    user.settle()
    user.click(page.split)
    user.settle()
    cut = [row[1] for row in page.table.rows].index("cut")
    page.table.selectRow(cut)
    assert (
        user.window.result.proof.text() == "Cut from a gap, not optimal"
        and not page.split.isVisible()
    )


def test_the_section_overlays_its_own_optimum(user):
    user.open_page("Section")
    pixels = section_pixels(user)
    user.click(user.window.pages.section.optimum)
    assert changed(pixels, section_pixels(user)) > 0.002
    frame = user.window.display.frame
    assert frame.section_pit.mined.reshape(deposit.SHAPE[::-1]).any(axis=(0, 2)).sum() == 1

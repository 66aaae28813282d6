"""The warnings of the result card, their cures, and the picked block beside them."""

import re
from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QCheckBox, QFormLayout

import pitviz
from pitviz.gui.actions.cures import go_to
from pitviz.gui.panels.warning_list import cure_label
from pitviz.model.caveats import GoTo, caution, remark
from pitviz.views.style.themes import theme
from pitviz.views.text.controls import CONTROLS, IMPORT
from tests import deposit, messages
from tests.readers.prepare.test_topography import dxf

EDGE, UNUSED = "Pit cuts the model's edge", "Share of rock not used"


@pytest.fixture
def warned(new_user, tmp_path):
    """Return a user whose model has a doubtful column, and whose pit cuts the model's sides."""
    table = {**deposit.columns(), "Value": deposit.values().tolist()}
    table["TOPO"] = [100 if z > 2 else 20 for z in deposit.indices()[:, 2]]
    user = new_user()
    user.window.start(str(deposit.write(tmp_path / "m.csv", table)))
    user.settle()
    user.type_dip("25")
    user.settle()
    return user


def pixels_of(widget, colour):
    image = widget.grab().toImage()
    rgb = np.frombuffer(image.constBits(), np.uint32) & 0xFFFFFF
    return int((rgb == QColor(colour).rgb() & 0xFFFFFF).sum())


def is_in_sight(widget):
    return widget.visibleRegion().boundingRect() == widget.rect()


@pytest.mark.parametrize("is_light", [False, True])
def test_the_worst_comes_first_on_one_line_and_opens_for_its_detail(warned, is_light):
    warned.window.display.change(light=is_light)
    warned.settle()
    assert "TOPO" in warned.workspace.result.warnings[0]
    edge, unused = (warned.warnings[headline] for headline in (EDGE, UNUSED))
    assert next(iter(warned.warnings)) == EDGE and edge.y() < unused.y()
    assert {row.height() for row in warned.warnings.values()} == {20}
    assert pixels_of(edge, theme().fault_fill) > 2000 > pixels_of(unused, theme().fault_fill)
    assert pixels_of(unused, theme().warning_fill) > 2000

    warned.click(edge.headline)
    assert edge.text.isVisible() and not unused.text.isVisible()
    warned.click(unused.headline)
    assert unused.text.isVisible() and not edge.text.isVisible()
    assert unused.text.text().endswith('name it ("Under ground" in the import settings).')


@pytest.mark.parametrize(
    ("button", "cured"),
    [(0, {"settings": {"model": {"pad": 30}}}), (1, {"edges": "closed"})],
)
def test_the_proof_is_green_only_once_a_serious_warning_is_cured(warned, tmp_path, button, cured):
    card, before = warned.window.result, warned.workspace.study
    assert warned.pit and card.proof.text() == "In doubt: see the warning"
    assert pixels_of(card.proof, theme().good) == 0
    warned.cure(EDGE, button)
    assert warned.pit.value == pytest.approx(
        pitviz.solve(tmp_path / "m.csv", slopes=25, **cured).pit.value
    )
    assert card.proof.text() == "✓ Proven optimal" and pixels_of(card.proof, theme().good) > 20
    warned.workspace.undo()
    warned.settle()
    assert warned.workspace.study == before and EDGE in warned.warnings


def test_more_levels_mend_the_walls(user):
    workspace = user.workspace
    workspace.edit(slopes=replace(workspace.study.slopes, levels=1, steeper=0), edges="closed")
    user.settle()
    assert workspace.result.slope_check.violations
    user.cure("Some walls are too steep")
    assert workspace.study.slopes.levels > 1 and not workspace.result.slope_check.violations


def test_a_gap_among_the_pushbacks_is_split(user):
    workspace = user.workspace
    workspace.edit(
        factors=(0.01, 0.02, 0.03, 1), plan=replace(workspace.study.plan, pushback_count=2)
    )
    user.settle()
    user.cure("The shells have a gap")
    assert any(shell.is_cut for shell in workspace.shells)
    assert "The shells have a gap" not in user.warnings


def test_the_layers_of_the_ground_are_chosen_from_their_warning(user, tmp_path):
    def draw(space):
        (x, y, z), far = deposit.CORNER, 200
        for layer, height in (("TOPO", 48), ("CABLE", 90)):
            for north in (y - 20 - height, y + far + height):
                line = [(x - 20, north, z + height), (x + far, north, z + height)]
                space.add_polyline3d(line, dxfattribs={"layer": layer})

    dxf(draw)(tmp_path / "t.dxf")
    user.window.file_opener.set_topography(tmp_path / "t.dxf")
    user.settle()
    user.cure("Every layer is ground")
    next(box for box in user.dialog().findChildren(QCheckBox) if box.text() == "TOPO").click()
    user.answer("OK")
    user.settle()
    assert user.workspace.study.source.topography_part == "TOPO"
    assert "Every layer is ground" not in user.warnings


def test_a_cure_opens_the_import_settings_at_its_field(warned):
    warned.cure(UNUSED)
    dialog = warned.dialog()
    assert dialog.focusWidget() is dialog.form.choices["under_ground"]
    assert pixels_of(dialog.focusWidget(), theme().accent) > 200
    assert '"Under ground"' in dialog.message.text() and "--" not in dialog.message.text()


def test_an_error_names_the_control(user):
    user.workspace.failed.emit(pitviz.InputError("Give revenue factors (--fill-cost)."))
    assert user.notice == 'Give revenue factors ("Fill cost" on the Model tab).'


def label_beside(field):
    """Return the text of the label in the field's row of a form, if it is in one."""
    forms, part = field.window().findChildren(QFormLayout), field
    while part is not None:
        for form in forms:
            if form.indexOf(part) >= 0 and (label := form.labelForField(part)):
                return label.text()
        part = part.parentWidget()
    return None


def test_every_control_that_is_named_is_in_the_window_under_that_name(user):
    cured = {
        call.args[0].value for call in messages.calls("GoTo") if hasattr(call.args[0], "value")
    }
    wrong, tabs = [], user.window.tabs
    for setting, control in CONTROLS.items():
        if setting.startswith(("limits.", "plan.", "risk.", "design.")) and setting not in cured:
            continue
        field = go_to(user.window, setting)
        label = label_beside(field) or control.label
        place = IMPORT if field.window() is not user.window else tabs.tabText(tabs.currentIndex())
        is_named = re.fullmatch(rf"{re.escape(control.label)}( \(.*\))?", label)
        if not is_named or place != control.place:
            wrong.append((setting, label, place))
        if place == IMPORT:
            field.window().reject()
    assert wrong == []


def test_every_headline_and_button_fits_the_card_beside_its_scroll_bar(user):
    made = messages.calls("grave", "caution", "remark")
    headlines = {text for call in made for text in messages.sentences(call.args[0])}
    assert len(headlines) > 100
    user.workspace.attach(
        warnings=tuple(caution(text, text, GoTo("missing")) for text in headlines)
    )
    user.settle()
    row = user.warnings[min(headlines)]
    user.click(row.headline)
    user.settle()
    room, width = row.headline.text_box.width(), row.headline.fontMetrics().horizontalAdvance
    assert room < 160 and [text for text in headlines if width(text) > room] == []
    (button,) = row.buttons
    labels = [cure_label(GoTo(setting)) for setting in CONTROLS] + ["Pad with 99 blocks of waste"]
    width = button.fontMetrics().horizontalAdvance
    assert [label for label in labels if width(label) > button.width() - 4] == []


@pytest.mark.parametrize("more", [0, 5])
def test_a_picked_block_leaves_the_warnings_where_they_are(warned, more):
    window, notes = warned.window, tuple(remark(f"Note {at}", str(at)) for at in range(more))
    warned.workspace.attach(warnings=(*warned.workspace.result.warnings, *notes))
    warned.settle()
    rows = list(warned.warnings.values())
    places = [row.mapTo(window, row.rect().topLeft()) for row in rows]
    window.display.pick(np.array([6.5, 5.5, 3.5]))
    warned.settle()
    warned.wait(window.picked.isVisible)
    assert [row.mapTo(window, row.rect().topLeft()) for row in rows] == places
    assert all(map(is_in_sight, [*rows, window.picked.heading]))
    assert window.picked.visibleRegion().boundingRect().height() > 100

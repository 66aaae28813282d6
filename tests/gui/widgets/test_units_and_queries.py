"""Every number shows its unit, likely slips are queried, and no message moves a field."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QPoint, QRect
from PySide6.QtWidgets import QAbstractSpinBox, QComboBox, QFormLayout, QLineEdit

from pitviz.gui.economics.naming_panel import NamingPanel
from pitviz.gui.widgets.number_field import NumberField
from pitviz.model.settings.economics import ByRock
from tests import deposit
from tests.gui.economics.test_economics import fill_in

# These hold words, or in the case of the seed a number that has no unit.
UNITLESS = {
    *("Name", "Currency", "To these entries", "Columns", "Product", "Seed"),
    *("Size columns", "Other values", "Column names"),
}


@pytest.fixture
def priced(new_user, tmp_path):
    user = new_user()
    user.window.start(str(deposit.write(tmp_path / "m.csv")))
    user.settle()
    fill_in(user)
    return user


def label_of(field):
    for form in field.window().findChildren(QFormLayout):
        for part in (field, field.parentWidget()):
            if form.indexOf(part) >= 0 and (label := form.labelForField(part)):
                return label.text()
    return field.toolTip()


def units_in(window):
    """Return the label and the unit of every field in a window that takes a number."""
    found = set()
    for field in window.findChildren(QLineEdit):
        owner = field.parentWidget()
        if field.window() is not window or isinstance(owner, QComboBox):
            continue
        if isinstance(owner, QAbstractSpinBox):
            found.add((label_of(owner), owner.suffix().strip()))
        elif label_of(field) not in UNITLESS and not isinstance(owner.parent(), NamingPanel):
            assert isinstance(field, NumberField), label_of(field)
            found.add((label_of(field), field.unit or owner.unit.text()))
    return found


def test_every_number_in_every_tab_and_dialog_has_a_unit_in_the_models_own_terms(priced):
    user, window = priced, priced.window
    user.workspace.change_source(replace(user.workspace.study.source, length_unit="ft"))
    user.settle()
    user.workspace.edit(naming=replace(user.workspace.study.naming, currency="€"))
    found = units_in(window)
    for show in (
        window.slopes.calculate.click,
        window.slopes.zones.new.click,
        window.file_opener.edit_source,
        window.economics.form.processes[0].cost.edit_by_rock,
    ):
        show()
        dialog = user.dialog()
        if hasattr(dialog, "between"):
            user.choose(dialog.column, "Au")
        found |= units_in(dialog)
        dialog.reject()
    assert len(found) > 60 and [label for label, unit in found if not unit] == []
    assert [unit for _, unit in found if "$" in unit or "m" in unit.split("/")] == []
    assert found >= {
        *(("Price", "€/g"), ("Rises by", "€/t/ft"), ("Oxide", "€/t"), ("Capital", "€ M")),
        *(("Ground level", "ft"), ("Elevation", "ft"), ("Block size", "ft"), ("Floor", "ft")),
        *(("Mining", "t/period"), ("Gold recovery", "%"), ("Range", "g/t")),
    }


def test_a_unit_is_drawn_beside_a_filled_field_and_is_not_said_twice(user):
    field = user.window.plan["Each period"].texts["mining_capacity"]
    user.window.tabs.setCurrentIndex(4)
    user.type(field, "1 Mt")
    assert field.unit == "/period"
    user.type(field, "500000")
    assert field.unit == "t/period"
    end = QRect(field.width() - 40, 4, 34, field.height() - 8)
    with_unit = field.grab(end).toImage()
    field.set_unit("")
    assert field.grab(end).toImage() != with_unit


def test_a_recovery_typed_as_a_share_is_used_but_queried_and_one_click_mends_it(priced):
    user, panel, before = priced, priced.window.economics, priced.pit
    field = panel.form.processes[0].recoveries[0]
    user.type(field, "0.9")
    user.settle()
    assert user.pit.blocks == 0 and field.property("queried")
    question = "The recovery of Gold in Mill is 0.9 %. Did you mean 90 %?"
    assert panel.fault.text() == question and question in user.workspace.result.warnings
    balloon = panel.fault.balloon
    middle = field.mapTo(user.window, field.rect().center())
    assert balloon.y() < middle.y() < balloon.geometry().bottom()
    user.click(balloon.buttons["Use 90 %"])
    user.settle()
    assert (panel.form.processes[0].recoveries[0].text(), user.pit) == ("90", before)
    assert not balloon.isVisible()
    user.window.menus.undo.trigger()
    assert panel.fault.text() == question
    economics = user.workspace.study.economics
    user.workspace.edit(economics=replace(economics, royalty=ByRock((("default", 0.0003),))))
    assert panel.fault.field is panel.form.mining.amounts["royalty"]  # The newest comes first.


def test_a_query_is_kept_or_mended_and_shows_only_with_its_tab(priced):
    user, form = priced, priced.window.plan["Each period"]
    user.window.tabs.setCurrentIndex(4)
    user.type(form.texts["discount_rate"], "0.08")
    user.type(form.texts["mining_capacity"], "1.5")
    user.settle()
    assert "1.5 t, in a model of 2.06 Mt. Did you mean 1.5 Mt?" in form.fault.text()
    for tab in (0, 4):
        user.window.tabs.setCurrentIndex(tab)
        user.settle()
        assert form.fault.balloon.isVisible() == (tab == 4)
    user.click(form.fault.balloon.buttons["Use 1.5 Mt"])
    assert form.texts["mining_capacity"].text() == "1.5 Mt"
    assert "Did you mean 8 %?" in form.fault.text()
    user.click(form.fault.balloon.buttons["Keep it"])
    user.type(form.texts["capital"], "3")
    plan = user.workspace.study.plan
    assert (plan.discount_rate, plan.mining_capacity, form.fault.text()) == (0.0008, (1.5e6,), "")


def boxes(window):
    fields = [*window.findChildren(QLineEdit), *window.findChildren(QComboBox)]
    return [QRect(f.mapTo(f.window(), QPoint()), f.size()) for f in fields if f.isVisible()]


def test_no_error_or_query_moves_or_covers_a_field(priced):
    user, window = priced, priced.window
    economics, plan, limits = window.economics, window.plan["Each period"], window.limits["Limits"]
    long = "a long and quite unreadable entry"
    for tab, form, field, texts in (
        (0, window.model, window.model.fill_density, (long, "2700", "12.5")),
        (1, economics, economics.form.processes[0].recoveries[0], (long, "", "880", "0.88")),
        (2, window.slopes, None, (long, "0.5")),
        (3, window.factors, window.factors.field, (long,)),
        (3, limits, limits.texts["tonnage"], (long, "1")),
        (4, plan, plan.texts["processing_capacity"], (long, "60")),
        (5, window.risk["Realisations"], window.risk["Realisations"].texts["noise"], (long, "0.3")),
        (5, window.layers, window.layers.cutoff, (long,)),
    ):
        window.tabs.setCurrentIndex(tab)
        user.settle()
        before = boxes(window)
        for text in texts:
            user.type(field, text) if field else user.type_dip(text)
            user.settle()
            balloon = form.fault.balloon
            assert form.fault.text() and balloon.isVisible(), text
            assert boxes(window) == before, (tab, text)
            assert window.rect().contains(balloon.geometry())
            assert not any(map(balloon.geometry().intersects, before))


def test_an_error_in_a_dialog_moves_no_field(priced):
    user, window = priced, priced.window
    for show, field_of in (
        (window.slopes.calculate.click, lambda dialog: dialog.fields["Ramps"]),
        (window.slopes.zones.new.click, lambda dialog: dialog.elevations.ends[0]),
        (
            window.economics.form.processes[0].recoveries[0].edit_by_rock,
            lambda d: d.fields["Oxide"],
        ),
        (window.file_opener.edit_source, lambda dialog: dialog.form.texts["bearing"]),
    ):
        show()
        dialog = user.dialog()
        before = boxes(dialog), dialog.size()
        user.type(field_of(dialog), "999")
        if not hasattr(dialog, "overall"):
            user.type(field_of(dialog), "high")
            dialog.accept()
        user.settle()
        said = dialog.message if hasattr(dialog, "message") else dialog.fault
        assert "ramp" in said.text() or "not a number" in said.text()
        assert (boxes(dialog), dialog.size()) == before
        dialog.reject()

"""A page that has nothing to show says what to do."""

from PySide6.QtCore import QPoint, QRect

from pitviz.gui.pages.empty_note import EmptyNote
from tests import deposit


def note_on(user, name):
    """Return the sentence that is uppermost on a page, or "" if it has none."""
    user.open_page(name)
    pages = user.window.pages
    top = pages.childAt(pages.width() * 2 // 3, pages.height() * 2 // 3)
    return top.text() if isinstance(top, EmptyNote) else ""


def test_every_page_asks_for_a_model_and_then_for_a_pit(new_user, tmp_path):
    user = new_user()
    names = user.window.pages.names
    for name in names:
        assert "Open a block model" in note_on(user, name), name
    user.window.start(str(deposit.write(tmp_path / "grades.csv")))
    for name in set(names) - {"Section", "Pattern"}:
        assert "Economics tab" in note_on(user, name), name
    assert note_on(user, "Section") == note_on(user, "Pattern") == ""


def test_a_page_that_waits_for_a_run_says_so_and_leaves_its_button_in_sight(user):
    for name in ("Schedule", "Risk", "Sensitivity", "Cross-check"):
        assert "press run" in note_on(user, name).lower(), name
    pages = user.window.pages
    page = pages.cross_check
    user.window.resize(1500, 900)
    user.wait(lambda: pages.width() > 950)
    assert pages.note.geometry() == QRect(page.table.mapTo(pages, QPoint()), page.table.size())
    user.click(page.run)
    assert note_on(user, "Cross-check") == "" and page.table.rows
    assert note_on(user, "Benches") == note_on(user, "Pit by pit") == ""
    assert "Economics tab" in note_on(user, "Cut-offs")
    user.workspace.edit(factors=())
    assert "Pits tab" in note_on(user, "Pit by pit")

"""Exporting Surpac's pair of files from the window, and dropping it back on the window."""

from tests.gui.state.test_studies import export


def test_the_strings_of_a_dtm_are_replaced_only_after_asking(user, tmp_path):
    (strings := tmp_path / "pit.str").write_text("a colleague's design")
    for answer in ("Cancel", "Replace"):
        assert strings.read_text() == "a colleague's design"
        export(user, tmp_path / "pit.dtm")
        user.answer("OK")
        user.choose_file(tmp_path / "pit.dtm")
        user.answer(answer)
    user.settle()
    assert strings.read_text().endswith("END\n")
    user.drop(strings, tmp_path / "pit.dtm")
    user.settle()
    assert [file.name for file in user.workspace.model.files] == ["gold.csv", "pit.dtm", "pit.str"]

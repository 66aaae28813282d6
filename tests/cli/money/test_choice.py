"""The final shell keeps its factor when options change the shells of a saved study."""

import pytest

from tests.study.kept.studies import write_study

MORE = "--factors 0.2,0.3,0.35,0.4,0.6,1"  # The study's shells 1 and 3 are shells 2 and 5 of these.


@pytest.mark.parametrize("name", ["study.pitviz", "saved.pitviz"])
def test_the_choice_keeps_its_factor_whether_or_not_it_was_recorded(cli, tmp_path, name):
    write_study(tmp_path)
    before = cli("solve study.pitviz --out saved.pitviz --json").json
    assert "[[chosen_shell]]" in (tmp_path / "saved.pitviz").read_text()
    after = cli(f"solve {name} {MORE} --json").json
    assert after["plan"]["pushback_shells"] == [2, 5]
    assert after["final_pit"]["tonnes"] == before["final_pit"]["tonnes"]
    assert cli(f"solve {name} {MORE} --final-shell 3 --json").json["final_pit"]["shell"] == 3
    assert "no longer among the shells" in cli(f"solve {name} --factors 0.3,0.7,1").err

"""The final shell and the pushbacks stay the shells that were chosen."""

from dataclasses import replace

import numpy as np
import pytest
from matplotlib.figure import Figure

from pitviz.api.options import Options
from pitviz.export.study_file import save_study
from pitviz.model.settings.chosen_shell import ChosenShell
from pitviz.model.settings.plan import Plan
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.study.file.loading import lay_over, load_study
from pitviz.study.runner import run
from pitviz.study.scenarios import duplicated
from pitviz.study.shell_choice import with_choice_recorded
from pitviz.support.errors import InputError
from pitviz.views.charts.plan_charts import draw_pit_by_pit
from tests import deposit

FACTORS = (0.2, 0.3, 0.6, 0.8, 1.0, 1.1, 1.2, 1.3, 1.4, 1.5)  # The first shell is a gap.


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    """Return a study that gives its choice by number alone: factors 0.3 and 0.8."""
    path = deposit.write(tmp_path_factory.mktemp("gold") / "gold.csv")
    study = Study(Source(str(path)), factors=FACTORS, plan=Plan(final_shell=4, pushbacks=(2,)))
    return lay_over(study, "prices", {"economics": deposit.ECONOMICS})


def recorded(study):
    return with_choice_recorded(study, run(study).shells.figures)


def priced(study, price):
    (product,) = study.economics.products
    products = (replace(product, price=price),)
    return replace(study, economics=replace(study.economics, products=products))


def chosen_factors(result):
    return [result.factors[end - 1] for end in result.pushback_plan.ends]


def moves(result):
    return [warning for warning in result.warnings if "was chosen as" in warning]


@pytest.mark.parametrize(
    "changes", [{"factors": (0.1, 0.25, *FACTORS)}, {"split_gaps": True}, {"every_shell": True}]
)
@pytest.mark.parametrize("price", [50.0, 37.0, 81.0])
def test_the_choice_is_the_pit_of_the_same_factor(bare, changes, price):
    result = run(priced(replace(recorded(bare), **changes), price))
    assert (chosen_factors(result), moves(result)) == ([0.3, 0.8], [])
    alone = run(priced(replace(bare.without_choice(), factors=(0.3, 0.8)), price))
    for number, end in enumerate(result.pushback_plan.ends, 1):
        assert np.array_equal(result.cells_in(end), alone.cells_in(number))
    assert result.final_shell == result.pushback_plan.ends[-1] != 4


def test_the_graph_s_star_is_on_the_renumbered_final_shell(bare):
    draw_pit_by_pit(figure := Figure(), run(replace(recorded(bare), factors=(0.1, *FACTORS))))
    (star,) = (line for axes in figure.axes for line in axes.lines if line.get_marker() == "*")
    assert list(star.get_xdata()) == [5]


def test_a_bare_number_stays_a_number(bare):
    assert chosen_factors(run(replace(bare, factors=(0.1, 0.25, *FACTORS)))) == [0.2, 0.3]


def test_a_factor_that_is_gone_gives_way_to_the_nearest_and_comes_back(bare):
    result = run(replace(recorded(bare), factors=(0.3, 0.75, 0.9, 1.0, 1.2)))
    (warning,) = moves(result)
    assert chosen_factors(result) == [0.3, 0.75]
    assert "factor 0.8, which is no longer" in warning and "shell 2, which" in warning
    back = run(replace(result.choice.written_into(result.study), factors=FACTORS))
    assert (chosen_factors(back), moves(back)) == ([0.3, 0.8], [])


def test_a_cut_is_kept_as_that_cut_and_gives_way_to_its_whole_shell(bare):
    split = replace(bare.without_choice(), split_gaps=True)
    shells = run(split).shells.figures
    number = next(at for at, shell in enumerate(shells, 1) if shell.is_cut) + 1
    cut, study = shells[number - 1], recorded(replace(split, plan=Plan(final_shell=number)))
    moved = run(replace(study, factors=(0.01, *FACTORS)))
    assert cut.is_cut and (moved.final_shell, moved.final_pit, moves(moved)) == (
        number + 1,
        cut,
        [],
    )
    whole = run(replace(study, split_gaps=False))
    assert whole.final_pit.factor == cut.factor and "chosen as part 2 of" in moves(whole)[0]


def test_shells_of_another_kind_drop_the_choice_and_say_so(bare):
    result = run(replace(recorded(bare), shells_by="cost", factors=(0, 0.3, 0.8, 5, 9)))
    assert result.final_shell is None and result.pushback_plan.pushbacks is None
    assert ["was dropped" in warning for warning in moves(result)] == [True, True]


def test_every_scenario_keeps_its_choice_through_saving(bare, tmp_path):
    study = duplicated(replace(recorded(bare), factors=(0.1, *FACTORS)), "Copy")
    save_study(study, {}, tmp_path / "s.pitviz")
    again = load_study(tmp_path / "s.pitviz").study
    assert [chosen_factors(run(each)) for each in (again, *again.others)] == [[0.3, 0.8]] * 2


def test_a_number_that_is_given_again_is_a_number_among_the_new_shells(bare):
    study, factors = recorded(bare), [0.1, *FACTORS]
    by_option = Options(factors=factors, plan={"final_shell": "4", "pushbacks": None}).over(study)
    by_file = lay_over(study, "", {"pit": {"factors": factors}, "plan": {"final_shell": 4}})
    assert chosen_factors(run(by_option)) == chosen_factors(run(by_file)) == [0.3, 0.6]


def test_the_choice_is_cleared_before_the_other_options_apply(bare):
    assert Options(clear_choice=True).over(bare).plan == Plan()
    assert Options(clear_choice=True, plan={"pushbacks": "3"}).over(bare).plan == Plan(
        pushbacks=(3,)
    )


@pytest.mark.parametrize("bad", [{"factor": np.nan}, {"cut": (3, 3)}, {"cut": (1,)}])
def test_a_record_that_names_no_shell_is_refused(bad):
    with pytest.raises(InputError, match="chosen shell 4"):
        ChosenShell(**{"number": 4, "factor": 0.5, **bad})

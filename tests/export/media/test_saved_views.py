"""Which pit a saved view shows after the shells, the scenario or the runs have changed."""

from dataclasses import replace

import numpy as np
import pypdfium2
import pytest

from pitviz.api.options import Options
from pitviz.api.solving import Analysis, prepare
from pitviz.export import ExportOptions, write
from pitviz.export.media.offscreen import chosen_shot
from pitviz.model.settings.presentation import Presentation, SavedView
from pitviz.study.file.loading import lay_over, load_study
from pitviz.study.runner import run
from pitviz.study.scenarios import duplicated
from pitviz.study.stages.schedule import scheduled
from pitviz.support.errors import InputError
from pitviz.support.progress import silent
from pitviz.views.scene.camera import Pose
from pitviz.views.scene.layers import PROBABILITY
from pitviz.views.scene.saved_views import ShotBuilder, view_of
from tests.study.kept.studies import write_study

YEAR_ONE = SavedView("After year one", series="periods", shell=1)


@pytest.fixture(scope="module")
def path(tmp_path_factory):
    return write_study(tmp_path_factory.mktemp("views"))


@pytest.fixture(scope="module")
def result(path):
    """Return a result with the factors 0.3, 0.4, 0.6, 1 and 1.6, whose final shell is the third."""
    return run(load_study(path).study)


def slide(result, view):
    return ShotBuilder(result, silent).slide(view).frame


def saved_on(result, shell):
    pose = Pose(*[1.0] * len(Pose._fields))
    return view_of(slide(result, SavedView(shell=shell)), pose, "Starter", None)


def changed(result, **settings):
    return run(replace(result.study.without_choice(), **settings))


def test_a_view_keeps_its_factor_and_one_with_only_a_number_keeps_that(result, tmp_path):
    shown = Presentation(views=(saved_on(result, 2), SavedView(shell=2)))
    write(replace(result, study=replace(result.study, presentation=shown)), tmp_path / "s.pitviz")
    views = load_study(tmp_path / "s.pitviz").study.presentation.views
    more = changed(result, factors=(0.2, 0.25, 0.3, 0.4, 1.0))
    captions = [slide(more, view).caption for view in views]
    assert [each[1] for each in captions] == ["Shell 4, factor 0.40", "Shell 2, factor 0.25"]
    assert [len(each) for each in captions] == [3, 3]
    asked = chosen_shot(more, silent, ExportOptions(view=views[0], shell=1))
    assert asked.frame.layers.shell == 1


def test_a_view_of_a_cut_keeps_its_part_of_the_gap(result):
    split = changed(result, factors=(0.01, 0.02, 0.03, 1.0), split_gaps=True)
    assert split.figures_of(5).is_cut
    more = changed(result, factors=(0.005, 0.01, 0.02, 0.03, 1.0), split_gaps=True)
    frame = slide(more, saved_on(split, 5))
    assert np.array_equal(more.cells_in(frame.layers.shell), split.cells_in(5))
    assert frame.layers.shell != 5 and len(frame.caption) == 3


def test_a_view_whose_shell_has_gone_says_what_stands_in(result):
    view, gone = saved_on(result, 2), "the shell of factor 0.4 is no longer among the shells."
    _, name, _, note = slide(changed(result, factors=(0.45, 0.7, 1.0)), view).caption
    assert (name, note) == ("Shell 1, factor 0.45", f"The nearest is shown: {gone}")
    _, name, _, note = slide(changed(result, shells_by="bench"), view).caption
    assert (name, note) == ("Optimal pit", f"The final pit is shown instead: {gone}")


@pytest.mark.parametrize(
    ("view", "outdated", "why"),
    [
        (YEAR_ONE, ("schedule",), "this view's schedule is out of date."),
        (YEAR_ONE, ("risk",), "this view's schedule has not been made."),
        (SavedView(series="odds"), ("risk",), "this view's risk run is out of date."),
        (SavedView(colour=PROBABILITY), (), "this view's risk run has not been made."),
        (SavedView(shell=9), (), "there is no shell 9."),
    ],
)
def test_a_view_that_cannot_be_shown_says_why(result, view, outdated, why):
    frame = slide(replace(result, outdated=outdated), view)
    assert frame.layers.shell == 3 and frame.caption[-1].endswith(why)


@pytest.mark.parametrize(
    "keys", [{"factor": 0.4}, {"shell": 1, "cut": [1, 2]}, {"shell": 1, "factor": 1, "cut": [3, 2]}]
)
def test_a_factor_or_a_cut_that_names_no_shell_is_refused(result, keys):
    with pytest.raises(InputError, match="needs a"):
        lay_over(result.study, "views", {"presentation": {"view": [keys]}})


def test_files_show_another_scenarios_kept_schedule_and_name_a_stale_one(path, tmp_path):
    job = prepare(str(path), None, Options())
    views = (replace(YEAR_ONE, scenario="Base"), replace(YEAR_ONE, scenario="Dear"))
    job = job._replace(study=replace(job.study, presentation=Presentation(views=views)))
    made = job.finish(analysis=Analysis("schedule", scheduled), saves=True)
    dear = duplicated(made.result.study, "Dear")
    dear = replace(dear, plan=replace(dear.plan, discount_rate=0.2))
    made = made._replace(result=replace(made.result, study=dear))
    made._replace(runs=made.runs.copied("Base", "Dear")).write(tmp_path / "two.pitviz")

    reopened = prepare(str(tmp_path / "two.pitviz"), None, Options()).finish()
    reopened.write(tmp_path / "r.pdf")
    pages = (page.get_textpage() for page in pypdfium2.PdfDocument(tmp_path / "r.pdf"))
    text = " ".join(" ".join(page.get_text_range() for page in pages).split())
    assert "After year one · End of period 1 · Base" in text
    assert text.count("The final pit is shown instead: this view's schedule is out of date.") == 1
    reopened.write(tmp_path / "kept.glb", options=ExportOptions(view=1))
    with pytest.raises(InputError, match="Periods, is out of date"):
        reopened.write(tmp_path / "stale.glb", options=ExportOptions(view=2))

"""The tour of a study that has no saved views."""

import json
import re
from base64 import b64decode
from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from PIL import Image, ImageSequence

from pitviz.export import ExportOptions, write
from pitviz.export.media.offscreen import chosen_shot
from pitviz.model.settings.plan import Plan
from pitviz.model.settings.presentation import Presentation, SavedView
from pitviz.model.settings.slopes import Slopes, Zone
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.study.file.loading import lay_over
from pitviz.study.runner import run
from pitviz.study.stages.schedule import scheduled
from pitviz.support.progress import silent
from pitviz.views.scene.saved_views import ShotBuilder
from pitviz.views.tour import slides, tour_of, views_of
from tests import deposit

TONNES = 10 * 12 * 8 * deposit.DENSITY  # of one block
IS_ORE = deposit.grades() * 50 * 0.9 > 10


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    path = deposit.write(tmp_path_factory.mktemp("gold") / "gold.csv")
    return run(lay_over(Study(Source(str(path))), "prices", {"economics": deposit.ECONOMICS}))


@pytest.fixture(scope="module")
def full(bare):
    study = replace(
        bare.study,
        slopes=Slopes(zones=(Zone("Soft", ((0, 38),), "Rock", ("Oxide",)),)),
        factors=(0.15, 0.2, 0.3, 1, 4),
        bound=True,
        plan=Plan(mining_capacity=(100_000,), time_limit=0.1, pushback_count=2),
        presentation=Presentation("North <pit>"),
    )
    return scheduled(run(study), silent)


def test_it_shows_only_what_the_study_has(bare, full):
    assert list(tour_of(bare)) == ["ore", "pit", "footprint"]
    every = ["ore", "bound", "pit", "shells", "pushbacks", "periods", "zones", "footprint"]
    assert list(tour_of(full)) == every
    assert "bound" not in tour_of(full, 5)  # That shell is larger than the bound's pit.
    economics = replace(bare.study.economics, mining_cost=1000)
    (stop,) = tour_of(run(replace(bare.study, economics=economics))).values()
    assert stop.facts == "It mines nothing"


@pytest.mark.parametrize("subject", [None, 2])
def test_its_captions_give_the_figures_of_its_own_pit(full, subject):
    tour, mined = tour_of(full, subject), full.cells_in(subject)
    share = 100 * (mined & IS_ORE).sum() / IS_ORE.sum()
    assert tour["ore"].facts.startswith(f"{IS_ORE.sum() * TONNES / 1e3:.0f} kt of ore")
    assert tour["ore"].facts.endswith(f"{share:.0f} % of it in the pit")
    assert f"${deposit.values()[mined].sum() / 1e6:.4g}" in tour["pit"].facts
    columns = mined.reshape(deposit.SHAPE[::-1]).any(axis=0)
    sides = f"{columns.any(axis=0).sum() * 10} × {columns.any(axis=1).sum() * 12} m"
    assert tour["footprint"].facts.startswith(f"{columns.sum() * 0.012:.3g} ha  ·  {sides}")
    assert "38° to 45°" in tour["zones"].facts and "0.15 to 4.00" in tour["shells"].facts
    assert "NPV" in tour["periods"].facts and "NPV" not in tour["pushbacks"].facts


def test_its_slides_carry_the_title_and_saved_views_replace_it(full):
    shots = list(slides(ShotBuilder(full, silent), full, None))
    assert [shot.frame.caption[0] for shot in shots] == ["North <pit>"] * 8
    assert [shot.frame.result.series for shot in shots[3:6]] == ["shells", "pushbacks", "periods"]
    picture = chosen_shot(full, silent, ExportOptions(view=5, shell=4)).frame
    assert picture.caption[:2] == ("North <pit>", "Mined in 2 pushbacks")
    assert picture.result.series == "pushbacks"
    saved = Presentation("North", views=(SavedView("The footprint"),))
    own = replace(full, study=replace(full.study, presentation=saved))
    (shot,) = slides(ShotBuilder(own, silent), own, None)
    assert views_of(own) == saved.views and shot.frame.caption[0] == "The footprint"


def test_a_film_is_of_the_tour_in_the_theme_that_is_asked_for(bare, tmp_path):
    write(bare, tmp_path / "f.gif", options=ExportOptions(size=(320, 200), seconds=1.2, light=True))
    with Image.open(tmp_path / "f.gif") as film:
        frames = [np.asarray(frame.convert("L")) for frame in ImageSequence.Iterator(film)]
    moves = [(one != other).any() for one, other in pairwise(frames)]
    assert np.flatnonzero(moves).tolist() == [3, 7]  # It rests at three stops, unlike an orbit.
    assert all(frame[-1, -1] > 240 for frame in frames)


def test_the_web_page_has_each_stop_but_the_ore_body_with_its_own_pits(full, tmp_path):
    write(full, page := tmp_path / "pit.html")
    data = json.loads(re.search(r"^const data = (.*);$", page.read_text("utf-8"), re.M)[1])
    tour = {stop["name"].lower(): stop for stop in data["tour"]}
    assert list(tour) == list(tour_of(full))[1:]
    names = [pit["name"] for pit in tour["pushbacks"]["pits"]]
    assert names == ["End of pushback 1", "End of pushback 2"]
    pit, bound = (np.frombuffer(b64decode(own["heights"]), "<u2") for own in tour["bound"]["pits"])
    assert (bound <= pit).all() and pit.min() < pit.max()
    zones, bared = tour["zones"]["zones"], tour["zones"]["zone"]
    assert zones[bared[0][0]]["name"].startswith("Soft") and bared[5][6] != bared[0][0]

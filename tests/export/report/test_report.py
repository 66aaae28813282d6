"""The report's chapters and pictures, read back from the PDF."""

import re
from dataclasses import replace

import numpy as np
import pytest

from pitviz.export import write
from pitviz.model.settings.limits import Limits
from pitviz.model.settings.plan import Plan
from pitviz.model.settings.presentation import Presentation
from pitviz.model.settings.risk import Risk
from pitviz.model.settings.slopes import Slopes, Zone
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.study.file.loading import lay_over
from pitviz.study.runner import run
from pitviz.study.stages.risk import assessed
from pitviz.study.stages.schedule import scheduled
from pitviz.support.progress import silent
from tests import deposit
from tests.export.report.printed import Printed

BEARING = 30
ALWAYS = ["Assumptions", "Plan and sections", "Views", "Slopes and their audit", "Nested shells"]
LAST = ["Warnings", "Proof and provenance"]


def printed(result, folder):
    write(result, folder / "r.pdf")
    return Printed(folder / "r.pdf")


@pytest.fixture(scope="module")
def bare(tmp_path_factory):
    path = deposit.write(tmp_path_factory.mktemp("gold") / "gold.csv", deposit.columns(BEARING))
    return lay_over(Study(Source(str(path))), "prices", {"economics": deposit.ECONOMICS})


@pytest.fixture(scope="module")
def full(bare):
    """Return a result with zones, a lease, pushbacks, a schedule, the risk and scenarios."""
    corners = np.array([(8, 9, 0), (121, 9, 0), (121, 122, 0), (8, 122, 0)])
    lease = tuple(map(tuple, deposit.turned(corners, BEARING)[:, :2].tolist()))
    study = replace(
        bare,
        slopes=Slopes(zones=(Zone("Soft", ((0, 38),), "Rock", ("Oxide",)),)),
        factors=(0.15, 0.2, 0.3, 0.5, 1),
        bound=True,
        limits=Limits(lease=(lease,)),
        plan=Plan(mining_capacity=(100_000,), time_limit=0.1, pushback_count=2),
        risk=Risk(prices=(0.5, 1, 1.5)),
    )
    flat = replace(bare, name="Flat <b>, with a name that is long", slopes=Slopes(((0, 33),)))
    broken = replace(bare, name="Broken", limits=Limits(floor=5000))
    result = run(replace(study, others=(flat, broken)))
    return assessed(scheduled(result, silent), silent, True, None)


@pytest.fixture(scope="module")
def report(full, tmp_path_factory):
    return printed(full, tmp_path_factory.mktemp("report"))


def on_paper(result, paper):
    return replace(result, study=replace(result.study, presentation=Presentation(paper=paper)))


@pytest.mark.parametrize("paper", ["a4", "letter"])
def test_a_bare_study_has_full_pages_and_only_its_own_chapters(bare, tmp_path, paper):
    report = printed(on_paper(run(bare), paper), tmp_path)
    report.check_layout()
    assert list(report.contents()) == [*ALWAYS, "Tonnes and grades", *LAST]
    assert "slope zones" not in report.text and "Mined in" not in report.text


def test_a_whole_study_has_full_pages_on_both_papers(report, full, tmp_path):
    plan = ["Pushbacks", "Tonnes and grades", "Schedule", "Cash flow", "Risk", "Scenarios"]
    for own in (report, printed(on_paper(full, "letter"), tmp_path)):
        own.check_layout()
        assert list(own.contents()) == [*ALWAYS, *plan, *LAST] and "Contents" in own.texts[0]


def test_the_shells_pushbacks_periods_and_zones_each_have_a_picture(report, full):
    periods = f"Mined in {len(full.schedule.active)} periods"
    for caption in ("5 nested shells", "Mined in 2 pushbacks", periods, "2 slope zones", "bound:"):
        (page,) = (at for at, text in enumerate(report.texts) if caption in text)
        assert any(image.name.endswith(".jpg") for image in report.reader.pages[page].images)
    for legend in ("Soft 38°", "End of pushback 1", "End of period 1", "sure to lie inside"):
        assert legend in report.text
    assert "Bench contours" in report.texts[0] and "Lease" in report.texts[0]


def test_scenarios_stand_side_by_side_with_what_differs_and_what_failed(report, bare, full):
    flat = run(replace(bare, slopes=Slopes(((0, 33),))))
    ours, theirs = (deposit.values()[own.mined].sum() / 1e3 for own in (full.planned or full, flat))
    assert ours > 1.01 * theirs and f"{ours:,.1f} – {theirs:,.1f}" in report.text
    assert (
        "Base Broken Flat <b>, with a name that is long" in report.text
        and "Dips 45° 33°" in report.text
    )
    assert "Only some of these have a schedule" in report.text
    assert "Broken: A floor at 5000 leaves nothing to mine" in report.text


def test_the_plan_of_a_rotated_grid_lies_at_its_printed_coordinates(report):
    (at,) = (at for at, text in enumerate(report.texts) if "The plan, with" in text)
    words = report.pages[at].get_textpage()
    letters = words.get_text_range()

    def middle(start, end):
        boxes = np.array([words.get_charbox(start), words.get_charbox(end - 1)])
        return (boxes[0, :2] + boxes[1, 2:]) / 2

    # A line through the labels of each axis turns a place on the page into a coordinate.
    plan = letters[: letters.index("The plan, with")]
    start = plan.index("Plan and sections")
    fits = []
    for axis, pattern in enumerate((r"E (51\d \d{3})", r"N (7 20\d \d{3})")):
        found = list(re.compile(pattern).finditer(plan, start))
        places = [middle(*label.span())[axis] for label in found]
        assert len(found) >= 3
        fits.append(np.poly1d(np.polyfit(places, [int(f[1].replace(" ", "")) for f in found], 1)))
    assert fits[0][1] == pytest.approx(fits[1][1], rel=0.01)

    # The model is all that is drawn in colour, apart from its legend and the headings.
    pixels = np.asarray(report.pages[at].render(2).to_pil().convert("RGB"), int)
    y, x = np.nonzero((pixels[..., 1] > pixels[..., 2] + 12) & (pixels[..., 0] < 200))
    east, north = fits[0](x / 2), fits[1]((len(pixels) - y) / 2)
    corners = deposit.turned(
        np.array([(0, 0, 0), (130, 0, 0), (0, 132, 0), (130, 132, 0)]), BEARING
    )
    near = (north > corners[:, 1].min() - 6) & (north < corners[:, 1].max() + 6)
    reach = [east[near].min(), east[near].max(), north[near].min(), north[near].max()]
    wanted = np.column_stack([corners.min(axis=0), corners.max(axis=0)])[:2].ravel()
    assert reach == pytest.approx(wanted, abs=2)


def test_the_sections_are_named_on_the_plan_and_name_their_lines(report):
    for words in ("Section A–A\N{PRIME}", "Section B–B\N{PRIME}", "Out of bounds", "Wall angle"):
        assert words in report.text

"""What a section and a bench plan draw, read back from the figure."""

from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.colors import to_hex
from matplotlib.figure import Figure

from pitviz.api.options import Options
from pitviz.api.solving import prepare
from pitviz.model.grid import Grid
from pitviz.model.polygons import of_rings
from pitviz.model.sections import Bench, Line
from pitviz.model.settings.limits import Limits
from pitviz.model.settings.plan import Plan
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.study.analyses.section_optimum import section_optimum
from pitviz.study.file.loading import lay_over
from pitviz.study.runner import run
from pitviz.support.progress import silent
from pitviz.views.charts.section_chart import SectionDrawing
from pitviz.views.charts.section_limits import crossing
from pitviz.views.scene.build_frame import FrameBuilder
from pitviz.views.scene.frame import Frame
from pitviz.views.scene.layers import Layers
from pitviz.views.scene.ticked_pits import ticked_pits, ticks_of
from tests import deposit
from tests.cli.models import write_section

MIDDLE = Line((0.0, 5.5), (13.0, 5.5))


def box(west, east, south=-50, north=200, bearing=None):
    corners = np.array([(west, south, 0), (east, south, 0), (east, north, 0), (west, north, 0)])
    placed = corners if bearing is None else deposit.turned(corners, bearing)
    return tuple(map(tuple, placed[:, :2].astype(float).tolist()))


def solved(folder, bearing=0):
    path = deposit.write(folder / "gold.csv", deposit.columns(bearing))
    limits = Limits(
        floor=1008,
        lease=(box(7, 118, bearing=bearing),),
        exclusions=(box(103, 111, bearing=bearing),),
    )
    factors = tuple(np.linspace(0.1, 1, 19).round(2))
    study = Study(Source(str(path)), factors=factors, limits=limits, plan=Plan(pushback_count=2))
    return run(lay_over(study, "prices", {"economics": deposit.ECONOMICS}))


@pytest.fixture(scope="module")
def result(tmp_path_factory):
    return solved(tmp_path_factory.mktemp("gold"))


def drawn(result, section, **layers):
    frame, figure = (
        Frame(result.model, result, Layers(**layers), result.model.ground),
        Figure((8, 3)),
    )
    SectionDrawing(frame, section).draw(figure)
    FigureCanvasAgg(figure).draw()
    return figure


def lines_of(figure):
    """Return each named line. A halo is drawn before its line, which so takes its place here."""
    lines = (own for own in figure.axes[0].collections if isinstance(own, LineCollection))
    return {line.get_label(): line for line in lines}


def labels_of(figure):
    return [text for text in figure.axes[0].texts if text.get_visible() and text.get_bbox_patch()]


def test_a_few_shells_are_labelled_on_their_own_lines_in_the_colours_of_the_3d_view(result):
    figure, ticked = drawn(result, MIDDLE), ticked_pits(result, None)
    labels = {text.get_text(): text for text in labels_of(figure)}
    assert 3 <= len(ticked) <= 5
    for shell, colour in ticked.items():
        factor = f"{result.factors[shell - 1]:.2f}"
        (line,) = (own for name, own in lines_of(figure).items() if name.endswith(factor))
        assert (
            to_hex(line.get_color()[0])
            == to_hex(labels[factor].get_bbox_patch().get_fc())
            == colour
        )
        away = np.mean(line.get_segments(), axis=1) - labels[factor].get_position()
        assert np.hypot(*away.T).min() < 1e-6
    boxes = [text.get_window_extent() for text in labels.values()]
    assert not any(one.overlaps(other) for one, other in combinations(boxes, 2))


def test_labels_follow_the_ticks_the_series_and_a_zoom(result):
    figure = drawn(result, MIDDLE, ticked=ticks_of(result, [9]))
    assert {text.get_text() for text in labels_of(figure)} == {"0.50", "Lease", "Exclusion"}
    figure.axes[0].set(adjustable="box", xlim=(512_010, 512_055), ylim=(1020, 1050))
    figure.canvas.draw()
    (label,) = labels_of(figure)
    assert 512_010 < label.get_position()[0] < 512_055
    pushbacks = drawn(result.with_series("pushbacks"), MIDDLE)
    assert {"1", "2"} < {text.get_text() for text in labels_of(pushbacks)}
    assert "Pushback 1" in lines_of(pushbacks)


@pytest.mark.parametrize("section", [MIDDLE, Bench(4)])
def test_every_line_is_in_the_legend(result, section):
    figure = drawn(result, section, ruler=((1, 5.5, 1), (4, 5.5, 4)))
    legend = {text.get_text() for text in figure.legends[0].texts}
    assert legend - {"Out of bounds"} == set(lines_of(figure)) > {"Lease", "Exclusion", "Measure"}
    assert figure.legends[0].get_window_extent().x0 > figure.axes[0].bbox.x1


def test_the_limits_stand_where_the_section_crosses_them(result):
    lines = lines_of(drawn(result, MIDDLE))
    assert [post[0, 0] for post in lines["Lease"].get_segments()] == pytest.approx(
        [512_007, 512_118], abs=1e-3
    )
    assert [post[0, 0] for post in lines["Exclusion"].get_segments()] == pytest.approx(
        [512_103, 512_111], abs=1e-3
    )
    assert lines["Floor limit"].get_segments()[0][:, 1].tolist() == [1008, 1008]


def test_a_rotated_bench_is_at_its_eastings_and_northings(tmp_path):
    result = solved(tmp_path, 30)
    axes = (figure := drawn(result, Bench(3))).axes[0]
    far_corner = axes.collections[0].get_coordinates()[-1, -1].tolist()
    assert far_corner == pytest.approx(
        deposit.turned(np.array([(130, 132, 0)]), 30)[0, :2], abs=0.01
    )
    assert "E 512 100" in [text.get_text() for text in axes.get_xticklabels()]
    assert "N 7 204 000" in [text.get_text() for text in axes.get_yticklabels()]
    assert lines_of(figure)["Lease"].get_segments()[0][0].tolist() == list(
        box(7, 118, bearing=30)[0]
    )
    posts = lines_of(drawn(result, MIDDLE))["Lease"].get_segments()
    assert [post[0, 0] for post in posts] == pytest.approx([7, 118], abs=0.01)


@pytest.mark.parametrize(
    ("polygons", "borders", "barred"),
    [
        ([box(10, 40), box(40.01, 70)], [10, 70], [(0, 10), (70, 130)]),  # They share a border.
        ([of_rings([box(-20, 90), box(30, 45, 0, 99)])], [30, 45, 90], [(30, 45), (90, 130)]),
        ([box(-20, 200)], [], []),
        ([box(10, 40, 0, 20)], [], [(0, 130)]),  # The section misses the lease.
    ],
)
def test_a_lease_bars_what_is_outside_all_its_parts(polygons, borders, barred):
    grid = Grid((13, 11, 6), (10.0, 12.0, 8.0), (5.0, 6.0, 4.0))
    found = crossing(grid, MIDDLE, polygons, is_lease=True)
    assert found.borders == pytest.approx(borders)
    assert np.ravel(found.barred) == pytest.approx(np.ravel(barred))


def test_a_section_that_misses_the_model_or_has_no_result_still_draws(result):
    assert not lines_of(drawn(result, Line((-5.0, -5.0), (-1.0, -5.0))))
    frame, figure = Frame(result.model, None, Layers(), result.model.ground), Figure()
    SectionDrawing(frame, MIDDLE).draw(figure)
    assert list(lines_of(figure)) == ["Ground"]


@pytest.mark.parametrize("ore, blocks", [(30, 4), (2, 0)])
def test_the_2d_optimum_takes_and_names_the_zone_around_the_ore(tmp_path, ore, blocks):
    # The flat zone has most of the section, but only one block of the ore's cone.
    path = write_section(
        tmp_path / "m.csv", values=[[-1] * 7, [-1] * 3 + [ore] + [-1] * 3, *[[-1] * 7] * 2]
    )
    zone = {"name": "Deep", "dips": [[0, 25]], "elevations": [0, 30]}
    result = prepare(str(path), {"slopes": {"zone": [zone]}}, Options()).run()
    line = Line((0.0, 0.5), (7.0, 0.5))
    found = section_optimum(result, line, silent)
    assert (found.zone, found.dips, found.mined.sum()) == ("Main slopes", (45, 45), blocks)
    if blocks:
        frame = FrameBuilder(result.model).build(result, Layers(section=line, section_pit=True))
        SectionDrawing(frame, line).draw(figure := FigureCanvasAgg(Figure()).figure)
        keys = [text.get_text() for text in figure.legends[0].texts]
        assert "2D optimum:\n45° left, 45° right\nas in Main slopes" in keys

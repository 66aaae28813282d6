"""The report's pictures of the pit: its plan, its sections, its saved views and its tour."""

from dataclasses import replace
from functools import partial

import numpy as np

from pitviz.export.media.graphics import can_draw
from pitviz.export.media.offscreen import OffscreenRenderer
from pitviz.export.report import views_3d
from pitviz.export.report.legends import legend_strip
from pitviz.export.report.pdf_pages import Pages
from pitviz.model.sections import Line
from pitviz.model.settings.presentation import FOUND_PIT, SavedView
from pitviz.study.result import Result
from pitviz.views.charts.section_chart import SectionDrawing
from pitviz.views.charts.section_limits import crossing
from pitviz.views.scene.design.on_show import is_followed
from pitviz.views.scene.frame import Frame
from pitviz.views.scene.saved_views import ShotBuilder
from pitviz.views.text import pit_names
from pitviz.views.tour import DESIGN_VIEW, PIT_VIEW, tour_of

_AROUND = 0.3  # A section reaches past its pit by this share of the pit's width on each side.
_LEFT_OUT = (
    "The 3D views are left out, because the computer that wrote this report has no OpenGL 3.2. "
    "No figure depends on them."
)


class Pictures:
    """Adds the pictures of one pit, which is ``shell`` or else the pit that was found."""

    def __init__(
        self,
        pages: Pages,
        renderer: OffscreenRenderer,
        shot_builder: ShotBuilder,
        result: Result,
        shell: int | None,
    ) -> None:
        self._pages, self._shot_builder = pages, shot_builder
        self._result, self._shell = result, shell
        self._name = pit_names.pit_name(result, shell)
        self._add = partial(views_3d.add_view, pages, renderer) if can_draw() else _leave_out
        self._tour = tour_of(result, shell or FOUND_PIT)
        # The first saved view of nested pits takes the place of their chapter's own picture.
        self._in_chapters = {
            view.series: view
            for view in reversed(result.study.presentation.views)
            if _is_nest(view, result) and view.series in self._tour and result.pushback_plan
        }
        if result.design is not None:  # So does the first saved view of the whole design.
            saved = (view for view in result.study.presentation.views if _is_design(view, result))
            self._in_chapters["design"] = next(saved, self._tour["design"].view)

    def add_cover(self) -> None:
        if not can_draw():
            self._pages.text(_LEFT_OUT)
        self._add(self._shot_builder.shot(PIT_VIEW), self._name, is_cover=True)

    def add_stop(self, name: str) -> None:
        """Add a stop of the tour, if the study has what it shows."""
        if (view := self._in_chapters.get(name)) is not None:
            self._add_saved(view)
        elif (stop := self._tour.get(name)) is not None:
            self._add(self._shot_builder.shot(stop.view), f"{stop.view.caption}  ·  {stop.facts}")

    def add_design(self) -> None:
        view = self._in_chapters["design"]
        if view in self._result.study.presentation.views:
            self._add_saved(view)
        else:
            self._add(self._shot_builder.shot(view), view.caption)

    def add_design_sections(self) -> None:
        """Add sections of the design and its own pit alone, and a plan of how the two differ."""
        shot = self._shot_builder.shot(DESIGN_VIEW)
        result, layers = shot.frame.result, shot.frame.layers
        assert result is not None
        letters = "AB" if is_followed(self._result, self._shell) else "CD"
        lines = dict(zip(letters, _section_lines(result, layers.shell), strict=True))
        view = replace(DESIGN_VIEW, show=(*DESIGN_VIEW.show, "ore_left", "extra_waste"))
        plan = self._shot_builder.shot(replace(view, azimuth=0, plunge=90))
        caption = "The ore that the design leaves behind, and the waste that it adds"
        self._add(plan, caption, traces=lines)
        self._add_sections(shot.frame, lines)

    def add_views(self) -> None:
        """Add those saved views or, without any, those stops of the tour that no chapter has."""
        if not can_draw():
            return
        saved = self._result.study.presentation.views
        stops = [] if saved else [name for name in ("ore", "bound") if name in self._tour]
        others = [view for view in saved if view not in self._in_chapters.values()]
        if others or stops:
            self._pages.chapter("Views")
        for view in others:
            self._add_saved(view)
        for name in stops:
            self.add_stop(name)

    def _add_saved(self, view: SavedView) -> None:
        shot = self._shot_builder.slide(view)
        self._add(shot, "  ·  ".join(shot.frame.caption))

    def add_plan_and_sections(self) -> None:
        lines = dict(zip("AB", _section_lines(self._result, self._shell), strict=True))
        self._pages.chapter("Plan and sections", self._name)
        plan = replace(PIT_VIEW, azimuth=0, plunge=90, show=(*PIT_VIEW.show, "outer"))
        shot = self._shot_builder.shot(plan)
        facts = self._tour.get("footprint", self._tour["pit"]).facts
        self._add(shot, f"The plan, with the lines of the sections  ·  {facts}", traces=lines)
        # The shells may have been made for the report alone.
        self._add_sections(replace(shot.frame, result=self._result), lines)

    def _add_sections(self, frame: Frame, lines: dict[str, Line]) -> None:
        pages = self._pages
        for letter, line in lines.items():
            drawing = SectionDrawing(frame, line)
            draw = partial(drawing.draw, name=f"Section {letter}–{letter}\N{PRIME}")
            pages.drawing(draw, drawing.printed_height(pages.width))
            if (legend := drawing.block_legend) is not None:
                pages.add([legend_strip([legend], pages.width)], 4, kept=True)
        pages.caption("Both sections pass through the deepest point, and are at true scale.")


def _section_lines(result: Result, shell: int | None) -> list[Line]:
    model = result.model
    dug = model.ground - result.floor_of(shell)
    deepest = np.argwhere(dug == dug.max())
    y, x = (deepest[np.hypot(*(deepest - deepest.mean(axis=0)).T).argmin()] + 0.5).tolist()
    lines = (Line.heading(model.grid, model.grid.bearing + turn, (x, y)) for turn in (90, 0))
    return [_trimmed(line, result, shell) for line in lines]


def _trimmed(line: Line, result: Result, shell: int | None) -> Line:
    """Shorten a line to the pit, the bounds and the lease, so that its section is larger."""
    grid = result.model.grid
    edges, y, x = line.profile(grid)
    floor = result.floor_of(shell)
    if result.bound is not None:
        floor = np.minimum(floor, grid.shape[2] - result.bound.depths)
    if result.outer_bound is not None:
        floor = np.minimum(floor, result.outer_bound.floor)
    if not len(dug := np.flatnonzero((floor < result.model.ground)[y, x])):
        return line
    crests = edges[[dug[0], dug[-1] + 1]]
    past = np.ptp(crests) * np.array([-1, 1])
    borders = crossing(grid, line, result.study.limits.lease, True).borders
    reach = np.concatenate([crests + _AROUND * past, *(at + 0.05 * past for at in borders)])
    start, end = line.point_at(grid, np.clip([reach.min(), reach.max()], *edges[[0, -1]])).tolist()
    return Line(tuple(start), tuple(end))


def _is_nest(view: SavedView, result: Result) -> bool:
    """Return whether a view shows a series of this scenario's pits, nested and whole."""
    is_whole = not view.section and view.bench is None and "exploded" not in view.show
    return "shells" in view.show and is_whole and view.scenario in (None, result.study.name)


def _is_design(view: SavedView, result: Result) -> bool:
    """Return whether a view shows this scenario's design, and nothing in its place."""
    is_plain = not {"ore_left", "extra_waste", "shells", "exploded"} & {*view.show}
    is_own = view.scenario in (None, result.study.name) and view.shell is None
    return view.needs_design and is_plain and is_own and view.walls == "rock"


def _leave_out(*_: object, **__: object) -> None:
    """Stand in for adding a 3D view, where none can be drawn."""

"""Converting a saved view to a frame and a camera pose, and back."""

import textwrap
from dataclasses import replace
from typing import Any, NamedTuple, get_args

import numpy as np

from pitviz.model.grid import Grid
from pitviz.model.sections import Bench, Line, Section
from pitviz.model.settings.notation import USUAL_FACTORS, parse_factors
from pitviz.model.settings.presentation import FOUND_PIT, LayerName, SavedView
from pitviz.model.settings.ranges import NO_RANGES
from pitviz.model.settings.study import Study
from pitviz.study.design_result import PitDesign
from pitviz.study.file.linked_files import Digests
from pitviz.study.kept.runs import KeptRuns
from pitviz.study.result import Result
from pitviz.study.runner import Runner
from pitviz.study.scenarios import switched
from pitviz.study.shell_choice import shell_at
from pitviz.study.stages.solver_notes import shell_solver_notes
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.views.scene.build_frame import FrameBuilder, subject_on_show, view_notes
from pitviz.views.scene.camera import Pose
from pitviz.views.scene.frame import Frame
from pitviz.views.scene.layers import Layers, colourings, first_layers
from pitviz.views.scene.scene import Scene
from pitviz.views.scene.ticked_pits import ticked_pits, ticks_of
from pitviz.views.scene.view_subject import following_design, subject_of, ticks_in
from pitviz.views.text import pit_names
from pitviz.views.text.controls import without_flags

_NOTE = 80  # letters to a line of a caption


class Shot(NamedTuple):
    """A frame, with the saved view that says where to look at it from."""

    frame: Frame
    view: SavedView


def view_of(frame: Frame, pose: Pose, caption: str, scenario: str | None) -> SavedView:
    """Return the saved view that would show this frame from this pose."""
    grid, layers, section = frame.model.grid, frame.layers, frame.layers.section

    def place(*cells: float) -> tuple[float, ...]:
        return tuple(grid.to_mine(np.array(cells)).round(6).tolist())

    ends = (section.start, section.end) if isinstance(section, Line) else ()
    is_final = frame.result is None or layers.shell == frame.result.final_shell
    view = SavedView(
        caption,
        round(pose.azimuth + grid.bearing, 3) % 360,
        round(pose.plunge, 3),
        place(*(np.array(pose[:3]) / frame.stretch / grid.block_size)),
        round(2 * pose.half_height, 3),
        tuple(switch for switch in get_args(LayerName) if getattr(layers, switch)),
        layers.column,
        layers.cutoff,
        layers.walls,
        layers.exaggeration,
        scenario,
        frame.result.series if frame.result else "shells",
        None if is_final else layers.shell or FOUND_PIT,
        tuple(place(*end, 0)[:2] for end in ends),
        place(0, 0, section.level + 0.5)[2] if isinstance(section, Bench) else None,
    )
    if frame.design is not None:  # It names no pit, so that it follows the design to any other.
        return view.digging("shells", None)
    view = view.without_design()
    if layers.ticked is not None and frame.result and frame.result.shells:
        ticked = ticks_of(frame.result, ticked_pits(frame.result, layers.ticked, layers.shell))
        shells_by = frame.result.study.shells_by if view.series == "shells" else "revenue"
        view = replace(view, ticked=ticked, shells_by=shells_by)
    if view.series == "shells" and view.shell and frame.result and frame.result.shells:
        chosen = shell_at(frame.result.study, frame.result.shells.figures, view.shell, False)
        view = replace(view, factor=chosen.factor, shells_by=chosen.shells_by, cut=chosen.cut)
    return view


def layers_of(view: SavedView, result: Result) -> Layers:
    """Return the layers that show a view. ``result`` must already hold the view's series.

    A column that the model lacks gives way to its first.
    """
    model = result.model
    first = first_layers(model, result.study.economics)
    has_column = view.colour in colourings(model)
    switches: dict[str, Any] = {switch: switch in view.show for switch in get_args(LayerName)}
    switches["design"] = view.needs_design
    return replace(
        first,
        **switches,
        column=view.colour if view.colour and has_column else first.column,
        cutoff=view.cutoff if has_column or view.colour is None else None,
        walls=view.walls,
        exaggeration=view.exaggeration,
        shell=subject_of(view, result).shell,
        section=_section(view, model.grid),
        ticked=ticks_in(view, result),
    )


def aim(scene: Scene, view: SavedView) -> None:
    """Point the scene's camera as the saved view says."""
    frame = scene.frame
    assert frame is not None
    grid = frame.model.grid
    scene.aim(view.azimuth - grid.bearing, float(np.clip(view.plunge, -89.99, 89.99)))
    if view.focus:
        x, y, z = grid.from_mine(np.array(view.focus)) * grid.block_size * frame.stretch
        scene.pose = scene.pose._replace(x=x, y=y, z=z)
    if view.height:
        scene.pose = scene.pose._replace(half_height=view.height / 2)


class ShotBuilder:
    """Makes shots of one result, and solves any other scenario or shells that a view needs."""

    def __init__(
        self,
        result: Result,
        progress: Progress,
        subject: int | None = None,
        runs: KeptRuns | None = None,
        digests: Digests | None = None,
    ) -> None:
        """``subject`` takes the place of the final pit in the views that name no shell.

        ``runs`` are the study's kept runs, and ``digests`` those of its model's files.
        """
        if not result.model.located:
            raise InputError(
                f"{result.model.name} has no coordinates, so it cannot be drawn. "
                "Put its .blocks file beside it."
            )
        self._result, self._progress, self._subject = result, progress, subject
        self._frame_builder = FrameBuilder(result.model, is_still=True)
        self._runner = Runner.holding(result.model)
        self._solved: dict[Study, Result] = {}
        self._designs: dict[Study, tuple[PitDesign | None, str]] = {}
        self._runs, self._digests = runs or KeptRuns(), digests or {}
        self._scenarios = {result.study.name: result}

    def scenario_of(self, view: SavedView) -> Result:
        """Return the result of the view's scenario, with the kept runs that fit it."""
        name = view.scenario or self._result.study.name
        if name not in self._scenarios:
            result = self._solve(switched(self._result.study, name))
            self._scenarios[name] = self._runs.restore(result, self._digests, self._progress).result
        return self._scenarios[name]

    def shot(self, view: SavedView) -> Shot:
        """Build a view's shot. A captioned view is a slide, with key figures and little else."""
        result = self.scenario_of(view)
        is_own, fault = result is self._result, ""
        if view.needs_design:
            result, fault = self.with_design(result)
            if result.design is not None:  # It is of the planned pit, and never of a CVaR pit.
                result = replace(result.planned or result, design=result.design)
            view = following_design(view, result)
        if is_own and view.shell is None and view.series == "shells":
            view = replace(view, shell=self._subject)
        if view.shell or {"shells", "exploded"} & {*view.show}:
            result = self.with_shells(result)
        if "bound" in view.show:
            result = self._with_bound(result)
        result = result.with_series(view.series)
        layers = layers_of(view, result)
        frame = self._frame_builder.build(result, layers, self._progress)
        if view.caption:
            name, figures = subject_on_show(result, layers)
            if result.study.others:
                name += f"  ·  {result.study.name[:40]}"
            facts = pit_names.named_figures(figures, result.names)[:4]
            line = "  ·  ".join(f"{what} {fact}" for what, fact in facts)
            # A view of the ground or the blocks alone is of no pit.
            about = (name, line) if layers.pit or layers.nesting or frame.design else ()
            caption = view.caption, *about, *view_notes(result, layers)
            frame = replace(frame, caption=caption, is_slide=True)
        notes = *textwrap.wrap(fault, _NOTE), subject_of(view, result).note
        return Shot(replace(frame, caption=(*frame.caption, *filter(None, notes))), view)

    def slide(self, view: SavedView) -> Shot:
        """Build a view's shot as a slide, with the model's name if it has no caption."""
        return self.shot(replace(view, caption=view.caption or self._result.model.name[:70]))

    def with_shells(self, result: Result) -> Result:
        """Return the result with shells, at the usual factors if its study asks for none."""
        if result.shells is not None:
            return result
        factors = parse_factors(USUAL_FACTORS)
        # The run did not use the study's choice of shells, and these must not bring it back.
        study = replace(result.study.without_choice(), factors=factors, shells_by="revenue")
        nested = self._solve(study)
        own = replace(
            result, study=nested.study, shells=nested.shells, pushback_plan=nested.pushback_plan
        )
        warnings = (*result.warnings, *shell_solver_notes(study))
        return replace(own, proven=result.proven and nested.proven, warnings=warnings)

    def with_design(self, result: Result) -> tuple[Result, str]:
        """Return the result with its design if its study has a layout, and why not if that fails.

        A failure is not raised, since the rest of a slideshow or a report still stands.
        """
        if result.design is not None or result.study.layout is None:
            return result, ""
        if result.study not in self._designs:
            from pitviz.study.stages.pit_design import designed

            try:
                self._designs[result.study] = designed(result, self._progress).design, ""
            except InputError as error:
                self._designs[result.study] = None, without_flags(str(error))
        design, fault = self._designs[result.study]
        return replace(result, design=design), fault

    def _with_bound(self, result: Result) -> Result:
        """Return the result with its bound, unless the model has its own precedence and so none."""
        if result.bound is not None or result.model.graph is not None:
            return result
        study = replace(result.study.without_choice(), bound=True, audit=False, factors=())
        study = replace(study, ranges=NO_RANGES)
        return replace(result, bound=self._solve(study).bound)

    def _solve(self, study: Study) -> Result:
        if study not in self._solved:
            self._solved[study] = self._runner.run(study, self._progress)
        return self._solved[study]


def _section(view: SavedView, grid: Grid) -> Section | None:
    if view.section:
        start, end = (grid.from_mine(np.array([*at, 0.0])).round(5).tolist() for at in view.section)
        return Line((start[0], start[1]), (end[0], end[1])) if start != end else None
    if view.bench is None:
        return None
    level = grid.from_mine(np.array([0.0, 0.0, view.bench]))[2]
    return Bench(int(np.clip(level, 0, grid.shape[2] - 1)))

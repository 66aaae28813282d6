"""The Present menu, and the View menu's finishes, such as the theme and smooth walls."""

from dataclasses import replace
from functools import partial

from PySide6.QtCore import QObject
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu

from pitviz.export import FORMATS
from pitviz.gui.actions.export import Exporter
from pitviz.gui.presenting.presentation_dialogs import PitDialog, ViewsDialog
from pitviz.gui.presenting.slideshow import Slideshow
from pitviz.gui.state.display import Display
from pitviz.gui.state.workspace import Workspace
from pitviz.gui.viewport.view import View
from pitviz.gui.widgets import dialogs
from pitviz.gui.widgets.fields import icon
from pitviz.model.settings.presentation import SavedView
from pitviz.study.scenarios import switched
from pitviz.support.errors import InputError
from pitviz.views.scene.saved_views import aim, layers_of
from pitviz.views.scene.view_subject import following_design, subject_of
from pitviz.views.tour import tour_of

_FINISHES = {
    "light": "&Light theme",
    "smooth": "&Smooth walls",
    "benches": "&Bench contours and crest",
    "grid": "Coordinate &grid",
    "exploded": "E&xploded shells",
}
_EXAGGERATIONS = (1.0, 1.5, 2.0, 3.0, 5.0)


class Presenter(QObject):
    """Saves, recalls and presents views, and keeps their menu items current."""

    def __init__(
        self,
        workspace: Workspace,
        display: Display,
        view: View,
        exporter: Exporter,
        slideshow: Slideshow,
    ) -> None:
        super().__init__(view)
        self._workspace, self._display, self._view = workspace, display, view
        self._exporter, self.slideshow = exporter, slideshow
        self._awaited: SavedView | None = None  # a recalled view that waits for its scenario's pit
        self.finishes: dict[str, QAction] = {}
        self.exaggerations: dict[float, QAction] = {}
        self.menu = menu = QMenu("P&resent", view.window())
        self.start = menu.addAction("&Present", lambda: self._present(None))
        self.start.setIcon(icon("presentation"))
        self.start.setIconVisibleInMenu(False)
        self.start.setToolTip(
            "The saved views or a tour, full screen. Arrow keys move, and Esc ends (F11)"
        )
        self.start_other = menu.addAction("Present an&other pit…", self._present_other)
        self.save = menu.addAction("&Save this view…", self._save)
        self.views = menu.addMenu("&Go to a view")
        self.arrange = menu.addAction("&Arrange the views…", self._arrange)
        menu.addSeparator()
        self.copy = menu.addAction("&Copy a picture…", exporter.copy_picture)
        for kind in FORMATS:
            if kind.group == "Presentation":
                menu.addAction(
                    f"{kind.description} ({kind.extension})…", partial(exporter.choose, kind)
                )
        for action, keys in (
            (self.start, "F11"),
            (self.save, "Ctrl+K"),
            (self.copy, "Ctrl+Shift+C"),
        ):
            action.setShortcut(keys)
        workspace.study_changed.connect(self._list_views)
        workspace.result_changed.connect(self._list_views)
        workspace.state_changed.connect(self._take_view)
        display.layers_changed.connect(self._show_finish)

    def add_finishes(self, menu: QMenu) -> None:
        menu.addSeparator()
        for name, text in _FINISHES.items():
            self.finishes[name] = menu.addAction(text, partial(self._toggle, name))
        heights = menu.addMenu("&Vertical exaggeration")
        for times in _EXAGGERATIONS:
            text = "None" if times == 1 else f"{times:g} times"
            self.exaggerations[times] = heights.addAction(text, partial(self._stretch, times))
        for action in (*self.finishes.values(), *self.exaggerations.values()):
            action.setCheckable(True)
        self._show_finish()

    def _toggle(self, name: str) -> None:
        self._display.change(**{name: not getattr(self._display.layers, name)})

    def _stretch(self, times: float) -> None:
        self._display.change(exaggeration=times)

    def _show_finish(self) -> None:
        layers = self._display.layers
        for name, action in self.finishes.items():
            action.setChecked(getattr(layers, name))
        if smooth := self.finishes.get("smooth"):  # Nested pits are always smooth.
            smooth.setEnabled(layers.nesting is None)
        for times, action in self.exaggerations.items():
            action.setChecked(times == layers.exaggeration)

    def _present(self, subject: int | None) -> None:
        if (result := self._exporter.finished()) is not None:
            self.slideshow.start(result, subject)

    def _present_other(self) -> None:
        if (result := self._exporter.finished()) is not None:
            dialog = PitDialog(self._view.window(), result)
            dialog.accepted.connect(lambda: self._present(dialog.pit.over().view_shell))
            dialogs.show(dialog)

    def _save(self) -> None:
        if self._exporter.finished() is not None:
            view, views = self._view.saved(), self._workspace.study.presentation.views

            def take(caption: str) -> None:
                self._keep((*views, view), caption)

            dialogs.ask_name(self._view.window(), "Its caption:", f"View {len(views) + 1}", take)

    def _arrange(self) -> None:
        dialog = ViewsDialog(self._view.window(), self._workspace.study.presentation.views)
        dialog.accepted.connect(lambda: self._keep(dialog.views()))
        dialogs.show(dialog)

    def _keep(self, views: tuple[SavedView, ...], last_caption: str | None = None) -> None:
        try:
            if last_caption is not None:
                views = (*views[:-1], replace(views[-1], caption=last_caption))
            self._workspace.edit(
                presentation=replace(self._workspace.study.presentation, views=views)
            )
        except InputError as fault:
            self._workspace.failed.emit(fault)

    def _list_views(self) -> None:
        """List the saved views or, if there are none, the tour of the result in hand."""
        saved, result = self._workspace.study.presentation.views, self._workspace.result
        tour = [stop.view for stop in tour_of(result).values()] if result and not saved else []
        self.views.clear()
        for at, view in enumerate(saved or tour, 1):
            text = f"{at}  {' '.join(view.caption.split())[:50].replace('&', '&&')}"
            self.views.addAction(text, partial(self._recall, view))
        self.views.setEnabled(not self.views.isEmpty())
        self.arrange.setEnabled(bool(saved))

    def _recall(self, view: SavedView) -> None:
        workspace = self._workspace
        is_of_another = view.scenario not in (None, workspace.study.name)
        if is_of_another and workspace.unfinished:
            workspace.would_discard.emit(partial(self._recall, view))
            return
        try:
            if is_of_another:
                workspace.replace_study(switched(workspace.study, view.scenario or ""))
                workspace.optimize()
        except InputError as fault:
            workspace.failed.emit(fault)
            return
        self._awaited = view
        self._take_view()

    def _take_view(self) -> None:
        view, display = self._awaited, self._display
        if view is None or self._workspace.solving:
            return
        self._awaited = None
        if self._workspace.result is not None:
            view = following_design(view, self._workspace.result)
        display.show_series(view.series)
        if display.result is not None:
            layers = layers_of(view, display.result)
            display.dig(layers.shell)  # It knows a shell that is the pit itself as None.
            display.change(**vars(replace(layers, shell=display.layers.shell)))
            has_ended = self._workspace.keeper.bare is not None
            if has_ended and (note := subject_of(view, display.result).note):
                self._workspace.failed.emit(note)
            self._view.fly_when_drawn(partial(aim, self._view.scene, view))

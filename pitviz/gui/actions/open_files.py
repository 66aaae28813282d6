"""Opening models, studies, topography and settings, and asking for what they do not say."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Any

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from pitviz.gui.actions.ground_question import ask_for_ground
from pitviz.gui.actions.value_question import ask_which_values
from pitviz.gui.state.document import Document
from pitviz.gui.state.loaded_model import Loaded, load
from pitviz.gui.state.recovery import RecoveryCopy
from pitviz.gui.state.worker import explain
from pitviz.gui.state.workspace import Fail, Workspace
from pitviz.gui.widgets import dialogs
from pitviz.gui.widgets.dialogs import Chooser, Role, file_filter
from pitviz.gui.widgets.status import Notice
from pitviz.model.block_model import BlockModel
from pitviz.model.caveats import Caveat
from pitviz.model.settings.slopes import Slopes
from pitviz.model.settings.source import DEMO, STUDY_SUFFIX, Source
from pitviz.model.settings.study import Study
from pitviz.readers.formats.registry import Content, main_file, suffixes_of
from pitviz.study.file.linked_files import Link, relink
from pitviz.study.file.loading import Saved, demo_study, lay_over, load_study, read_tables
from pitviz.study.kept.runs import KeptRuns
from pitviz.study.kept.store import load_runs
from pitviz.support.errors import InputError, MissingSettingError
from pitviz.support.progress import Progress

if TYPE_CHECKING:
    from pitviz.gui.importing.dialog import ImportDialog

# For each file that a study links to: the label of its filter, and what it must hold.
_LINKS: dict[Link, tuple[str, Content]] = {
    "path": ("Block models", "blocks"),
    "topography": ("Surfaces and points", "surface"),
}
_CARRIED_OVER = ("edges", "missing", "factors", "shells_by")  # from one model to the next
_EVERY_PART = "*"  # a choice that is offered wherever several parts can be taken together
_OUTLINES = (
    "{} holds outlines. Add them as a lease or an exclusion under Limits on the Pits tab, or as a "
    "zone on the Slopes tab."
)


class FileOpener(QObject):
    pricing_chosen = Signal()  # The user wants to price the grades of a model that has values.

    def __init__(
        self,
        window: QWidget,
        workspace: Workspace,
        document: Document,
        chooser: Chooser,
        notice: Notice,
    ) -> None:
        super().__init__(window)
        self._window, self._workspace, self._document = window, workspace, document
        self._chooser, self._notice = chooser, notice
        workspace.failed.connect(self._report)

    def choose(self) -> None:
        kinds = file_filter("Block models and studies", [STUDY_SUFFIX, *suffixes_of("blocks")])
        self._chooser.existing("Open", kinds, lambda path: self.open_path(str(path)))

    def open_path(self, path: str, review: bool = True) -> None:
        """Open a model or a study. Without ``review``, the import dialog shows only if needed."""
        self._document.leave(partial(self._open, path, review))

    def open_dropped(self, paths: list[str]) -> None:
        """Open one file, or several of one name that belong together, as MineLib's do."""
        files = [Path(path) for path in paths if path]
        if not files:
            return
        file = main_file(files)
        suffix = file.suffix.lower()
        if not all(_belongs_with(other, file) for other in files):
            self._notice.warn("Several files were dropped. Drop one at a time.")
        elif suffix == STUDY_SUFFIX or not self._workspace.model:
            self.open_path(str(file))
        elif suffix == ".toml":
            self._apply_settings(file)
        else:
            look = partial(_look_into, file)
            self._workspace.reader.start(look, partial(self._use_dropped, file), self._report)

    def edit_source(self, cause: str = "") -> "ImportDialog":
        return self._import(self._workspace.study.source, self._change_source, cause)

    def choose_topography(self) -> None:
        self._chooser.existing("Choose the topography", _filter("topography"), self.set_topography)

    def set_topography(self, path: Path | None) -> None:
        changes: Any = {"topography": path and str(path), "topography_part": None}
        self._change_source(replace(self._workspace.study.source, ground_level=None, **changes))

    def relink_model(self) -> None:
        self._locate(self._workspace.study.source, "path", self._change_source)

    def choose_settings(self) -> None:
        kinds = file_filter("Settings and studies", [".toml", STUDY_SUFFIX])
        self._chooser.existing("Apply settings", kinds, self._apply_settings)

    def offer_recovery(self, copy: RecoveryCopy, otherwise: Callable[[], object]) -> None:
        def recover() -> None:
            self._read_study(copy.path, copy)

        def give_up(action: Callable[[], object]) -> None:
            action()
            otherwise()

        answers: dialogs.Answers = {
            "Recover": (Role.AcceptRole, recover),
            "Discard": (Role.DestructiveRole, partial(give_up, copy.discard)),
            "Later": (Role.RejectRole, partial(give_up, copy.release)),
        }
        dialogs.ask(self._window, f"pitviz stopped with {copy.description()}. Recover it?", answers)

    def _use_dropped(self, file: Path, contents: tuple[Content, ...]) -> None:
        """Use a dropped file for what it holds, and ask if that could be more than one thing."""
        uses: dict[Content, tuple[str, Callable[[], object]]] = {
            "blocks": ("A block model", partial(self.open_path, str(file))),
            "surface": ("The topography", partial(self.set_topography, file)),
            "outlines": ("An outline", partial(self._notice.warn, _OUTLINES.format(file.name))),
        }
        if len(contents) == 1:
            uses[contents[0]][1]()
            return
        answers: dialogs.Answers = {
            **{label: (Role.AcceptRole, use) for label, use in map(uses.__getitem__, contents)},
            "Cancel": (Role.RejectRole, None),
        }
        dialogs.ask(self._window, f"What does {file.name} hold?", answers)

    def _open(self, path: str, review: bool) -> None:
        if path == DEMO:
            self._open_model(Source(DEMO))
        elif (file := Path(path).absolute()).suffix.lower() == STUDY_SUFFIX:
            self._read_study(file, None)
        elif review:
            self._import(Source(str(file)), self._open_model, is_new=True)
        else:
            self._open_model(Source(str(file)))

    def _open_model(self, source: Source, model: BlockModel | None = None) -> None:
        """Open a model, keeping the main slopes, the rules for edges and gaps, and the shells.

        No other setting carries over from the last model.
        """

        def take(loaded: Loaded) -> None:
            own = demo_study() if source.path == DEMO else Study(source)
            last = self._workspace.study
            kept = {name: getattr(last, name) for name in _CARRIED_OVER}
            others = tuple(replace(other, **kept) for other in own.others)
            study = replace(own, source=source, slopes=last.slopes.rose(), others=others, **kept)
            self._workspace.open(study, loaded)
            self._document.begin(None, replace(study, source=Source(source.path)))
            if source.path != DEMO:
                self._document.remember(Path(source.path))
            if study.slopes != Slopes() and loaded.runner.model.graph is None:
                self._notice.warn("The slopes of the last study were kept. Check that they suit.")
            if study.economics is None:
                ask_which_values(self._window, loaded.runner.model, self.pricing_chosen.emit)

        def choose_topography() -> None:
            self._chooser.existing(
                "Choose the topography",
                _filter("topography"),
                lambda path: self._open_model(replace(source, topography=str(path))),
            )

        def check(loaded: Loaded) -> None:
            if not loaded.runner.model.lacks_ground:
                take(loaded)
                return
            ask_for_ground(
                self._window,
                loaded.runner.model,
                lambda elevation: self._open_model(source.levelled(elevation)),
                choose_topography,
                lambda: take(loaded),
            )

        fail = self._failure_handler(source, self._open_model)
        self._workspace.reader.start(lambda progress: [load(source, progress, model)], check, fail)

    def _read_study(self, file: Path, copy: RecoveryCopy | None) -> None:
        try:
            saved = load_study(file)
        except InputError as fault:
            self._report(fault)
        else:
            self._open_study(file, saved, copy, saved.study.source)

    def _open_study(
        self,
        file: Path,
        saved: Saved,
        copy: RecoveryCopy | None,
        source: Source,
        model: BlockModel | None = None,
    ) -> None:
        def read(progress: Progress) -> Iterator[tuple[Loaded, list[Caveat], KeptRuns]]:
            found, digests, notes = relink(source, saved.digests, file, progress)
            yield load(found, progress, model, digests), notes, load_runs(file)

        def take(found: tuple[Loaded, list[Caveat], KeptRuns]) -> None:
            loaded, notes, runs = found
            self._workspace.open(replace(saved.study, source=loaded.source), loaded, runs)
            if copy is None:
                self._document.begin(file, None if notes else saved.study)
                self._document.remember(file)
            else:
                self._document.begin(copy.origin(), None)
                if self._document.keep_copy():
                    copy.discard()
            if notes:
                said = " ".join([*notes, runs.fault]).strip()
                self._notice.warn(said, "Relink the model…", self.relink_model)
            elif runs.fault:
                self._notice.warn(runs.fault)

        retry = partial(self._open_study, file, saved, copy)
        self._workspace.reader.start(read, take, self._failure_handler(source, retry))

    def _change_source(self, source: Source, model: BlockModel | None = None) -> None:
        self._workspace.change_source(
            source, self._failure_handler(source, self._change_source), model
        )

    def _apply_settings(self, file: Path) -> None:
        try:
            tables = read_tables(file)
            if file.suffix.lower() == STUDY_SUFFIX:  # another study's model is of no use here
                for key in ("model", "name", "scenario"):
                    tables.pop(key, None)
            study: Study = lay_over(self._workspace.study, file.name, tables)
        except InputError as fault:
            self._report(fault)
        else:
            self._workspace.replace_study(study)

    def _failure_handler(self, source: Source, retry: Callable[..., object]) -> Fail:
        """Return a handler for a failed read, which asks for what the source lacks and retries."""

        def fail(error: Exception) -> None:
            if not isinstance(error, MissingSettingError):
                self._report(error)
            elif error.setting in _LINKS:
                link: Any = error.setting
                self._notice.warn(
                    error.cause, "Find it…", partial(self._locate, source, link, retry)
                )
            elif error.setting == "topography_part":
                self._ask_for_parts(
                    error, lambda part: retry(replace(source, topography_part=part))
                )
            else:
                self._import(source, retry, is_new=retry == self._open_model)

        return fail

    def _ask_for_parts(self, lack: MissingSettingError, take: Callable[[str], object]) -> None:
        if _EVERY_PART not in lack.choices:  # then the choices exclude one another
            dialogs.pick(self._window, f"{lack.cause} Which is it?", lack.choices, take)
            return
        question = f"{lack.cause} Tick each one that is part of the ground."
        parts = [part for part in lack.choices if part != _EVERY_PART]
        dialogs.pick_several(self._window, question, parts, lambda some: take(",".join(some)))

    def _locate(self, source: Source, link: Link, retry: Callable[[Source], object]) -> None:
        def found(path: Path) -> None:
            changes: Any = {link: str(path)}
            retry(replace(source, **changes))

        self._chooser.existing(f"Find {Path(getattr(source, link)).name}", _filter(link), found)

    def _import(
        self,
        source: Source,
        take: Callable[[Source, BlockModel], object],
        cause: str = "",
        is_new: bool = False,
    ) -> "ImportDialog":
        from pitviz.gui.importing.dialog import ImportDialog  # it needs polars

        currency = "$" if is_new else self._workspace.currency
        dialog = ImportDialog(self._window, self._workspace.reader, source, cause, is_new, currency)
        dialog.imported.connect(take)
        dialogs.show(dialog)
        return dialog

    def _report(self, failure: BaseException | str) -> None:
        if isinstance(failure, MissingSettingError) and self._workspace.study.source.path != DEMO:
            self._notice.warn(
                failure.cause, "Review the import…", partial(self.edit_source, failure.cause)
            )
        else:
            self._notice.warn(failure if isinstance(failure, str) else explain(failure))


def _filter(link: Link) -> str:
    label, content = _LINKS[link]
    return file_filter(label, suffixes_of(content))


def _belongs_with(other: Path, main: Path) -> bool:
    """Return whether a file has the main one's name, as topo.shx and topo.shp.xml have."""
    return other.parent == main.parent and main.name.lower() in (
        other.stem.lower(),
        other.with_suffix(main.suffix).name.lower(),
    )


def _look_into(file: Path, progress: Progress) -> Iterator[tuple[Content, ...]]:
    from pitviz.readers.formats.likely_contents import likely_contents  # it needs polars
    from pitviz.readers.text.decoding import Report

    yield likely_contents(file, Report(progress, f"Reading {file.name}"))

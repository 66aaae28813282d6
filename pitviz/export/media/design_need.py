"""Whether a picture, a film or a document needs the pit design, which is made only on request."""

from pitviz.export.options import ExportOptions
from pitviz.model.settings.presentation import SavedView
from pitviz.model.settings.study import Study

_DOCUMENTS, _FILMS, _STILLS = (".pdf", ".html"), (".mp4", ".gif"), (".png", ".glb")


def needs_design(extension: str, study: Study, options: ExportOptions) -> bool:
    """Return whether an export shows the design of this scenario. No other format does."""
    if extension in _DOCUMENTS:
        return study.layout is not None
    if extension not in (*_FILMS, *_STILLS):
        return False
    if extension in _FILMS and options.film == "ramp":
        return True
    saved, view = study.presentation.views, options.view
    is_tour = extension in _FILMS and (options.film or view or "views") == "views"
    if isinstance(view, SavedView) and not is_tour:
        views: tuple[SavedView, ...] = (view,)
    elif saved and (is_tour or isinstance(view, int)):
        views = saved if is_tour or not isinstance(view, int) else saved[view - 1 : view]
    elif is_tour or isinstance(view, int):  # The tour has a stop for a design.
        return study.layout is not None or options.finished(SavedView()).needs_design
    else:
        views = (SavedView(),)
    own = (view for view in views if view.scenario in (None, study.name))
    return any(options.finished(view).needs_design for view in own)

"""Whether a view shows the design, and why it cannot if it does not."""

from pitviz.study.design_result import PitDesign
from pitviz.study.result import Result
from pitviz.views.scene.layers import Layers
from pitviz.views.text.design_summary import followed_name


def is_followed(result: Result, shell: int | None) -> bool:
    """Return whether the design follows this pit of the series that the result holds."""
    if (design := result.design) is None or design.series != result.series:
        return False
    if result.planned is not None and design.number is None:  # The CVaR pit has taken its place.
        return False
    return (design.number or result.own_shell) == (shell or result.own_shell)


def design_on_show(result: Result | None, layers: Layers) -> PitDesign | None:
    """Return the design, if these layers draw it in place of their pit."""
    if result is None or not layers.needs_design or why_hidden(result, layers):
        return None
    return result.design


def why_hidden(result: Result, layers: Layers) -> str:
    """Say why the design is asked for and not drawn. It is empty if there is nothing to say."""
    if not layers.needs_design:
        return ""
    if result.design is None:
        why = "it has not been made"
    elif not is_followed(result, layers.shell):
        why = f"it is of {_followed_name(result)}"
    elif layers.nesting:
        why = "nested pits take its place"
    elif layers.walls != "rock":
        why = "the walls show the shell's slope check"
    else:
        return ""
    return f"The design is not shown: {why}."


def _followed_name(result: Result) -> str:
    assert result.design is not None
    if result.series != "shells" and result.design.series == "shells":  # They have been put aside.
        return f"shell {result.design.number}" if result.design.number else "the final pit"
    return followed_name(result)

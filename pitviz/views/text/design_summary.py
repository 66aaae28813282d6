"""A pit design in words: which pit it is of, what it holds, and whether it keeps its rules."""

from pitviz.study.design_result import STUDY_LEVEL, PitDesign
from pitviz.study.result import Result
from pitviz.views.text import number_format, pit_names


def design_of(result: Result) -> PitDesign:
    assert result.design is not None
    return result.design


def followed_name(result: Result) -> str:
    """Name the pit that the design follows, as it would be in the middle of a sentence."""
    design = design_of(result)
    if design.series == "pushbacks" and design.number is not None:
        return f"the pit after pushback {design.number}"
    if result.series != "shells":  # Another series has taken the place of the shells.
        return f"shell {design.number}" if design.number else "the pit"
    name = pit_names.pit_name(result, design.number)
    name = name if name.startswith("CVaR") else name[0].lower() + name[1:]
    return name if name.startswith("shell") else f"the {name}"


def design_name(result: Result) -> str:
    return f"Design of {followed_name(result)}"


def design_summary(result: Result) -> str:
    """Return a paragraph on the design, which ends by saying that an engineer must review it."""
    return " ".join(design_sentences(result))


def design_sentences(result: Result) -> list[str]:
    sentences = [value_sentence(result), shape_sentence(result), _left_out_sentence(result)]
    return [*filter(None, sentences), design_of(result).check.verdict, STUDY_LEVEL]


def value_sentence(result: Result) -> str:
    """Give the design's value, ore and waste, each against the shell's."""
    found = design_of(result).reconciliation
    design, shell = found.design, found.shell
    value = number_format.money(design.value, result.currency, digits=4)
    value += " undiscounted" if design.undiscounted is None else " bench-discounted"
    if design.value > 0 and shell.value > 0:
        value += f", or {100 * design.value / shell.value:.1f} % of the shell's value"
    ore, waste = (
        f"{number_format.rock(ours, design)} of {name}"
        + (f" ({number_format.percent_change(ours / theirs - 1)})" if theirs > 0 else "")
        for name, ours, theirs in (
            ("ore", design.ore, shell.ore),
            ("waste", design.waste, shell.waste),
        )
    )
    name = followed_name(result)
    return f"The design follows {name}. It is worth {value}. It holds {ore} and {waste}."


def shape_sentence(result: Result) -> str:
    """Give the benches and the main ramp."""
    design, unit = design_of(result), result.model.grid.unit
    benches, ramps = len(design.geometry.benches), design.check.ramps
    said = f"It has {_counted(benches, 'bench', 'benches')} of {design.rules.height:g} {unit}"
    if (design.rules.stacks > 1).any():
        said += ", stacked where the benches are higher,"
    if not ramps:
        return f"{said} and no ramp."
    main, road = ramps[0], design.rules.road
    turns = _counted(main.switchbacks, "switchback", "switchbacks")
    return (
        f"{said} and {f'{len(ramps)} ramps. The main one is' if ramps[1:] else 'a ramp'} "
        f"{main.length:,.0f} {unit} long and {road.width:g} {unit} wide, at {100 * road.grade:g} %"
        f"{f', with {turns}' if main.switchbacks else ''}."
    )


def _left_out_sentence(result: Result) -> str:
    if not (floors := design_of(result).left_out):
        return ""
    ore = number_format.rock(sum(floor.ore for floor in floors), result.pit)
    value = number_format.money(sum(floor.value for floor in floors), result.currency)
    count = _counted(len(floors), "floor", "floors")
    return f"It leaves out {count} of the shell, with {ore} of ore and a value of {value}."


def _counted(count: int, one: str, many: str) -> str:
    return f"{count} {one if count == 1 else many}"

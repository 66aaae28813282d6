"""The sections and keys of a study file, and what each may hold."""

from collections.abc import Callable, Mapping
from difflib import get_close_matches
from typing import TYPE_CHECKING, Annotated, Any, Literal, TypeAlias

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    ValidationError,
    WrapValidator,
    create_model,
)

from pitviz.model.block_model import Selectivity
from pitviz.model.pit_series import SERIES
from pitviz.model.settings.chosen_shell import ShellsBy
from pitviz.model.settings.declaration import settings_of
from pitviz.model.settings.design_kinds import Levels, NumberByWall, Point, Sectors
from pitviz.model.settings.kinds import FactorsByPeriod, FactorsByProduct, Outlines, TonnesByPeriod
from pitviz.model.settings.limits import Limits
from pitviz.model.settings.pit_design import Design
from pitviz.model.settings.plan import Plan
from pitviz.model.settings.presentation import LayerName, Paper, SavedView, WallColouring
from pitviz.model.settings.ranges import Ranges
from pitviz.model.settings.risk import Risk
from pitviz.model.settings.study import FIRST_SCENARIO, SolverName
from pitviz.model.units import GradeUnit, LengthUnit, MassUnit, PriceUnit, ValuePer
from pitviz.study.file.linked_files import RunKind
from pitviz.support.errors import InputError

VERSION = 1


def _give(form: str) -> WrapValidator:
    """Make a validator that says what to give, in place of pydantic's errors for a union."""

    def check(given: Any, validate: Callable[[Any], Any]) -> Any:
        try:
            return validate(given)
        except ValidationError:
            raise ValueError(f"Give {form}") from None

    return WrapValidator(check)


_TWO, _THREE = Field(min_length=2, max_length=2), Field(min_length=3, max_length=3)
Pair: TypeAlias = Annotated[list[float], _TWO]
Counts: TypeAlias = Annotated[list[int], _THREE, _give("three whole numbers, such as [2, 2, 1]")]
Dips: TypeAlias = Annotated[
    float | list[Pair], _give("a dip, or pairs such as [[0, 55], [90, 60]]")
]
Names: TypeAlias = Annotated[list[str | float], _give('a list, such as ["Measured", "Indicated"]')]
Span: TypeAlias = Annotated[Pair, _give("the lower and the higher, such as [1200, inf]")]
Polygon: TypeAlias = Annotated[list[Pair], _give("corners, such as [[0, 0], [90, 0], [0, 90]]")]
Amount: TypeAlias = Annotated[
    float | str | dict[str, float],
    _give("a number, a column's name in quotes, or a table such as { oxide = 1.5, default = 2 }"),
]
if TYPE_CHECKING:  # A type checker cannot follow types that are made as the program runs.
    SeriesName: TypeAlias = str
else:
    SeriesName = Literal[tuple(series.saved_name for series in SERIES.values())]


class Section(BaseModel):
    model_config = ConfigDict(extra="forbid", strict=True)


class ModelSection(Section):
    path: str
    sha256: str | None = None
    grid: Counts | None = None
    block_size: Annotated[list[float], _THREE, _give("three lengths")] | None = None
    columns: list[str] | None = None
    value: Annotated[str | list[str], _give("a column's name, or a list of them")] | None = None
    value_per: ValuePer | None = None
    axes: Annotated[list[str], _THREE, _give("three names of columns")] | None = None
    sizes: Annotated[list[str], _THREE, _give("three names of columns")] | None = None
    tonnes: str | None = None
    density: Annotated[str | float, _give("t/m³, or a column's name in quotes")] | None = None
    default_density: float | None = None
    rock: str | None = None
    under_ground: str | None = None
    already_cut: bool | None = None
    selectivity: Selectivity = "parent"
    part: str | None = None
    encoding: str | None = None
    decimal: Literal[".", ","] | None = None
    length_unit: LengthUnit | None = None
    mass_unit: MassUnit | None = None
    bearing: float | None = None
    z_down: bool | None = None
    drop_strays: bool = False
    drop_duplicates: bool = False
    reblock: Counts | None = None
    topography: str | None = None
    topography_part: str | None = None
    topography_sha256: str | None = None
    ground_level: float | None = None
    pad: int = 0
    realisations: int | None = None


class ZoneSection(Section):
    name: str
    dips: Dips
    column: str | None = None
    values: Names = Field(default_factory=list)
    between: Span | None = None
    elevations: Span | None = None
    polygon: Polygon = Field(default_factory=list)


class SlopesSection(Section):
    dips: Dips = 45
    tolerance: Annotated[float | Pair, _give("degrees, or [steeper, flatter]")] = 1.0
    levels: int = 20
    column: str | None = None
    zone: list[ZoneSection] = Field(default_factory=list)


class PitSection(Section):
    edges: Literal["open", "closed"] = "open"
    missing: Literal["waste", "air"] = "waste"
    fill_density: float | None = None
    fill_cost: float | None = None
    factors: Annotated[str | list[float], _give('a list, or "first:last:step"')] = ""
    bound: bool = False
    audit: bool = False
    solver: SolverName = "pseudoflow"
    shells_by: ShellsBy = "revenue"
    every_shell: bool = False
    split_gaps: bool = False


class RouteSection(Section):
    start: Annotated[Pair, _give("east and north, such as [5120, 7800]")]
    is_clockwise: bool = True
    switchbacks: list[float] = Field(default_factory=list)


class LayoutSection(Section):
    inset: float = 0.0
    lift: int = 0
    aimed_at: list[float] = Field(default_factory=list)
    searched_on: str = ""
    route: list[RouteSection] = Field(default_factory=list)


# A file writes these kinds differently from an option, so they have advice of their own.
_FORMS: dict[type[Any], str] = {
    NumberByWall: "a number, pairs such as [[0, 70], [180, 60]], or a table by slope zone such "
    'as { Oxide = 60, "*" = 70 }',
    Point: "east and north, such as [5120, 7800]",
    Levels: "elevations, such as [1050, 1140], or [] for none",
    Sectors: "pairs of azimuths, such as [[300, 60], [170, 200]]",
}


def _declared_section(values: type[Any], **others: Any) -> type[Section]:
    """Make the section of the file that holds these declared settings, and any other keys."""
    keys: dict[str, Any] = {}
    for name, declared in settings_of(values).items():
        kind, default = declared.kind, declared.default
        stored = kind.stored
        if isinstance(kind, TonnesByPeriod | FactorsByPeriod | FactorsByProduct):
            stored = Annotated[stored, BeforeValidator(_as_list), _give(kind.expected)]
        elif isinstance(kind, Outlines):
            stored = Annotated[list[list[Pair]], _give(kind.expected)]
        elif type(kind) in _FORMS:
            stored = Annotated[stored, _give(_FORMS[type(kind)])]
        if default is None:
            stored |= None
        keys[name] = stored, list(default) if isinstance(default, tuple) else default
    return create_model(f"{values.__name__}Section", __base__=Section, **keys, **others)


def _as_list(given: Any) -> Any:
    return given if isinstance(given, list | dict) else [given]


if TYPE_CHECKING:  # A type checker cannot follow classes that are made as the program runs.
    LimitsSection: TypeAlias = Section
    PlanSection: TypeAlias = Section
    RiskSection: TypeAlias = Section
    RangesSection: TypeAlias = Section

    class DesignSection(Section):
        layout: LayoutSection | None = None

else:
    LimitsSection, PlanSection, RiskSection = map(_declared_section, (Limits, Plan, Risk))
    RangesSection = _declared_section(Ranges)
    DesignSection = _declared_section(Design, layout=(LayoutSection | None, None))


class ChosenShellSection(Section):
    number: int
    factor: float
    shells_by: ShellsBy = "revenue"
    is_final: bool = False
    cut: list[int] = Field(default_factory=list)


class ProductSection(Section):
    column: str
    grade_unit: GradeUnit
    price: Amount
    price_unit: PriceUnit
    selling_cost: Amount = 0.0


class ProcessSection(Section):
    name: str
    cost: Amount
    recovery: dict[str, Amount]


class OreFilterSection(Section):
    column: str
    values: Names


class EconomicsSection(Section):
    mining_cost: Amount
    product: list[ProductSection]
    process: list[ProcessSection]
    royalty: Amount = 0.0
    dilution: Amount = 0.0
    mining_recovery: Amount = 1.0
    depth_cost: Amount = 0.0
    reference_elevation: float | None = None
    bench_discount: float = 0.0
    ore_filter: OreFilterSection | None = None
    cost_unit: MassUnit = "t"


class ViewSection(Section):
    caption: str = ""
    azimuth: float = SavedView.azimuth
    plunge: float = SavedView.plunge
    focus: list[float] = Field(default_factory=list)
    height: float | None = None
    show: list[LayerName] = list(SavedView.show)
    colour: str | None = None
    cutoff: float | None = None
    walls: WallColouring = "rock"
    exaggeration: float = 1.0
    scenario: str | None = None
    stage: SeriesName = "shells"  # This key names the view's series of pits.
    shell: int | None = None
    section: Polygon = Field(default_factory=list)
    bench: float | None = None
    factor: float | None = None
    shells_by: ShellsBy = "revenue"
    cut: list[int] = Field(default_factory=list)
    ticked: list[list[float]] | None = None


class PresentationSection(Section):
    title: str = ""
    client: str = ""
    logo: str | None = None
    paper: Paper = "a4"
    view: list[ViewSection] = Field(default_factory=list)


class NamingSection(Section):
    currency: str = "$"
    product_names: Annotated[dict[str, str], _give('a table, such as { au_ppm = "Gold" }')] = {}
    metal_units: Annotated[dict[str, str], _give('a table, such as { au_ppm = "oz" }')] = {}


class ScenarioSection(Section):
    name: str = FIRST_SCENARIO
    slopes: SlopesSection = SlopesSection()
    pit: PitSection = PitSection()
    limits: LimitsSection = LimitsSection()
    plan: PlanSection = PlanSection()
    chosen_shell: list[ChosenShellSection] = Field(default_factory=list)
    risk: RiskSection = RiskSection()
    ranges: RangesSection = RangesSection()
    design: DesignSection = DesignSection()
    economics: EconomicsSection | None = None


class RunSection(Section):
    scenario: str
    kind: RunKind
    inputs: str


class StudyFile(ScenarioSection):
    version: int = VERSION
    model: ModelSection
    presentation: PresentationSection = PresentationSection()
    naming: NamingSection = NamingSection()
    scenario: list[ScenarioSection] = Field(default_factory=list)
    run: list[RunSection] = Field(default_factory=list)


def checked(name: str, tables: Mapping[str, Any]) -> StudyFile:
    """Validate the tables, or raise an ``InputError`` that names one bad key and its remedy."""
    try:
        return StudyFile.model_validate(tables)
    except ValidationError as error:
        # A mistyped key is also a missing one, and is the better clue.
        fault = min(error.errors(), key=lambda fault: fault["type"] != "extra_forbidden")
    *within, last = fault["loc"]
    key = "".join(f" {at + 1}" if isinstance(at, int) else f".{at}" for at in fault["loc"])[1:]
    if fault["type"] == "missing":
        raise InputError(f"{name}: {key} is missing. Add it.")
    if fault["type"] == "extra_forbidden":
        known = _keys(within)
        close = get_close_matches(str(last).lower(), known, n=1)
        remedy = f"Did you mean {close[0]}?" if close else f"Choose from {', '.join(known)}."
        raise InputError(f"{name}: there is no setting {key[:80]}. {remedy}")
    remedy = fault["msg"].removeprefix("Value error, ").replace("Input should be", "Give")
    if fault["type"] in ("model_type", "list_type"):
        remedy = "Check its brackets: [section], or [[section]] for one of several"
    raise InputError(f"{name}: {key} cannot be {repr(fault['input'])[:40]}. {remedy}.")


def _keys(within: list[int | str]) -> list[str]:
    names = [name for name in within if isinstance(name, str)]
    sections = {
        kind.__name__.removesuffix("Section").lower(): kind for kind in Section.__subclasses__()
    }
    return list((sections[names[-1].replace("_", "")] if names else StudyFile).model_fields)

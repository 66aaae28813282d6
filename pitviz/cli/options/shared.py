"""The options that solve, schedule, risk and design all take."""

from dataclasses import asdict, dataclass, field
from typing import Annotated, Any, TypeAlias

from cyclopts import Group, Parameter

from pitviz.api.options import Options
from pitviz.cli.options.declared import LIMITS, LimitOptions, RangeOptions
from pitviz.cli.options.model import MODEL, ModelOptions, Text, option
from pitviz.cli.options.pit import PitOptions
from pitviz.cli.options.presentation import PresentationOptions
from pitviz.model.pit_series import EXPORTED_SERIES

_SLOPES = Group("Slopes", sort_key=3)
_OUTPUT = Group("Output", sort_key=8)

Dips: TypeAlias = Annotated[
    Text,
    option(
        _SLOPES,
        "DIPS",
        "One dip, or azimuth:dip pairs such as 0:55,90:60,180:55, in degrees. Default: 45.",
        allow_leading_hyphen=True,
    ),
]
Tolerance: TypeAlias = Annotated[
    Text,
    option(
        _SLOPES,
        "E",
        "Degrees by which a wall may differ from its dip, or steeper,flatter such as 1,2. "
        "Default: 1.",
        allow_leading_hyphen=True,
    ),
]
Levels: TypeAlias = Annotated[
    Text, option(_SLOPES, "N", "Benches that the pattern spans. Default: 20.")
]
WithArray: TypeAlias = Annotated[
    bool, option(_OUTPUT, None, "Also print array A: the level from which each column is mined.")
]
AsJson: TypeAlias = Annotated[
    bool, option(_OUTPUT, None, "Print one JSON object, for scripts.", name="--json")
]


@Parameter(name="*")
@dataclass(kw_only=True)
class StudyOptions:
    settings: Annotated[
        Text,
        option(
            MODEL,
            "FILE",
            "A TOML file with any sections of a study, such as the economics. Options override it.",
        ),
    ] = None
    model: Annotated[
        Text, option(MODEL, "FILE", "Where a study's model now is, if it has moved.")
    ] = None
    scenario: Annotated[Text, option(MODEL, "NAME", "Which of a study's scenarios to run.")] = None
    reading: ModelOptions = field(default_factory=ModelOptions)
    missing: Annotated[
        Text,
        option(MODEL, "waste|air", "What fills unlisted cells under the ground. Default: waste."),
    ] = None
    slopes: Dips = None
    tolerance: Tolerance = None
    levels: Levels = None
    slope_column: Annotated[
        Text, option(_SLOPES, "COLUMN", "A dip for each block, in degrees.")
    ] = None
    audit: Annotated[
        bool | None,
        option(_SLOPES, None, "Also check the walls against the dips, over their full height."),
    ] = None
    pits: PitOptions = field(default_factory=PitOptions)
    limits: LimitOptions = field(default_factory=LimitOptions)
    ore_tonnage: Annotated[
        Text,
        option(LIMITS, "T", "Short for --tonnage T --tonnage-of ore.", allow_leading_hyphen=True),
    ] = None
    ranges: RangeOptions = field(default_factory=RangeOptions)

    def options(self, **more: Any) -> Options:
        names = ("slopes", "tolerance", "levels", "slope_column", "audit", "missing", "ore_tonnage")
        given = {name: getattr(self, name) for name in names}
        given |= asdict(self.pits) | {"ranges": asdict(self.ranges)} | more
        return Options(source=asdict(self.reading), limits=asdict(self.limits), **given)


@Parameter(name="*")
@dataclass(kw_only=True)
class OutputOptions:
    out: Annotated[
        list[str] | None,
        option(
            _OUTPUT,
            "FILE",
            "A .csv, .parquet, .xlsx, .dxf, .dtm, .str, .obj, .stl, .vtp, .omf, .pdf, .html, "
            ".png, .mp4, .gif, .glb or .pitviz file to write. Repeat it for each file.",
        ),
    ] = None
    surfaces: Annotated[
        Text,
        option(
            _OUTPUT,
            "LIST",
            f"Any of pit, bound, outer, {', '.join(EXPORTED_SERIES)}, design. "
            "Default: all that were found, or from pitviz design, the design alone.",
        ),
    ] = None
    smooth: Annotated[
        bool, option(_OUTPUT, None, "Surfaces run through the middle of the steps.")
    ] = False
    outlines: Annotated[
        bool, option(_OUTPUT, None, "Surfaces come with the outline of each bench.")
    ] = False
    shell: Annotated[
        Text,
        option(
            _OUTPUT,
            "N|final|pit",
            "The pit to export: a shell, counted from 1, the final pit, or the pit that was found. "
            "Default: the final pit in a report, a web page or a saved view, and else the pit.",
        ),
    ] = None
    as_json: AsJson = False
    shown: PresentationOptions = field(default_factory=PresentationOptions)

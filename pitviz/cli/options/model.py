"""The options that say how to read a model."""

from dataclasses import dataclass
from typing import Annotated, Any, TypeAlias

from cyclopts import Group, Parameter

MODEL = Group("Model", sort_key=1)
_COLUMNS = Group("Columns", sort_key=2)
_FILE = Group("Unusual files", sort_key=9)

# None means "not given". Values stay text until Options reads them, because cyclopts would round
# --levels 8.5 and take --edges none for not given.
Text: TypeAlias = str | None
Three: TypeAlias = tuple[str, str, str] | None


def option(group: Group, metavar: str | None, help: str, **more: Any) -> Parameter:
    return Parameter(group=group, metavar=metavar, help=help, **more)


BlockSize: TypeAlias = Annotated[
    Three,
    option(
        MODEL,
        "DX DY DZ",
        "Block lengths east, north and up. With sub-blocks, give those of the parent blocks. "
        "Default: what the file shows, or else 1 1 1.",
    ),
]


@Parameter(name="*")
@dataclass(kw_only=True)
class ModelOptions:
    grid: Annotated[
        Three, option(MODEL, "NX NY NZ", "Blocks east, north and up, for bare values.")
    ] = None
    block_size: BlockSize = None
    selectivity: Annotated[
        Text,
        option(MODEL, "sub-block|parent", "What is sent to one destination. Default: parent."),
    ] = None
    topography: Annotated[
        Text, option(MODEL, "FILE", "The ground: triangles, contours, points or a grid.")
    ] = None
    ground_level: Annotated[
        Text,
        option(MODEL, "Z", "Level ground, in place of a topography.", allow_leading_hyphen=True),
    ] = None
    pad: Annotated[Text, option(MODEL, "N", "Blocks of waste to add on each side.")] = None
    reblock: Annotated[
        Three, option(MODEL, "NX NY NZ", "Join this many blocks along each axis into one.")
    ] = None
    realisations: Annotated[
        Text, option(MODEL, "N", "Grids stacked in the file. The model is their mean.")
    ] = None
    drop_strays: Annotated[
        bool | None, option(MODEL, None, "Drop rows that are off the grid or far from it.")
    ] = None
    drop_duplicates: Annotated[
        bool | None, option(MODEL, None, "Keep the first row of a block that is repeated.")
    ] = None

    value: Annotated[
        list[str] | None,
        option(
            _COLUMNS,
            "COLUMN",
            "The block values, in place of economics. Repeat it for each destination.",
        ),
    ] = None
    value_per: Annotated[
        Text,
        option(
            _COLUMNS,
            "block|t|ton|m3|yd3",
            "What a value is of. Default: as its heading says, or block.",
        ),
    ] = None
    columns: Annotated[Text, option(_COLUMNS, "A,B,C", "Names for a file without a header.")] = None
    axes: Annotated[Text, option(_COLUMNS, "X,Y,Z", "The columns of centres or indices.")] = None
    sizes: Annotated[Text, option(_COLUMNS, "DX,DY,DZ", "The columns of each block's lengths.")] = (
        None
    )
    tonnes: Annotated[Text, option(_COLUMNS, "COLUMN", "The mass of each block.")] = None
    density: Annotated[
        Text, option(_COLUMNS, "COLUMN|T/M3", "The density, as a column or one number.")
    ] = None
    default_density: Annotated[
        Text, option(_COLUMNS, "T/M3", "The density of rows that have no tonnes or density.")
    ] = None
    rock: Annotated[Text, option(_COLUMNS, "COLUMN", "The rock types.")] = None
    under_ground: Annotated[
        Text, option(_COLUMNS, "COLUMN", "The percent or share of each block under the ground.")
    ] = None
    already_cut: Annotated[
        bool | None,
        option(
            _COLUMNS,
            None,
            "Whether tonnes and values already leave out the air in blocks that the ground cuts.",
            negative="--whole-blocks",
        ),
    ] = None

    part: Annotated[Text, option(_FILE, "NAME", "The sheet, or the OMF element.")] = None
    topography_part: Annotated[
        Text, option(_FILE, "A,B", "The topography's layers or elements.")
    ] = None
    encoding: Annotated[
        Text, option(_FILE, "NAME", "The text encoding, such as cp1251 or gbk.")
    ] = None
    decimal: Annotated[Text, option(_FILE, "point|comma", "The decimal mark.")] = None
    length_unit: Annotated[Text, option(_FILE, "m|ft", "The unit of the coordinates.")] = None
    mass_unit: Annotated[
        Text, option(_FILE, "t|ton", "The unit of mass: tonnes or short tons.")
    ] = None
    bearing: Annotated[
        Text,
        option(
            _FILE,
            "DEGREES",
            "The bearing of the grid's y axis, clockwise from north.",
            allow_leading_hyphen=True,
        ),
    ] = None
    z_down: Annotated[
        bool | None, option(_FILE, None, "Whether z is a depth.", negative="--z-up")
    ] = None

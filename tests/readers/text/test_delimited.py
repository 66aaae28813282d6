import tracemalloc

import pytest

from pitviz.model.grid import Grid
from pitviz.model.settings.source import Source
from pitviz.readers import read_model
from pitviz.support.errors import Cancelled, MissingSettingError
from tests.readers.helpers import read, refusal

# A grid of 2 × 2 × 2 with blocks of 10 × 20 × 5. Its cells are 0, 1, 2 and 5.
ROWS = ["105,210,2.5,-1", "115,210,2.5,7.5", "105,230,2.5,-3", "115,210,7.5,4"]
GRID = Grid((2, 2, 2), (10, 20, 5), (105, 210, 2.5))
VALUES = [-1, 7.5, -3, 4]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "m.csv"


def table(header="x,y,z,value", rows=ROWS):
    return "\n".join([header, *rows]) + "\n"


def with_column(name, cell):
    return table(f"x,y,z,value,{name}", [f"{row},{cell}" for row in ROWS])


def line_of_blocks(xs):
    return table(rows=[f"{x},{y},{z},1" for z in (5, 15) for y in (5, 15) for x in xs])


def test_centres_give_the_grid_the_cells_and_the_ground(path):
    model = read(path, table())
    assert model.grid == GRID
    assert model.cells.tolist() == [0, 1, 2, 5]
    assert model.values.tolist() == VALUES
    assert model.ground.tolist() == [[1, 2], [1, 0]]
    assert (model.tonnes, model.warnings, model.files) == (None, (), (path,))


@pytest.mark.parametrize(
    "header", ["XC,YC,ZC,EBV", "Easting,Northing,RL,Profit", "X (m),Y (m),Z (m),Block value ($)"]
)
def test_the_usual_names_are_found(path, header):
    model = read(path, table(header))
    assert (model.grid, model.values.tolist()) == (GRID, VALUES)


def test_a_file_without_a_header_asks_for_names_and_takes_them(path):
    with pytest.raises(MissingSettingError) as caught:
        read(path, "\n".join(ROWS))
    assert caught.value.setting == "columns"
    assert read(path, columns=("x", "y", "z", "value")).values.tolist() == VALUES
    assert "4 columns, but 3 names" in refusal(path, columns=("x", "y", "z"))


def test_an_unusual_value_column_is_asked_for_with_the_choices(path):
    with pytest.raises(MissingSettingError) as caught:
        read(path, table("x,y,z,Margin"))
    assert (caught.value.setting, caught.value.choices) == ("value", ("x", "y", "z", "Margin"))
    assert read(path, value="margin").value_column == "Margin"
    assert 'no column "nsr"' in refusal(path, value="nsr")


def test_indices_take_the_block_size_given_and_warn_without_one(path):
    text = table("ix,iy,iz,value", ["1,1,1,5", "3,2,1,6", "1,1,2,7"])
    model = read(path, text, block_size=(10, 20, 5))
    assert (model.grid.shape, model.grid.block_size) == ((3, 2, 2), (10, 20, 5))
    assert (model.cells.tolist(), model.warnings) == ([0, 5, 6], ())
    assert "assumed to be 1 × 1 × 1" in read(path).warnings[0]


def test_a_missing_plane_does_not_change_the_block_size(path):
    grid = read(path, line_of_blocks([5, 15, 25, 55, 65])).grid
    assert (grid.shape, grid.block_size) == ((7, 2, 2), (10, 10, 10))


def test_centres_rounded_in_print_stay_on_their_grid(path):
    model = read(path, line_of_blocks([f"{(i + 0.5) * 10 / 3:.2f}" for i in range(30)]))
    assert model.cells.tolist() == list(range(120))
    assert model.grid.block_size[0] == pytest.approx(10 / 3, abs=0.005)


@pytest.mark.parametrize(("name", "cell", "tonnes"), [("Tonnes", 900, 900), ("SG", 2.5, 2500)])
def test_tonnes_come_from_their_column_or_from_density(path, name, cell, tonnes):
    assert read(path, with_column(name, cell)).tonnes.tolist() == [tonnes] * 4


def test_a_density_in_kilograms_costs_the_tonnes_and_not_the_model(path):
    model = read(path, with_column("density", 2700))
    assert model.tonnes is None
    assert "t/m³" in model.warnings[0]


@pytest.mark.parametrize("separator", ["\t", ", ", " ; "])
def test_a_number_inside_a_label_does_not_make_spaces_the_separator(path, separator):
    text = table("Rock type,x,y,z,value", [f"Zone 2,{row}" for row in ROWS])
    model = read(path, text.replace(",", separator))
    assert (model.grid, model.columns["Rock type"].names) == (GRID, ("Zone 2",))


def test_codes_with_a_leading_zero_stay_text(path):
    assert read(path, with_column("zone", "007")).columns["zone"].names == ("007",)


def test_a_likely_code_for_no_value_is_pointed_out(path):
    rows = ["105,210,2.5,3", "115,210,2.5,-99", "105,230,7.5,-99"]
    (warning,) = read(path, table(rows=rows)).warnings
    assert "line 3: value = -99" in warning
    assert "2 of 3 rows" in warning
    assert read(path, table(rows=[*rows, "115,230,7.5,-40", "115,230,2.5,-8"])).warnings == ()


def test_a_rotation_in_the_title_is_pointed_out(path):
    assert "rotation" in read(path, "# azimuth: 30 degrees\n" + table()).warnings[0]
    assert read(path, "# azimuth: 0 degrees\n" + table()).warnings == ()


@pytest.mark.parametrize(
    ("row", "cause"),
    [
        ("115,230,2.5,lots", 'value is "lots", which is not a number'),
        ("115,north,2.5,1", 'y is "north", which is not a number'),
        ("115,230,2.5,NaN", "value is empty or NaN"),
        ("115,230,2.5,", "value is empty or NaN"),
        ("115,230,nan,1", "z is empty or NaN"),
        ("115,230,2.5,inf", "value is infinite"),
        ("115,230,2.5,1e30", "value = 1e+30 is too large"),
        ("115,230,2.5,(1500)", 'value is "(1500)", which is not a plain number'),
        ('115,230,2.5,"$1,500"', 'value is "$1,500", which is not a plain number'),
        ("115,210,2.5,9", "the block at x = 115, y = 210, z = 2.5 is a duplicate of line 3"),
        ("115,230,2.5", "the row has 3 cells, but the table has 4"),
        ("115,230,2.5,1,5", "the row has 5 cells, but the table has 4"),
        ('115,230,2.5,"1', 'a quote (") opens'),
        ("#115,230,2.5,1", '"#115,230,2.5,1" starts like a comment'),
    ],
)
def test_a_bad_row_is_refused_with_its_line_and_cause(path, row, cause):
    assert refusal(path, table(rows=[*ROWS, row])).startswith(f"m.csv, line 6: {cause}")


def test_line_numbers_count_titles_comments_and_blank_lines(path):
    text = "My mine\n\n" + table(rows=[*ROWS, "", "# checked", "115,230,2.5,?"])
    assert refusal(path, text).startswith("m.csv, line 10:")


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (table("x,y,bench,value"), "has no Z column"),
        (table("x,y,z,value/t"), "no column with a usual name for the block value"),
        (with_column("profit", 1), "more than one column that could be the block value"),
        (with_column("X", 1), 'two columns named "x"'),
        (table("x (m),y (m),z (ft),value"), "different units"),
        (with_column("ANGLE1", 30), "rotated"),
        (table("x,y,z,value,dx", ["5,5,5,1,10", "12.5,5,5,1,5"]), "sub-blocks"),
        (table("i,j,k,value", ["0,0,0,1", "0.5,0,0,1"]), "line 3: i = 0.5"),
        (line_of_blocks([5, 15, 25, 35]) + "28,5,5,1\n", "line 18: x = 28 is off the grid"),
        ("x;y;z;value\n5;5;5;1.234\n15;5;5;2\n", "decimals or for thousands"),
        ("x,y,z,value\n", "a header but no rows"),
        ("", "is empty"),
        (b"PK\x03\x04....", "spreadsheet"),
        (bytes(range(256)), "not a text file"),
        ("Kriged\n2\nAu\nCu\n1.5 0.2\n1.7 0.3\n", "GSLIB"),
    ],
)
def test_an_unusable_file_is_refused_by_name(path, content, cause):
    message = refusal(path, content)
    assert message.startswith("m.csv")
    assert cause in message


def test_settings_that_contradict_the_file_are_refused(path):
    assert "spans 2 × 2 × 2" in refusal(path, table(), grid=(1, 2, 2))
    assert "block size of 10" in refusal(path, line_of_blocks([0, 15, 30]), block_size=(10,) * 3)


def test_a_missing_file_and_a_folder_are_told_apart(path):
    assert "does not exist" in refusal(path)
    assert "is a folder" in refusal(path.parent)


def test_a_grid_too_large_is_refused_before_it_is_allocated(path):
    tracemalloc.start()
    try:
        message = refusal(path, table("i,j,k,value", ["0,0,0,1", "1,1,1,1", "999,999,999,1"]))
        _, peak = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert message.startswith("m.csv, line 4:")
    assert "1,000,000,000 cells" in message
    assert peak < 100e6  # bytes; the grid would take ten times that at one a cell


def test_reading_reports_its_progress_and_can_be_cancelled(path):
    path.write_text(table())
    shares = []
    read_model(Source(str(path)), lambda task, share: shares.append(share))
    assert (shares[0], shares[-1]) == (0, 1)

    def cancel_once_started(task, share):
        if share is None:
            raise Cancelled

    with pytest.raises(Cancelled):
        read_model(Source(str(path)), cancel_once_started)

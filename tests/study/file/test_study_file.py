"""The .pitviz file."""

import shutil
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import pitviz
from pitviz.export.study_file import save_study
from pitviz.model.settings.economics import ByRock, Economics, OreFilter, Process, Product
from pitviz.model.settings.limits import Limits
from pitviz.model.settings.plan import Plan
from pitviz.model.settings.presentation import Presentation, SavedView
from pitviz.model.settings.risk import Risk
from pitviz.model.settings.slopes import Slopes
from pitviz.model.settings.source import Source
from pitviz.model.settings.study import Study
from pitviz.study.file.linked_files import digests_of
from pitviz.study.file.loading import load_study

FIXTURES = Path(__file__).parents[1] / "fixtures"


@pytest.fixture
def study(tmp_path):
    return shutil.copytree(FIXTURES, tmp_path / "work") / "version-1.pitviz"


def test_a_version_1_study_opens_whole():
    """The fixture is never edited: every later release must open it."""
    recovery = ByRock((("oxide", 0.5), ("default", 0.9)))
    assert load_study(FIXTURES / "version-1.pitviz").study == Study(
        Source(
            str(FIXTURES / "model.csv"),
            grid=(1, 1, 4),
            block_size=(10, 10, 10),
            value="",
            axes=("X", "Y", "Z"),
            tonnes="T",
            density="SG",
            default_density=2.6,
            rock="lith",
            encoding="utf-8",
            decimal=",",
            length_unit="m",
            mass_unit="t",
            bearing=0,
            z_down=False,
            drop_strays=True,
            drop_duplicates=True,
            reblock=(1, 1, 1),
            topography=str(FIXTURES / "ground.xyz"),
        ),
        Slopes(((0, 55), (90, 60)), 1, 2, 12),
        missing="air",
        factors=(0.5, 0.75, 1, 1.25),
        bound=True,
        economics=Economics(
            "haul",
            (Product("Au", "g/t", 50, "g", 5),),
            (Process("Mill", 20, (("Au", recovery),)),),
            royalty=0.1,
            dilution=0.25,
            mining_recovery=0.8,
            depth_cost=0.1,
            reference_elevation=20,
            bench_discount=0.25,
            ore_filter=OreFilter("class", ("measured",)),
        ),
    )


def test_a_version_1_study_gives_its_pit():
    # A gram earns 0.8 × 0.9 × (45 − 5) = 28.8, and the ground halves the top block.
    by_bench = [-1 / 2, -2, 57.6 - 20 - 3.5, 115.2 - 20 - 5.5]
    solution = pitviz.solve(FIXTURES / "version-1.pitviz")
    assert solution.pit.value == pytest.approx(
        sum(1000 * v * 0.8**n for n, v in enumerate(by_bench))
    )
    assert not any("changed" in warning for warning in solution.warnings)


NAMES = st.text(st.characters(codec="utf-8"), max_size=8).map(lambda text: f"n{text}n")
THREE = st.tuples(*[st.integers(1, 500)] * 3)


def amounts(most):
    numbers = st.floats(0, most)
    table = st.lists(
        st.tuples(NAMES, numbers), min_size=1, max_size=3, unique_by=lambda r: r[0].casefold()
    )
    return numbers | NAMES | table.map(lambda rows: ByRock(tuple(rows)))


@st.composite
def economics(draw):
    several = st.lists(NAMES, min_size=1, max_size=3, unique_by=str.casefold)
    columns, money, share = draw(several), amounts(1e9), amounts(1)
    products = (st.builds(Product, st.just(c), price=money, selling_cost=money) for c in columns)
    recoveries = st.tuples(*(st.tuples(st.just(column), share) for column in columns))
    processes = (st.builds(Process, st.just(name), money, recoveries) for name in draw(several))
    return draw(
        st.builds(
            Economics,
            money,
            st.tuples(*products),
            st.tuples(*processes),
            share,
            share,
            share,
            money,
            st.none() | st.floats(-1e4, 1e4),
            st.floats(0, 1),
            st.none() | st.builds(OreFilter, NAMES, several.map(tuple)),
            st.sampled_from(["t", "ton"]),
        )
    )


OPTIONAL = {
    **dict.fromkeys(("grid", "reblock"), THREE),
    **dict.fromkeys(("value", "tonnes", "rock", "part", "topography_part"), NAMES | st.just("")),
    **dict.fromkeys(("z_down", "drop_strays", "drop_duplicates"), st.booleans()),
    "block_size": st.tuples(*[st.floats(0.01, 500)] * 3),
    "columns": st.lists(NAMES, max_size=4).map(tuple),
    "density": NAMES | st.floats(1, 9),
    "bearing": st.floats(-360, 360),
    "pad": st.integers(0, 99),
}
PAIRS = st.dictionaries(st.floats(0, 359), st.floats(10, 80), min_size=1, max_size=4)


@settings(max_examples=60)
@given(
    source=st.fixed_dictionaries({}, optional=OPTIONAL),
    slopes=st.builds(
        Slopes, PAIRS.map(lambda p: tuple(p.items())), *[st.floats(0, 9)] * 2, st.integers(1, 200)
    ),
    edges=st.sampled_from(["open", "closed"]),
    factors=st.lists(st.floats(0, 10), max_size=6).map(tuple) | st.just((0.3, 0.4, 0.5, 0.6)),
    economics=st.none() | economics(),
)
def test_any_study_comes_back_as_it_was_saved(tmp_path, source, slopes, edges, factors, economics):
    source = Source(str(tmp_path / "módels" / "a b.csv"), **source)
    study = Study(source, slopes, edges, factors=factors, economics=economics)
    save_study(study, {"path": "0" * 64}, tmp_path / "s.pitviz")
    assert load_study(tmp_path / "s.pitviz") == (study, {"path": "0" * 64})


def test_a_saved_study_has_relative_paths_and_hashes_and_moves_with_its_model(study, tmp_path):
    solution = pitviz.solve(study)
    solution.save(study.with_name("again.pitviz"))
    assert study.with_name("again.pitviz").read_text() == study.read_text()
    moved = study.parent.rename(tmp_path / "elsewhere") / "again.pitviz"
    assert pitviz.solve(moved).pit == solution.pit
    assert load_study(moved).digests == digests_of(load_study(moved).study.source)


def test_a_changed_model_is_reported(study):
    model = study.with_name("model.csv")
    model.write_text(model.read_text().replace("0,4", "0,5"))
    assert "model.csv has changed since version-1.pitviz" in pitviz.solve(study).warnings[0]


def test_a_moved_model_is_reported_and_found_beside_the_study(study):
    study.write_text(study.read_text().replace('"model.csv"', '"..\\\\old\\\\model.csv"'))
    assert "has moved" in pitviz.solve(study).warnings[0]
    study.with_name("model.csv").unlink()
    with pytest.raises(pitviz.InputError, match="no longer at"):
        pitviz.solve(study)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("version = 1", "version = 2\nzones = 3", "newer pitviz"),
        ("version = 1", "", "no version line"),
        ("levels = 12", "levels = ", "line 30"),
        ("levels = 12", "levels = 1.5", "slopes.levels"),
        ("[[0.0, 55.0]", "[[0.0, 90.0]", "dip of 90"),
    ],
)
def test_a_study_that_cannot_be_used_is_refused_untouched(study, old, new, cause):
    study.write_text(text := study.read_text().replace(old, new))
    with pytest.raises(pitviz.InputError, match=cause):
        pitviz.solve(study)
    assert study.read_text() == text


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_a_study_saved_by_notepad_opens(study, encoding):
    expected = load_study(study)
    study.write_text(study.read_text(), encoding=encoding, newline="\r\n")
    assert load_study(study) == expected


def test_a_save_that_fails_leaves_the_old_study(study, monkeypatch):
    before, (saved, digests) = sorted(study.parent.iterdir()), load_study(study)

    def full_disk(path, text, **_):
        path.write_bytes(text[:20].encode())
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_text", full_disk)
    with pytest.raises(pitviz.InputError, match="No space"):
        save_study(saved, digests, study)
    assert (sorted(study.parent.iterdir()), load_study(study).study) == (before, saved)


def test_a_released_study_with_a_plan_and_views_opens_whole():
    folder = FIXTURES
    study = load_study(folder / "plans-and-views.pitviz").study
    assert (study.solver, study.limits) == ("bk", Limits(tonnage=5e6, floor=-100))
    assert study.plan == Plan(0.08, "middle", (2e6, 3e6), pushbacks=(1,))
    assert study.risk == Risk(prices=(0.8, 1.2), weight=0.5)
    view = SavedView(
        "Cut", 20, 30, (1, 2, 3), 50, ("pit", "light"), shell=1, section=((0, 0), (9, 9))
    )
    logo = str(folder / "logo.png")
    assert study.presentation == Presentation("North", "A & B", logo, "letter", (view,))

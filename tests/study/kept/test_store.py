"""The store of runs: what it keeps, and that a fault in it costs nothing else."""

import json
import pickle
import shutil
from dataclasses import replace
from io import BytesIO
from pathlib import Path
from zipfile import ZipFile

import numpy as np
import pytest

import pitviz
from pitviz.cli import main
from pitviz.study.kept import runs as runs_module
from pitviz.study.kept import store
from pitviz.study.kept.packing import fingerprint, pack, unpack
from pitviz.study.kept.runs import KeptRun, KeptRuns
from pitviz.study.kept.store import load_runs, save_runs, store_of
from tests.study.kept.studies import write_study


@pytest.fixture(scope="module")
def made(tmp_path_factory):
    first = write_study(tmp_path_factory.mktemp("made"))
    second, both = first.with_name("second.pitviz"), first.with_name("both.pitviz")
    assert main(["schedule", str(first), "--out", str(second)]) == 0
    assert main(["risk", str(second), "--frontier", "--out", str(both)]) == 0
    return both


@pytest.fixture
def study(made, tmp_path):
    return shutil.copytree(made.parent, tmp_path / "copy") / made.name


def rewrite(path, change):
    """Write the store again, with each member's bytes passed through ``change``."""
    with ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    with ZipFile(path, "w") as archive:
        for name, data in members.items():
            archive.writestr(name, change(name, data))


def with_a_pickle(name, data):
    file = BytesIO()
    np.savez(file, np.array([pickle.dumps], dtype=object))
    return file.getvalue() if name.endswith(".npz") else data


def with_another_number(name, data):
    if not name.endswith(".npz"):
        return data
    text, first, *rest = np.load(BytesIO(data)).values()
    np.savez(file := BytesIO(), text, first + 1, *rest)
    return file.getvalue()


FAULTS = {
    "missing": (lambda path: path.unlink(), "is missing"),
    "empty": (lambda path: path.write_bytes(b""), "is damaged"),
    "cut off": (lambda path: path.write_bytes(path.read_bytes()[:-200]), "is damaged"),
    "a table": (lambda path: path.write_text("x,y,z\n1,2,3\n"), "is damaged"),
    "a pickle": (lambda path: rewrite(path, with_a_pickle), "is damaged"),
    "edited": (lambda path: rewrite(path, with_another_number), "is damaged"),
    "another release": (
        lambda path: rewrite(path, lambda name, data: b"99" if name.endswith("txt") else data),
        "another release",
    ),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_a_bad_store_costs_only_the_runs_and_one_sentence(study, fault):
    whole = pitviz.solve(study).to_dict()
    spoil, cause = FAULTS[fault]
    spoil(store_of(study))
    found = pitviz.solve(study).to_dict()
    (sentence,) = set(found["warnings"]) - set(whole["warnings"])
    assert cause in sentence and sentence.startswith("both.pitviz-runs ")
    assert sentence.endswith("the risk run of Base and the schedule of Base must be run again.")
    assert set(whole) - set(found) == {"schedule", "risk"}
    assert (found["pit"], found["plan"]) == (whole["pit"], whole["plan"])


def test_the_store_of_another_study_gives_only_the_runs_that_fit(study):
    shutil.copy(study.with_name("second.pitviz-runs"), store_of(study))
    found = pitviz.solve(study).to_dict()
    assert "schedule" in found and "risk" not in found
    assert "another study, so the risk run of Base must be run again." in found["warnings"][-1]


def test_no_damaged_byte_gives_another_run(study):
    whole, rng = store_of(study).read_bytes(), np.random.default_rng(0)
    true = {key: fingerprint(run) for key, run in load_runs(study).by_key.items()}
    losses = set()
    for at in rng.choice(len(whole), 150, replace=False).tolist():
        damaged = bytearray(whole)
        damaged[at] ^= int(rng.integers(1, 256))
        store_of(study).write_bytes(damaged)
        runs = load_runs(study)
        assert all(fingerprint(run) == true[key] for key, run in runs.by_key.items())
        assert bool(runs.fault) == (len(runs.by_key) < 2)
        losses.add(2 - len(runs.by_key))
    assert 1 in losses  # Damage to one run spares the other.


def test_only_the_classes_of_a_run_are_made():
    packed = pack(KeptRuns())
    assert unpack(packed, KeptRuns).latest == {}
    with pytest.raises(KeyError, match="KeptRuns"):
        unpack(packed, KeptRun)


def test_equal_values_have_one_fingerprint():
    assert fingerprint((1, -0.0, np.float64(2))) == fingerprint((1.0, 0, 2))
    others = ((1, 2), (2, 1), ("1", 2), ((1,), 2), (True, 2), np.array([1, 2]), np.array([[1, 2]]))
    assert len(set(map(fingerprint, others))) == len(others)


def test_a_store_that_cannot_be_written_does_not_cost_the_study(study, capsys):
    target = study.with_name("new.pitviz")
    store_of(target).mkdir()
    assert main(["solve", str(study), "--capital", "123", "--out", str(target), "--json"]) == 0
    said = json.loads(capsys.readouterr().out)["warnings"][-1]
    assert said.startswith("new.pitviz was saved, but not the risk run of Base and the schedule")
    assert "capital = 123" in target.read_text()
    with pytest.warns(UserWarning, match="was saved, but not"):
        pitviz.solve(study).save(target)


def test_a_run_that_is_too_large_is_left_out_and_named(study, monkeypatch):
    runs = load_runs(study)
    small, _ = sorted(runs.by_key.values(), key=lambda run: run.size)
    with monkeypatch.context() as patch:
        patch.setattr(store, "MAX_KEPT_BYTES", small.size)
        assert "but not the risk run of Base: a study keeps at most" in save_runs(runs, study)
    assert list(load_runs(study).by_key) == [small.key]


def test_the_oldest_spares_are_forgotten_and_no_scenario_loses_its_run(made, monkeypatch):
    monkeypatch.setattr(runs_module, "MAX_SPARE_RUNS", 2)
    run = next(iter(load_runs(made).by_key.values()))
    runs = KeptRuns().adding(replace(run, key="steep"), "Steep")
    for key in "abcde":
        runs = runs.adding(replace(run, key=key), "Base")
    assert list(runs.by_key) == ["steep", "c", "d", "e"]
    monkeypatch.setattr(runs_module, "MAX_SPARE_BYTES", 0)
    assert list(runs.adding(replace(run, key="f"), "Base").by_key) == ["steep", "e", "f"]


def test_runs_that_were_saved_in_the_first_format_still_open():
    """The figures are those that were printed when the fixture was saved. Never make it anew."""
    saved = Path(__file__).parents[1] / "fixtures" / "kept-runs" / "kept-runs.pitviz"
    found = pitviz.solve(saved).to_dict()
    assert [period["blocks"] for period in found["schedule"]["periods"]] == [26, 37, 18, 18, 1]
    figures = found["schedule"]["npv_after_costs"], found["risk"]["mean"]
    assert figures == pytest.approx((2_686_298.05, 5_071_809.6))


def test_the_risk_command_keeps_a_schedule_though_the_cvar_pit_is_another(tmp_path, capsys):
    first = write_study(tmp_path, risk={"prices": [0.1, 1.0], "weight": 1})
    first.write_text(first.read_text().replace("final_shell = 3\n", ""))
    second = first.with_name("second.pitviz")
    assert main(["schedule", str(first), "--out", str(second), "--json"]) == 0
    before = json.loads(capsys.readouterr().out)
    assert main(["risk", str(second), "--json"]) == 0
    after = json.loads(capsys.readouterr().out)
    assert after["pit"]["blocks"] < before["pit"]["blocks"]
    assert (after["schedule"], after["final_pit"]) == (before["schedule"], before["final_pit"])

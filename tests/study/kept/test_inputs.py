"""A kept run is used exactly when all that it depends on is the same."""

from dataclasses import fields, replace

import numpy as np
import pytest

from pitviz.api.options import Options
from pitviz.api.solving import prepare
from pitviz.model.settings.pit_design import Design, Layout
from pitviz.model.settings.plan import Plan
from pitviz.model.settings.presentation import Presentation
from pitviz.study.file.linked_files import digests_of
from pitviz.study.kept.inputs import have_same_inputs, key_of
from pitviz.support.progress import silent
from tests import deposit
from tests.study.kept.studies import write_study

# Every setting of the plan is here, with a value other than the study's.
OTHER_PLAN = {
    "discount_rate": 0.07,
    "cash_at": "middle",
    "mining_capacity": (80_000,),
    "processing_capacity": (45_000, 46_000),
    "waste_capacity": (50_000,),
    "fixed_cost": 3.0,
    "capital": 5.0,
    "period_price_factors": (("", (1.1,)),),
    "period_mining_factors": (1.1,),
    "period_processing_factors": (1.1,),
    "period_fixed_factors": (1.1,),
    "final_shell": 2,
    "pushbacks": (2,),
    "pushback_count": 2,
    "min_pushback_tonnage": 1.0,
    "min_mining_width": 10.0,
    "min_feed": (1000,),
    "periods": 9,
    "follow_pushbacks": False,
    "max_benches": 2,
    "aggregate": 2,
    "time_limit": 9.0,
}


def solved(path):
    return prepare(str(path), None, Options()).run()


def key(result, kind="schedule", **changes):
    result = replace(result, study=replace(result.study, **changes))
    return key_of(kind, result, digests_of(result.study.source), silent)


@pytest.fixture(scope="module")
def base(tmp_path_factory):
    return solved(write_study(tmp_path_factory.mktemp("base")))


def test_only_the_capital_and_the_fixed_costs_of_a_plan_leave_its_schedule(base):
    assert set(OTHER_PLAN) <= {field.name for field in fields(Plan)}
    plans = {name: replace(base.study.plan, **{name: new}) for name, new in OTHER_PLAN.items()}
    same = {name for name, plan in plans.items() if key(base, plan=plan) == key(base)}
    assert same == {"capital", "fixed_cost", "period_fixed_factors"}


def test_names_looks_checks_and_the_design_leave_both_runs(base):
    changes = {"name": "Other", "presentation": Presentation(title="A"), "audit": True}
    changes |= {"design": Design(ramp_width=31.0), "layout": Layout(inset=4.0)}
    for kind in ("schedule", "risk"):
        assert key(base, kind, **changes, bound=True, others=(base.study,)) == key(base, kind)
    risk = replace(base.study.risk, prices=(0.5, 1))
    assert key(base, risk=risk) == key(base)
    assert not have_same_inputs(key(base, "risk", risk=risk), key(base, "risk"))


def test_followed_pushbacks_count_by_their_cells(base):
    """A proposal can change with the fixed cost, which is itself no input."""
    planned = base.pushback_plan
    as_one = planned.pushbacks._replace(numbers=np.minimum(planned.pushbacks.numbers, 1))
    other = replace(base, pushback_plan=replace(planned, pushbacks=as_one))
    free = replace(base.study.plan, follow_pushbacks=False)
    assert key(other) != key(base)
    assert key(other, plan=free) == key(base, plan=free)


@pytest.mark.parametrize("kind", ["schedule", "risk"])
def test_files_count_by_their_contents_and_not_by_their_place(base, tmp_path, kind):
    study = write_study(tmp_path / "moved")
    assert key(solved(study), kind) == key(base, kind)
    # Neither edit changes the pit, so only the files' digests can tell.
    for name, old, new in (("gold.csv", "Oxide", "Cap"), ("ground.xyz", "511991", "511990")):
        file = write_study(tmp_path / name).with_name(name)
        file.write_text(file.read_text().replace(old, new))
        edited = solved(file.with_name("study.pitviz"))
        assert edited.pit == base.pit
        assert not have_same_inputs(key(edited, kind), key(base, kind))


def test_a_realisation_counts_by_its_contents(base, tmp_path):
    def risk_key(file):
        return key(base, "risk", risk=replace(base.study.risk, files=(str(file),)))

    one, copy = deposit.write(tmp_path / "one.csv"), deposit.write(tmp_path / "copy.csv")
    before = risk_key(one)
    assert risk_key(copy) == before
    one.write_text(one.read_text().replace("2.5", "2.65"))
    assert not have_same_inputs(risk_key(one), before)
    assert not have_same_inputs(risk_key(tmp_path / "gone.csv"), before)

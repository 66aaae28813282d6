"""The grade from which a process is best, against the destinations of a ladder of grades."""

from dataclasses import replace

import numpy as np
import pytest

from pitviz.model.settings.economics import Economics, Process, Product
from pitviz.valuation.cutoffs import cutoff_grades
from pitviz.valuation.pricing import price_cells
from tests.optimize.models import grid_model

GRADES = np.arange(1, 20_000) / 1000 + 1e-5


@pytest.mark.parametrize("seed", range(12))
def test_a_process_starts_where_the_destination_changes(seed):
    random = np.random.default_rng(seed)
    shape = (1, 1, len(GRADES))
    model = replace(grid_model(np.zeros(shape), Au=GRADES), tonnes=np.ones(len(GRADES)))
    costs, shares = random.choice([3.0, 7.0, 19.0], 4), random.choice([0.35, 0.6, 0.93], 4)
    processes = tuple(
        Process(f"P{at}", float(costs[at]), (("Au", float(shares[at])),)) for at in range(4)
    )
    economics = Economics(2.0, (Product("Au", "g/t", 47.0, "g"),), processes, dilution=0.1)
    sent = price_cells(model, economics, "waste").destinations
    firsts = [next(iter(GRADES[sent == number]), None) for number in range(1, 5)]
    starts = [cutoff.starts_at for cutoff in cutoff_grades(model, economics)]
    assert starts == pytest.approx(firsts, abs=1e-3)

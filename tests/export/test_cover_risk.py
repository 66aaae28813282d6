"""The chance of a loss that a report's first page gives."""

from pitviz.api.options import Options
from pitviz.api.solving import prepare
from pitviz.study.stages.risk import assessed
from pitviz.support.progress import silent
from pitviz.views.text.risk_summary import headline_facts
from tests.study.kept.studies import write_study


def test_the_first_page_counts_the_fixed_costs_in_the_chance_of_a_loss(tmp_path):
    # Both outcomes repay the capital, and neither repays a fixed cost of $9 million a period.
    study = write_study(tmp_path, plan={"fixed_cost": 9e6}, risk={"prices": [1.0, 1.7]})
    result = assessed(prepare(str(study), None, Options()).run(), silent, False, None)
    assert result.risk_result.spread(result.risk_result.final.outcomes).chance_of_loss == 0
    assert "Chance of loss 100 % over 2 outcomes" in headline_facts(result)[0][1]

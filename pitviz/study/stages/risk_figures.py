"""The quick part of the risk: what its slow run depends on, and that run under new settings."""

from dataclasses import replace

from pitviz.study.result import Result
from pitviz.study.risk_result import RiskResult


def risk_inputs(result: Result) -> object:
    """Return all the settings that the slow run depends on, apart from the model's source.

    The plan is not among them. The contents of any realisation files are for the caller to watch.
    """
    study = result.study
    shells = study.factors, study.shells_by, study.every_shell, study.split_gaps
    return study.problem, study.limits, study.solver, shells, study.risk


def risk_under(result: Result, kept: RiskResult) -> RiskResult:
    """Return a run that had the same inputs, as it reads under the result's present settings."""
    return replace(kept, settings=result.study.risk)

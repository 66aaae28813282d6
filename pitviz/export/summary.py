"""A result as the JSON object of the command line. Every key is a promise to scripts."""

from typing import Any

from pitviz.optimize.pattern import Pattern
from pitviz.study.figures import Figures
from pitviz.study.result import Result


def summarize(result: Result) -> dict[str, Any]:
    """Plain Python values only, so that ``json`` can write them."""
    summary: dict[str, Any] = {
        "model": summarize_model(result),
        "pattern": None if result.pattern is None else summarize_pattern(result.pattern),
        "pit": {**_contents(result.pit), "proven_optimal": bool(result.proven)},
    }
    if result.bound is not None:
        summary["bound"] = {
            "cells": result.bound.cells,
            "reduction_percent": result.bound.reduction_percent,
            "tightness_percent": result.bound.tightness_percent,
        }
    shells = () if result.shells is None else result.shells.figures
    summary["shells"] = [{"factor": shell.factor, **_contents(shell)} for shell in shells]
    summary["seconds"] = {clock: result.seconds[clock] for clock in ("read", "solve")}
    summary["warnings"] = list(result.warnings)
    return summary


def summarize_model(result: Result) -> dict[str, Any]:
    model = result.model
    is_rock = result.values.rock[model.cells]
    return {
        "shape": [int(count) for count in model.grid.shape],
        "block_size": [float(size) for size in model.grid.block_size],
        "blocks": int(is_rock.sum()),
        "tonnes": result.values.listed_tonnes,
        "gaps": len(result.values.gaps),
        "synthetic": model.synthetic,
    }


def summarize_pattern(pattern: Pattern) -> dict[str, Any]:
    return {
        "arcs": pattern.arcs,
        "max_level": pattern.max_level,
        "offsets": pattern.offsets.tolist(),
    }


def _contents(figures: Figures) -> dict[str, Any]:
    return {
        "value": figures.value,
        "blocks": figures.blocks,
        "cells": figures.cells,
        "tonnes": figures.tonnes,
    }

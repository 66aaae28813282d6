"""What the optimal pit is worth when one setting moves and the pit is found again."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from pitviz.model.block_model import BlockModel, Column
from pitviz.model.settings.economics import Amount, ByRock
from pitviz.model.settings.slopes import Pairs
from pitviz.model.settings.study import SolverName, Study
from pitviz.study.runner import Runner
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.valuation.per_block_inputs import numbers_named
from pitviz.valuation.pit_totals import Figures

DIP = "Dip"
_DEGREES = tuple(range(-5, 6))
_PERCENTS = (-20, -10, 0, 10, 20)


class Trial(NamedTuple):
    """The pit that results from one change to one setting."""

    setting: str
    change: int  # degrees for the dip, and per cent for the other settings
    pit: Figures


class _Variant:
    """A model and a study with one setting changed. A column is changed in a copy of it."""

    def __init__(self, model: BlockModel, study: Study) -> None:
        self.model, self.study = model, study

    def column(self, name: str, move: Callable[[FloatArray], FloatArray]) -> str:
        moved = f"{name} (varied {len(self.model.columns)})"

        def columns(model: BlockModel) -> dict[str, Column]:
            return {**model.columns, moved: move(numbers_named(model, name, "the sensitivity"))}

        if self.model.parcels is not None:
            self.model = self.model.with_parcels(columns=columns(self.model.by_parcel))
        self.model = replace(self.model, columns=columns(self.model))
        return moved

    def values(self, sign: int, by: float) -> None:
        """Scale the values of the ore, if the sign is 1, or else those of the waste."""
        model, parcels = self.model, self.model.by_parcel
        worth = parcels.values
        if model.parcels is not None and model.selectivity == "parent":
            worth = model.values[model.parcels.blocks]
        scale = np.where(worth * sign > 0, by, 1.0)
        moved = {name: scale * np.asarray(parcels.columns[name]) for name in model.value_columns}
        self.model = model.with_parcels(columns={**parcels.columns, **moved})

    def scaled(self, amount: Amount, by: float) -> Amount:
        if isinstance(amount, ByRock):
            return ByRock(tuple((rock, number * by) for rock, number in amount.numbers))
        return self.column(amount, lambda x: x * by) if isinstance(amount, str) else amount * by

    def dip(self, degrees: int) -> None:
        def moved(pairs: Pairs) -> Pairs:
            return tuple((azimuth, dip + degrees) for azimuth, dip in pairs)

        slopes = self.study.slopes
        zones = tuple(replace(zone, pairs=moved(zone.pairs)) for zone in slopes.zones)
        column = slopes.column and self.column(slopes.column, lambda dips: dips + degrees)
        slopes = replace(slopes, pairs=moved(slopes.pairs), zones=zones, column=column)
        self.study = replace(self.study, slopes=slopes)

    def money(self, setting: str, by: float) -> None:
        economics = self.study.economics
        if economics is None:
            self.values(1 if setting == "Ore's value" else -1, by)
            return
        if setting == "Price":
            products = (replace(p, price=self.scaled(p.price, by)) for p in economics.products)
            economics = replace(economics, products=tuple(products))
        elif setting == "Process cost":
            processes = (replace(p, cost=self.scaled(p.cost, by)) for p in economics.processes)
            economics = replace(economics, processes=tuple(processes))
        else:
            mining, depth = (
                self.scaled(c, by) for c in (economics.mining_cost, economics.depth_cost)
            )
            economics = replace(economics, mining_cost=mining, depth_cost=depth)
        self.study = replace(self.study, economics=economics)


def trial_solver(study: Study) -> SolverName:
    """Every exact solver gives the same pits, so the fastest takes the place of any other."""
    return "dp" if study.solver == "dp" else "pseudoflow"


def sensitivity(model: BlockModel, study: Study, progress: Progress) -> Iterator[Trial]:
    """Yield a trial for each change to the dips, the prices and the costs.

    A change that makes a setting impossible, such as a dip of 90°, is left out.
    """
    study = replace(
        study,
        factors=(),
        bound=False,
        audit=False,
        others=(),
        shells_by="revenue",
        every_shell=False,
        split_gaps=False,
        solver=trial_solver(study),
    )
    settings = ["Price", "Mining cost", "Process cost"]
    if study.economics is None:
        settings = ["Ore's value", "Waste's cost"]
    trials = [(DIP, degrees) for degrees in _DEGREES if model.graph is None]
    trials += [(setting, percent) for setting in settings for percent in _PERCENTS]
    runner = Runner.holding(model)
    base = next(runner.results(study, progress)).pit
    for done, (setting, change) in enumerate(trials):

        def report(task: str, share: float | None, done: int = done) -> None:
            progress("Testing the sensitivity", done / len(trials))

        if not change:
            yield Trial(setting, change, base)
            continue
        variant = _Variant(model, study)
        try:
            if setting == DIP:
                variant.dip(change)
            else:
                variant.money(setting, 1 + change / 100)
            used = runner if variant.model is model else Runner.holding(variant.model)
            yield Trial(setting, change, next(used.results(variant.study, report)).pit)
        except InputError:
            continue

"""The realisations of a study, one at a time."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from fnmatch import fnmatchcase
from functools import partial

import numpy as np

from pitviz.model.block_model import AIR_ROW, BlockModel
from pitviz.model.caveats import Caveat, GoTo, caution, remark
from pitviz.model.settings.study import Study
from pitviz.planning.risk.outcomes import Realisations
from pitviz.planning.risk.realisation import Realisation, Sales, Valuation, units_of
from pitviz.planning.risk.synthetic_realisations import Noise
from pitviz.readers import read_model, read_stack
from pitviz.readers.columns.rates import with_rates
from pitviz.study.result import Result
from pitviz.study.stages.pit import values_of
from pitviz.support.errors import InputError
from pitviz.support.progress import Progress
from pitviz.support.stage_cache import StageCache
from pitviz.valuation.column_values import dump_columns
from pitviz.valuation.per_block_inputs import block_location, full_name, numbers_named

_BLOCKS = 10  # Noise is correlated over this many blocks, unless a range is given.


def realisations_of(result: Result, progress: Progress) -> Realisations:
    """Return the realisations from columns, files, noise or a stack; or else the model alone."""
    model, study, risk = result.model, result.study, result.study.risk
    if risk.needs_economics and study.economics is None:
        raise InputError(
            f"{model.name} is valued by a column, which has no prices or costs to vary. Price the "
            "blocks from their grades, or give revenue factors (--prices)."
        )

    def valued(models: Callable[[], Iterator[BlockModel]], count: int) -> Realisations:
        def each() -> Iterator[Realisation]:
            for own in models():
                sales = partial(_sales, own, study, progress)
                yield Realisation(Valuation(values_of(own, study, progress), sales), own.ground)

        return Realisations(count, each)

    if risk.columns:
        names = _matching(model, risk.columns)
        found = valued(lambda: (_with_column(result, name) for name in names), len(names))
        return found._replace(notes=_notes_on_values(result, names))
    if risk.files:
        return valued(
            lambda: (_from_file(result, path, progress) for path in risk.files), len(risk.files)
        )
    base = Realisation(
        Valuation(result.values, partial(_sales, model, study, progress)), model.ground
    )
    if risk.noise:
        if not model.located:
            raise InputError(f"{model.name} has no coordinates, so noise cannot be laid over it.")
        reach = risk.noise_range or _BLOCKS * max(model.grid.block_size[:2])
        noise = Noise(model.grid, risk.noise, reach, risk.seed)
        note = remark(
            "Realisations are assumed",
            f"The realisations are an assumption, not a simulation: each block's revenue varies by "
            f"{100 * risk.noise:g} %, correlated over {reach:g} {model.grid.unit}.",
            GoTo("risk.noise"),
        )
        return Realisations(
            risk.noise_count,
            lambda: (base._replace(noise=noise.logs(n)) for n in range(risk.noise_count)),
            (note,),
        )
    if study.source.realisations:
        needs_value = study.economics is None
        return valued(
            lambda: read_stack(study.source, progress, needs_value), study.source.realisations
        )
    if not (risk.prices or risk.price_spread or risk.needs_economics):
        raise InputError(
            "Nothing is uncertain yet. Give realisations, noise, prices or costs; "
            "see pitviz risk --help."
        )
    return Realisations(1, lambda: iter([base]))


def _sales(model: BlockModel, study: Study, progress: Progress) -> Sales:
    """Return each product's sales: the revenue if it alone were sold, at no selling cost."""
    economics, kept, sales = study.economics, StageCache(), []
    assert economics is not None
    for sold in economics.products:
        products = tuple(
            replace(product, price=product.price if product is sold else 0.0, selling_cost=0.0)
            for product in economics.products
        )
        alone = replace(study, economics=replace(economics, products=products))
        margins = values_of(model, alone, progress, kept).margins
        assert margins is not None
        sales.append(units_of(margins).revenues)
    return sales


def _matching(model: BlockModel, patterns: tuple[str, ...]) -> list[str]:
    names = []
    for pattern in patterns:
        found = [name for name in model.columns if fnmatchcase(name.casefold(), pattern.casefold())]
        names += found if "*" in pattern and found else [full_name(model, pattern, "a realisation")]
    return list(dict.fromkeys(names))


def _with_column(result: Result, name: str) -> BlockModel:
    """Return the model with this column as its values, or as the grade that varies."""
    model, study = result.model, result.study
    parcels = model.by_parcel
    numbers = numbers_named(parcels, name, "a realisation")
    if study.economics is None:
        if not (is_finite := np.isfinite(numbers)).all():
            place = block_location(parcels, int(is_finite.argmin()))
            raise InputError(
                f"{model.name}: the realisation {name} has no value in {place}. Give it one."
            )
        others = tuple(own for own in model.value_columns if own not in (name, _varied(model)))
        return with_rates(
            replace(model, value_column=name, more_values=others), study.source, {name: name}
        )
    products = [
        full_name(model, product.column, "a product") for product in study.economics.products
    ]
    varied = full_name(model, study.risk.product or products[0], "the product that varies")
    if varied not in products:
        raise InputError(f"{varied} is not a product. The products are {', '.join(products)}.")
    return model.with_parcels(columns={**parcels.columns, varied: numbers})


def _varied(model: BlockModel) -> str | None:
    """Return the value column that realisations stand for: the first that is not a dump."""
    dumps = dump_columns(model)
    return next((name for name in model.value_columns if name not in dumps), None)


def _notes_on_values(result: Result, names: list[str]) -> tuple[Caveat, ...]:
    model, notes = result.model, []
    if result.study.economics is not None or (varied := _varied(model)) is None:
        return ()
    if model.more_values:
        notes.append(
            remark(
                "Only one value varies",
                f"Each realisation stands for {varied}, and the other values do not vary.",
            )
        )
    if varied in model.rates and names[0] not in _with_column(result, names[0]).rates:
        notes.append(
            caution(
                "Realisations' unit in doubt",
                f"The realisations were taken for the values of whole blocks, unlike {varied}. If "
                "they are alike, say what they are of (--value-per).",
                GoTo("source.value_per"),
            )
        )
    return tuple(notes)


def _from_file(result: Result, path: str, progress: Progress) -> BlockModel:
    """Read a realisation, and refuse it unless it lies on the model's grid."""
    source, grid = result.study.source, result.model.grid
    other = read_model(
        replace(source, path=path, realisations=None), progress, result.study.economics is None
    )
    remedy = "Export them on one grid."
    if _lists_air(other) and other.grid.shape[2] < grid.shape[2]:  # Its top benches were all air.
        other = replace(
            other, grid=replace(other.grid, shape=(*other.grid.shape[:2], grid.shape[2]))
        )
    if _lists_air(other) or _lists_air(result.model):
        remedy = "If they differ only in their air, give the files' whole grid with --grid."
    near = 1e-3 * min(grid.block_size)
    for what, ours, theirs, slack in (
        ("a grid of", grid.shape, other.grid.shape, 0),
        ("blocks of", grid.block_size, other.grid.block_size, near / max(grid.shape)),
        ("its first block at", grid.origin, other.grid.origin, near),
        ("a bearing of", (grid.bearing,), (other.grid.bearing,), 1e-3),
    ):
        if not np.allclose(ours, theirs, 0, slack):
            own, given = (
                ", ".join(f"{number:.10g}" for number in numbers) for numbers in (ours, theirs)
            )
            raise InputError(
                f"The realisation {other.name} has {what} {given}, but {result.model.name} has "
                f"{own}. {remedy}"
            )
    if result.model.graph is not None and len(np.setxor1d(result.model.cells, other.cells)):
        raise InputError(
            f"The realisation {other.name} lists other blocks than {result.model.name}, whose "
            "precedence covers only its own. Give the same blocks in both."
        )
    return other


def _lists_air(model: BlockModel) -> bool:
    return model.rows is not None and bool((model.rows.blocks == AIR_ROW).any())

"""The names and units that people read for a model's columns, and the currency."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple, TypeVar

from pitviz.model.block_model import BlockModel
from pitviz.model.caveats import Caveat, remark
from pitviz.model.elements import PRECIOUS, element_of
from pitviz.model.settings.economics import Economics
from pitviz.model.settings.naming import Naming
from pitviz.model.units import GRAMS
from pitviz.support.errors import InputError
from pitviz.valuation.cutoffs import Cutoff
from pitviz.valuation.per_block_inputs import full_name
from pitviz.valuation.pit_totals import HeadGrade

Given = TypeVar("Given")


class ColumnName(NamedTuple):
    name: str
    unit: str = ""  # It is empty if it is not known.
    metal_unit: str = ""  # It is empty if the metal is counted in the unit of its price.
    is_precious: bool = False

    @property
    def title(self) -> str:
        """The name with its unit, such as Gold (g/t)."""
        has_unit = not self.unit or self.name.endswith((")", "]"))
        return self.name if has_unit else f"{self.name} ({self.unit})"

    def grade_unit(self, unit: str) -> str:
        """Return a unit as it is read for this column. The numbers are the same in both."""
        return "g/t" if self.is_precious and unit == "ppm" else unit


@dataclass(frozen=True)
class DisplayNames:
    """Each view is handed these with its figures, so that two studies can never share them."""

    currency: str
    columns: tuple[tuple[str, ColumnName], ...] = ()

    @classmethod
    def of(cls, model: BlockModel, economics: Economics | None, naming: Naming) -> "DisplayNames":
        products = economics.products if economics else ()
        priced = _by_column(model, ((product.column, product) for product in products))
        units = dict.fromkeys(model.value_columns, "$") | dict(model.units)
        units |= {column: product.grade_unit for column, product in priced.items()}
        # Without a unit, a column such as "co" or "pt" may be no grade at all.
        elements = {column: element_of(column) for column in units if "$" not in units[column]}
        given = _by_column(model, naming.product_names)
        names = {column: elements.get(column) or column for column in model.columns} | given
        names = _distinct(names, [[c for c in names if names[c] == c], given, priced])
        metal_units, columns = _by_column(model, naming.metal_units), {}
        for column, name in names.items():
            is_precious = (elements.get(column) or name.capitalize()) in PRECIOUS
            usual = "oz" if is_precious else priced[column].price_unit if column in priced else ""
            own = ColumnName(name, "", metal_units.get(column, usual), is_precious)
            unit = own.grade_unit(units.get(column, "")).replace("$", naming.currency)
            columns[column] = own._replace(unit=unit)
        # The economics may spell a column in another way, and the results follow them.
        columns |= {product.column: columns[column] for column, product in priced.items()}
        return cls(naming.currency, tuple(columns.items()))

    def column(self, column: str) -> ColumnName:
        return dict(self.columns).get(column, ColumnName(column))

    def head(self, head: HeadGrade) -> HeadGrade:
        """Return a head grade with its product's name in place of the column, and in its units."""
        own = self.column(head.column)
        unit = own.metal_unit or head.metal_unit
        metal = head.metal * (GRAMS[head.metal_unit] / GRAMS[unit])
        return HeadGrade(own.name, head.grade, own.grade_unit(head.grade_unit), metal, unit)

    def cutoff(self, cutoff: Cutoff) -> Cutoff:
        """Return a cut-off with its product's name in place of the column, and in its unit."""
        own = self.column(cutoff.column)
        return cutoff._replace(column=own.name, unit=own.grade_unit(cutoff.unit))


def naming_warnings(
    model: BlockModel, economics: Economics | None, naming: Naming
) -> Iterator[Caveat]:
    products = [model_column(model, own.column) for own in economics.products] if economics else []
    for what, pairs in (("name", naming.product_names), ("metal unit", naming.metal_units)):
        for spelling, text in pairs:
            if (column := model_column(model, spelling)) is None:
                reason = f'{model.name} has no column "{spelling[:40]}"'
            elif what == "metal unit" and column not in products:
                reason = f"{column} is not priced as a product"
            else:
                continue
            said = f'The {what} "{text}" was not used, because {reason}.'
            yield remark(f"A {what} was not used", said)


def model_column(model: BlockModel, spelling: str) -> str | None:
    """Return a column's name as the model has it, or None if it has no such column."""
    try:
        return full_name(model, spelling, "")
    except InputError:
        return None


def _by_column(model: BlockModel, pairs: Iterable[tuple[str, Given]]) -> dict[str, Given]:
    """Key the pairs by the model's own spelling of each column, and leave out those it lacks."""
    found = ((model_column(model, spelling), given) for spelling, given in pairs)
    return {column: given for column, given in found if column is not None}


def _distinct(names: dict[str, str], claims: list[Iterable[str]]) -> dict[str, str]:
    """Add the column to a name that several share, unless it alone has the strongest claim.

    ``claims`` lists groups of columns, the strongest first.
    """
    owners: dict[str, list[str]] = {}
    for columns in claims:
        sharing: dict[str, list[str]] = {}
        for column in columns:
            sharing.setdefault(names[column].casefold(), []).append(column)
        owners = sharing | owners
    counts = Counter(name.casefold() for name in names.values())
    return {
        column: name
        if name == column or counts[name.casefold()] == 1 or owners.get(name.casefold()) == [column]
        else f"{name}, {column}"
        for column, name in names.items()
    }

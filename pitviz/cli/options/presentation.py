"""The options of pictures, films and reports."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from cyclopts import Group, Parameter

from pitviz.cli.options.model import Text, option
from pitviz.model.settings.naming import Naming
from pitviz.model.settings.presentation import Presentation
from pitviz.support.errors import InputError

if TYPE_CHECKING:
    from pitviz.export.options import ExportOptions

_GROUP = Group("Presentation", sort_key=9)


@Parameter(name="*")
@dataclass(kw_only=True)
class PresentationOptions:
    view: Annotated[
        int | None, option(_GROUP, "N", "The saved view or the tour's stop, from 1.")
    ] = None
    size: Annotated[
        Text, option(_GROUP, "WxH", "The size of a picture or a film in pixels, such as 3840x2160.")
    ] = None
    light: Annotated[bool, option(_GROUP, None, "Draw on white.")] = False
    show: Annotated[
        Text, option(_GROUP, "LIST", "Layers to add to the view, such as shells,translucent.")
    ] = None
    hide: Annotated[
        Text, option(_GROUP, "LIST", "Layers to take from the view. Hide smooth for block steps.")
    ] = None
    film: Annotated[
        Text, option(_GROUP, "KIND", "What a film shows: orbit, shells, schedule, ramp or views.")
    ] = None
    seconds: Annotated[float | None, option(_GROUP, "S", "The length of a film.")] = None
    title: Annotated[Text, option(_GROUP, "TEXT", "The title of the report and web page.")] = None
    client: Annotated[
        Text, option(_GROUP, "TEXT", "The client that the report and web page name.")
    ] = None
    logo: Annotated[Text, option(_GROUP, "FILE", "A logo for the report and web page.")] = None
    paper: Annotated[Text, option(_GROUP, "a4|letter", "The report's paper. Default: a4.")] = None
    currency: Annotated[
        Text, option(_GROUP, "SYMBOL", "The symbol of money, such as R or CHF. Default: $.")
    ] = None
    product_name: Annotated[
        list[str] | None,
        option(_GROUP, "COLUMN=NAME", "What a column is called, as in au_ok=Gold. Repeat it."),
    ] = None
    metal_unit: Annotated[
        list[str] | None,
        option(
            _GROUP,
            "COLUMN=UNIT",
            "The unit of a product's metal: g, oz, lb, kg, t or ton, as in cu_pct=lb. Repeat it.",
        ),
    ] = None

    def naming_over(self, naming: Naming) -> Naming:
        """Return the naming with the options that were given in place of its own settings."""
        for given in self.product_name or ():
            naming = naming.with_name(*_column_and_text("--product-name", given, "au_ok=Gold"))
        for given in self.metal_unit or ():
            naming = naming.with_metal_unit(*_column_and_text("--metal-unit", given, "cu_pct=lb"))
        return naming if self.currency is None else replace(naming, currency=self.currency)

    def over(self, shown: Presentation) -> Presentation:
        """Return the presentation with the options that were given in place of its own settings."""
        logo, paper = (
            self.logo and str(Path(self.logo).absolute()),
            self.paper and self.paper.lower(),
        )
        given: dict[str, Any] = {
            "title": self.title,
            "client": self.client,
            "logo": logo,
            "paper": paper,
        }
        return replace(shown, **{name: text for name, text in given.items() if text is not None})

    def exporting(self, options: "ExportOptions") -> "ExportOptions":
        """Return the export options with the view, its layers, the size and the film filled in."""
        from pitviz.export.options import parse_size

        given: dict[str, Any] = {
            name: getattr(self, name) for name in ("view", "light", "film", "seconds")
        }
        for name, text in (("show", self.show), ("hide", self.hide)):
            given[name] = tuple((text or "").lower().replace(",", " ").split())
        return replace(options, size=parse_size(self.size), **given)


def _column_and_text(flag: str, given: str, example: str) -> tuple[str, str]:
    column, _, text = given.partition("=")
    if not column.strip() or "=" not in given:
        raise InputError(f'{flag} cannot be "{given[:40]}". Name the column, as in {example}.')
    return column.strip(), text

"""Headings, text, tables and charts on the pages of a PDF, with its contents and bookmarks."""

import math
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from io import BytesIO
from pathlib import Path
from typing import Any, NamedTuple, TypeAlias

from matplotlib import font_manager, rc_context
from matplotlib.figure import Figure
from pypdf import PdfReader, PdfWriter, Transformation
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.lib.utils import ImageReader
from reportlab.pdfgen.canvas import Canvas

from pitviz.export.report import page_breaks, rows
from pitviz.export.report.lettering import paragraph, shortened, write_line
from pitviz.export.report.page_breaks import Place, Strip
from pitviz.export.report.rows import RowLook
from pitviz.model.settings.presentation import Paper
from pitviz.support.progress import Progress
from pitviz.views.charts.chart_style import chart_style
from pitviz.views.style import fonts, palette
from pitviz.views.style.themes import LIGHT, themed
from pitviz.views.tables.table_types import ResultTable

Draw: TypeAlias = Callable[[Figure], object]

MARGIN = 54  # points, like every length here
_LOGO = (120, 48)
_GAP = 8  # between the parts of a chapter
_ENTRY, _GUTTER = 13.5, 24  # the height of a line of the contents, and the gap between its columns
_CONTENTS_COLUMNS = 3


class _Chapter(NamedTuple):
    name: str
    heading: Strip


class Pages:
    """A PDF whose parts are added in order. They are shared among its pages when it is saved.

    Charts are laid over the finished pages, so that they stay vector graphics.
    """

    def __init__(self, paper: Paper, progress: Progress) -> None:
        self._size = A4 if paper == "a4" else LETTER
        self.width: float = self._size[0] - 2 * MARGIN
        self._progress = progress
        self._strips: list[Strip] = []
        self._chapters: list[_Chapter] = []
        self._contents_at: int | None = None
        self._is_held = False  # whether the next part must be on the same page as the last
        self._bookmarks, self._topic = 0, ""  # The topic is the name of the last heading.
        self._charts: list[tuple[int, float, float, bytes]] = []  # page, x, y and a PDF

    def add(self, strips: Sequence[Strip], gap: float = _GAP, kept: bool = False) -> None:
        """Add a part. A part that is ``kept`` stays on the page of the one before it."""
        if strips:
            cost = page_breaks.KEPT if kept or self._is_held else page_breaks.PART
            gap = min(gap, 8) if self._is_held else gap
            self._strips += [strips[0]._replace(break_cost=cost, gap=gap), *strips[1:]]
            self._is_held = False

    def title(self, title: str, lines: Sequence[str], logo: bytes | None) -> None:
        look = RowLook([self.width - (_LOGO[0] + 10 if logo else 0)])
        words = [paragraph(title, 22 if len(title) < 60 else 13, bold=True)]
        words += [paragraph(line, 10, LIGHT.faint) for line in lines]
        text = rows.stacked([strip for part in words for strip in rows.row([part], look)])

        def draw(place: Place) -> None:
            text.draw(place)
            if logo:
                corner = place.left + self.width - _LOGO[0], place.top - _LOGO[1]
                picture = ImageReader(BytesIO(logo))
                place.canvas.drawImage(
                    picture, *corner, *_LOGO, "auto", preserveAspectRatio=True, anchor="ne"
                )

        self.add([Strip(draw, max(text.height, _LOGO[1] if logo else 0))])

    def contents(self) -> None:
        """List the chapters here, with their pages. What follows starts a page if it can."""
        self._contents_at = len(self._strips)

    def chapter(self, name: str, subject: str = "") -> None:
        """Start a chapter. The contents give its name, and its heading adds the subject."""
        self._heading(f"{name}: {subject}" if subject else name, name, 0)
        self._chapters.append(_Chapter(name, self._strips[-1]))

    def section(self, name: str) -> None:
        self._heading(name, name, 1)

    def text(self, text: str, leads: bool = False) -> None:
        """Add a paragraph. One that ``leads`` stays with whatever comes next."""
        self.add(rows.row([paragraph(text, 9)], RowLook([self.width])), 6)
        self._is_held = leads

    def items(self, texts: Sequence[str]) -> None:
        """Add a numbered list."""
        look = RowLook([22, self.width - 22], 2)
        listed = enumerate(texts, 1)
        self.add(
            rows.joined(
                [
                    rows.row([paragraph(f"{n}", 9, LIGHT.faint), paragraph(t, 9)], look)
                    for n, t in listed
                ]
            )
        )

    def caption(self, text: str) -> None:
        """Add a note under the last part."""
        self.add(rows.row([paragraph(text, 8.5, LIGHT.faint)], RowLook([self.width])), 4, kept=True)

    def tiles(self, facts: Sequence[tuple[str, str]]) -> None:
        """Add key figures in large type, four to a row."""
        for at in range(0, len(facts), 4):
            cells = [
                (paragraph(name, 8, LIGHT.faint), paragraph(fact, 13, bold=True))
                for name, fact in facts[at : at + 4]
            ]
            heights = [sum(part.wrap(self.width / 4 - 12, 0)[1] for part in cell) for cell in cells]
            draw = partial(_draw_tiles, cells, self.width)
            self.add([Strip(draw, max(heights) + 12)], -0.2 if at else 6, kept=at > 0)

    def facts(self, facts: Sequence[tuple[str, str]]) -> None:
        self.add(self._continued(rows.fact_strips(facts, self.width)), 6)

    def table(self, table: ResultTable) -> None:
        self._progress("Setting the tables", None)
        for strips in rows.table_strips(table, self.width):
            self.add(self._continued(strips), 10)

    def titled_tables(self, tables: Mapping[str, ResultTable]) -> None:
        """Add each table that has rows, as a section."""
        for title, table in tables.items():
            if table.rows:
                self.section(title)
                self.table(table)

    def charts(self, draws: Sequence[Draw], height: float) -> None:
        """Add a row of charts, side by side. They may grow or shrink to fill their page."""
        fitted = [partial(_fitted, draw) for draw in draws]
        self.add(
            [self._chart_strip(fitted, height)._replace(shrink=height / 5, stretch=height / 5)]
        )

    def drawing(self, draw: Draw, height: float) -> None:
        """Add a chart that sets its own margins, and keeps its height."""
        self.add([self._chart_strip([draw], height)], 12)

    def save(self, path: Path, title: str, footer: str) -> None:
        strips, numbers = list(self._strips), dict[int, int]()
        if (at := self._contents_at) is not None and self._chapters:
            strips[at] = strips[at]._replace(break_cost=page_breaks.AFTER_COVER)
            strips.insert(at, self._contents(numbers))
        pages = page_breaks.paginate(strips, self._size[1] - 2 * MARGIN)
        page_of = {part.strip.draw: n for n, page in enumerate(pages, 1) for part in page}
        numbers |= {at: page_of[own.heading.draw] for at, own in enumerate(self._chapters)}

        canvas = Canvas(made := BytesIO(), self._size)
        canvas.setTitle(title)
        canvas.setAuthor("")
        canvas.setSubject("")
        canvas.setCreator("pitviz")
        for number, page in enumerate(pages, 1):
            self._progress("Setting the pages", (number - 1) / len(pages))
            for strip, drop, height in page:
                canvas.saveState()
                strip.draw(Place(canvas, MARGIN, self._size[1] - MARGIN - drop - height, height))
                canvas.restoreState()
            write_line(canvas, (MARGIN, 28), shortened(footer, 7, self.width - 70), 7, LIGHT.faint)
            count = f"Page {number} of {len(pages)}"
            write_line(canvas, (MARGIN + self.width, 28), count, 7, LIGHT.faint, anchor=1)
            canvas.showPage()
        canvas.save()
        whole = PdfWriter(clone_from=made)
        for number, x, y, chart in self._charts:
            drawn = PdfReader(BytesIO(chart)).pages[0]
            whole.pages[number - 1].merge_transformed_page(drawn, Transformation().translate(x, y))
        for sheet in whole.pages:
            sheet.compress_content_streams()
        whole.write(path)

    def _heading(self, text: str, name: str, level: int) -> None:
        self._bookmarks, self._topic = self._bookmarks + 1, name
        key = f"section {self._bookmarks}" if level else f"chapter {len(self._chapters)}"
        words = paragraph(text, 10, bold=True) if level else paragraph(text, 14, LIGHT.accent, True)
        look = RowLook([self.width], 0 if level else 3, rule=None if level else (0.8, LIGHT.accent))
        line = rows.row([words], look)[0]

        def draw(place: Place) -> None:
            place.canvas.bookmarkHorizontalAbsolute(key, place.top + 12)
            place.canvas.addOutlineEntry(name, key, level, closed=True)
            line.draw(place)

        cost, gap = (page_breaks.SECTION, 12) if level else (page_breaks.CHAPTER, 18)
        if self._is_held:
            cost, gap = page_breaks.KEPT, 7
        self._strips.append(Strip(draw, line.height, cost, gap))
        self._is_held = True

    def _continued(self, strips: list[Strip]) -> list[Strip]:
        """Make a table name its topic on any page that it opens or runs on to."""
        if not (self._topic and strips):
            return strips
        words = paragraph(f"{self._topic}, continued", 8.5, LIGHT.faint)
        above = rows.row([words], RowLook([self.width], 2))
        header = rows.stacked([*above, *filter(None, [strips[-1].header])])
        first = strips[0]._replace(header=rows.stacked(above))
        return [first, *(strip._replace(header=header) for strip in strips[1:])]

    def _contents(self, numbers: dict[int, int]) -> Strip:
        """Make the contents. ``numbers`` must hold each chapter's page before they are drawn."""
        lines = math.ceil(len(self._chapters) / _CONTENTS_COLUMNS)
        width = (self.width + _GUTTER) / _CONTENTS_COLUMNS - _GUTTER
        title = rows.row([paragraph("Contents", 10, bold=True)], RowLook([self.width]))[0]

        def draw(place: Place) -> None:
            canvas, top = place.canvas, place.top - title.height
            title.draw(place._replace(bottom=top, height=title.height))
            canvas.setStrokeColor(LIGHT.rule)
            canvas.setLineWidth(0.3)
            for at, chapter in enumerate(self._chapters):
                left = place.left + at // lines * (width + _GUTTER)
                right, low = left + width, top - (at % lines + 1) * _ENTRY
                write_line(canvas, (left, low + 3.5), chapter.name, 8.5, LIGHT.accent)
                write_line(canvas, (right, low + 3.5), str(numbers[at]), 8.5, anchor=1)
                canvas.line(left, low, right, low)
                canvas.linkAbsolute("", f"chapter {at}", (left, low, right, low + _ENTRY))

        return Strip(draw, title.height + lines * _ENTRY, page_breaks.KEPT, 12)

    def _chart_strip(self, draws: Sequence[Draw], height: float) -> Strip:
        width = self.width / len(draws)

        def draw(place: Place) -> None:
            for at, own in enumerate(draws):
                corner = place.left + at * width, place.bottom
                chart = self._chart(own, width, place.height)
                self._charts.append((place.canvas.getPageNumber(), *corner, chart))

        return Strip(draw, height)

    def _chart(self, draw: Draw, width: float, height: float) -> bytes:
        self._progress("Drawing the charts", None)
        usual = next(fonts.runs("a", truetype=True))[0]
        family = [font_manager.get_font(usual).family_name, *palette.typefaces()[1:]]
        with themed(True), chart_style(), rc_context({"pdf.fonttype": 42, "font.family": family}):
            figure = Figure((width / 72, height / 72))
            draw(figure)
            figure.savefig(made := BytesIO(), format="pdf", dpi=300, transparent=True)
        return made.getvalue()


def _fitted(draw: Draw, figure: Figure) -> None:
    """Draw a chart, and fit its axes under the line that its legend takes."""
    draw(figure)
    figure.tight_layout(pad=0.4, rect=(0, 0, 1, 1 - 12 / 72 / figure.get_figheight()))


def _draw_tiles(cells: Sequence[Sequence[Any]], width: float, place: Place) -> None:
    place.canvas.setFillColor(rows.BAND)
    place.canvas.rect(place.left, place.bottom, width, place.height, stroke=0, fill=1)
    for at, cell in enumerate(cells):
        low = place.top - 6
        for part in cell:
            low -= part.height
            part.drawOn(place.canvas, place.left + at * width / 4 + 6, low)

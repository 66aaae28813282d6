"""Paragraphs, tables and charts on the pages of a PDF."""

from collections.abc import Callable, Sequence
from functools import cache
from html import escape
from io import BytesIO
from pathlib import Path
from typing import Any

from matplotlib import font_manager, rc_context
from matplotlib.figure import Figure
from PIL import Image
from pypdf import PdfReader, PdfWriter, Transformation
from reportlab import platypus
from reportlab.lib.pagesizes import A4, LETTER
from reportlab.lib.styles import ParagraphStyle
from reportlab.pdfbase.pdfmetrics import registerFont, stringWidth
from reportlab.pdfbase.ttfonts import TTFError, TTFont

from pitviz.model.settings.presentation import Paper
from pitviz.support.progress import Progress
from pitviz.views.charts.chart_style import chart_style
from pitviz.views.style import fonts, palette
from pitviz.views.style.themes import LIGHT, themed
from pitviz.views.tables.table_types import ResultTable

_MARGIN = 48  # points, like every length here
_TABLE_FONT_SIZE = 7.5
_PADDING = 4
_BAND = "#f3f5f7"


class Pages:
    """A PDF whose parts are added in order.

    Charts are laid over the finished pages, so that they stay vector graphics.
    """

    def __init__(self, paper: Paper, progress: Progress) -> None:
        self._size = A4 if paper == "a4" else LETTER
        self.width: float = self._size[0] - 2 * _MARGIN - 12  # reportlab pads each side by 6.
        self._progress = progress
        self._parts: list[Any] = []
        self._charts: list[tuple[int, float, float, bytes]] = []  # page, x, y and a PDF

    def new_page(self) -> None:
        self._parts.append(platypus.PageBreak())

    def title(self, title: str, lines: Sequence[str], logo: bytes | None) -> None:
        size = 22 if len(title) < 60 else 13
        words = [
            _paragraph(title, size, bold=True),
            *(_paragraph(t, 10, LIGHT.faint) for t in lines),
        ]
        mark = platypus.Image(BytesIO(logo), 120, 48, kind="bound") if logo else ""
        widths = [self.width - 130, 130] if logo else [self.width, 0.1]
        look = [
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
            ("ALIGN", (1, 0), (1, 0), "RIGHT"),
            *_no_side_padding(),
        ]
        self._parts += [
            platypus.Table([[words, mark]], widths, style=look),
            platypus.Spacer(1, 8),
        ]

    def heading(self, text: str, room: float = 110) -> None:
        """Add a heading, on a new page unless there is this much room under it."""
        heading = _paragraph(text, 13, LIGHT.accent, True, spaceBefore=14, spaceAfter=5)
        self._parts += [platypus.CondPageBreak(room + 40), heading]

    def text(self, text: str) -> None:
        self._parts.append(_paragraph(text, 9, spaceAfter=5))

    def tiles(self, facts: Sequence[tuple[str, str]]) -> None:
        """Add key figures in large type, four to a row."""
        cells = [
            [_paragraph(name, 8, LIGHT.faint), _paragraph(fact, 13, bold=True)]
            for name, fact in facts
        ]
        rows = [[*cells[at : at + 4], "", "", ""][:4] for at in range(0, len(cells), 4)]
        look = [("BACKGROUND", (0, 0), (-1, -1), _BAND), ("VALIGN", (0, 0), (-1, -1), "TOP")]
        look += [(side, (0, 0), (-1, -1), 7) for side in ("TOPPADDING", "BOTTOMPADDING")]  # type: ignore[misc]
        self._parts += [
            platypus.Table(rows, [self.width / 4] * 4, style=look),
            platypus.Spacer(1, 8),
        ]

    def facts(self, facts: Sequence[tuple[str, str]]) -> None:
        rows = [[_paragraph(name, 8.5, LIGHT.faint), _paragraph(fact, 8.5)] for name, fact in facts]
        look = [
            ("LINEBELOW", (0, 0), (-1, -1), 0.3, LIGHT.rule),
            ("VALIGN", (0, 0), (-1, -1), "TOP"),
        ]
        widths, gutter = [0.3 * self.width, 0.7 * self.width], ("RIGHTPADDING", (0, 0), (0, -1), 8)
        if rows:
            table = platypus.Table(
                rows, widths, style=[*look, *_no_side_padding(), gutter], splitInRow=1
            )
            self._parts += [table, platypus.Spacer(1, 6)]

    def table(self, table: ResultTable) -> None:
        """Add a table. Columns that do not fit go to another, which repeats the first column."""
        self._progress("Setting the tables", None)
        rows = [table.titles(), *table.texts()]
        needs = [
            min(
                max(*map(_width, column[1:]), *map(_width, column[0].split()), 10, 0)
                + 2.5 * _PADDING,
                120,
            )
            for column in zip(*rows, strict=True)
        ]
        groups = [[0]]
        for at in range(1, len(needs)):
            if sum(needs[own] for own in (*groups[-1], at)) > self.width:
                groups.append([0])
            groups[-1].append(at)
        sides = [0 if heading.kind == "text" else 2 for heading in table.headings]
        look = [
            ("ROWBACKGROUNDS", (0, 1), (-1, -1), [None, _BAND]),
            ("LINEBELOW", (0, 0), (-1, 0), 0.6, LIGHT.ink),
            ("NOSPLIT", (0, max(len(rows) - 3, 0)), (-1, len(rows) - 1)),  # No row stands alone.
            ("VALIGN", (0, 0), (-1, -1), "BOTTOM"),
            *((f"{side}PADDING", (0, 0), (-1, -1), 1.5) for side in ("TOP", "BOTTOM")),
            *((f"{side}PADDING", (0, 0), (-1, -1), _PADDING) for side in ("LEFT", "RIGHT")),
        ]
        for group in groups if table.rows else ():
            cells = [
                [
                    _paragraph(row[at], _TABLE_FONT_SIZE, bold=row is rows[0], alignment=sides[at])
                    for at in group
                ]
                for row in rows
            ]
            widths = [needs[at] * self.width / sum(needs[own] for own in group) for at in group]
            self._parts += [
                platypus.Table(cells, widths, style=look, repeatRows=1),
                platypus.Spacer(1, 8),
            ]

    def picture(
        self, picture: Image.Image, caption: str, legends: Callable[[Figure], object]
    ) -> None:
        picture.save(made := BytesIO(), "JPEG", quality=92, subsampling=0)
        height = self.width * picture.height / picture.width
        image = platypus.Image(made, self.width, height)
        over = self._chart(legends, self.width, height, over=True)
        words = _paragraph(caption, 8.5, LIGHT.faint, spaceBefore=3, spaceAfter=8)
        self._parts.append(platypus.KeepTogether([image, over, words]))

    def charts(self, draws: Sequence[Callable[[Figure], object]], height: float) -> None:
        """Add a row of charts, side by side."""
        row = [self._chart(draw, self.width / len(draws), height) for draw in draws]
        self._parts.append(
            platypus.Table([row], [self.width / len(draws)] * len(draws), style=_no_side_padding())
        )

    def save(self, path: Path, title: str, footer: str) -> None:
        def foot(canvas: Any, document: Any) -> None:
            self._progress("Setting the pages", None)
            for text, side in ((footer, 0), (str(document.page), 2)):
                words = _paragraph(text, 7, LIGHT.faint, alignment=side)
                words.wrap(self.width, 20)
                words.drawOn(canvas, _MARGIN + 6, 26)

        margins = {f"{side}Margin": _MARGIN for side in ("left", "right", "top", "bottom")}
        document = platypus.SimpleDocTemplate(
            made := BytesIO(),
            pagesize=self._size,
            title=title,
            author="",
            creator="pitviz",
            **margins,
        )
        document.build(self._parts, foot, foot)
        whole = PdfWriter(clone_from=made)
        for page, x, y, chart in self._charts:
            drawn = PdfReader(BytesIO(chart)).pages[0]
            whole.pages[page - 1].merge_transformed_page(drawn, Transformation().translate(x, y))
        for sheet in whole.pages:
            sheet.compress_content_streams()
        whole.write(path)

    def _chart(
        self, draw: Callable[[Figure], object], width: float, height: float, over: bool = False
    ) -> Any:
        self._progress("Drawing the charts", None)
        usual = next(fonts.runs("a", truetype=True))[0]
        family = [font_manager.get_font(usual).family_name, *palette.typefaces()[1:]]
        with themed(True), chart_style(), rc_context({"pdf.fonttype": 42, "font.family": family}):
            figure = Figure((width / 72, height / 72))
            draw(figure)
            if not over:
                figure.tight_layout(pad=0.4, rect=(0, 0, 1, 1 - 12 / height))
            figure.savefig(made := BytesIO(), format="pdf", dpi=300, transparent=True)
        chart, space = made.getvalue(), platypus.Flowable()
        space.width, space.height = width, 0 if over else height

        def place() -> None:
            x, y = space.canv.absolutePosition(0, 0)
            self._charts.append((space.canv.getPageNumber(), x, y, chart))

        space.draw = place
        return space


def _no_side_padding() -> list[Any]:
    return [(f"{side}PADDING", (0, 0), (-1, -1), 0) for side in ("LEFT", "RIGHT")]


def _paragraph(
    text: str, size: float, ink: str = LIGHT.ink, bold: bool = False, **more: Any
) -> Any:
    """Make a paragraph of plain text, which is never read as markup."""
    # Only TrueType fonts can be embedded in the PDF.
    runs = fonts.runs(" ".join(text.split()), bold, truetype=True)
    marked = "".join(f'<font name="{_font(file)}">{escape(part)}</font>' for file, part in runs)
    look = ParagraphStyle("", fontSize=size, leading=1.3 * size, textColor=ink, **more)
    return platypus.Paragraph(marked, look)


def _width(text: str) -> float:
    return sum(
        stringWidth(part, _font(file), _TABLE_FONT_SIZE)
        for file, part in fonts.runs(text, True, True)
    )


@cache
def _font(file: str) -> str:
    name = "".join(filter(str.isalnum, Path(file).stem))
    try:
        registerFont(TTFont(name, file))
    except TTFError:  # The font's licence forbids embedding.
        return _font(str(font_manager.findfont("DejaVu Sans")))
    return name

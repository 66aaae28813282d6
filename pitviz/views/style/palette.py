"""The colours and the typeface that every picture shares."""

from functools import cache

from matplotlib import font_manager

NIGHT = "#10151c"
PANEL, FIELD = "#1b212a", "#11161d"
INK, FAINT_INK, RULE = "#e8ecf1", "#9aa7b6", "#333d4a"
ACCENT = "#5cc8ff"

GROUND = ("#5f7355", "#87906a", "#b3a883", "#d8cdb4")  # low to high
PIT_WALL = ("#cdbfae", "#f6e7cb")
SECTION = ("#5d5650", "#a2937f")
CONTOUR, BENCH, CREST = "#2c3324", "#2a2119", "#ffffff"
KEY_GROUND = "#9c9580"  # behind a line in a legend
LEASE, GRID = "#ffe14d", "#c8d0d8"
BOUND = "#5cc8ff"
OUTER = "#ff7417"  # Where it runs, the grades are low, and so are purple.
ROAD, ROAD_LINE = "#5d626b", "#fff6d8"
ORE_LEFT, EXTRA_WASTE = "#ff7b1c", "#2f8fe0"
DAY_SKY = ("#5d9bd6", "#f1f0e8")  # top and bottom, as seen from the road
DESIGN = "#4dff5e"  # its profile in a section
ORE, WASTE = "#f5a742", "#66748a"

STANDING = "#4d4945"  # waste in a section
MARK, FAULT = "#7dffb0", "#ff4d4d"
CRESTS = ("#ffffff", "#ffb000", "#ff5fa2")  # P90, P50 and P10
DIPS, DIVERGING = "cividis", "coolwarm"
GRADES = "plasma"
SHELLS = "viridis"
# Pits that are drawn together take these in turn, from the smallest. Neighbours differ in
# lightness as well as in hue.
NESTED = ("#e5533d", "#f6a52c", "#f3e56b", "#2fae8b", "#7183e8", "#e89ac7", "#f2f2f2", "#9a6a45")
# These are Okabe and Ito's colours, which colour-blind people can tell apart.
CATEGORIES = ("#e69f00", "#56b4e9", "#009e73", "#d55e00", "#f0e442", "#0072b2", "#cc79a7")
RIVALS = (CATEGORIES[0], CATEGORIES[6])  # two scenarios; blue would pass for the bound

_TYPEFACES = ("Segoe UI", "Inter", "Helvetica Neue", "Noto Sans", "DejaVu Sans")
_OTHER_SCRIPTS = ("DejaVu Sans", "Microsoft YaHei", "Malgun Gothic", "WenQuanYi Micro Hei")


@cache
def typeface() -> str:
    """Return the first preferred typeface that is installed. The last comes with matplotlib."""
    installed = set(font_manager.get_font_names())
    return next(name for name in _TYPEFACES if name in installed)


@cache
def typefaces() -> list[str]:
    """Return the main typeface, followed by the installed ones for other scripts."""
    installed = set(font_manager.get_font_names())
    return [typeface(), *(name for name in _OTHER_SCRIPTS if name in installed)]


@cache
def font_file(bold: bool = False) -> str:
    # Asking for a semibold that is not installed would print a warning.
    installed = {(font.name, font.weight) for font in font_manager.fontManager.ttflist}
    heavy = 600 if (typeface(), 600) in installed else 700
    wanted = font_manager.FontProperties(family=[typeface()], weight=heavy if bold else 400)
    return str(font_manager.findfont(wanted))

"""A surface from an ESRI ASCII grid."""

from pitviz.model.settings.source import Source


def is_ascii_grid(lines: list[str], source: Source) -> bool:
    words = {word.lower() for line in lines[:8] for word in line.split()[:1]}
    return {"ncols", "nrows"} <= words

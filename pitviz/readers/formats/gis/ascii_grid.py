"""A surface from an ESRI ASCII grid: a header, then the cells from the north-west, row by row."""

import math
import re
from pathlib import Path

import numpy as np

from pitviz.model.settings.source import Source
from pitviz.readers.geometry.surfaces import Surface
from pitviz.readers.ground.parts import unused_part
from pitviz.readers.ground.raster import Heights, Raster, require_raster
from pitviz.readers.table import quoted
from pitviz.readers.text.decoding import Piece, Report, load_text
from pitviz.readers.text.header import is_comment
from pitviz.support.arrays import FloatArray
from pitviz.support.errors import InputError

_ENTRY = re.compile(
    r"\s*(ncols|nrows|[xy]ll(?:corner|cent(?:er|re))|cellsize|d[xy]|nodata(?:_value)?)[\s;=]+(.*)",
    re.IGNORECASE,
)
_PLAIN = bytes.maketrans(b",;", b". ")  # for decimal commas, and a spreadsheet's semicolons


def is_ascii_grid(lines: list[str], source: Source) -> bool:
    return {"ncols", "nrows"} <= _header(lines)[0].keys()


def read_ascii_grid(path: Path, part: str | None, report: Report) -> Surface:
    name, text = path.name, load_text(path, report)
    header, start = _header(text.head())
    columns, rows = (_positive(name, header, key) for key in ("ncols", "nrows"))
    if not (columns.is_integer() and rows.is_integer()):
        raise InputError(f"{name}: ncols and nrows must be whole numbers. Export the grid again.")
    sizes = header.get("cellsize", "").split()
    if len(sizes) == 2:
        header |= {"dx": sizes[0], "dy": sizes[1]}
    dx, dy = (_positive(name, header, key if key in header else "cellsize") for key in ("dx", "dy"))
    first = _centre(name, header, "x", dx), _centre(name, header, "y", dy) + (rows - 1) * dy

    code, pieces = header.get("nodata") or "nan", text.from_line(start + 1)
    try:
        no_data = float(code)
    except ValueError:  # The code is a word, such as null or *.
        no_data, word = math.nan, re.compile(rb"(?<!\S)%b(?!\S)" % re.escape(code.encode()))
        pieces = [piece._replace(data=word.sub(b"nan", piece.data)) for piece in pieces]
    heights = _cells(name, pieces, (int(rows), int(columns)), report)
    raster = Raster(heights, np.array(first), np.diag([dx, -dy]), no_data)
    return Surface(raster=raster, warnings=unused_part(name, part))


def _header(lines: list[str]) -> tuple[dict[str, str], int]:
    """Return the header's entries, and how many lines it takes."""
    entries, length = {}, 0
    for count, line in enumerate(lines, 1):
        if entry := _ENTRY.match(line[:200]):
            key = entry[1].lower().replace("centre", "center").removesuffix("_value")
            entries[key], length = entry[2].strip("; \t").replace(",", "."), count
        elif line.strip() and not is_comment(line):
            break
    return entries, length


def _number(name: str, header: dict[str, str], key: str) -> float:
    if key not in header:
        raise InputError(f"{name} has no {key} in its header. Export the grid again.")
    try:
        if abs(number := float(header[key])) < 1e12:
            return number
    except ValueError:
        pass
    raise InputError(f"{name}: {key} cannot be {quoted(header[key])}. Export the grid again.")


def _positive(name: str, header: dict[str, str], key: str) -> float:
    if (number := _number(name, header, key)) < 1e-12:
        raise InputError(f"{name}: {key} must be above zero. Export the grid again.")
    return number


def _centre(name: str, header: dict[str, str], axis: str, size: float) -> float:
    """Return one coordinate of the centre of the south-west cell."""
    if f"{axis}llcenter" in header:
        return _number(name, header, f"{axis}llcenter")
    return _number(name, header, f"{axis}llcorner") + size / 2


def _cells(name: str, pieces: list[Piece], shape: tuple[int, int], report: Report) -> Heights:
    precision = require_raster(name, *shape)
    cells, count = np.empty(math.prod(shape), precision), 0
    for done, piece in enumerate(pieces):
        report(done / len(pieces))
        numbers = _numbers(name, piece)
        if count + len(numbers) <= len(cells):
            with np.errstate(over="ignore"):
                cells[count : count + len(numbers)] = numbers
        count += len(numbers)
    if count != len(cells):
        raise InputError(
            f"{name} has {count:,} cells, but its header gives {shape[1]:,} × {shape[0]:,}. "
            f"It is {'cut off' if count < len(cells) else 'damaged'}. Export the grid again."
        )
    return cells.reshape(shape)


def _numbers(name: str, piece: Piece) -> FloatArray:
    try:
        return np.array(piece.data.translate(_PLAIN).split(), dtype=np.float64)
    except ValueError:
        numbers = []
    for line, text in enumerate(piece.data.decode().split("\n"), piece.first_line):
        for word in () if is_comment(text) else text.replace(";", " ").split():
            try:
                numbers.append(float(word.replace(",", ".").replace("−", "-")))
            except ValueError:
                raise InputError(
                    f"{name}, line {line}: {quoted(word)} is not an elevation. Correct it, or "
                    "export the grid again."
                ) from None
    return np.array(numbers)

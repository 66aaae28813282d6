"""Giannini's array A (1990, §2.4) as text, with north up and east to the right."""

from collections.abc import Iterator

from pitviz.optimize.slopes.pattern_cone import ConePlan


def cone_printout(cone: ConePlan, levels: int, width: int) -> Iterator[str]:
    """Yield the lines. An array that is wider than ``width`` comes in strips, from the west."""
    yield "Array A: the level above the apex from which each column is mined,"
    yield f"up to level {levels}. North is up and east is to the right, in blocks."
    margin = max(len(str(north)) for north in cone.north)
    size = 1 + max(len(str(number)) for number in (*cone.east, cone.levels.max()))
    most = max((width - margin - 3) // size, 1)
    strips = -(-len(cone.east) // most)
    across = -(-len(cone.east) // strips)
    for start in range(0, len(cone.east), across):
        part = slice(start, start + across)
        yield ""
        yield " " * (margin + 2) + "".join(f"{east:>{size}}" for east in cone.east[part])
        yield " " * (margin + 1) + "+" + "-" * size * len(cone.east[part])
        for north, row in zip(cone.north, cone.levels[:, part].tolist(), strict=True):
            if any(row):
                yield f"{north:>{margin}} |" + "".join(f"{level or '.':>{size}}" for level in row)

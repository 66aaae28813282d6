"""Small problems, and the arcs that their slopes mean."""

import numpy as np


def cross_arcs(shape):
    """Each cell needs the one above it and that one's four neighbours."""
    number = np.arange(np.prod(shape)).reshape(shape)
    return [
        (int(number[z, y, x]), int(number[z + 1, y + north, x + east]))
        for z, y, x in np.ndindex(shape[0] - 1, *shape[1:])
        for north, east in ((0, 0), (0, 1), (0, -1), (1, 0), (-1, 0))
        if 0 <= y + north < shape[1] and 0 <= x + east < shape[2]
    ]


def write_cpit(folder):
    """Amankwah (2011), Fig. 4.2: 5 periods of 9 blocks, each worth 0.9 of the last."""
    cells = [(row, column) for row in range(8) for column in range(row, 18 - row)]
    ore = {
        (row, 4 + row // 2 + at): value
        for row in range(8)
        for at, value in enumerate((0, 12, 12, 8) if row % 2 else (8, 12, 12, 0))
    }
    lines = [
        *("NAME: small", "TYPE: CPIT", f"NBLOCKS: {len(cells)}", "NPERIODS: 5"),
        *("NRESOURCE_SIDE_CONSTRAINTS: 1", f"DISCOUNT_RATE: {1 / 0.9 - 1}", "OBJECTIVE_FUNCTION:"),
        *(f"{block} {ore.get(cell, -4)}" for block, cell in enumerate(cells)),
        "RESOURCE_CONSTRAINT_LIMITS:",
        *(f"0 {period} L 9" for period in range(5)),
        "RESOURCE_CONSTRAINT_COEFFICIENTS:",
        *(f"{block} 0 1" for block in range(len(cells))),
        "EOF\n",
    ]
    with (folder / "small.prec").open("w") as file:
        for block, (row, column) in enumerate(cells):
            needs = [cells.index((row - 1, column + by)) for by in (-1, 0, 1) if row]
            print(block, len(needs), *needs, file=file)
    (folder / "small.cpit").write_text("\n".join(lines))
    return folder / "small.cpit"

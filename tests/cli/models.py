"""Small models with known answers."""

# This is Giannini's (1990) Fig. 2.1, with the top row first. Its pit is worth 6.
SECTION = [
    [-2, -3, 1, 1, -2, -7, -8],
    [-5, -9, -1, 2, 3, -5, -9],
    [-8, -9, 6, 12, 5, -8, -9],
    [-9, -9, -9, -1, 3, -8, -9],
]
DEPTHS = [0, 1, 2, 3, 2, 1, 0]
IN_PIT = [int(row < depth) for row in range(4) for depth in DEPTHS]
# At factor 0.5 the pit's ore pays 9.5 for 13 of waste, and only the two blocks of 1 are taken.
SHELL = [1 if at in (2, 3) else 2 * mined for at, mined in enumerate(IN_PIT)]


def write_section(path, header="x,y,z,value", values=SECTION):
    """Write the section from its top row down, which is not the order of the grid's cells."""
    rows = [
        f"{5 + 10 * x},5,{35 - 10 * down},{value}"
        for down, row in enumerate(values)
        for x, value in enumerate(row)
    ]
    path.write_text("\n".join([header, *rows]).lstrip() + "\n", encoding="utf-8")
    return path


def write_graph(folder, needs=("0 0", "1 0", "2 0", "3 0", "4 2 0 1", "5 2 1 2", "6 2 2 3")):
    """Write Giannini's (1990) Example 3.1, counted from 0. Its pit is {1, 2, 5}, worth 2."""
    values = [f"{block} {value}" for block, value in enumerate([-2, -1, -1, -3, 1, 4, 2])]
    head = ["NAME: graph", "TYPE: UPIT", "NBLOCKS: 7", "OBJECTIVE_FUNCTION:"]
    (folder / "graph.upit").write_text("\n".join([*head, *values, "EOF\n"]))
    (folder / "graph.prec").write_text("\n".join(needs) + "\n")

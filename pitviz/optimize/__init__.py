"""The engine, which turns block values and slopes into proven pits. Internal.

Its files share these terms:

- A cell is one box of the grid, whether rock or air. Cells are numbered as in ``Grid``.
- A cell needs another if that one must be mined first. An arc runs from the cell (its tail) to the
  one that it needs (its head).
- A set of cells is closed if it holds all that its cells need. Such a set is a closure, or a pit.
- A region is the part of the grid that one solve is given. Its cells are the solver's nodes.
- A place is a cell's number in a padded grid, where each arc is a fixed step between places.
- Depths count the cells of each column from the top of the grid, and heights from the bottom.
- Ore is a cell that is worth more than zero, and waste is any other.
"""

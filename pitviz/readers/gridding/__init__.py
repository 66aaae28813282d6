"""From the rows of a table to the cells of a grid."""

"""One file for each format of block model, and the table that lists every format."""

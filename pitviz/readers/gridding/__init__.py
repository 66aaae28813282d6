"""Fitting a grid to the rows of a table, and finding the cell of each row."""

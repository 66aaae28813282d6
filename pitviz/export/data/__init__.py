"""Exports that hold figures: the blocks' rows, the workbook and the JSON."""

"""Solving faster from a guessed pit or from an earlier one."""

"""Laying out benches and ramps in plan, and searching for the best layout."""

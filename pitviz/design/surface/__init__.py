"""Turning a plan into triangles and strings that end at the ground."""

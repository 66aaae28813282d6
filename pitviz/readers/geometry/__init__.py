"""Surfaces and outlines, from drawings and from tables of points."""

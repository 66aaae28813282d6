"""Exports of surfaces and outlines, for mining packages."""

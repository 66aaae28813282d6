"""Turning the bytes of a text file into typed columns."""

"""Helpers that know nothing of mining. Internal."""

"""Analyses that are worked out on request, apart from the stages of the runner."""

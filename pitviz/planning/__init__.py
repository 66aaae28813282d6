"""The methods that turn pits into plans: pit-by-pit NPV, pushbacks, schedules and risk.

This package is internal.
"""

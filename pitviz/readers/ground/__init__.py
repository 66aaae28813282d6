"""Choosing, cleaning and placing the ground that a topography file holds."""

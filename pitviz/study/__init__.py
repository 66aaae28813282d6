"""The settings of a design, and the one way to run them. Internal."""

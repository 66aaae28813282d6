"""The bound that the optimal pit must lie inside, and the section methods behind it."""

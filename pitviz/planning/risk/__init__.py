"""Pits under uncertainty (Amankwah 2011, §5)."""

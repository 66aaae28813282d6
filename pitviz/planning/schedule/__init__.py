"""The optimized block schedule (Amankwah 2011, models 4.1 to 4.4)."""

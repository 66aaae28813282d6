"""Nested shells: the optimal pits along a range of prices, costs or benches."""

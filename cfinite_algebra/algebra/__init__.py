"""Exact algebra over the coefficient field K. Knows FLINT, and nothing about sequences or sums."""

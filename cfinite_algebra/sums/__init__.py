"""Summation: the paper's construction, its sampling solver, and the reductions of wider sums to them."""

"""Sets of integer points: linear indices, inequalities, ranges and side conditions."""

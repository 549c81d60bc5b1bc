"""Judging the formulas of OEIS entries."""

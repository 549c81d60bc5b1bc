"""Reducing wider sums to those of the paper. ``task.py`` has the shape that every kind of sum follows."""
